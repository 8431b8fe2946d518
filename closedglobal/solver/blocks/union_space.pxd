from closedglobal.base.buffers cimport IntVector
from closedglobal.conditional.tiles cimport Gain
from closedglobal.solver.blocks.candidate_space cimport CandidateSpace, Level


cdef enum:
    N_BUCKETS = 64
    MOST_PARTNER_INTS = 1 << 24


# The candidates that still add much after one other.
cdef struct Partners:
    long long threshold    # they add more than this, which is 0 until they have been found
    long long lowest_cut   # that the search has asked for since they were found
    long long n_scanned    # in the same time
    Py_ssize_t start       # of their bits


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


cdef long long sort_key(Gain* gain, long long highest, long long penalty) noexcept nogil
