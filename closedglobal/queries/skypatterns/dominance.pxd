from closedglobal.base.buffers cimport IntVector
from closedglobal.conditional.covers cimport Covers
from closedglobal.conditional.database cimport Node
from closedglobal.filtering.side_constraint cimport SideConstraint


cdef struct Counts:
    int support
    int size
    int greatest_item_support
    int in_target   # the part of the support that lies in the target class

# A measure that is not asked for is 0 everywhere.
cdef struct Point:
    long long support
    long long area
    long long confident      # over `greatest`, the all-confidence
    long long greatest
    long long in_target      # over `elsewhere`, the growth rate
    long long elsewhere

cdef enum:
    POINT = 12   # its size in ints


cdef bint is_as_good(Point* one, Point* other) noexcept nogil


cdef class Dominance(SideConstraint):
    cdef bint by_support
    cdef bint by_area
    cdef bint by_all_confidence
    cdef int max_size
    cdef public int min_support
    cdef public int max_support
    cdef object memory
    cdef int* item_supports
    cdef Covers covers
    cdef IntVector front
    cdef IntVector admitted
    cdef long long effort

    cdef bint filter(self, Node node, bint has_grown) except -1 nogil
    cdef int count_in_target(self, Node node, int item) except -1 nogil
    cdef Point point_of(self, Counts counts) noexcept nogil
    cdef bint is_promising(self, Counts best, int least_support) noexcept nogil
    cdef bint is_dominated(self, Point point) noexcept nogil
    cdef bint admit(self, Counts counts) except -1 nogil
