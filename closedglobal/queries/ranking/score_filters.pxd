from closedglobal.base.buffers cimport IntVector
from closedglobal.conditional.database cimport Node
from closedglobal.filtering.side_constraint cimport SideConstraint


cdef enum:
    MOST_ITEMS_TO_CHARGE = 256


cdef class ScoreFilter(SideConstraint):
    cdef double score_to_beat
    cdef int support_to_beat
    cdef int least_support
    cdef int max_size
    cdef readonly bint has_bound
    cdef bint is_shallow

    cdef int tighten(self) noexcept nogil
    cdef bint is_enough(self, double score, int support) noexcept nogil
    cdef bint filter(self, Node node, bint has_grown) except -1 nogil
    cdef double evaluate(self, Node node) except? -1 nogil
    cdef double promise(self, Node node, int j) except? -1 nogil
    cdef bint filter_by_bound(self, Node node, bint has_grown) except -1 nogil


cdef class Area(ScoreFilter):
    cdef IntVector scratch
    cdef int losses[MOST_ITEMS_TO_CHARGE]

    cdef int tighten(self) noexcept nogil
    cdef double evaluate(self, Node node) except? -1 nogil
    cdef double promise(self, Node node, int j) except? -1 nogil
    cdef bint filter_by_bound(self, Node node, bint has_grown) except -1 nogil
    cdef int most_items(self, Node node) except -1 nogil
    cdef int sum_least_losses(self, Node node) except -1 nogil
    cdef bint is_enough_with(self, Node node, int n_added, int support) noexcept nogil
