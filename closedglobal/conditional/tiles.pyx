"""The covers and tiles of listed patterns as bitsets, for searches that choose several whole patterns.

A list of itemsets is passed as a `Transactions`, with a row for each itemset.
"""

cimport cython
from libc.string cimport memcmp, memcpy, memset

from closedglobal.base.buffers cimport ints_of, longs_of
from closedglobal.conditional.database cimport Entry, active_kernels, lowest_bit

import math

import numpy as np

cdef enum:
    SMALL_MATRIX = 1 << 18   # words; such a database gets all its columns at once
    DEAD_END_WORDS = 1 << 20
    MOST_COUNTED = 256       # by `select_frequent`
    SAMPLE = 2048


cdef int words_for(Py_ssize_t n_bits) noexcept:
    """A length that the kernels accept."""
    cdef int words = max((n_bits + 63) // 64, 1)
    return words if words < 4 else (words + 3) & ~3


cdef uint64_t* new_words(list arrays, Py_ssize_t count) except NULL:
    """Zeros that start a cache line. They take memory only once they are written to."""
    arrays.append(np.zeros(count + 8, np.uint64))
    return <uint64_t*>((<size_t>longs_of(arrays[-1]) + 63) & ~<size_t>63)


@cython.final
cdef class Columns:
    """The transactions of each item as a bitset, which is made when an itemset first needs it."""

    def __cinit__(self, transactions):
        cdef int row, n_rows = len(transactions)
        self.transactions = transactions
        self.kernels = active_kernels()
        self.words = words_for(max(n_rows, 256))
        self.arrays = []
        self.of_item = <uint64_t**>new_words(self.arrays, transactions.n_items)
        self.every_row = new_words(self.arrays, self.words)
        self.no_shifts = new_words(self.arrays, self.words)
        for row in range(n_rows):
            self.every_row[row >> 6] |= <uint64_t>1 << (row & 63)

    def supports(self, itemsets):
        """The support of each itemset."""
        self.add(itemsets)
        found, scratch = np.empty(len(itemsets), np.int32), []
        cdef int* supports = ints_of(found)
        cdef int* offsets = ints_of(itemsets.offsets)
        cdef int* cells = ints_of(itemsets.cells)
        cdef uint64_t* cover = new_words(scratch, self.words)
        cdef Entry entry = Entry(0, 0, 0, 0)
        cdef int i
        for i in range(len(itemsets)):
            self.intersect(cells + offsets[i], offsets[i + 1] - offsets[i], cover)
            self.kernels.count(cover, cover, self.no_shifts, self.words, &entry, 1)
            supports[i] = entry.support
        return found

    cdef int add(self, itemsets) except -1:
        """Make the columns that these itemsets need."""
        cdef Py_ssize_t n_items = self.transactions.n_items
        if itemsets.n_items != n_items:
            raise ValueError("the itemsets and the database differ in their items")
        if self.nbytes == 8 * n_items * self.words:
            return 0
        cdef int item, row, at
        wanted = range(n_items) if n_items * self.words <= SMALL_MATRIX else np.flatnonzero(itemsets.supports).tolist()
        missing = [item for item in wanted if self.of_item[item] == NULL]
        if not missing:
            return 0
        cdef uint64_t* bits = new_words(self.arrays, len(missing) * self.words)
        self.nbytes += 8 * len(missing) * self.words
        for item in missing:
            self.of_item[item] = bits
            bits += self.words
        cdef int* offsets = ints_of(self.transactions.offsets)
        cdef int* cells = ints_of(self.transactions.cells)
        cdef long long bit = 0, n_rows = len(self.transactions), stride = n_rows * 5 // 13
        while math.gcd(stride, n_rows) > 1:
            stride += 1
        # Neighbouring rows are often alike. Scattered, the first words of two covers mostly show whether they meet.
        for row in range(n_rows):
            bit = (bit + stride) % n_rows
            for at in range(offsets[row], offsets[row + 1]):
                if self.of_item[cells[at]] != NULL:
                    self.of_item[cells[at]][bit >> 6] |= <uint64_t>1 << (bit & 63)
        return 0

    cdef void intersect(self, int* items, int n, uint64_t* cover) noexcept nogil:
        cdef int i, w, words = self.words
        cdef uint64_t* first
        cdef uint64_t* second
        memcpy(cover, self.of_item[items[0]] if n % 2 else self.every_row, words * sizeof(uint64_t))
        for i in range(n % 2, n, 2):
            first, second = self.of_item[items[i]], self.of_item[items[i + 1]]
            for w in range(words):
                cover[w] &= first[w] & second[w]


@cython.final
cdef class Tiles:
    """The candidates' covers in one database and, if `is_area`, their items: one weighted union.

    Candidate c is the itemset numbers[c]. `prepare` makes its cover. The unions of one sum form a chain, which
    `prepare`, `cut_last` and `subtract` follow.
    """

    def __cinit__(self, Columns columns not None, itemsets, numbers, long long weight, bint is_area, Tiles following):
        cdef Py_ssize_t n = len(numbers)
        if n and not 0 <= numbers.min() <= numbers.max() < len(itemsets):
            raise ValueError("a candidate is not among the itemsets")
        columns.add(itemsets)
        self.columns = columns
        self.weight = weight
        self.is_area = is_area
        self.following = following
        self.words = columns.words
        self.arrays = [itemsets, numbers, np.full(itemsets.n_items, -1, np.int32)]
        self.offsets = ints_of(itemsets.offsets)
        self.cells = ints_of(itemsets.cells)
        self.numbers = ints_of(numbers)
        self.slot_of_item = ints_of(self.arrays[2])
        self.items = IntVector()
        cdef int candidate, at, longest = 1
        for candidate in range(n):
            longest = max(longest, self.offsets[self.numbers[candidate] + 1] - self.offsets[self.numbers[candidate]])
            for at in range(self.offsets[self.numbers[candidate]], self.offsets[self.numbers[candidate] + 1]):
                if self.slot_of_item[self.cells[at]] < 0:
                    self.slot_of_item[self.cells[at]] = self.items.size
                    self.items.push(self.cells[at])
        self.mask_words = words_for(self.items.size)
        self.covers = new_words(self.arrays, n * self.words)
        self.masks = new_words(self.arrays, n * self.mask_words if is_area else 0)
        self.no_shifts = new_words(self.arrays, max(self.words, self.mask_words))
        self.piece_rows = new_words(self.arrays, (<Py_ssize_t>longest + 1) * self.words)
        self.piece_items = new_words(self.arrays, (<Py_ssize_t>longest + 1) * self.mask_words)

    cdef long long prepare(self, int n) noexcept nogil:
        """Make the covers of the first n candidates. Returns the effort."""
        cdef int at, begin, end, slot
        cdef size_t candidate
        cdef long long effort = 0
        while self.n_prepared < n:
            candidate = self.n_prepared
            begin, end = self.offsets[self.numbers[candidate]], self.offsets[self.numbers[candidate] + 1]
            self.columns.intersect(self.cells + begin, end - begin, self.covers + candidate * self.words)
            for at in range(begin, end if self.is_area else begin):
                slot = self.slot_of_item[self.cells[at]]
                self.masks[candidate * self.mask_words + (slot >> 6)] |= <uint64_t>1 << (slot & 63)
            effort += (end - begin) * (2 + self.words // 4)
            self.n_prepared += 1
        return effort + (0 if self.following is None else self.following.prepare(n))

    cdef void cut_last(self, int* chosen, int n) noexcept nogil:
        """Cut what the last of the chosen candidates adds to the others into pieces, each some rows by some items."""
        cdef size_t words = self.words, mask_words = self.mask_words
        cdef int i, piece
        cdef size_t w
        cdef uint64_t inside, outside
        cdef uint64_t* rows
        cdef uint64_t* items
        cdef uint64_t* other
        memcpy(self.piece_rows, self.covers + chosen[n - 1] * words, words * sizeof(uint64_t))
        if self.is_area:
            memcpy(self.piece_items, self.masks + chosen[n - 1] * mask_words, mask_words * sizeof(uint64_t))
        self.n_pieces = 1
        for i in range(n - 1):
            for piece in range(self.n_pieces if self.share_a_row(chosen[i], chosen[n - 1]) else 0):
                rows, items = self.piece_rows + piece * words, self.piece_items + piece * mask_words
                if self.is_area:
                    other = self.masks + chosen[i] * mask_words
                    inside = outside = 0
                    for w in range(mask_words):
                        inside |= items[w] & other[w]
                        outside |= items[w] & ~other[w]
                    if not inside:
                        continue
                    if outside:
                        memcpy(self.piece_rows + self.n_pieces * words, rows, words * sizeof(uint64_t))
                        for w in range(mask_words):
                            self.piece_items[self.n_pieces * mask_words + w] = items[w] & ~other[w]
                            items[w] &= other[w]
                        self.n_pieces += 1
                other = self.covers + chosen[i] * words
                for w in range(words):
                    rows[w] &= ~other[w]
        if self.following is not None:
            self.following.cut_last(chosen, n)

    cdef long long subtract(self, Gain* gains, int n) noexcept nogil:
        """Take from each gain what its candidate shares with the pieces. Returns the effort."""
        cdef Entry[CHUNK] in_rows
        cdef Entry[CHUNK] in_items
        cdef const Kernels* kernels = self.columns.kernels
        cdef long long plus = max(self.weight, 0), minus = max(-self.weight, 0), shared
        cdef int i
        cdef size_t piece
        for i in range(n):
            in_rows[i].column = in_items[i].column = gains[i].candidate
            in_items[i].support = 1
        for piece in range(<size_t>self.n_pieces):
            if self.is_area:
                kernels.count(
                    self.piece_items + piece * self.mask_words, self.masks, self.no_shifts, self.mask_words, in_items, n
                )
            kernels.count(self.piece_rows + piece * self.words, self.covers, self.no_shifts, self.words, in_rows, n)
            for i in range(n):
                shared = <long long>in_rows[i].support * in_items[i].support
                gains[i].plus -= plus * shared
                gains[i].minus -= minus * shared
        cdef long long effort = <long long>n * self.n_pieces * (3 + self.words // 4)
        return effort + (0 if self.following is None else self.following.subtract(gains, n))

    cdef int begin_partition(self, int n_parts) except -1:
        """Make room for the open rows, which no chosen candidate holds, after each number of parts."""
        self.partition_arrays = []
        self.open_rows = new_words(self.partition_arrays, (n_parts + 1) * <Py_ssize_t>self.words)
        memcpy(self.open_rows, self.columns.every_row, self.words * sizeof(uint64_t))
        self.n_dead_ends = max(min(DEAD_END_WORDS // (self.words + 1), 4 * len(self.arrays[1])), 1)
        self.dead_ends = new_words(self.partition_arrays, self.n_dead_ends * (self.words + 1))
        return 0

    cdef void cover_rows(self, int depth, int candidate) noexcept nogil:
        """Make the open rows at this depth: those of the one above, without the candidate's."""
        cdef size_t w, words = self.words
        cdef uint64_t* rows = self.open_rows + depth * words
        cdef uint64_t* above = rows - words
        cdef uint64_t* cover = self.covers + candidate * words
        for w in range(words):
            rows[w] = above[w] & ~cover[w]

    cdef int rare_open_row(self, int depth, int* candidates, int n, int limit) noexcept nogil:
        """An open row that few of the candidates hold, or -1 if it seems that each is held by `limit` or more."""
        cdef int[SAMPLE] sample
        cdef int i, middle, rarer, low = 0, high = min(limit, MOST_COUNTED)
        cdef int row = open_row_below(self, depth, candidates, n, high)
        if row < 0 and limit > MOST_COUNTED and n > SAMPLE:
            for i in range(SAMPLE):
                sample[i] = candidates[<long long>i * n // SAMPLE]
            return self.rare_open_row(depth, sample, SAMPLE, <long long>limit * SAMPLE // n + 1)
        # The fewest are from low to high - 1. A dead end is the most worth knowing, so that is tried first.
        while row >= 0 and high > low + 1 + low // 2:
            middle = max(low + (high - low) // 4, low + 1) if low else 1
            rarer = open_row_below(self, depth, candidates, n, middle)
            if rarer < 0:
                low = middle
            else:
                row, high = rarer, middle
        return row

    cdef void remember_dead_end(self, int depth) noexcept nogil:
        """Note that the open rows at this depth lead nowhere. That may push out an earlier note."""
        cdef uint64_t* slot = slot_for_dead_end(self, depth)
        slot[0] = depth + 1
        memcpy(slot + 1, self.open_rows + depth * <size_t>self.words, self.words * sizeof(uint64_t))

    cdef bint is_dead_end(self, int depth) noexcept nogil:
        cdef uint64_t* slot = slot_for_dead_end(self, depth)
        cdef uint64_t* rows = self.open_rows + depth * <size_t>self.words
        return slot[0] == <uint64_t>depth + 1 and memcmp(slot + 1, rows, self.words * sizeof(uint64_t)) == 0

    cdef bint close_open_rows(self, int depth) noexcept nogil:
        """Find the items common to the open rows. Returns whether no other row has them all."""
        cdef uint64_t* open_rows = self.open_rows + depth * <size_t>self.words
        cdef uint64_t* cover = self.piece_rows
        cdef uint64_t* column
        cdef int slot, w, first = 0, last = self.words - 1, words = self.words
        while first < last and not open_rows[first]:
            first += 1
        while first < last and not open_rows[last]:
            last -= 1
        memset(self.piece_items, 0, self.mask_words * sizeof(uint64_t))
        memcpy(cover, self.columns.every_row, words * sizeof(uint64_t))
        for slot in range(self.items.size):
            column = self.columns.of_item[self.items.data[slot]]
            if open_rows[first] & ~column[first] | open_rows[last] & ~column[last]:
                continue
            for w in range(first + 1, last):
                if open_rows[w] & ~column[w]:
                    break
            else:
                self.piece_items[slot >> 6] |= <uint64_t>1 << (slot & 63)
                for w in range(words):
                    cover[w] &= column[w]
        return memcmp(cover, open_rows, words * sizeof(uint64_t)) == 0

    cdef bint is_within_closure(self, int candidate) noexcept nogil:
        """Whether `close_open_rows` found all the candidate's items."""
        cdef int at, slot
        for at in range(self.offsets[self.numbers[candidate]], self.offsets[self.numbers[candidate] + 1]):
            slot = self.slot_of_item[self.cells[at]]
            if not self.piece_items[slot >> 6] >> (slot & 63) & 1:
                return False
        return True


cdef int open_row_below(Tiles tiles, int depth, int* candidates, int n, int count) noexcept nogil:
    """An open row that fewer than `count` of the candidates hold, or -1."""
    cdef uint64_t* rows = tiles.open_rows + depth * <size_t>tiles.words
    cdef int w
    tiles.columns.kernels.select_frequent(tiles.covers, tiles.words, candidates, n, count, tiles.piece_rows)
    for w in range(tiles.words):
        if rows[w] & ~tiles.piece_rows[w]:
            return 64 * w + lowest_bit(rows[w] & ~tiles.piece_rows[w])
    return -1


cdef uint64_t* slot_for_dead_end(Tiles tiles, int depth) noexcept nogil:
    """It holds depth + 1 and then the open rows, or zeros."""
    cdef uint64_t* rows = tiles.open_rows + depth * <size_t>tiles.words
    cdef uint64_t key = depth
    cdef int w
    for w in range(tiles.words):
        key = (key << 7 | key >> 57) + (rows[w] ^ rows[w] >> 32) * <uint64_t>0x9E3779B97F4A7C15
    return tiles.dead_ends + ((key >> 32) * tiles.n_dead_ends >> 32) * (tiles.words + 1)
