cimport cython

from closedglobal.base.buffers cimport IntVector
from closedglobal.solver.domains cimport Domains


@cython.final
cdef class Branching:
    cdef Domains domains
    cdef list patterns
    cdef IntVector ranks
    cdef IntVector preferences
    cdef IntVector next_preference

    cdef int choose_variable(self) except -2
    cdef int choose_item(self, bint needs_anchor) except -2
    cdef int choose_value(self, int variable) except -1
