from closedglobal.base.buffers cimport IntVector
from closedglobal.solver.blocks.candidate_space cimport CandidateSpace


cdef enum:
    ROW_HANDICAP = 6   # a rare row's parts are small, so each leaves about so many times the work of a large one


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
