cimport cython

from closedglobal.search.domains cimport Domains
from closedglobal.search.trail cimport Trail


cdef class ModelConstraint:
    cdef Domains domains
    cdef object variable_array
    cdef int* variables
    cdef int arity
    cdef bint waits_for_assignment
    cdef bint is_idempotent

    cdef bint propagate(self) except -1
    cdef int suggest_variable(self) except -2


cdef class PatternConstraint(ModelConstraint):
    cdef Trail trail
    cdef object value_array
    cdef int* first_values
    cdef int* supports
    cdef long long backtracks

    cdef bint propagate(self) except -1
    cdef int suggest_variable(self) except -2
    cdef int first_support_from(self, int support) noexcept


cdef class LinearConstraint(ModelConstraint):
    cdef list memory
    cdef double* factors
    cdef double* numbers
    cdef double least
    cdef double most
    cdef double tolerance
    cdef ModelConstraint arbiter

    cdef bint propagate(self) except -1
    @cython.final
    cdef double term(self, int i, int index) noexcept
    cdef bint keep_terms(self, int i, double least, double most) except -1
