cimport cython
from libc.stdint cimport uint64_t

from closedglobal.common.buffers cimport IntVector
from closedglobal.conditional.database cimport Node


@cython.final
cdef class Covers:
    cdef int words
    cdef int n_groups
    cdef int* group_of_word
    cdef int* starts
    cdef int* word_index
    cdef uint64_t* word_bits
    cdef list arrays
    cdef IntVector levels
    cdef IntVector decisions
    cdef IntVector pending

    cdef int follow(self, Node node) except -1 nogil
    cdef bint needs_every_decision(self, Node node, int item) noexcept nogil
    cdef void count_groups(self, Node node, int item, int* counts) noexcept nogil
