cimport cython
from libc.stdint cimport uint64_t

from closedglobal.common.buffers cimport IntVector
from closedglobal.conditional.database cimport Node


# The non-zero words of a bitset, in rising order.
cdef struct Words:
    int* index
    uint64_t* bits
    int size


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
    cdef Words chosen
    cdef IntVector kept

    cdef int follow(self, Node node) except -1 nogil
    cdef bint needs_every_decision(self, Node node, int item) noexcept nogil
    cdef bint gains_from_every_decision(self, Node node, int item, int gain) noexcept nogil
    cdef void count_groups(self, Node node, int item, int* counts) noexcept nogil

    cdef void choose(self, Node node, int item) noexcept nogil
    cdef bint choose_core(self, Node node) noexcept nogil
    cdef int choose_itemset(self, int* items, int n) noexcept nogil
    cdef int keep_chosen(self) except -1 nogil
    cdef int count_inside(self, int kept) noexcept nogil
    cdef bint has_outside(self, int kept, long long wanted) noexcept nogil
