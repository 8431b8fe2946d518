from closedglobal.conditional.covers cimport Covers
from closedglobal.conditional.database cimport Node
from closedglobal.rules.base cimport Rules


cdef class GeneratorRules(Rules):
    cdef Covers covers

    cdef bint filter_cover(self, Node node) except -1 nogil
