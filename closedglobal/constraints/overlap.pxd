from closedglobal.filtering.bounds cimport Bounds
from closedglobal.base.buffers cimport IntVector
from closedglobal.conditional.covers cimport Covers, KeptCovers
from closedglobal.conditional.database cimport Node
from closedglobal.filtering.pattern_filter cimport PatternFilter
from closedglobal.filtering.side_constraint cimport SideConstraint


cdef class OverlapFilter(SideConstraint):
    cdef PatternFilter pattern_filter
    cdef Covers covers
    cdef KeptCovers kept
    cdef IntVector cores
    cdef int core_support
    cdef bint looks_ahead
    cdef long long numerator
    cdef long long denominator

    cdef int attach(self, PatternFilter pattern_filter, Bounds bounds, int first) except -1
    cdef bint filter(self, Node node, bint has_grown) except -1 nogil
    cdef int find_cores(self, Node node) except -1 nogil
    cdef long long meet(self, int inside) noexcept nogil
    cdef bint may_hold(self, Node node, int item, int support, int theta) except -1 nogil
    cdef bint is_within_bound(self, int support, int theta) noexcept nogil
