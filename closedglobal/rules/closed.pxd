from closedglobal.conditional.database cimport Node
from closedglobal.rules.base cimport Rules


cdef void rule_1(Node node) noexcept nogil
cdef void rule_2(Node node, int theta) noexcept nogil
cdef int rule_3(Node node, int end) except -1 nogil


cdef class ClosedRules(Rules):
    cdef bint filter_cover(self, Node node) except -1 nogil
    cdef bint filter_absent(self, Node node, int end) except -1 nogil
