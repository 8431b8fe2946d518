cimport cython


cdef int* ints_of(object array) except NULL
cdef long long* longs_of(object array) except NULL
cdef double* doubles_of(object array) except NULL
cdef signed char* chars_of(object array) except NULL


@cython.final
cdef class IntVector:
    cdef int* data
    cdef Py_ssize_t size
    cdef Py_ssize_t capacity

    cdef int reserve(self, Py_ssize_t extra) except -1 nogil
    cdef object to_array(self)

    cdef inline int push(self, int value) except -1 nogil:
        if self.size == self.capacity:
            self.reserve(1)
        self.data[self.size] = value
        self.size += 1
        return 0
