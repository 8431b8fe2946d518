cimport cython
from libc.stdint cimport uint64_t

from closedglobal.base.buffers cimport IntVector, Padding
from closedglobal.conditional.database cimport Node


@cython.final
cdef class Recorder:
    cdef bint keeps_patterns
    cdef IntVector cells
    cdef IntVector offsets
    cdef IntVector supports
    cdef int min_size
    cdef int max_size
    cdef long long count
    cdef object large_count
    cdef object memory
    cdef uint64_t* bitset
    cdef int words
    cdef Padding padding

    cdef int record(self, Node node) except -1 nogil
    cdef int count_in_bulk(self, Node node) except -1 nogil
    cdef void sort_into(self, int* target, int* items, int n) noexcept nogil
