"""Flat memory for the compiled modules.

Typed memoryviews would do the same, but each module that uses them takes several times as long to build.
"""

cimport cython
from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_FillInfo, PyBuffer_Release, PyObject_GetBuffer
from libc.stdlib cimport free, realloc
from libc.string cimport memcpy

import numpy as np

cdef extern from *:
    """
    #ifdef __linux__
    #include <sys/mman.h>
    static void *on_huge_pages(size_t size) {
        const size_t page = 2 << 20;
        void *memory;
        if (size < page) return malloc(size);
        if (posix_memalign(&memory, page, size)) return NULL;
        madvise(memory, size, MADV_HUGEPAGE);
        return memory;
    }
    #else
    #define on_huge_pages malloc
    #endif
    """
    void* on_huge_pages(size_t size) nogil

cdef long long nothing = 0


cdef void* allocate_bytes(size_t size) noexcept nogil:
    """Like malloc. Large blocks get huge pages, which are ten times as quick to map and quicker to read at random."""
    return on_huge_pages(size)


cdef void* data_of(object array, Py_ssize_t item_size) except NULL:
    """The array's memory, valid for as long as the caller holds the array."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS)
    cdef void* data = view.buf if view.len else <void*>&nothing
    cdef Py_ssize_t found = view.itemsize
    PyBuffer_Release(&view)
    if found != item_size:
        raise TypeError(f"expected an array of {item_size}-byte elements, not {found}-byte ones")
    return data


cdef int* ints_of(object array) except NULL:
    return <int*>data_of(array, sizeof(int))


cdef long long* longs_of(object array) except NULL:
    return <long long*>data_of(array, sizeof(long long))


cdef double* doubles_of(object array) except NULL:
    return <double*>data_of(array, sizeof(double))


cdef signed char* chars_of(object array) except NULL:
    return <signed char*>data_of(array, 1)


def looked_up(table, positions):
    """table[positions] for arrays of C ints, without numpy's copy of the positions as 64-bit integers."""
    result = np.empty(len(positions), np.int32)
    cdef int* values = ints_of(table)
    cdef int* wanted = ints_of(positions)
    cdef int* found = ints_of(result)
    cdef size_t i, count = len(positions), size = len(table)
    for i in range(count):
        if <size_t>wanted[i] >= size:
            raise IndexError(wanted[i])
        found[i] = values[wanted[i]]
    return result


def counted(values, size_t size):
    """np.bincount for an array of C ints below `size`, again without that copy."""
    counts = np.zeros(size, np.int64)
    cdef int* value = ints_of(values)
    cdef long long* count = longs_of(counts)
    cdef size_t i
    for i in range(<size_t>len(values)):
        if <size_t>value[i] >= size:
            raise IndexError(value[i])
        count[value[i]] += 1
    return counts


@cython.final
cdef class IntVector:
    """A growing array of C ints."""

    def __dealloc__(self):
        free(self.data)

    cdef int reserve(self, Py_ssize_t extra) except -1 nogil:
        if self.size + extra <= self.capacity:
            return 0
        cdef Py_ssize_t capacity = max(self.size + extra, 2 * self.capacity, 64)
        cdef size_t n_bytes = capacity * sizeof(int)
        cdef int* data = <int*>(realloc(self.data, n_bytes) if self.data else allocate_bytes(n_bytes))
        if data == NULL:
            with gil:
                raise MemoryError()
        self.data = data
        self.capacity = capacity
        return 0

    cdef object to_array(self):
        array = np.empty(self.size, np.int32)
        if self.size:
            memcpy(ints_of(array), self.data, self.size * sizeof(int))
        return array

    cdef object as_array(self):
        """Without a copy, so the vector must not change any more."""
        return np.frombuffer(self, np.int32) if self.size else self.to_array()

    def __getbuffer__(self, Py_buffer* view, int flags):
        PyBuffer_FillInfo(view, self, self.data, self.size * sizeof(int), False, flags)
