from closedglobal.base.buffers cimport Padding
from closedglobal.conditional.database cimport ConditionalDatabase, Node


cdef class PatternFilter:
    cdef readonly ConditionalDatabase database
    cdef Node node
    cdef readonly int min_support
    cdef bint is_downward_closed
    cdef long long propagations
    cdef Padding padding

    cdef bint start(self) except -1 nogil
    cdef bint include_item(self, int j) except -1 nogil
    cdef bint include_last_item(self, int j) except -1 nogil
    cdef bint apply_exclusions(self) except -1 nogil
    cdef void ascend(self, int depth) noexcept nogil
    cdef int rewind(self, int depth, int n_free) except -1 nogil
    cdef void raise_min_support(self, int min_support) noexcept nogil

    cdef bint filter_cover(self, Node node) except -1 nogil
    cdef bint filter_absent(self, Node node, int end) except -1 nogil
    cdef bint is_entailed(self) noexcept nogil
