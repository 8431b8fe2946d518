"""Collects solutions in flat arrays, or only counts them."""

cimport cython
from libc.stdlib cimport qsort
from libc.string cimport memcpy

from closedglobal.common.buffers cimport longs_of
from closedglobal.conditional.database cimport lowest_bit

import numpy as np

from closedglobal.search.batch import Batch


cdef int compare(const void* left, const void* right) noexcept nogil:
    return (<int*>left)[0] - (<int*>right)[0]


@cython.final
cdef class Recorder:
    def __cinit__(self, int n_items, bint keeps_patterns):
        self.keeps_patterns = keeps_patterns
        self.cells = IntVector()
        self.supports = IntVector()
        self.offsets = IntVector()
        self.offsets.push(0)
        self.words = (n_items + 63) // 64
        self.memory = [np.zeros(n_items + 1, np.int64), np.zeros(self.words, np.uint64)]
        self.leaves_by_free = longs_of(self.memory[0])
        self.bitset = <uint64_t*>longs_of(self.memory[1])

    @property
    def nbytes(self):
        return (self.cells.size + 2 * self.supports.size) * sizeof(int)

    def take(self):
        """All that was recorded since the last call."""
        cdef int n_free
        count = 0
        for n_free in range(self.most_free + 1):
            count += <object>self.leaves_by_free[n_free] << <object>n_free
            self.leaves_by_free[n_free] = 0
        batch = Batch(count, self.offsets.to_array(), self.cells.to_array(), self.supports.to_array())
        self.most_free = self.cells.size = self.supports.size = 0
        self.offsets.size = 1
        return batch

    cdef int record(self, Node node) except -1 nogil:
        """A node with n free items stands for all 2 ** n ways to fix them; that happens only when counting."""
        self.leaves_by_free[node.n_free] += 1
        self.most_free = max(self.most_free, node.n_free)
        if self.keeps_patterns:
            self.cells.reserve(node.n_present + 1)
            self.sort_into(self.cells.data + self.cells.size, node.work.present, node.n_present)
            self.cells.size += node.n_present
            self.offsets.push(self.cells.size)
            self.supports.push(node.support)
            node.work.effort += 8 * node.n_present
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
