cimport cython

from closedglobal.common.buffers cimport IntVector


@cython.final
cdef class Domains:
    cdef readonly list names
    cdef readonly list values
    cdef int n_variables
    cdef long long n_values
    cdef list memory
    cdef int* low
    cdef int* high
    cdef long long* first_value
    cdef signed char* is_hole
    cdef long long* stamps
    cdef long long clock
    cdef long long backtracks
    cdef IntVector history
    cdef IntVector changed

    cdef bint has(self, int variable, int index) noexcept
    cdef int size(self, int variable) noexcept
    cdef bint narrow(self, int variable, int low, int high) except -1
    cdef bint remove(self, int variable, int index) except -1
    cdef int note_change(self, int variable, int hole) except -1
    cdef void undo_to(self, Py_ssize_t history_size) noexcept
