from closedglobal.filtering.bounds cimport Bounds
from closedglobal.conditional.database cimport Node
from closedglobal.filtering.pattern_filter cimport PatternFilter


cdef class SideConstraint:
    cdef SideConstraint following

    cdef int attach(self, PatternFilter pattern_filter, Bounds bounds, int first) except -1
    cdef bint filter(self, Node node, bint has_grown) except -1 nogil
    cdef bint filter_all(self, Node node, bint has_grown) except -1 nogil
