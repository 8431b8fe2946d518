from closedglobal.filtering.bounds cimport Bounds
from closedglobal.conditional.database cimport Node
from closedglobal.filtering.pattern_filter cimport PatternFilter
from closedglobal.filtering.side_constraint cimport SideConstraint


cdef enum:
    FREE = 1
    PRESENT = 2


cdef class CoverFilter(SideConstraint):
    cdef list memory
    cdef int* offsets
    cdef int* cells
    cdef int* open_rows
    cdef int* state
    cdef int* holders
    cdef int n_rows
    cdef int n_required
    cdef long long sum_of_free
    cdef Bounds bounds
    cdef int first
    cdef int n_open

    cdef int attach(self, PatternFilter pattern_filter, Bounds bounds, int first) except -1
    cdef bint filter(self, Node node, bint has_grown) except -1 nogil
    cdef bint filter_rows(self, Node node, bint has_grown) except -1 nogil
    cdef bint filter_row(self, Node node, int place) except -1 nogil
    cdef bint decide(self, int place, int value) except -1 nogil
    cdef void note_items(self, Node node, bint is_noted) noexcept nogil
