"""The support of any frequent itemset, for sets that are not on the search's path, such as a rule's consequent.

Answers are remembered in a table of bounded size. Covers are indexed at the first question about several items.
"""

cimport cython
from libc.string cimport memcmp, memcpy, memset

from closedglobal.base.buffers cimport ints_of
from closedglobal.conditional.database cimport count_bits

cdef enum:
    DENSE_RATIO = 128       # an item in one transaction of this many has a bitset; a rarer one lists its rows
    FIRST_SLOTS = 1 << 12
    MOST_SLOTS = 1 << 20
    MOST_ANSWER_CELLS = 1 << 22


@cython.final
cdef class Supports:
    """`effort` must point to the search's counter before the first question."""

    def __cinit__(self, transactions, int min_support):
        self.transactions = transactions
        self.offsets = ints_of(transactions.offsets)
        self.cells = ints_of(transactions.cells)
        self.n_rows = len(transactions)
        self.n_items = transactions.n_items
        self.words = (self.n_rows + 63) // 64
        self.min_support = min_support
        self.dense_support = max(min_support, self.n_rows // DENSE_RATIO)
        self.singles = IntVector()
        self.starts = IntVector()
        self.covers = IntVector()
        self.scratch = IntVector()
        self.slots = IntVector()
        self.answers = IntVector()

    cdef int of(self, int* items, int n) except -1 nogil:
        """The items must be ascending, and each must reach min_support."""
        cdef int i, support
        if n == 0:
            return self.n_rows
        if self.singles.size == 0:
            count_singles(self)
        if n == 1:
            return self.singles.data[items[0]]
        if self.starts.size == 0:
            index_covers(self)
        if 2 * self.n_answers >= self.slots.size or self.answers.size > MOST_ANSWER_CELLS:
            forget_answers(self)
        cdef int* slot = slot_of(self, items, n)
        if slot[0]:
            return self.answers.data[slot[0] - 2]
        support = count(self, items, n)
        self.answers.push(support)
        self.answers.push(n)
        slot[0] = self.answers.size
        for i in range(n):
            self.answers.push(items[i])
        self.n_answers += 1
        return support


cdef int fill_with_zeros(IntVector vector, Py_ssize_t size) except -1 nogil:
    vector.size = 0
    vector.reserve(size + 1)
    memset(vector.data, 0, size * sizeof(int))
    vector.size = size
    return 0


cdef int count_singles(Supports self) except -1 nogil:
    fill_with_zeros(self.singles, self.n_items)
    cdef int* singles = self.singles.data
    cdef int i
    for i in range(self.offsets[self.n_rows]):
        singles[self.cells[i]] += 1
    return 0


cdef int forget_answers(Supports self) except -1 nogil:
    self.n_answers = self.answers.size = 0
    return fill_with_zeros(self.slots, min(max(4 * self.slots.size, <int>FIRST_SLOTS), <int>MOST_SLOTS))


cdef inline int* slot_of(Supports self, int* items, int n) noexcept nogil:
    """A slot is 0, or the place in `answers` of a set's items, which follow its support and its size."""
    cdef uint64_t key = 0
    cdef int* known
    cdef int i
    for i in range(n):
        key = (key + items[i] + 1) * 0x9E3779B97F4A7C15ULL
        key ^= key >> 32
    self.effort[0] += 16 + 4 * n
    while True:
        key &= self.slots.size - 1
        known = self.answers.data + self.slots.data[key]
        if self.slots.data[key] == 0 or (known[-1] == n and memcmp(known, items, n * sizeof(int)) == 0):
            return self.slots.data + key
        key += 1


cdef inline int* cover_of(Supports self, int item) noexcept nogil:
    return self.covers.data + (<Py_ssize_t*>self.starts.data)[item]


cdef int index_covers(Supports self) except -1 nogil:
    """Each cover starts at an even place, so that a bitset is aligned."""
    cdef int* singles = self.singles.data
    cdef Py_ssize_t size = 0
    cdef int r, i, item
    fill_with_zeros(self.starts, 2 * <Py_ssize_t>self.n_items)
    for item in range(self.n_items):
        (<Py_ssize_t*>self.starts.data)[item] = size
        if singles[item] >= self.min_support:
            size += 2 * self.words if singles[item] >= self.dense_support else (singles[item] + 1) & ~1
    fill_with_zeros(self.covers, size)
    fill_with_zeros(self.scratch, max(self.n_items, 2 * self.words, self.n_rows // DENSE_RATIO))
    cdef int* n_listed = self.scratch.data
    for r in range(self.n_rows):
        for i in range(self.offsets[r], self.offsets[r + 1]):
            item = self.cells[i]
            if singles[item] >= self.dense_support:
                (<uint64_t*>cover_of(self, item))[r >> 6] |= <uint64_t>1 << (r & 63)
            elif singles[item] >= self.min_support:
                cover_of(self, item)[n_listed[item]] = r
                n_listed[item] += 1
    self.effort[0] += self.offsets[self.n_rows]
    return 0


cdef int count(Supports self, int* items, int n) noexcept nogil:
    cdef int i, rarest = items[0]
    for i in range(1, n):
        if self.singles.data[items[i]] < self.singles.data[rarest]:
            rarest = items[i]
    if self.singles.data[rarest] >= self.dense_support:
        return count_in_bitsets(self, items, n)
    cdef int* rows = self.scratch.data
    cdef int n_rows = self.singles.data[rarest]
    memcpy(rows, cover_of(self, rarest), n_rows * sizeof(int))
    for i in range(n):
        if items[i] != rarest:
            n_rows = keep_rows_with(self, items[i], rows, n_rows)
    return n_rows


cdef int count_in_bitsets(Supports self, int* items, int n) noexcept nogil:
    cdef uint64_t* common = <uint64_t*>self.scratch.data
    cdef uint64_t* bits
    cdef int i, w, words = self.words, support = 0
    memcpy(common, cover_of(self, items[0]), words * sizeof(uint64_t))
    for i in range(1, n):
        bits = <uint64_t*>cover_of(self, items[i])
        for w in range(words):
            common[w] &= bits[w]
    for w in range(words):
        support += count_bits(common[w])
    self.effort[0] += <long long>words * (n + 2)
    return support


cdef int keep_rows_with(Supports self, int item, int* rows, int n_rows) noexcept nogil:
    cdef int* cover = cover_of(self, item)
    cdef int r = 0, at = 0, kept = 0, row, support = self.singles.data[item]
    if support >= self.dense_support:
        for r in range(n_rows):
            row = rows[kept] = rows[r]
            kept += (<uint64_t*>cover)[row >> 6] >> (row & 63) & 1
    else:
        while r < n_rows and at < support:
            row = rows[r]
            rows[kept] = row
            kept += row == cover[at]
            r += row <= cover[at]
            at += row >= cover[at]
    self.effort[0] += 4 * (n_rows + at)
    return kept
