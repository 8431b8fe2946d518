"""Finds the transactions that hold given itemsets, for results that are applied to new data.

The transactions are taken a block at a time, with one bit for each. An itemset then costs a few operations on a cache
line for each of its items, and memory does not grow with the number of transactions.
"""

cimport cython
from libc.stdint cimport uint64_t

from closedglobal.base.buffers cimport IntVector, ints_of, longs_of
from closedglobal.conditional.database cimport count_bits, lowest_bit

import numpy as np

cdef enum:
    WORDS = 8
    ROWS = 64 * WORDS

BLOCK_ROWS = ROWS


cdef struct Rows:
    uint64_t words[WORDS]


@cython.final
cdef class Matcher:
    """Matches itemsets, given as in a batch, with transactions. All items are below `n_items`."""

    cdef object arrays
    cdef int* row_offsets
    cdef int* row_cells
    cdef int* offsets
    cdef int* cells
    cdef int n_rows, n_itemsets
    cdef Rows* holders   # for each item, the rows of the current block that hold it
    cdef Rows* offered   # and those to which it has been recommended

    def __cinit__(self, transactions, offsets, cells, int n_items):
        if transactions.n_items > n_items or cells.max(initial=-1) >= n_items or offsets[-1] > len(cells):
            raise IndexError("an itemset or a transaction has an item that does not exist")
        tables = np.zeros((2, n_items, WORDS), np.uint64)
        self.arrays = transactions, offsets, cells, tables
        self.row_offsets, self.row_cells = ints_of(transactions.offsets), ints_of(transactions.cells)
        self.offsets, self.cells = ints_of(offsets), ints_of(cells)
        self.n_rows, self.n_itemsets = len(transactions), len(offsets) - 1
        self.holders = <Rows*>longs_of(tables)
        self.offered = self.holders + n_items

    def covers(self, int start):
        """For each itemset, which rows of the block from `start` hold it, as bits from the lowest; and how many."""
        cover_array, count_array = np.empty((self.n_itemsets, WORDS), np.uint64), np.zeros(self.n_itemsets, np.int32)
        cdef Rows* covers = <Rows*>longs_of(cover_array)
        cdef int* counts = ints_of(count_array)
        cdef Rows every = self.flip_block(start)
        cdef int itemset, w
        for itemset in range(self.n_itemsets):
            covers[itemset] = every
            if self.narrow(covers + itemset, itemset):
                for w in range(WORDS):
                    counts[itemset] += count_bits(covers[itemset].words[w])
        self.flip_block(start)
        return cover_array, count_array

    def offers(self, int start, int k):
        """Recommend up to k items to each row of the block from `start`.

        The itemsets are the antecedent and the consequent of each rule, the best rule first. The result has a line
        (row, item, rule) for each recommendation, in the order of the rules.
        """
        cdef IntVector found = IntVector()
        cdef int n_offers[ROWS]
        cdef Rows matched, wanting = self.flip_block(start)
        cdef int rule, i, w, row, item, n_wanting = min(self.n_rows - start, <int>ROWS)
        cdef uint64_t fresh
        for row in range(ROWS):
            n_offers[row] = 0
        for rule in range(self.n_itemsets // 2):
            if n_wanting == 0:
                break
            matched = wanting
            if not self.narrow(&matched, 2 * rule):
                continue
            for i in range(self.offsets[2 * rule + 1], self.offsets[2 * rule + 2]):
                item = self.cells[i]
                for w in range(WORDS):
                    fresh = matched.words[w] & wanting.words[w]
                    fresh &= ~(self.holders[item].words[w] | self.offered[item].words[w])
                    self.offered[item].words[w] |= fresh
                    while fresh:
                        row = 64 * w + lowest_bit(fresh)
                        fresh &= fresh - 1
                        found.push(start + row)
                        found.push(item)
                        found.push(rule)
                        n_offers[row] += 1
                        if n_offers[row] == k:
                            wanting.words[w] ^= <uint64_t>1 << (row & 63)
                            n_wanting -= 1
        lines = found.to_array().reshape(-1, 3)
        self.arrays[3][1, lines[:, 1]] = 0
        self.flip_block(start)
        return lines

    cdef Rows flip_block(self, int start) except *:
        """Enter the block's rows in `holders`, or take them out again. Returns the set of those rows."""
        cdef Rows every
        cdef int row, i
        cdef uint64_t bit
        if not 0 <= start < self.n_rows:
            raise IndexError(start)
        for i in range(WORDS):
            every.words[i] = 0
        for row in range(min(self.n_rows - start, <int>ROWS)):
            bit = <uint64_t>1 << (row & 63)
            every.words[row >> 6] |= bit
            for i in range(self.row_offsets[start + row], self.row_offsets[start + row + 1]):
                self.holders[self.row_cells[i]].words[row >> 6] ^= bit
        return every

    cdef inline bint narrow(self, Rows* rows, int itemset) noexcept:
        """Keep only the rows that hold the itemset, and tell whether any is left."""
        cdef Rows kept = rows[0]
        cdef uint64_t any_left = 1
        cdef int i, w
        for i in range(self.offsets[itemset], self.offsets[itemset + 1]):
            any_left = 0
            for w in range(WORDS):
                kept.words[w] &= self.holders[self.cells[i]].words[w]
                any_left |= kept.words[w]
            if not any_left:
                break
        rows[0] = kept
        return any_left != 0
