from closedglobal.base.buffers cimport IntVector
from closedglobal.conditional.database cimport Node
from closedglobal.filtering.pattern_filter cimport PatternFilter
from closedglobal.search.itemset_space cimport ItemsetSpace


cdef class Antecedents:
    cdef PatternFilter unions
    cdef Node node
    cdef int n_free
    cdef int item
    cdef int support

    cdef bint start(self) except -1 nogil
    cdef bint accept(self, int min_support) except -1 nogil
    cdef bint follow(self) noexcept nogil
    cdef int backtrack(self) except -1 nogil
    cdef bint reject(self) except -1 nogil


cdef class OwnAntecedents(Antecedents):
    cdef ItemsetSpace space

    cdef bint start(self) except -1 nogil
    cdef bint accept(self, int min_support) except -1 nogil
    cdef int backtrack(self) except -1 nogil
    cdef bint reject(self) except -1 nogil
    cdef bint look(self) noexcept nogil


cdef class SharedAntecedents(Antecedents):
    cdef int min_size
    cdef int max_size
    cdef object memory
    cdef int* is_absent
    cdef IntVector rejected
    cdef IntVector frames

    cdef bint start(self) except -1 nogil
    cdef bint accept(self, int min_support) except -1 nogil
    cdef bint follow(self) noexcept nogil
    cdef int backtrack(self) except -1 nogil
    cdef bint reject(self) except -1 nogil
    cdef bint skip_absent(self, int end) noexcept nogil
    cdef void restore(self, Py_ssize_t n_rejected) noexcept nogil
