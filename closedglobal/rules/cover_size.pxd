from closedglobal.conditional.database cimport Node
from closedglobal.rules.base cimport Rules


cdef bint can_fall_to(Node node, int max_support) except -1 nogil


cdef class CoverSizeRules(Rules):
    cdef int max_support

    cdef bint filter_cover(self, Node node) except -1 nogil
    cdef bint filter_absent(self, Node node, int end) except -1 nogil
    cdef bint narrow(self, int min_support, int max_support) except -1 nogil
    cdef int least_support(self) except -1 nogil
    cdef bint filter_max_support(self, Node node) except -1 nogil
    cdef int indispensable_item(self, Node node) except -2 nogil
