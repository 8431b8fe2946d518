cimport cython

from closedglobal.base.buffers cimport IntVector


cdef struct Change:
    int variable
    int old_low
    int old_high
    int old_size
    int low
    int high
    int hole   # the index that was removed between the bounds, or -1


cdef struct Mark:
    Py_ssize_t n_changes
    Py_ssize_t n_kept


@cython.final
cdef class Domains:
    cdef readonly list names
    cdef readonly list values
    cdef int n_variables
    cdef long long n_values
    cdef list memory
    cdef int* low
    cdef int* high
    cdef int* size
    cdef int* next_open
    cdef int* previous_open
    cdef long long* first_value
    cdef signed char* is_hole
    cdef long long* stamps
    cdef long long latest_stamp
    cdef long long epoch
    cdef Py_ssize_t n_changes
    cdef IntVector history
    cdef IntVector kept

    cdef int link(self, object order) except -1
    cdef int last_index(self, int variable) noexcept nogil
    cdef bint has(self, int variable, int index) noexcept
    cdef bint narrow(self, int variable, int low, int high) except -1
    cdef bint remove(self, int variable, int index) except -1
    cdef int make_change(self, int variable, int low, int high, int size, int hole) except -1
    cdef Change* change(self, Py_ssize_t number) noexcept
    cdef int keep(self, void* address, int n_bytes) except -1
    cdef Mark mark(self) noexcept
    cdef void undo_to(self, Mark mark) noexcept
