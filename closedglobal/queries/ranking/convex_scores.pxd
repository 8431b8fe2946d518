from closedglobal.base.buffers cimport IntVector
from closedglobal.queries.ranking.class_scores cimport ClassScore


cdef enum:
    MOST_CLASSES_FOR_CORNERS = 3
    TABULATED_COUNTS = 1 << 16


# What one class adds between the near and the far face of the box.
cdef struct Step:
    double gain
    long long support
    double slope


cdef int gather(Step* steps, int n_steps, double slope, Step* total) noexcept nogil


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
