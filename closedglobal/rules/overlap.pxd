from closedglobal.common.bounds cimport Bounds
from closedglobal.common.buffers cimport IntVector
from closedglobal.conditional.covers cimport Covers
from closedglobal.conditional.database cimport Node
from closedglobal.rules.base cimport Rules
from closedglobal.rules.side cimport SideConstraint


cdef class OverlapRules(SideConstraint):
    cdef Rules rules
    cdef Covers covers
    cdef IntVector supports
    cdef IntVector needed
    cdef long long numerator
    cdef long long denominator

    cdef int avoid_chosen(self, int support) except -1 nogil
    cdef int attach(self, Rules rules, Bounds bounds, int first) except -1
    cdef bint filter(self, Node node, bint has_grown) except -1 nogil
    cdef void require_for_support(self, int theta) noexcept nogil
    cdef void require_for_core(self) noexcept nogil
    cdef int least_outside(self, int h, int inside, long long relief) noexcept nogil
    cdef bint is_far_enough(self, Node node, int item, int support) noexcept nogil
