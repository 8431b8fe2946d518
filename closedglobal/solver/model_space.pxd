cimport cython

from closedglobal.base.buffers cimport IntVector
from closedglobal.search.depth_first cimport Space
from closedglobal.solver.domains cimport Domains, Mark
from closedglobal.solver.fixpoint cimport Fixpoint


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


cdef struct Choice:
    Mark before
    int variable
    int index


cdef class ModelSpace(Space):
    cdef Domains domains
    cdef Fixpoint fixpoint
    cdef Branching branching
    cdef IntVector choices
    cdef Py_ssize_t depth
    cdef Choice choice
    cdef dict solution
    cdef IntVector shown
    cdef Py_ssize_t n_shown
    cdef list solutions
    cdef bint has_started
    cdef bint is_refuted

    cdef bint start(self) except -1 nogil
    cdef bint is_solved(self) except -1 nogil
    cdef int record(self) except -1 nogil
    cdef bint accept(self) except -1 nogil
    cdef bint assign_itemset(self, int* variables, int n_variables, int* items, int n_items) except -1 nogil
    cdef bint propagate(self) except -1 nogil
    cdef int remember(self) except -1
    cdef int backtrack(self) except -1 nogil
    cdef bint reject(self) except -1 nogil
    cdef long long count_propagations(self) noexcept nogil
