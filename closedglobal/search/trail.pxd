cimport cython

from closedglobal.common.buffers cimport IntVector
from closedglobal.rules.base cimport Rules
from closedglobal.rules.cover_size cimport CoverSizeRules


cdef enum:
    FREE = -1

cdef struct Step:
    int first_literal
    int depth
    int n_free
    int min_support
    int max_support


@cython.final
cdef class Trail:
    cdef readonly Rules rules
    cdef CoverSizeRules cover_size
    cdef int n_items
    cdef object memory
    cdef signed char* values
    cdef signed char* derived
    cdef IntVector changed
    cdef int min_support
    cdef int max_support
    cdef IntVector steps
    cdef int n_steps
    cdef IntVector literals
    cdef bint is_satisfiable
    cdef bint is_busy

    cdef bint assign(self, object positions, int value) except -1
    cdef bint propagate(self) except -1
    cdef int rewind(self) except -1
    cdef bint replay(self) except -1
    cdef bint conclude(self) except -1
    cdef Step* step(self, int index) noexcept
    cdef int begin_step(self) except -1
    cdef bint end_step(self, bint succeeded) except -1
    cdef int undo_from(self, int index) except -1
