cimport cython

from closedglobal.base.buffers cimport IntVector
from closedglobal.solver.domains cimport Change
from closedglobal.solver.model_constraints cimport ModelConstraint


cdef struct Term:
    double factor
    double* numbers   # the variable's values
    int slot          # where its place is in `places`


cdef struct Totals:
    double smallest
    double largest
    double widest     # no term can still vary by more
    int n_open


cdef class LinearConstraint(ModelConstraint):
    cdef object numbers
    cdef IntVector memory
    cdef Term* terms
    cdef int* places
    cdef Totals totals
    cdef long long kept_in
    cdef public double least
    cdef double most
    cdef double tolerance
    cdef ModelConstraint arbiter

    @cython.final
    cdef int keep_totals(self) except -1
    @cython.final
    cdef double room_above(self) noexcept
    @cython.final
    cdef double room_below(self) noexcept
    @cython.final
    cdef double span(self, int place) noexcept
    cdef bint notice(self, int place, Change* change) except -1
    @cython.final
    cdef void close(self, int place) noexcept
    cdef bint propagate(self) except -1
    cdef bint give_way(self, int place, double rise, double fall) except -1


cdef int count_within(double* origin, int step, int count, double factor, double room) noexcept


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
