from closedglobal.common.buffers cimport IntVector
from closedglobal.search.depth_first cimport Space
from closedglobal.search.domains cimport Domains


cdef class ModelSpace(Space):
    cdef Domains domains
    cdef list constraints
    cdef list advisers
    cdef list memory
    cdef int* first_watcher
    cdef int* watchers
    cdef signed char* is_pending
    cdef int first_pending
    cdef int* shown
    cdef dict solution
    cdef public list solutions
    cdef IntVector choices
    cdef int variable
    cdef long long spent
    cdef long long propagations

    cdef bint start(self) except -1 nogil
    cdef bint is_solved(self) except -1 nogil
    cdef int record(self) except -1 nogil
    cdef bint accept(self) except -1 nogil
    cdef int backtrack(self) except -1 nogil
    cdef bint reject(self) except -1 nogil
    cdef long long count_propagations(self) noexcept nogil
    cdef int choose_variable(self) except -2
    cdef int wake_watchers(self) except -1
    cdef bint propagate(self) except -1
