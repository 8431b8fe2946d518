"""The compiled loops of reading a table: numbering a column's values, and grouping them into transactions."""

cimport cython
from cpython.list cimport PyList_GET_ITEM
from cpython.object cimport PyObject
from libc.string cimport memcpy

from closedglobal.base.buffers cimport chars_of, ints_of, longs_of

import numpy as np

from closedglobal.base.limits import check_size
from closedglobal.base.transactions import Transactions


cdef extern from "Python.h":
    """
    #ifdef __GNUC__
    #define prefetch __builtin_prefetch
    #else
    #define prefetch(address) ((void)0)
    #endif
    static inline int is_text(PyObject *known, const char *text, Py_ssize_t size) {
        Py_ssize_t n = PyUnicode_GET_LENGTH(known);
        const char *own = PyUnicode_IS_ASCII(known) ? PyUnicode_DATA(known) : PyUnicode_AsUTF8AndSize(known, &n);
        if (!own || n != size) return 0;
        return n > 16 ? !memcmp(own, text, n) : !memcmp(own, text, 8) && !memcmp(own + n - 8, text + n - 8, 8);
    }
    """
    bint PY_LITTLE_ENDIAN
    void prefetch(const void* address)
    bint is_text(PyObject* known, const char* text, Py_ssize_t size)   # for 8 bytes or more

cdef enum:
    KEYS_AHEAD = 16


cdef struct Slot:
    unsigned long long key
    long long number   # from 1, and 0 in a free slot


@cython.final
cdef class Numbering:
    """A hash table that numbers the distinct texts, or 64-bit keys, of a column that arrives in batches."""

    cdef readonly list texts
    cdef object table
    cdef Slot* slots
    cdef int count, n_bits

    def __cinit__(self):
        self.texts, self.n_bits, self.table = [], 3, np.zeros((0, 2), np.int64)
        self.grow()

    cdef inline size_t home(self, unsigned long long key) noexcept:
        return (key ^ key >> 29) * 0x9E3779B97F4A7C15ULL >> (64 - self.n_bits)

    cdef int grow(self) except -1:
        check_size(items=self.count // 2)
        old, self.table = self.table, np.zeros((4 << self.n_bits, 2), np.int64)
        self.slots, self.n_bits = <Slot*>longs_of(self.table), self.n_bits + 2
        cdef Slot* moved = <Slot*>longs_of(old)
        cdef size_t i, at
        for i in range(<size_t>len(old)):
            if moved[i].number:
                at = self.home(moved[i].key)
                while self.slots[at].number:
                    at = (at + 1) & ((<size_t>1 << self.n_bits) - 1)
                self.slots[at] = moved[i]
        return 0

    cdef inline int number(self, unsigned long long key, const char* text, Py_ssize_t size) except -1:
        """A text of under 8 bytes is its own key. A longer one's key is a hash, so the texts are compared too."""
        cdef size_t at = self.home(key)
        while self.slots[at].number:
            if self.slots[at].key == key and (
                size < 8 or is_text(PyList_GET_ITEM(self.texts, self.slots[at].number - 1), text, size)
            ):
                return self.slots[at].number - 1
            at = (at + 1) & ((<size_t>1 << self.n_bits) - 1)
        return self.add(at, key, text, size)

    cdef int add(self, size_t at, unsigned long long key, const char* text, Py_ssize_t size) except -1:
        if text:
            self.texts.append(text[:size].decode("utf-8"))
        self.count += 1
        self.slots[at] = Slot(key, self.count)
        if self.count >> (self.n_bits - 1):
            self.grow()
        return self.count - 1

    def of_keys(self, keys):
        """The number of each of these 64-bit integers."""
        numbers = np.empty(len(keys), np.int32)
        cdef long long* key = longs_of(keys)
        cdef int* found = ints_of(numbers)
        cdef Py_ssize_t i, n = len(keys)
        for i in range(n):
            prefetch(self.slots + self.home(key[min(i + KEYS_AHEAD, n - 1)]))
            found[i] = found[i - 1] if i and key[i] == key[i - 1] else self.number(key[i], NULL, 0)
        return numbers

    def of_texts(self, offsets, data):
        """The number of each text data[offsets[i]:offsets[i + 1]], which is UTF-8."""
        cdef Py_ssize_t i, n = len(offsets) - 1, n_bytes = len(data)
        keys, numbers = np.empty(n, np.int64), np.empty(n, np.int32)
        cdef long long* start = longs_of(offsets)
        cdef long long* key = longs_of(keys)
        cdef const char* text = <const char*>chars_of(data)
        cdef int* found = ints_of(numbers)
        for i in range(n):
            if not 0 <= start[i] <= start[i + 1] <= n_bytes:
                raise ValueError("a text lies outside its buffer")
            key[i] = key_of(text + start[i], start[i + 1] - start[i], n_bytes - start[i])
        for i in range(n):
            prefetch(self.slots + self.home(key[min(i + KEYS_AHEAD, n - 1)]))
            found[i] = self.number(key[i], text + start[i], start[i + 1] - start[i])
        return numbers

    def keys(self):
        """The distinct keys, in the order of their numbers."""
        keys = np.empty(self.count + 1, np.int64)
        keys[self.table[:, 1]] = self.table[:, 0]
        return keys[1:]


cdef inline unsigned long long key_of(const char* text, Py_ssize_t size, Py_ssize_t n_readable) noexcept:
    cdef unsigned long long word, key = size
    cdef Py_ssize_t i
    if size < 8:
        word = 0
        if n_readable >= 8:
            memcpy(&word, text, 8)
        else:
            memcpy(&word, text, size)
        memcpy(&key, <const char*>b"\xff\xff\xff\xff\xff\xff\xff\0\0\0\0\0\0\0\0" + 7 - size, 8)
        return word & key | <unsigned long long>size << (56 if PY_LITTLE_ENDIAN else 0)
    for i in range(0, size, 8):
        memcpy(&word, text + min(i, size - 8), 8)
        key = (key ^ key >> 32 ^ word) * 0xD6E8FEB86659FD93ULL
    return key | 0x8000000000000080ULL   # which no short text has


def renumbered(codes, Py_ssize_t n_codes):
    """Number codes below n_codes in order of appearance, in place. -1 stays. Returns the old code of each new one."""
    olds, news = np.empty(min(n_codes, len(codes)), np.int32), np.zeros(n_codes, np.int32)
    cdef int* code = ints_of(codes)
    cdef int* old = ints_of(olds)
    cdef int* new = ints_of(news)   # from 1
    cdef Py_ssize_t i, count = 0
    for i in range(len(codes)):
        if code[i] >= n_codes:
            raise IndexError(code[i])
        if code[i] >= 0:
            if not new[code[i]]:
                old[count] = code[i]
                new[code[i]] = count = count + 1
            code[i] = new[code[i]] - 1
    return olds[:count]


def grouped(list parts, Py_ssize_t n_rows, Py_ssize_t n_items):
    """The transactions of (row, value) pairs in any order, without repeats.

    A part is (rows, codes, items): the value with code c gives items[c]. A code or an item of -1 gives none. Rows of
    None are 0, 1, 2, ...
    """
    cdef Py_ssize_t i, n = 0, n_kept = 0
    for rows, codes, items in parts:
        check_size(transactions=n_rows, occurrences=(n := n + len(codes)))
        are_rows = len(codes) == n_rows if rows is None else len(codes) == len(rows) and are_within(rows, 0, n_rows)
        if not (are_rows and are_within(codes, -1, len(items)) and are_within(items, -1, n_items)):
            raise IndexError("the pairs do not fit")
    offsets, cells, last_rows = np.zeros(n_rows + 2, np.int32), np.empty(n, np.int32), np.zeros(n_items, np.int32)
    cdef int* offset = ints_of(offsets)
    cdef int* cell = ints_of(cells)
    cdef int* last_row = ints_of(last_rows)
    cdef int* row
    cdef int* code
    cdef int* item
    cdef int at = 0
    if len(parts) == 1 and rows is not None and (rows[1:] >= rows[:-1]).all():   # as in most long tables
        row, code, item = ints_of(rows), ints_of(codes), ints_of(items)
        for i in range(n):
            cell[i] = item[code[i]] if code[i] >= 0 else -1
            offset[row[i] + 1] = i + 1   # a row without pairs keeps 0, and is mended below
    else:   # a counting sort
        for rows, codes, _ in parts:
            row = NULL if rows is None else ints_of(rows)
            for i in range(len(codes)):
                offset[(row[i] if row else i) + 2] += 1
        np.cumsum(offsets, out=offsets)
        for rows, codes, items in parts:
            row, code, item = NULL if rows is None else ints_of(rows), ints_of(codes), ints_of(items)
            for i in range(len(codes)):
                cell[offset[(row[i] if row else i) + 1]] = item[code[i]] if code[i] >= 0 else -1
                offset[(row[i] if row else i) + 1] += 1
    for i in range(1, n_rows + 1):
        while at < offset[i]:
            if cell[at] >= 0 and last_row[cell[at]] != i:
                last_row[cell[at]], cell[n_kept] = i, cell[at]
                n_kept += 1
            at += 1
        offset[i] = n_kept
    return Transactions(offsets[:-1], cells[:n_kept] if 2 * n_kept > n else cells[:n_kept].copy(), n_items)


cdef bint are_within(object values, Py_ssize_t least, Py_ssize_t bound) except -1:
    return not len(values) or (least <= values.min() and values.max() < bound)
