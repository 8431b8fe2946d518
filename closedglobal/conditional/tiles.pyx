"""The covers and tiles of listed patterns as bitsets, for searches that choose several whole patterns.

A list of itemsets is passed as a `Transactions`, with a row for each itemset.
"""

cimport cython
from libc.limits cimport INT_MAX
from libc.string cimport memcpy, memset

from closedglobal.base.buffers cimport ints_of, longs_of
from closedglobal.conditional.database cimport Entry, active_kernels, lowest_bit

import numpy as np

cdef enum:
    SMALL_MATRIX = 1 << 18   # words; such a database gets all its columns at once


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
        self.words = words_for(n_rows)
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
        for row in range(len(self.transactions)):
            for at in range(offsets[row], offsets[row + 1]):
                if self.of_item[cells[at]] != NULL:
                    self.of_item[cells[at]][row >> 6] |= <uint64_t>1 << (row & 63)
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
        self.tallies = <int*>new_words(self.arrays, 32 * <Py_ssize_t>self.words)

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

    cdef int rarest_open_row(self, int* chosen, int n_chosen, int* candidates, int n) noexcept nogil:
        """Of the rows that no chosen candidate holds, one that the fewest of these candidates hold."""
        cdef int i, w, row, rarest = 0, fewest = INT_MAX
        cdef uint64_t word
        memset(self.tallies, 0, 64 * <size_t>self.words * sizeof(int))
        for i in range(n):
            for w in range(self.words):
                word = self.covers[<size_t>candidates[i] * self.words + w]
                while word:
                    self.tallies[64 * w + lowest_bit(word)] += 1
                    word &= word - 1
        find_open_rows(self, chosen, n_chosen)
        for w in range(self.words):
            word = self.piece_rows[w]
            while word:
                row = 64 * w + lowest_bit(word)
                if self.tallies[row] < fewest:
                    rarest, fewest = row, self.tallies[row]
                word &= word - 1
        return rarest

    cdef bint close_open_rows(self, int* chosen, int n) noexcept nogil:
        """Find the items common to the rows that no chosen candidate holds. Returns whether no other row has them."""
        cdef uint64_t* open_rows = self.piece_rows
        cdef uint64_t* cover = self.piece_rows + self.words
        cdef uint64_t* column
        cdef int slot, w, first = 0
        find_open_rows(self, chosen, n)
        while first < self.words - 1 and not open_rows[first]:
            first += 1
        memset(self.piece_items, 0, self.mask_words * sizeof(uint64_t))
        memcpy(cover, self.columns.every_row, self.words * sizeof(uint64_t))
        for slot in range(self.items.size):
            column = self.columns.of_item[self.items.data[slot]]
            for w in range(first, self.words):
                if open_rows[w] & ~column[w]:
                    break
            else:
                self.piece_items[slot >> 6] |= <uint64_t>1 << (slot & 63)
                for w in range(self.words):
                    cover[w] &= column[w]
        for w in range(self.words):
            if cover[w] != open_rows[w]:
                return False
        return True

    cdef bint is_within_closure(self, int candidate) noexcept nogil:
        """Whether `close_open_rows` found all the candidate's items."""
        cdef int at, slot
        for at in range(self.offsets[self.numbers[candidate]], self.offsets[self.numbers[candidate] + 1]):
            slot = self.slot_of_item[self.cells[at]]
            if not self.piece_items[slot >> 6] >> (slot & 63) & 1:
                return False
        return True


cdef void find_open_rows(Tiles tiles, int* chosen, int n) noexcept nogil:
    """Put the rows that no chosen candidate holds in the first piece."""
    cdef int i, w
    memcpy(tiles.piece_rows, tiles.columns.every_row, tiles.words * sizeof(uint64_t))
    for i in range(n):
        for w in range(tiles.words):
            tiles.piece_rows[w] &= ~tiles.covers[<size_t>chosen[i] * tiles.words + w]
