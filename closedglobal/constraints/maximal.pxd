from closedglobal.conditional.database cimport Node
from closedglobal.constraints.closed cimport ClosedFilter


cdef class MaximalFilter(ClosedFilter):
    cdef void raise_min_support(self, int min_support) noexcept nogil
    cdef bint filter_cover(self, Node node) except -1 nogil
    cdef bint filter_absent(self, Node node, int end) except -1 nogil
    cdef bint filter_union(self, Node node) except -1 nogil
