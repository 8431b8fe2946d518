from closedglobal.conditional.covers cimport Covers
from closedglobal.conditional.database cimport Node
from closedglobal.queries.ranking.objectives cimport Objective


cdef enum:
    MOST_CLASSES_FOR_CORNERS = 3
    TABULATED_COUNTS = 1 << 16


# What going from the near to the far side of the box adds, for one class.
cdef struct Step:
    double gain
    long long support
    double slope


cdef int gather(Step* steps, int n_steps, double slope, Step* total) noexcept nogil


cdef class ClassScore(Objective):
    cdef Covers covers
    cdef list memory
    cdef int n_classes
    cdef int smallest_class
    cdef int total
    cdef double target
    cdef int* class_sizes
    cdef int* counts
    cdef int* core
    cdef Step* steps

    cdef double evaluate(self, Node node) except -1 nogil
    cdef double promise(self, Node node, int j) except -1 nogil
    cdef double score_with(self, Node node, int item) except -1 nogil
    cdef bint filter_by_bound(self, Node node, bint has_grown) except -1 nogil
    cdef bint is_promising(self, Node node, int item) except -1 nogil
    cdef bint has_good_corner(self, double gain, long long support, int n_steps) noexcept nogil
    cdef bint has_good_blend(self, double gain, long long support, int n_steps) noexcept nogil
    cdef bint is_good(self, double gain, long long support) noexcept nogil
    cdef double score_of(self, int* counts) noexcept nogil

    cdef double term(self, double observed, double expected) noexcept nogil
    cdef double gain(self, int count, int class_size) noexcept nogil
    cdef double margin(self, int support) noexcept nogil
    cdef double peak(self, double slope) noexcept nogil


cdef class ChiSquared(ClassScore):
    cdef double term(self, double observed, double expected) noexcept nogil
    cdef double gain(self, int count, int class_size) noexcept nogil
    cdef double margin(self, int support) noexcept nogil
    cdef double peak(self, double slope) noexcept nogil


cdef class InformationGain(ClassScore):
    cdef double* n_log_n

    cdef double term(self, double observed, double expected) noexcept nogil
    cdef double gain(self, int count, int class_size) noexcept nogil
    cdef double margin(self, int support) noexcept nogil
    cdef double peak(self, double slope) noexcept nogil
    cdef double bits(self, int part, int whole) noexcept nogil
