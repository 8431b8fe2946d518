from closedglobal.base.buffers cimport IntVector
from closedglobal.conditional.covers cimport Covers
from closedglobal.conditional.database cimport Node
from closedglobal.filtering.side_constraint cimport SideConstraint


cdef enum:
    MOST_ITEMS_TO_CHARGE = 256
    MOST_ITEMS_FOR_CORE = 16
    MOST_CLASSES_FOR_CORNERS = 3
    TABULATED_COUNTS = 1 << 16


# What one class adds between the near and the far face of the box.
cdef struct Step:
    double gain
    long long support
    double slope


cdef int gather(Step* steps, int n_steps, double slope, Step* total) noexcept nogil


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


cdef class ConvexScore(ClassScore):
    cdef IntVector step_memory
    cdef Step* steps

    cdef int tighten(self) noexcept nogil
    cdef double pure_score(self, int only_class, int support) noexcept nogil
    cdef double score_of(self, int* counts) noexcept nogil
    cdef bint has_good_point(self, int* near, int* far) noexcept nogil
    cdef bint has_good_corner(self, double gain, long long support, int n_steps) noexcept nogil
    cdef bint has_good_blend(self, double gain, long long support, int n_steps) noexcept nogil
    cdef bint is_good(self, double gain, long long support) noexcept nogil

    cdef double best_possible(self) noexcept nogil
    cdef double term(self, double observed, double expected) noexcept nogil
    cdef double gain(self, int count, int class_size) noexcept nogil
    cdef double margin(self, int support) noexcept nogil
    cdef double peak(self, double slope) noexcept nogil


cdef class ChiSquared(ConvexScore):
    cdef double best_possible(self) noexcept nogil
    cdef double term(self, double observed, double expected) noexcept nogil
    cdef double gain(self, int count, int class_size) noexcept nogil
    cdef double margin(self, int support) noexcept nogil
    cdef double peak(self, double slope) noexcept nogil


cdef class InformationGain(ConvexScore):
    cdef double n_log_n[TABULATED_COUNTS]

    cdef double best_possible(self) noexcept nogil
    cdef double term(self, double observed, double expected) noexcept nogil
    cdef double gain(self, int count, int class_size) noexcept nogil
    cdef double margin(self, int support) noexcept nogil
    cdef double peak(self, double slope) noexcept nogil
    cdef double bits(self, int part, int whole) noexcept nogil
