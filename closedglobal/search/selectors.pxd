from closedglobal.conditional.database cimport Node
from closedglobal.filtering.side_constraint cimport SideConstraint


cdef enum:
    MANY_FREE_ITEMS = 256


cdef void move_smallest_first(long long* values, int n, int k) noexcept nogil


cdef class Selector(SideConstraint):
    cdef bint is_entailed(self, Node node) noexcept nogil
    cdef bint all_are_entailed(self, Node node) noexcept nogil


cdef class SizeBounds(Selector):
    cdef int min_size
    cdef int max_size

    cdef bint filter(self, Node node, bint has_grown) except -1 nogil
    cdef bint is_entailed(self, Node node) noexcept nogil


cdef class MaxSupport(Selector):
    cdef int max_support

    cdef bint filter(self, Node node, bint has_grown) except -1 nogil
    cdef bint is_entailed(self, Node node) noexcept nogil


cdef class MaxCost(Selector):
    cdef object memory
    cdef long long* weights
    cdef long long max_cost
    cdef long long* ranked
    cdef int min_size
    cdef int max_size
    cdef bint has_negative

    cdef bint filter(self, Node node, bint has_grown) except -1 nogil
    cdef bint is_entailed(self, Node node) noexcept nogil
    cdef long long cost_of_present(self, Node node) noexcept nogil
