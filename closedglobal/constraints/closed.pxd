from closedglobal.conditional.database cimport Node
from closedglobal.filtering.pattern_filter cimport PatternFilter


cdef void rule_1(Node node) noexcept nogil
cdef void rule_2(Node node, int theta) noexcept nogil
cdef int rule_3(Node node, int end) except -1 nogil


cdef class ClosedFilter(PatternFilter):
    cdef bint filter_cover(self, Node node) except -1 nogil
    cdef bint filter_absent(self, Node node, int end) except -1 nogil
