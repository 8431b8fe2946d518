"""Covers over the original transactions, for the questions that a projected table cannot answer.

Projection forgets the transactions outside the cover, which generators and rare sets need, and which transaction is
which, which class scores and overlaps need.
"""

cimport cython
from libc.limits cimport INT_MAX
from libc.string cimport memcpy, memset

from closedglobal.base.buffers cimport ints_of, longs_of
from closedglobal.conditional.database cimport Entry, Table, active_kernels, count_bits, item_at, lowest_bit, prefetch

import math

import numpy as np

from closedglobal.base.deadline import heed

include "columns.pxi"
include "kept.pxi"
include "blocks.pxi"
include "small_subsets.pxi"

# Each level of the search has three bitsets.
cdef enum:
    COVER = 0      # transactions with all the decided items
    LACK_ONE = 1   # transactions with all but one
    DECISION = 2   # transactions with this level's item


@cython.final
cdef class Covers:
    def __cinit__(self, transactions, groups=None, min_support=0):
        """groups numbers each transaction's class from 0. Items below min_support count as in no transaction."""
        if groups is None:
            sizes, order = np.array([len(transactions)]), scattered(len(transactions))
        else:
            sizes, order = np.bincount(groups, minlength=1), np.argsort(groups, kind="stable").astype(np.int32)
        # A word holds transactions of one class, and a class has a length that the kernels accept.
        words = (sizes + 63) // 64
        words = np.where(words < 4, words, (words + 3) & ~3)
        group_starts = np.concatenate([[0], np.cumsum(words)])
        self.n_groups = len(sizes)
        self.words = group_starts[-1]
        self.arrays = []
        self.group_starts = new_ints(self, group_starts)
        self.group_of_word = new_ints(self, np.repeat(np.arange(self.n_groups), words))
        self.every_index = new_ints(self, np.arange(self.words))
        self.no_shifts = new_words(self, self.words).bits
        self.listed = new_words(self, self.words)
        self.chosen = new_words(self, self.words)
        self.listed.size = -1
        self.levels = IntVector()
        self.decisions = IntVector()
        self.pending = IntVector()
        self.levels.reserve(level_size(self) + 1)
        memset(self.levels.data, 0, level_size(self) * sizeof(int))
        lay_out_columns(self, transactions.supports, min_support)
        row_starts = np.concatenate([[0], np.cumsum(sizes)])
        fill_columns(self, transactions, order, row_starts.astype(np.int32))

    cdef int follow(self, Node node) except -1 nogil:
        """Move to the node, keeping the levels that it shares with the last one."""
        cdef Node ancestor = node
        cdef int level, shared = min(node.depth, self.decisions.size)
        self.decisions.reserve(node.depth)
        self.pending.reserve(node.depth)
        self.levels.reserve((node.depth + 1) * level_size(self))
        for level in range(node.depth - 1, -1, -1):
            if level < shared and self.decisions.data[level] != ancestor.decision:
                shared = level
            self.decisions.data[level] = ancestor.decision
            ancestor = ancestor.parent
        if shared < max(node.depth, self.decisions.size):
            self.listed.size = -1
        self.decisions.size = node.depth
        for level in range(shared, node.depth):
            descend(self, level, self.decisions.data[level])
            node.work.effort += 2 * self.words
        return 0

    cdef bint needs_every_decision(self, Node node, int item) noexcept nogil:
        """Whether, with the item added, dropping any one decided item would gain a transaction."""
        cdef uint64_t* lack_one = bitset(self, node.depth, LACK_ONE)
        cdef int* pending = self.pending.data
        cdef uint64_t candidates
        cdef Words column = self.columns[item]
        cdef int p, w, kept, n_pending = node.depth, i = 0
        for p in range(n_pending):
            pending[p] = p + 1
        while n_pending and i < column.size:
            w = column.index[i]
            candidates = column.bits[i] & lack_one[w]
            if candidates:
                kept = 0
                for p in range(n_pending):
                    pending[kept] = pending[p]
                    kept += not (candidates & ~bitset(self, pending[p], DECISION)[w])
                n_pending = kept
            i += 1
        node.work.effort += 4 * i
        return n_pending == 0

    cdef bint gains_from_every_decision(self, Node node, int item, int gain) noexcept nogil:
        """Whether, with the item added, dropping any one decided item would gain so many transactions."""
        cdef uint64_t* lack_one = bitset(self, node.depth, LACK_ONE)
        cdef uint64_t* decision
        cdef Words column = self.columns[item]
        cdef int i, level, gained
        # The first decision is tried last: in a search it is the rarest, and so gains the most.
        for level in range(node.depth, 0, -1):
            decision = bitset(self, level, DECISION)
            i = gained = 0
            while gained < gain and i < column.size:
                gained += count_bits(column.bits[i] & lack_one[column.index[i]] & ~decision[column.index[i]])
                i += 1
            node.work.effort += 4 * i
            if gained < gain:
                return False
        return True

    cdef void count_groups(self, Node node, int item, int* counts) noexcept nogil:
        """The support in each class, with the item added unless it is -1."""
        cdef uint64_t* cover = bitset(self, node.depth, COVER)
        cdef uint64_t* column = cover if item < 0 else self.columns[item].bits
        cdef bint is_full = item < 0 or self.columns[item].size == self.words
        cdef int group, first
        cdef Entry entry
        if not is_full or min(node.support, self.words) < self.words // 4 + 4 * self.n_groups:
            self.choose(node, item)
            self.count_chosen_groups(counts)
            return
        entry.column = 0
        for group in range(self.n_groups):
            first = self.group_starts[group]
            node.work.kernels.count(
                cover + first, column + first, self.no_shifts, self.group_starts[group + 1] - first, &entry, 1
            )
            counts[group] = entry.support
        node.work.effort += self.words

    # One set of transactions at a time is chosen, and can then be counted, or compared with those of a KeptCovers.

    cdef void choose(self, Node node, int item) noexcept nogil:
        """The node's cover, with the item added unless it is -1."""
        cdef uint64_t* cover = bitset(self, node.depth, COVER)
        cdef Words column = full_column(self, cover) if item < 0 else self.columns[item]
        if self.listed.size < 0:
            intersect_with_bitset(&self.listed, full_column(self, cover), cover)
            node.work.effort += 2 * self.words
        if column.size < self.words and column.size < SEARCHED_RATIO * <long long>self.listed.size:
            intersect_with_bitset(&self.chosen, column, cover)
            node.work.effort += 4 * column.size
        else:
            intersect(self, &self.chosen, self.listed, column)
            node.work.effort += 4 * self.listed.size

    cdef int choose_core(self, Node node) noexcept nogil:
        """The transactions with all present and free items, which no extension loses. Returns their number."""
        cdef int j = node.n_free - 1
        self.choose(node, item_at(node, j) if node.n_free else -1)
        while j > 0 and self.chosen.size:
            j -= 1
            node.work.effort += 4 * self.chosen.size
            intersect(self, &self.chosen, self.chosen, self.columns[item_at(node, j)])
        return count_words(self.chosen)

    cdef int choose_itemset(self, int* items, int n) noexcept nogil:
        """The cover of any items. Returns their support."""
        cdef int i
        cdef uint64_t* everything = bitset(self, 0, COVER)
        intersect_with_bitset(&self.chosen, self.columns[items[0]] if n else full_column(self, everything), everything)
        for i in range(1, n):
            intersect(self, &self.chosen, self.chosen, self.columns[items[i]])
        return count_words(self.chosen)

    cdef void count_chosen_groups(self, int* counts) noexcept nogil:
        cdef int i
        memset(counts, 0, self.n_groups * sizeof(int))
        for i in range(self.chosen.size):
            counts[self.group_of_word[self.chosen.index[i]]] += count_bits(self.chosen.bits[i])


cdef int count_prefixes(Node node, int* supports, IntVector scratch) except -1 nogil:
    """By position, the support with that free item and all before it. The node must have a bit matrix."""
    cdef Table* table = node.table
    cdef uint64_t* column
    cdef Entry entry
    cdef int j, w, words = table.words
    scratch.reserve(2 * words)
    cdef uint64_t* cover = <uint64_t*>scratch.data
    memcpy(cover, node.cover, words * sizeof(uint64_t))
    for j in range(node.n_free):
        entry = node.entries[j]
        node.work.kernels.count(cover, table.bits, table.shifts, words, &entry, 1)
        supports[j] = entry.support
        column = table.bits + <size_t>entry.column * words
        for w in range(words):
            cover[w] &= column[w]
    node.work.effort += <long long>node.n_free * (2 * words + 8)
    return 0


cdef inline Py_ssize_t level_size(Covers covers) noexcept nogil:
    return 3 * <Py_ssize_t>covers.words * (sizeof(uint64_t) // sizeof(int))


cdef inline uint64_t* bitset(Covers covers, int level, int which) noexcept nogil:
    return <uint64_t*>covers.levels.data + (3 * <Py_ssize_t>level + which) * covers.words


cdef void descend(Covers covers, int level, int item) noexcept nogil:
    cdef uint64_t* old_cover = bitset(covers, level, COVER)
    cdef uint64_t* old_lack_one = bitset(covers, level, LACK_ONE)
    cdef uint64_t* cover = bitset(covers, level + 1, COVER)
    cdef uint64_t* lack_one = bitset(covers, level + 1, LACK_ONE)
    cdef uint64_t* decision = bitset(covers, level + 1, DECISION)
    cdef int w, words = covers.words
    spread(decision, covers.columns[item], words)
    for w in range(words):
        lack_one[w] = (old_lack_one[w] & decision[w]) | (old_cover[w] & ~decision[w])
    for w in range(words):
        cover[w] = old_cover[w] & decision[w]
