cimport cython
from cpython.object cimport PyObject

from closedglobal.base.buffers cimport IntVector
from closedglobal.propagation.engine cimport Engine
from closedglobal.solver.domains cimport Change, Domains


cdef extern from "Python.h":
    object PyObject_Vectorcall(object function, PyObject** arguments, size_t n_arguments, PyObject* names)


ctypedef PyObject** Arguments


cdef long long check_deadline(long long ends_ns) except? -1


cdef class ModelConstraint:
    cdef Domains domains
    cdef IntVector scope
    cdef int* variables
    cdef int arity
    cdef bint is_idempotent

    cdef bint is_due_at_start(self) noexcept
    cdef bint notice(self, int place, Change* change) except -1
    cdef bint propagate(self) except -1


cdef struct Visit:
    int engine_mark
    int n_told
    int n_noticed
    bint is_anchored   # whether some transaction must hold the pattern


cdef class PatternConstraint(ModelConstraint):
    cdef Engine engine
    cdef IntVector values
    cdef IntVector first_value
    cdef IntVector noticed
    cdef Visit visit
    cdef long long kept_in

    @cython.final
    cdef int keep_visit(self) except -1
    cdef bint notice(self, int place, Change* change) except -1
    cdef bint propagate(self) except -1
    @cython.final
    cdef bint tell(self, int place) except -1
    cdef bint apply_changes(self) except -1
    @cython.final
    cdef bint apply(self, int place) except -1
    @cython.final
    cdef int first_index_from(self, int place, int value) noexcept
    cdef int count_free_items(self) except -1
    cdef int rarest_free_item(self) noexcept


cdef class Predicate(ModelConstraint):
    cdef object function
    cdef list values
    cdef long long ends_ns
    cdef IntVector arguments
    cdef int n_open

    cdef bint is_due_at_start(self) noexcept
    cdef bint notice(self, int place, Change* change) except -1
    cdef bint propagate(self) except -1
