from closedglobal.base.buffers cimport IntVector
from closedglobal.solver.clock cimport Clock
from closedglobal.search.depth_first cimport Space
from closedglobal.solver.domains cimport Domains, Mark
from closedglobal.solver.branching cimport Branching
from closedglobal.solver.fixpoint cimport Fixpoint


cdef struct Choice:
    Mark before
    int variable
    int index


cdef class ModelSpace(Space):
    cdef Domains domains
    cdef Fixpoint fixpoint
    cdef Branching branching
    cdef Clock clock
    cdef IntVector choices
    cdef Py_ssize_t depth
    cdef Choice choice
    cdef dict solution
    cdef IntVector shown
    cdef Py_ssize_t n_shown
    cdef public list solutions

    cdef bint start(self) except -1 nogil
    cdef bint is_solved(self) except -1 nogil
    cdef int record(self) except -1 nogil
    cdef bint accept(self) except -1 nogil
    cdef int backtrack(self) except -1 nogil
    cdef bint reject(self) except -1 nogil
    cdef long long count_propagations(self) noexcept nogil
