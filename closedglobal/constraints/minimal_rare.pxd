from closedglobal.conditional.covers cimport Covers
from closedglobal.conditional.database cimport Node
from closedglobal.filtering.pattern_filter cimport PatternFilter


cdef class MinimalRareFilter(PatternFilter):
    cdef int theta
    cdef Covers covers

    cdef bint include_item(self, int j) except -1 nogil
    cdef bint filter_cover(self, Node node) except -1 nogil
    cdef bint filter_absent(self, Node node, int end) except -1 nogil
    cdef bint stays_minimal(self, Node node, int j) except -1 nogil
    cdef bint can_become_rare(self, Node node) except -1 nogil
