from closedglobal.conditional.covers cimport Covers
from closedglobal.conditional.database cimport Node
from closedglobal.rules.side cimport SideConstraint


cdef enum:
    MOST_CLASSES_TO_BOUND = 10


cdef class Objective(SideConstraint):
    cdef public double floor
    cdef public int floor_support
    cdef readonly double score

    cdef bint beats_floor(self, double score, int support) noexcept nogil
    cdef bint filter(self, Node node, bint has_grown) except -1 nogil
    cdef double evaluate(self, Node node) except -1 nogil
    cdef bint filter_by_bound(self, Node node, bint has_grown) except -1 nogil


cdef class Support(Objective):
    cdef double evaluate(self, Node node) except -1 nogil
    cdef bint filter_by_bound(self, Node node, bint has_grown) except -1 nogil


cdef class Area(Objective):
    cdef int max_size

    cdef double evaluate(self, Node node) except -1 nogil
    cdef bint filter_by_bound(self, Node node, bint has_grown) except -1 nogil


cdef class ClassScore(Objective):
    cdef Covers covers
    cdef object memory
    cdef int n_classes
    cdef double total
    cdef int* class_sizes
    cdef int* counts
    cdef int* corner

    cdef double evaluate(self, Node node) except -1 nogil
    cdef bint filter_by_bound(self, Node node, bint has_grown) except -1 nogil
    cdef bint is_promising(self, Node node, int item, int support) noexcept nogil
    cdef double score_of(self, int* counts) noexcept nogil
    cdef double term(self, double observed, double expected) noexcept nogil


cdef class ChiSquared(ClassScore):
    cdef double term(self, double observed, double expected) noexcept nogil


cdef class InformationGain(ClassScore):
    cdef double term(self, double observed, double expected) noexcept nogil
