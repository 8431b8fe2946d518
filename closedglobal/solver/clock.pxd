cimport cython


@cython.final
cdef class Clock:
    cdef double timeout
    cdef long long began
    cdef long long nanoseconds

    cpdef check(self)
