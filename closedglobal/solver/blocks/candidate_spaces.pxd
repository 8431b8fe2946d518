cimport cython

from closedglobal.base.buffers cimport IntVector
from closedglobal.conditional.tiles cimport Gain, Tiles
from closedglobal.search.depth_first cimport Space
from closedglobal.solver.model_space cimport ModelSpace


cdef enum:
    N_BUCKETS = 64
    ROW_HANDICAP = 6       # a rare row's parts are small, so each leaves about so many times the work of a large one
    MOST_PARTNER_INTS = 1 << 24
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


# The candidates that still add much after one other.
cdef struct Partners:
    long long threshold    # they add more than this, which is 0 until they have been found
    long long lowest_cut   # that the search has asked for since they were found
    long long n_scanned    # in the same time
    Py_ssize_t start       # of their bits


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


cdef class UnionSpace(CandidateSpace):
    cdef long long* minus
    cdef long long* own_plus
    cdef long long* best_of_fewer
    cdef long long total
    cdef long long penalty
    cdef long long max_minus
    cdef public long long target
    cdef bint is_greedy
    cdef bint drops_dominated
    cdef IntVector fixed
    cdef IntVector store
    cdef Gain* gains
    cdef Partners* partners
    cdef IntVector partner_bits

    cdef bint may_have_choices(self) except -1 nogil
    cdef int list_choices(self) except -1 nogil
    cdef bint find_choice(self) noexcept nogil
    cdef int reserve(self, Py_ssize_t n_gains) except -1 nogil
    cdef int list_all(self) except -1 nogil
    cdef int list_after_last(self) except -1 nogil
    cdef bint has_no_leader(self, long long cut) except -1 nogil
    cdef int find_partners(self, int candidate) except -1 nogil
    cdef void drop_dominated(self, Level* level, Py_ssize_t end) noexcept nogil
    cdef void keep_promising(self) noexcept nogil
    cdef void sort(self) noexcept nogil
    cdef long long needed(self) noexcept nogil


cdef class PartitionSpace(CandidateSpace):
    cdef long long n_rows
    cdef int n_useful
    cdef bint remembers
    cdef IntVector disjoint
    cdef IntVector choices
    cdef int* tried_at

    cdef bint may_have_choices(self) except -1 nogil
    cdef int list_choices(self) except -1 nogil
    cdef bint find_choice(self) noexcept nogil
    cdef void pass_over(self) noexcept nogil
    cdef int* disjoint_at(self, int depth) noexcept nogil
    cdef void extend(self, int depth, long long min_rows) noexcept nogil
    cdef int count_from(self, long long min_rows) noexcept nogil
    cdef int add_choices(self, long long min_rows, long long max_rows, int row) except -1 nogil
    cdef int add_last_parts(self, long long n_open) except -1 nogil
    cdef int prefer_rare_row(self, long long max_rows) except -1 nogil
    cdef bint is_worth_counting_rows(self, Py_ssize_t n_choices) noexcept nogil


cdef long long sort_key(Gain* gain, long long highest, long long penalty) noexcept nogil
