cimport cython

from closedglobal.filtering.bounds cimport Bounds
from closedglobal.base.buffers cimport IntVector
from closedglobal.conditional.database cimport Node
from closedglobal.filtering.pattern_filter cimport PatternFilter
from closedglobal.filtering.side_constraint cimport SideConstraint


cdef struct Checkpoint:
    long long history_size
    long long told_size
    int depth
    int n_free
    int min_support


@cython.final
cdef class Engine:
    cdef readonly PatternFilter pattern_filter
    cdef SideConstraint side
    cdef Bounds bounds
    cdef readonly int n_items
    cdef readonly int n_item_variables
    cdef readonly int n_variables
    cdef readonly list integers
    cdef readonly int mark
    cdef IntVector checkpoints
    cdef IntVector told
    cdef Py_ssize_t first_derived
    cdef object memory
    cdef int* host_low
    cdef int* host_high
    cdef int* is_integer
    cdef int* is_kept
    cdef bint is_satisfiable
    cdef bint is_busy

    cdef bint read(self, object positions, int value, bint is_whole_state) except -1
    cdef bint read_ranges(self, object ranges, bint is_whole_state) except -1
    cdef bint take(self, int variable, int low, int high, bint is_whole_state) except -1
    cdef int last_agreeing_mark(self) noexcept
    cdef list integer_bounds(self)

    cdef int undo(self, int mark) except -1
    cdef bint tell(self, int variable, int low, int high) except -1
    cdef bint propagate(self) except -1
    cdef bint reach_fixpoint(self, int known_depth) except -1 nogil
    cdef bint follow_items(self) except -1 nogil
    cdef bint conclude(self, Node start, int n_free) except -1 nogil
    cdef bint has_fixed_items(self, Py_ssize_t history_size) noexcept nogil
    cdef Checkpoint* checkpoint(self, int mark) noexcept
    cdef int save(self) except -1
