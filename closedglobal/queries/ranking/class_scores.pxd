from closedglobal.base.buffers cimport IntVector
from closedglobal.conditional.covers cimport Covers
from closedglobal.conditional.database cimport Node
from closedglobal.queries.ranking.score_filters cimport ScoreFilter


cdef enum:
    MOST_ITEMS_FOR_CORE = 16


cdef class ClassScore(ScoreFilter):
    cdef Covers covers
    cdef IntVector memory
    cdef int n_classes
    cdef int total
    cdef double least_score
    cdef int* class_sizes
    cdef int* counts
    cdef int* core

    cdef double evaluate(self, Node node) except? -1 nogil
    cdef double promise(self, Node node, int j) except? -1 nogil
    cdef double score_with(self, Node node, int item) except? -1 nogil
    cdef double score_chosen(self) except? -1 nogil
    cdef bint filter_by_bound(self, Node node, bint has_grown) except -1 nogil
    cdef bint is_promising(self, Node node, int item, int* near) except -1 nogil
    cdef double score_of(self, int* counts) noexcept nogil
    cdef bint has_good_point(self, int* near, int* far) noexcept nogil


cdef class WeightedAccuracy(ClassScore):
    cdef tuple arrays
    cdef double* class_gains
    cdef double* gains
    cdef IntVector listed

    cdef int tighten(self) noexcept nogil
    cdef double evaluate(self, Node node) except? -1 nogil
    cdef double score_chosen(self) except? -1 nogil
    cdef double score_of(self, int* counts) noexcept nogil
    cdef bint has_good_point(self, int* near, int* far) noexcept nogil
    cdef double best_corner(self, int* near, int* far) noexcept nogil
