cimport cython
from libc.stdint cimport uint64_t

from closedglobal.base.buffers cimport IntVector


@cython.final
cdef class Supports:
    cdef object transactions
    cdef int* offsets
    cdef int* cells
    cdef int n_rows
    cdef int n_items
    cdef int words
    cdef int min_support
    cdef int dense_support
    cdef IntVector singles
    cdef IntVector starts
    cdef IntVector covers
    cdef IntVector scratch
    cdef IntVector slots
    cdef IntVector answers
    cdef int n_answers
    cdef long long* effort

    cdef int of(self, int* items, int n) except -1 nogil
