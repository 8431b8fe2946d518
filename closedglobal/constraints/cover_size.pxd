from closedglobal.filtering.bounds cimport Bounds
from closedglobal.conditional.database cimport Node
from closedglobal.filtering.pattern_filter cimport PatternFilter
from closedglobal.filtering.side_constraint cimport SideConstraint


cdef bint can_fall_to(Node node, int max_support) except -1 nogil


cdef class CoverSizeFilter(SideConstraint):
    cdef PatternFilter pattern_filter
    cdef Bounds bounds
    cdef int s

    cdef int attach(self, PatternFilter pattern_filter, Bounds bounds, int first) except -1
    cdef bint filter(self, Node node, bint has_grown) except -1 nogil
    cdef bint include_indispensable(self, Node node) except -1 nogil
