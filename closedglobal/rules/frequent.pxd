from closedglobal.conditional.database cimport Node
from closedglobal.rules.base cimport Rules


cdef class FrequentRules(Rules):
    cdef bint filter_cover(self, Node node) except -1 nogil
    cdef bint is_entailed(self) noexcept nogil
