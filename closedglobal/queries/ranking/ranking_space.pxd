from closedglobal.base.buffers cimport IntVector
from closedglobal.conditional.database cimport Node
from closedglobal.filtering.pattern_filter cimport PatternFilter
from closedglobal.filtering.side_constraint cimport SideConstraint
from closedglobal.search.depth_first cimport Space
from closedglobal.search.itemset_space cimport ItemsetSpace
from closedglobal.queries.ranking.score_filters cimport ScoreFilter


cdef enum:
    SHALLOW_SIZE = 5   # with at most so many items, too little search follows a node to repay a smaller table

# What a branch says of an item. branch.py has the same numbers.
cdef enum:
    ABSENT = 0
    FREE = 1
    ONE_OF = 2
    PRESENT = 3


cdef class OnGrowth(SideConstraint):
    cdef SideConstraint inner
    cdef int max_support

    cdef bint filter(self, Node node, bint has_grown) except -1 nogil


cdef class EachItemNarrows(SideConstraint):
    cdef bint filter(self, Node node, bint has_grown) except -1 nogil


cdef class RankingSpace(Space):
    cdef ItemsetSpace inner
    cdef PatternFilter pattern_filter
    cdef ScoreFilter score
    cdef readonly object recorder
    cdef int max_support
    cdef IntVector scores
    cdef object role_array
    cdef int* roles
    cdef public int n_present
    cdef public bint needs_one
    cdef bint is_open
    cdef int top_depth

    cdef bint start(self) except -1 nogil
    cdef bint include_present(self) except -1 nogil
    cdef bint is_solved(self) except -1 nogil
    cdef int record(self) except -1 nogil
    cdef bint accept(self) except -1 nogil
    cdef int backtrack(self) except -1 nogil
    cdef bint reject(self) except -1 nogil
    cdef long long count_propagations(self) noexcept nogil
    cdef bint must_choose_one(self, Node node) noexcept nogil
    cdef int rarest_one(self) noexcept nogil
    cdef tuple describe(self, Node node, int taken)
