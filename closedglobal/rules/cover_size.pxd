from closedglobal.common.bounds cimport Bounds
from closedglobal.conditional.database cimport Node
from closedglobal.rules.base cimport Rules
from closedglobal.rules.side cimport SideConstraint


cdef bint can_fall_to(Node node, int max_support) except -1 nogil


cdef class CoverSizeRules(SideConstraint):
    cdef Rules rules
    cdef Bounds bounds
    cdef int s

    cdef int attach(self, Rules rules, Bounds bounds, int first) except -1
    cdef bint filter(self, Node node, bint has_grown) except -1 nogil
    cdef bint include_indispensable(self, Node node) except -1 nogil
