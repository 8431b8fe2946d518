from closedglobal.conditional.database cimport Node
from closedglobal.filtering.pattern_filter cimport PatternFilter


cdef class FrequentFilter(PatternFilter):
    cdef bint filter_cover(self, Node node) except -1 nogil
    cdef bint is_entailed(self) noexcept nogil
