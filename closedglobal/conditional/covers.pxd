cimport cython
from libc.stdint cimport uint64_t

from closedglobal.base.buffers cimport IntVector
from closedglobal.conditional.database cimport Kernels, Node


# Words of a bitset, in rising order. Those that are left out are zero.
cdef struct Words:
    int* index
    uint64_t* bits
    int size


@cython.final
cdef class Covers:
    cdef int words
    cdef int n_groups
    cdef int* group_of_word
    cdef int* group_starts
    cdef int* every_index
    cdef uint64_t* no_shifts
    cdef Words* columns
    cdef uint64_t* spare_column
    cdef list arrays
    cdef IntVector levels
    cdef IntVector decisions
    cdef IntVector pending
    cdef Words listed   # the non-zero words of the node's cover; of size -1 until they are needed
    cdef Words chosen

    cdef int follow(self, Node node) except -1 nogil
    cdef bint needs_every_decision(self, Node node, int item) noexcept nogil
    cdef bint gains_from_every_decision(self, Node node, int item, int gain) noexcept nogil
    cdef void count_groups(self, Node node, int item, int* counts) noexcept nogil

    cdef void choose(self, Node node, int item) noexcept nogil
    cdef int choose_core(self, Node node) noexcept nogil
    cdef int choose_itemset(self, int* items, int n) noexcept nogil
    cdef void count_chosen_groups(self, int* counts) noexcept nogil


@cython.final
cdef class KeptCovers:
    cdef Covers covers
    cdef const Kernels* kernels
    cdef IntVector supports
    cdef IntVector met
    cdef IntVector shared
    cdef IntVector large
    cdef IntVector bitsets
    cdef uint64_t* spread
    cdef IntVector lists
    cdef int* list_starts
    cdef int* list_sizes
    cdef uint64_t* in_small

    cdef int keep_chosen(self, int support) except -1 nogil
    cdef int add_to_list(self, int slot, int number) except -1 nogil
    cdef long long meet_chosen(self, long long max_support) noexcept nogil
    cdef long long meet_large(self, long long max_support) noexcept nogil
    cdef long long meet_small(self) noexcept nogil


cdef enum Standing:
    POSSIBLE
    NEAR
    CERTAIN


@cython.final
cdef class BlockCovers:
    cdef Covers covers
    cdef int k
    cdef int n_items
    cdef int n_possible      # the transactions that are possible for some block
    cdef int n_certain       # those that are certain for some block
    cdef bint has_overlap    # whether one is certain for two
    cdef bint is_new
    cdef int* domains
    cdef int* n_free         # by block
    cdef uint64_t* standings
    cdef uint64_t* possible_twice
    cdef uint64_t* certain_once
    cdef uint64_t* chosen
    cdef int n_chosen

    cdef void follow(self, int* lows, int* highs) noexcept nogil
    cdef bint is_free(self, int block, int item) noexcept nogil
    cdef bint stands(self, int block, Standing standing, int row) noexcept nogil
    cdef int count_cells(self, Standing standing) noexcept nogil

    cdef int choose_exclusive(self, int block) noexcept nogil
    cdef int choose_near(self, int block, bint is_taken) noexcept nogil
    cdef int count_lacking(self, int item) noexcept nogil


cdef int count_prefixes(Node node, int* supports, IntVector scratch) except -1 nogil
