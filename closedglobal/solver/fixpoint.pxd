cimport cython

from closedglobal.base.buffers cimport IntVector
from closedglobal.solver.domains cimport Domains


cdef struct Watcher:
    int constraint
    int place


@cython.final
cdef class Fixpoint:
    cdef Domains domains
    cdef list constraints
    cdef long long ends_ns
    cdef long long now_ns
    cdef IntVector tightening
    cdef list memory
    cdef long long* first_watcher
    cdef Watcher* watchers
    cdef int* is_due
    cdef int* heap
    cdef int n_due
    cdef Py_ssize_t n_noticed
    cdef long long propagations

    cdef bint start(self) except -1
    cdef int resume(self) except -1
    cdef bint reach(self) except -1
    cdef int show_changes(self, int skipped) except -1
    cdef void make_due(self, int number) noexcept
    cdef int take_earliest(self) noexcept
