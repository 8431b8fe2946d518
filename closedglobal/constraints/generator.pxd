from closedglobal.conditional.covers cimport Covers
from closedglobal.conditional.database cimport Node
from closedglobal.filtering.pattern_filter cimport PatternFilter


cdef class GeneratorFilter(PatternFilter):
    cdef Covers covers

    cdef bint filter_cover(self, Node node) except -1 nogil
