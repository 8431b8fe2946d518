from closedglobal.conditional.covers cimport BlockCovers
from closedglobal.conditional.database cimport Node
from closedglobal.filtering.bounds cimport Bounds
from closedglobal.filtering.pattern_filter cimport PatternFilter
from closedglobal.filtering.side_constraint cimport SideConstraint


# What fixing a variable to 0, and to 1, would do: the possible cells lost, and the certain cells gained.
cdef struct Effect:
    int lost[2]
    int gained[2]

# A block for which the transaction being read is possible, and what that transaction's cells mean to it.
cdef struct Holder:
    int block
    int is_certain
    int is_near
    int n_exclusive   # cells that are possible for this block alone
    int n_near        # cells of its present items that are not certain, if the transaction is near


cdef class UnionAreaFilter(SideConstraint):
    cdef BlockCovers blocks
    cdef Bounds bounds
    cdef int a
    cdef list memory
    cdef int* offsets
    cdef int* cells
    cdef int n_rows
    cdef int n_possible
    cdef int n_certain
    cdef Holder* holders
    cdef int n_holders
    cdef Effect* of_variable
    cdef Effect* of_block

    cdef int attach(self, PatternFilter pattern_filter, Bounds bounds, int first) except -1
    cdef bint filter(self, Node node, bint has_grown) except -1 nogil
    cdef bint filter_item(self, int block, int item) except -1 nogil
    cdef void read_row(self, int row) noexcept nogil
    cdef void read_cell(self, int item) noexcept nogil
