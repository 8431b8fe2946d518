from closedglobal.conditional.database cimport Node
from closedglobal.rules.side cimport SideConstraint


cdef class SizeBounds(SideConstraint):
    cdef int min_size
    cdef int max_size

    cdef bint filter(self, Node node, bint has_grown) except -1 nogil


cdef class MaxSupport(SideConstraint):
    cdef int max_support

    cdef bint filter(self, Node node, bint has_grown) except -1 nogil


cdef class MaxCost(SideConstraint):
    cdef object memory
    cdef long long* weights
    cdef long long max_cost
    cdef bint has_negative

    cdef bint filter(self, Node node, bint has_grown) except -1 nogil
