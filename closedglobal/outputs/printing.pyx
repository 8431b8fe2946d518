"""Turns results into lines of text, without making a Python object for each."""

cimport cython
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from cpython.conversion cimport PyOS_double_to_string
from cpython.mem cimport PyMem_Free
from libc.math cimport isfinite
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, strlen

from closedglobal.base.buffers cimport chars_of, doubles_of, ints_of, longs_of

import numpy as np

cdef extern from "Python.h":
    int Py_DTSF_ADD_DOT_0

cdef enum:
    SHORT = 16            # texts up to this long are copied at a fixed size, which needs no call
    LONGEST_NUMBER = 24
    CACHE_BITS = 17


cdef struct SpelledFloat:
    uint64_t bits
    int length
    char text[LONGEST_NUMBER]


@cython.final
cdef class Printer:
    """Prints each result as a line: its itemsets, then its numbers, with the texts of `frame` around and between them.

    An itemset is the `words` of its items, joined by `separator`. `not_finite`, if given, stands for infinity and NaN.
    """

    cdef bytes text, not_finite
    cdef object start_array, cache_array
    cdef Py_ssize_t separator_size, n_words, n_fields

    def __cinit__(self, list words, bytes separator, list frame, bytes not_finite):
        texts = [word + separator for word in words] + frame
        self.text = b"".join(texts) + bytes(SHORT)
        self.start_array = np.cumsum([0, *map(len, texts)], dtype=np.int64)
        self.cache_array = np.zeros(sizeof(SpelledFloat) << CACHE_BITS, np.int8)
        self.separator_size, self.n_words, self.n_fields = len(separator), len(words), len(frame) - 1
        self.not_finite = not_finite

    def lines(self, offset_array, cell_array, list columns):
        """The itemsets are given as in a batch. Each column has a number for each result."""
        number_array = np.array(columns, np.float64)
        whole_array = np.array([column.dtype.kind != "f" for column in columns])
        cdef Py_ssize_t r, field, i, count = number_array.shape[1], width = self.n_fields - len(columns)
        if len(offset_array) != count * width + 1:
            raise ValueError("the itemsets and the numbers differ in count")
        cdef int* offsets = ints_of(offset_array)
        cdef int* cells = ints_of(cell_array)
        cdef double* numbers = doubles_of(number_array)
        cdef signed char* is_whole = chars_of(whole_array)
        cdef SpelledFloat* cache = <SpelledFloat*>chars_of(self.cache_array)
        cdef long long* starts = longs_of(self.start_array)
        cdef long long* frame = starts + self.n_words
        cdef const char* text = self.text
        cdef Py_ssize_t size = SHORT + count * (frame[self.n_fields + 1] - frame[0] + LONGEST_NUMBER * len(columns))
        for i in range(offsets[0], offsets[count * width]):
            if not 0 <= cells[i] < self.n_words:
                raise IndexError("the batch has an item without a word")
            size += starts[cells[i] + 1] - starts[cells[i]]
        buffer = PyBytes_FromStringAndSize(NULL, size)
        cdef char* begin = PyBytes_AS_STRING(buffer)
        cdef char* out = begin
        for r in range(count):
            out = put(out, text, frame)
            for field in range(width):
                for i in range(offsets[0], offsets[1]):
                    out = put(out, text, starts + cells[i])
                if offsets[1] > offsets[0]:
                    out -= self.separator_size
                out = put(out, text, frame + field + 1)
                offsets += 1
            for field in range(self.n_fields - width):
                if is_whole[field]:
                    out = put_whole(out, <long long>numbers[field * count + r])
                else:
                    out = self.put_float(out, numbers[field * count + r], cache)
                out = put(out, text, frame + width + field + 1)
        return PyBytes_FromStringAndSize(begin, out - begin)

    cdef char* put_float(self, char* out, double number, SpelledFloat* cache) except NULL:
        """Spell it as `repr` does. That is slow, and measures repeat, so recent spellings are kept."""
        cdef uint64_t bits
        cdef char* spelled
        if self.not_finite is not None and not isfinite(number):
            memcpy(out, <char*>self.not_finite, len(self.not_finite))
            return out + len(self.not_finite)
        memcpy(&bits, &number, sizeof(double))
        cdef SpelledFloat* known = cache + ((bits ^ bits >> 32) * 0x9E3779B97F4A7C15ULL >> (64 - CACHE_BITS))
        if known.bits != bits or known.length == 0:
            spelled = PyOS_double_to_string(number, b"r", 0, Py_DTSF_ADD_DOT_0, NULL)
            known.bits, known.length = bits, strlen(spelled)
            memcpy(known.text, spelled, known.length)
            PyMem_Free(spelled)
        memcpy(out, known.text, LONGEST_NUMBER)
        return out + known.length


cdef inline char* put(char* out, const char* text, long long* span) noexcept:
    """Copy text[span[0]:span[1]]."""
    cdef Py_ssize_t length = span[1] - span[0]
    if length <= SHORT:
        memcpy(out, text + span[0], SHORT)
    else:
        memcpy(out, text + span[0], length)
    return out + length


cdef inline char* put_whole(char* out, long long number) noexcept:
    cdef int i, n_digits = 1
    if number < 0:
        out[0] = b"-"
        out += 1
    cdef uint64_t left = -number if number < 0 else number, rest = left
    while rest >= 10:
        rest //= 10
        n_digits += 1
    for i in range(n_digits - 1, -1, -1):
        out[i] = 48 + left % 10
        left //= 10
    return out + n_digits
