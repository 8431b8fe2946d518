"""Turns a batch into lines of text without making a Python object for each pattern."""

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.string cimport memcpy

from closedglobal.base.buffers cimport ints_of, longs_of

import numpy as np

cdef enum:
    SHORT = 16   # words up to this long are copied at a fixed size, which needs no call


cdef class Printer:
    """A line is: opening, the items' words joined by separator, middle, the support, closing."""

    cdef bytes text, opening, middle, closing
    cdef object start_array
    cdef Py_ssize_t separator_size

    def __cinit__(self, list words, bytes opening, bytes separator, bytes middle, bytes closing):
        self.text = separator.join(words) + separator + bytes(SHORT)
        self.start_array = np.cumsum([0, *[len(word) + len(separator) for word in words]], dtype=np.int64)
        self.separator_size = len(separator)
        self.opening, self.middle, self.closing = opening, middle, closing

    def lines(self, batch):
        cdef int* offsets = ints_of(batch.offsets)
        cdef int* cells = ints_of(batch.cells)
        cdef int* supports = ints_of(batch.supports)
        cdef long long* starts = longs_of(self.start_array)
        cdef const char* text = self.text
        cdef Py_ssize_t p, i, length, count = len(batch.supports), n_words = len(self.start_array) - 1
        cdef Py_ssize_t size = SHORT + count * (len(self.opening) + len(self.middle) + len(self.closing) + 10)
        for i in range(offsets[count]):
            if not 0 <= cells[i] < n_words:
                raise IndexError("the batch has an item without a word")
            size += starts[cells[i] + 1] - starts[cells[i]]
        buffer = PyBytes_FromStringAndSize(NULL, size)
        cdef char* begin = PyBytes_AS_STRING(buffer)
        cdef char* out = begin
        for p in range(count):
            out = put(out, self.opening)
            for i in range(offsets[p], offsets[p + 1]):
                length = starts[cells[i] + 1] - starts[cells[i]]
                if length <= SHORT:
                    memcpy(out, text + starts[cells[i]], SHORT)
                else:
                    memcpy(out, text + starts[cells[i]], length)
                out += length
            if offsets[p + 1] > offsets[p]:
                out -= self.separator_size
            out = put(put_number(put(out, self.middle), supports[p]), self.closing)
        return PyBytes_FromStringAndSize(begin, out - begin)


cdef inline char* put(char* out, bytes text) noexcept:
    cdef Py_ssize_t i
    for i in range(len(text)):
        out[i] = PyBytes_AS_STRING(text)[i]
    return out + len(text)


cdef inline char* put_number(char* out, unsigned int number) noexcept:
    cdef int i, n_digits = 1
    cdef unsigned int rest = number
    while rest >= 10:
        rest //= 10
        n_digits += 1
    for i in range(n_digits - 1, -1, -1):
        out[i] = 48 + number % 10
        number //= 10
    return out + n_digits
