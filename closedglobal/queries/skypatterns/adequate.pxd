from closedglobal.conditional.database cimport Node
from closedglobal.filtering.pattern_filter cimport PatternFilter


cdef int greatest_item_support(Node node, int* item_supports) noexcept nogil


cdef class AdequateFilter(PatternFilter):
    cdef object memory
    cdef int* item_supports

    cdef bint filter_cover(self, Node node) except -1 nogil
