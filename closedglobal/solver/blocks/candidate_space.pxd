cimport cython

from closedglobal.conditional.tiles cimport Tiles
from closedglobal.search.depth_first cimport Space
from closedglobal.solver.model_space cimport ModelSpace


cdef enum:
    MODEL_EFFORT = 10000   # of one propagation of the model


cdef struct Level:
    Py_ssize_t begin       # the level's choices, in its space's list
    Py_ssize_t end
    Py_ssize_t at          # the next one
    long long ceiling      # on the objective, by the blocks' own terms
    long long plus         # of the chosen candidates together
    long long minus
    Py_ssize_t n_scanned   # of the level above's disjoint candidates
    Py_ssize_t n_disjoint


cdef class CandidateSpace(Space):
    cdef object pool
    cdef list memory
    cdef ModelSpace model
    cdef Tiles tiles
    cdef int n_candidates
    cdef int n_items
    cdef int* offsets
    cdef int* cells
    cdef int* numbers
    cdef int* teams
    cdef long long* plus
    cdef long long* shortfalls
    cdef long long* ceilings
    cdef int* variables
    cdef int n_teams
    cdef int* next_block
    cdef int* end_block
    cdef int* n_required
    cdef int* chosen
    cdef int* block_of
    cdef Level* levels
    cdef int size
    cdef int depth
    cdef int refuted_depth
    cdef bint is_relaxed
    cdef bint places_early
    cdef bint places_at_once
    cdef long long* ranks
    cdef public long long to_beat
    cdef readonly long long spent
    cdef public long long max_effort
    cdef readonly bint has_given_up

    cdef bint start(self) except -1 nogil
    cdef bint is_solved(self) except -1 nogil
    cdef int record(self) except -1 nogil
    cdef bint accept(self) except -1 nogil
    cdef int backtrack(self) except -1 nogil
    cdef bint reject(self) except -1 nogil
    cdef long long count_propagations(self) noexcept nogil
    cdef bint may_have_choices(self) except -1 nogil
    cdef int list_choices(self) except -1 nogil
    cdef bint find_choice(self) noexcept nogil
    cdef void pass_over(self) noexcept nogil

    @cython.final
    cdef void take(self, int candidate) noexcept nogil
    @cython.final
    cdef bint enter(self) except -1 nogil
    @cython.final
    cdef bint place(self) except -1 nogil
    @cython.final
    cdef int block_for(self, int depth) noexcept nogil
    @cython.final
    cdef void count_required(self) noexcept nogil
    @cython.final
    cdef bint admits(self, int candidate) noexcept nogil
    @cython.final
    cdef bint fits(self, int candidate) noexcept nogil
