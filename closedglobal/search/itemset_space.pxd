from closedglobal.base.buffers cimport IntVector
from closedglobal.conditional.database cimport Node
from closedglobal.filtering.pattern_filter cimport PatternFilter
from closedglobal.search.depth_first cimport Space
from closedglobal.search.recorder cimport Recorder
from closedglobal.filtering.side_constraint cimport SideConstraint


cdef enum:
    WIDE_NODE = 16    # free items
    MOST_MISSES = 5   # about minus the logarithm of the chance that a typical item lies within the commonest


cdef int next_choice(Node node) noexcept nogil


cdef class ItemsetSpace(Space):
    cdef readonly PatternFilter pattern_filter
    cdef readonly Recorder recorder
    cdef SideConstraint constraints   # the first of a chain of side constraints
    cdef IntVector depths
    cdef bint is_satisfiable
    cdef bint counts_in_bulk
    cdef int max_size
    cdef int root_depth
    cdef int root_free
    cdef long long root_propagations

    cdef bint start(self) except -1 nogil
    cdef bint is_solved(self) except -1 nogil
    cdef int record(self) except -1 nogil
    cdef bint accept(self) except -1 nogil
    cdef int backtrack(self) except -1 nogil
    cdef bint reject(self) except -1 nogil
    cdef long long count_propagations(self) noexcept nogil
    cdef bint enforce(self, int known_depth) except -1 nogil
