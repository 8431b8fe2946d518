cimport cython

from closedglobal.common.buffers cimport IntVector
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
    cdef IntVector calls
    cdef list memory
    cdef int* values
    cdef int* first_value
    cdef int* first_place
    cdef int* next_place

    cdef int backtrack(self) except -1
    cdef bint propagate(self) except -1
    cdef bint tell_changes(self) except -1
    cdef bint tell(self, int place) except -1
    cdef bint apply_changes(self) except -1
    cdef bint apply(self, int place) except -1
    cdef int first_index_from(self, int place, int value) noexcept
    cdef int suggest_variable(self) except -2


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
