"""Results in flat arrays: recording or counting them, and sorting them."""

cimport cython
from libc.limits cimport INT_MAX, LLONG_MAX
from libc.stdlib cimport qsort
from libc.string cimport memcpy, memset

from closedglobal.base.buffers cimport doubles_of, ints_of, longs_of
from closedglobal.conditional.database cimport lowest_bit

import numpy as np

from closedglobal.base.deadline import heed
from closedglobal.search.batch import Batch

include "sorting.pxi"

cdef enum:
    SMALL_SET = 60   # its subsets can be counted in a C integer

# Of n things, the number of subsets that have fewer than k.
cdef long long subsets_below[SMALL_SET + 1][SMALL_SET + 2]


cdef void tabulate_subsets() noexcept:
    cdef int n, k
    for n in range(SMALL_SET + 1):
        for k in range(1, SMALL_SET + 2):
            subsets_below[n][k] = subsets_below[n - 1][k] + subsets_below[n - 1][k - 1] if n else 1


tabulate_subsets()


cdef object count_subsets_below(object n, object k):
    """The same for any n, and k from 0 to n + 1. It sums the shorter tail of the binomial coefficients."""
    if 2 * k > n + 1:
        return (1 << n) - count_subsets_below(n, n + 1 - k)
    total, term = 0, 1
    for size in range(k):
        total += term
        term = term * (n - size) // (size + 1)
        heed()
    return total


cdef int compare(const void* left, const void* right) noexcept nogil:
    return (<int*>left)[0] - (<int*>right)[0]


@cython.final
cdef class Recorder:
    """Collects the patterns that a search finds, or only counts them."""

    def __cinit__(self, int n_items, bint keeps_patterns, int min_size=0, int max_size=INT_MAX):
        """The bounds on size matter only when counting in bulk."""
        self.min_size = min_size
        self.max_size = max_size
        self.large_count = 0
        self.keeps_patterns = keeps_patterns
        self.cells = IntVector()
        self.supports = IntVector()
        self.offsets = IntVector()
        self.offsets.push(0)
        self.words = (n_items + 63) // 64
        self.memory = np.zeros(self.words, np.uint64)
        self.bitset = <uint64_t*>longs_of(self.memory)

    @property
    def nbytes(self):
        return (self.cells.size + 2 * self.supports.size) * sizeof(int)

    def take(self):
        """All that was recorded since the last call."""
        count, self.large_count = self.large_count + self.count, 0
        batch = Batch(count, self.offsets.to_array(), self.cells.to_array(), self.supports.to_array())
        self.count = self.cells.size = self.supports.size = 0
        self.offsets.size = 1
        return batch

    cdef int record(self, Node node) except -1 nogil:
        if node.n_free:
            return self.count_in_bulk(node)
        self.count += 1
        if self.keeps_patterns:
            self.cells.reserve(node.n_present + 1)
            self.sort_into(self.cells.data + self.cells.size, node.work.present, node.n_present)
            self.cells.size += node.n_present
            self.offsets.push(self.cells.size)
            self.supports.push(node.support)
            node.work.effort += 8 * node.n_present
        return 0

    cdef int count_in_bulk(self, Node node) except -1 nogil:
        """The node stands for every way to fix its free items that gives a size within the bounds."""
        cdef int n = node.n_free
        cdef int fewest = max(self.min_size - node.n_present, 0)
        cdef int most = min(self.max_size - node.n_present, n)
        if fewest > most:
            return 0
        if most <= 1:
            self.count += (fewest == 0) + most * n
        elif n <= SMALL_SET and self.count < <long long>1 << SMALL_SET:
            self.count += subsets_below[n][most + 1] - subsets_below[n][fewest]
        else:
            with gil:
                self.large_count += count_subsets_below(n, most + 1) - count_subsets_below(n, fewest)
            node.work.effort += 1000 * <long long>n
        return 0

    cdef void sort_into(self, int* target, int* items, int n) noexcept nogil:
        cdef int i, j, rank
        cdef uint64_t word
        if self.words <= 2 * n:
            for i in range(n):
                self.bitset[items[i] >> 6] |= <uint64_t>1 << (items[i] & 63)
            for i in range(self.words):
                word = self.bitset[i]
                self.bitset[i] = 0
                while word:
                    target[0] = 64 * i + lowest_bit(word)
                    target += 1
                    word &= word - 1
        elif n <= 64:
            for i in range(n):
                rank = 0
                for j in range(n):
                    rank += items[j] < items[i]
                target[rank] = items[i]
        else:
            memcpy(target, items, n * sizeof(int))
            qsort(target, n, sizeof(int), compare)
