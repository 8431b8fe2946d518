from closedglobal.conditional.covers cimport BlockCovers
from closedglobal.conditional.database cimport Node
from closedglobal.filtering.bounds cimport Bounds
from closedglobal.filtering.pattern_filter cimport PatternFilter
from closedglobal.filtering.side_constraint cimport SideConstraint


cdef class UnionSizeFilter(SideConstraint):
    cdef BlockCovers blocks
    cdef Bounds bounds
    cdef int s

    cdef int attach(self, PatternFilter pattern_filter, Bounds bounds, int first) except -1
    cdef bint filter(self, Node node, bint has_grown) except -1 nogil
    cdef bint fix_lacked(self, int block, int slack, int value) except -1 nogil
