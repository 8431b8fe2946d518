from libc.stdint cimport uint64_t

from closedglobal.base.buffers cimport IntVector
from closedglobal.conditional.database cimport Node
from closedglobal.queries.ranking.class_scores cimport ClassScore


cdef enum:
    N_REMEMBERED = 1 << 14

cdef struct Remembered:
    int in_target
    int support
    double log_p


cdef class FisherScore(ClassScore):
    cdef int n_in_target
    cdef Remembered remembered[N_REMEMBERED]

    cdef double log_p(self, int in_target, int support) noexcept nogil
    cdef int tighten(self) noexcept nogil
    cdef double score_of(self, int* counts) noexcept nogil
    cdef bint has_good_point(self, int* near, int* far) noexcept nogil


cdef class PermutedTests(FisherScore):
    cdef public double log_threshold
    cdef tuple arrays
    cdef uint64_t* marks
    cdef int words
    cdef double* least_log_p
    cdef IntVector rows
    cdef IntVector tallies
    cdef IntVector needed

    cdef int tighten(self) noexcept nogil
    cdef double evaluate(self, Node node) except? -1 nogil
