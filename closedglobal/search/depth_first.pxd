cimport cython

from closedglobal.base.buffers cimport IntVector, Padding


cdef class Space:
    cdef bint needs_python
    cdef long long* effort

    cdef bint start(self) except -1 nogil
    cdef bint is_solved(self) except -1 nogil
    cdef int record(self) except -1 nogil
    cdef bint accept(self) except -1 nogil
    cdef int backtrack(self) except -1 nogil
    cdef bint reject(self) except -1 nogil
    cdef long long count_propagations(self) noexcept nogil


@cython.final
cdef class Search:
    cdef Space space
    cdef IntVector rejections
    cdef int first_depth
    cdef int stop
    cdef bint is_consistent
    cdef readonly bint is_finished
    cdef long long nodes
    cdef long long failures
    cdef long long uncounted_propagations
    cdef Padding padding

    cdef int replay(self) except -1 nogil
    cdef Py_ssize_t explore(self, long long max_solutions, long long effort) except -1 nogil
