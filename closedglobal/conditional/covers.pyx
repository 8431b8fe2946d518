"""Covers over the original transactions, for the questions that a projected table cannot answer.

Projection forgets the transactions outside the cover, which generators and rare sets need, and which transaction is
which, which class scores and overlaps need. An item keeps only its non-zero words, so memory follows occurrences.
"""

cimport cython
from libc.string cimport memcpy, memset

from closedglobal.common.buffers cimport ints_of, longs_of
from closedglobal.conditional.database cimport count_bits, item_at

import numpy as np

# Each level of the search has three bitsets.
cdef enum:
    COVER = 0      # transactions with all the decided items
    LACK_ONE = 1   # transactions with all but one
    DECISION = 2   # transactions with this level's item


@cython.final
cdef class Covers:
    def __cinit__(self, transactions, groups=None):
        """groups numbers each transaction's class from 0. A word holds transactions of one class."""
        if groups is None:
            groups = np.zeros(len(transactions), np.int32)
        sizes = np.bincount(groups, minlength=1)
        words_by_group = (sizes + 63) // 64
        # Files often keep like transactions together. Scattered, a witness turns up within the first few words.
        scattered = np.argsort(np.arange(len(groups), dtype=np.uint32) * np.uint32(0x9E3779B1))
        order = scattered[np.argsort(groups[scattered], kind="stable")].astype(np.int32)
        padding_before = np.cumsum(64 * words_by_group - sizes) - (64 * words_by_group - sizes)
        slots = (np.arange(len(order)) + np.repeat(padding_before, sizes)).astype(np.int32)
        group_of_word = np.repeat(np.arange(len(sizes), dtype=np.int32), words_by_group)
        self.words = len(group_of_word)
        self.n_groups = len(sizes)
        self.group_of_word = ints_of(group_of_word)
        chosen_index, chosen_bits = np.empty(self.words, np.int32), np.empty(self.words, np.uint64)
        self.chosen.index = ints_of(chosen_index)
        self.chosen.bits = <uint64_t*>longs_of(chosen_bits)
        self.arrays = [group_of_word, chosen_index, chosen_bits]
        self.kept = IntVector()
        self.levels = IntVector()
        self.decisions = IntVector()
        self.pending = IntVector()
        index_items(self, transactions, order, slots)

        cdef int* slot = ints_of(slots)
        cdef int t
        self.levels.reserve(level_size(self) + 1)
        memset(self.levels.data, 0, level_size(self) * sizeof(int))
        for t in range(len(slots)):
            bitset(self, 0, COVER)[slot[t] >> 6] |= <uint64_t>1 << (slot[t] & 63)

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
        cdef int p, w, kept, n_pending = node.depth, i = self.starts[item]
        for p in range(n_pending):
            pending[p] = p + 1
        while n_pending and i < self.starts[item + 1]:
            w = self.word_index[i]
            candidates = self.word_bits[i] & lack_one[w]
            if candidates:
                kept = 0
                for p in range(n_pending):
                    pending[kept] = pending[p]
                    kept += not (candidates & ~bitset(self, pending[p], DECISION)[w])
                n_pending = kept
            i += 1
        node.work.effort += 4 * (i - self.starts[item])
        return n_pending == 0

    cdef bint gains_from_every_decision(self, Node node, int item, int gain) noexcept nogil:
        """Whether, with the item added, dropping any one decided item would gain so many transactions."""
        cdef uint64_t* lack_one = bitset(self, node.depth, LACK_ONE)
        cdef uint64_t* decision
        cdef Words column = column_of(self, item)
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
        cdef int i, w
        memset(counts, 0, self.n_groups * sizeof(int))
        if item < 0:
            for w in range(self.words):
                counts[self.group_of_word[w]] += count_bits(cover[w])
            node.work.effort += 4 * self.words
            return
        for i in range(self.starts[item], self.starts[item + 1]):
            w = self.word_index[i]
            counts[self.group_of_word[w]] += count_bits(cover[w] & self.word_bits[i])
        node.work.effort += 4 * (self.starts[item + 1] - self.starts[item])

    # One set of transactions at a time is chosen, and can then be compared with covers that were kept.

    cdef void choose(self, Node node, int item) noexcept nogil:
        """The node's cover, with the item added unless it is -1."""
        choose_within(self, bitset(self, node.depth, COVER), item)
        node.work.effort += 2 * self.words

    cdef bint choose_core(self, Node node) noexcept nogil:
        """The transactions with all present and free items, which no extension loses. Returns whether any exist."""
        cdef int j = node.n_free - 1
        self.choose(node, item_at(node, j) if node.n_free else -1)
        while j > 0 and self.chosen.size:
            j -= 1
            node.work.effort += 4 * self.chosen.size
            intersect(&self.chosen, column_of(self, item_at(node, j)))
        return self.chosen.size > 0

    cdef int choose_itemset(self, int* items, int n) noexcept nogil:
        """The cover of any items. Returns their support."""
        cdef int i, support = 0
        choose_within(self, bitset(self, 0, COVER), items[0] if n else -1)
        for i in range(1, n):
            intersect(&self.chosen, column_of(self, items[i]))
        for i in range(self.chosen.size):
            support += count_bits(self.chosen.bits[i])
        return support

    cdef int keep_chosen(self) except -1 nogil:
        """Kept covers are numbered from 0."""
        cdef int i
        self.kept.reserve(2 * self.words + 1)
        cdef uint64_t* kept = <uint64_t*>(self.kept.data + self.kept.size)
        self.kept.size += 2 * self.words
        memset(kept, 0, self.words * sizeof(uint64_t))
        for i in range(self.chosen.size):
            kept[self.chosen.index[i]] = self.chosen.bits[i]
        return 0

    cdef int count_inside(self, int kept) noexcept nogil:
        """How many chosen transactions are in a kept cover."""
        cdef uint64_t* other = kept_cover(self, kept)
        cdef int i, count = 0
        for i in range(self.chosen.size):
            count += count_bits(self.chosen.bits[i] & other[self.chosen.index[i]])
        return count

    cdef bint has_outside(self, int kept, long long wanted) noexcept nogil:
        """Whether so many chosen transactions are outside a kept cover."""
        cdef uint64_t* other = kept_cover(self, kept)
        cdef int i = 0
        while wanted > 0 and i < self.chosen.size:
            wanted -= count_bits(self.chosen.bits[i] & ~other[self.chosen.index[i]])
            i += 1
        return wanted <= 0


cdef inline uint64_t* kept_cover(Covers covers, int kept) noexcept nogil:
    return <uint64_t*>covers.kept.data + <Py_ssize_t>kept * covers.words


cdef inline Words column_of(Covers covers, int item) noexcept nogil:
    cdef Words column
    column.index = covers.word_index + covers.starts[item]
    column.bits = covers.word_bits + covers.starts[item]
    column.size = covers.starts[item + 1] - covers.starts[item]
    return column


cdef inline void append(Words* words, int index, uint64_t bits) noexcept nogil:
    words.index[words.size] = index
    words.bits[words.size] = bits
    words.size += bits != 0


cdef void choose_within(Covers covers, uint64_t* cover, int item) noexcept nogil:
    cdef Words column, chosen = covers.chosen
    cdef int i
    chosen.size = 0
    if item < 0:
        for i in range(covers.words):
            append(&chosen, i, cover[i])
    else:
        column = column_of(covers, item)
        for i in range(column.size):
            append(&chosen, column.index[i], column.bits[i] & cover[column.index[i]])
    covers.chosen.size = chosen.size


cdef void intersect(Words* words, Words other) noexcept nogil:
    cdef Words old = words[0]
    cdef int i, at = 0
    words.size = 0
    for i in range(old.size):
        while at < other.size and other.index[at] < old.index[i]:
            at += 1
        if at < other.size and other.index[at] == old.index[i]:
            append(words, old.index[i], old.bits[i] & other.bits[at])


cdef inline Py_ssize_t level_size(Covers covers) noexcept nogil:
    return 3 * <Py_ssize_t>covers.words * (sizeof(uint64_t) // sizeof(int))


cdef inline uint64_t* bitset(Covers covers, int level, int which) noexcept nogil:
    return <uint64_t*>covers.levels.data + (3 * <Py_ssize_t>level + which) * covers.words


cdef void descend(Covers covers, int level, int item) noexcept nogil:
    cdef uint64_t* old_cover = bitset(covers, level, COVER)
    cdef uint64_t* old_lack_one = bitset(covers, level, LACK_ONE)
    cdef uint64_t* cover = bitset(covers, level + 1, COVER)
    cdef uint64_t* lack_one = bitset(covers, level + 1, LACK_ONE)
    cdef uint64_t* column = bitset(covers, level + 1, DECISION)
    cdef int i, w, words = covers.words
    if covers.starts[item + 1] - covers.starts[item] == words:
        memcpy(column, covers.word_bits + covers.starts[item], words * sizeof(uint64_t))
    else:
        memset(column, 0, words * sizeof(uint64_t))
        for i in range(covers.starts[item], covers.starts[item + 1]):
            column[covers.word_index[i]] = covers.word_bits[i]
    for w in range(words):
        lack_one[w] = (old_lack_one[w] & column[w]) | (old_cover[w] & ~column[w])
    for w in range(words):
        cover[w] = old_cover[w] & column[w]


cdef int index_items(Covers covers, transactions, order_array, slot_array) except -1:
    """List each item's non-zero words. Transaction order[t] has bit slots[t]."""
    cdef int* offsets = ints_of(transactions.offsets)
    cdef int* cells = ints_of(transactions.cells)
    cdef int* order = ints_of(order_array)
    cdef int* slots = ints_of(slot_array)
    cdef int t, i, item, w, n = len(order_array)
    last_word_array = np.full(transactions.n_items, -1, np.int32)
    start_array = np.zeros(transactions.n_items + 2, np.int32)
    cdef int* last_word = ints_of(last_word_array)
    cdef int* starts = ints_of(start_array)
    for t in range(n):
        for i in range(offsets[order[t]], offsets[order[t] + 1]):
            starts[cells[i] + 2] += last_word[cells[i]] != slots[t] >> 6
            last_word[cells[i]] = slots[t] >> 6
    np.cumsum(start_array, out=start_array)
    last_word_array.fill(-1)
    word_index, word_bits = np.empty(start_array[-1], np.int32), np.zeros(start_array[-1], np.uint64)
    covers.arrays += [start_array, word_index, word_bits]
    covers.starts = starts
    covers.word_index = ints_of(word_index)
    covers.word_bits = <uint64_t*>longs_of(word_bits)
    # starts[item + 1] is the item's write position, and so ends as the start of the next item.
    for t in range(n):
        w = slots[t] >> 6
        for i in range(offsets[order[t]], offsets[order[t] + 1]):
            item = cells[i]
            starts[item + 1] += last_word[item] != w
            last_word[item] = w
            covers.word_index[starts[item + 1] - 1] = w
            covers.word_bits[starts[item + 1] - 1] |= <uint64_t>1 << (slots[t] & 63)
    return 0
