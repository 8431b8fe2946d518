cimport cython

from closedglobal.base.buffers cimport IntVector


cdef enum:
    RECORD = 3   # the ints of one entry in the history: a variable and its former bounds


@cython.final
cdef class Bounds:
    cdef IntVector lows
    cdef IntVector highs
    cdef IntVector history

    cdef int add(self, int low, int high) except -1
    cdef int low(self, int variable) noexcept nogil
    cdef int high(self, int variable) noexcept nogil
    cdef bint narrow(self, int variable, int low, int high) except -1 nogil
    cdef void undo_to(self, Py_ssize_t history_size) noexcept nogil
