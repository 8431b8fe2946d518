from closedglobal.base.buffers cimport IntVector
from closedglobal.solver.model_constraints cimport ModelConstraint
from closedglobal.solver.sums cimport LinearConstraint


cdef struct Offer:
    int in_gain        # the variable's places in the two sums
    int in_budget
    int next_open      # or -1
    double rate        # the gain for each unit of the budget


cdef class KnapsackBound(ModelConstraint):
    cdef LinearConstraint gain
    cdef LinearConstraint budget
    cdef bint is_from_above
    cdef readonly int n_offers
    cdef IntVector memory
    cdef Offer* offers
    cdef int first_open
    cdef double tolerance

    cdef bint propagate(self) except -1
    cdef bint keep_near_relaxation(self, double rate, double room) except -1
