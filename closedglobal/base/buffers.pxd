cimport cython


# Declared here, since a cimport from cpython would have Cython read all of that package for nearly every module.
cdef extern from "Python.h":
    """
    #ifndef CLOSEDGLOBAL_ONE_DIGIT
    #define CLOSEDGLOBAL_ONE_DIGIT
    #ifdef __GNUC__
    #define USUALLY(condition) __builtin_expect(condition, 1)
    #else
    #define USUALLY(condition) (condition)
    #endif
    /* The value of an int that is one non-negative digit, else -1. The public conversion is a call for each item. */
    static inline long one_digit(void *value) {
        if (!USUALLY(PyLong_CheckExact((PyObject *)value))) return -1;
        PyLongObject *number = (PyLongObject *)value;
    #if PY_VERSION_HEX >= 0x030C0000
        return PyUnstable_Long_IsCompact(number) ? (long)PyUnstable_Long_CompactValue(number) : -1;
    #else
        if (USUALLY(Py_SIZE(number) == 1)) return (long)number->ob_digit[0];
        return Py_SIZE(number) == 0 ? 0 : -1;
    #endif
    }
    #endif
    """
    long one_digit(void* value)
    bint PyIndex_Check(object value)


cdef inline Py_ssize_t small_natural(object value) except? -2:
    """The value of any kind of integer, clipped to fit. Negative if it is none."""
    cdef Py_ssize_t result = one_digit(<void*>value)
    if result >= 0 or not PyIndex_Check(value) or isinstance(value, bool):
        return result
    return min(max(value.__index__(), -1), 2**31 - 1)


cdef void* allocate_bytes(size_t size) noexcept nogil

cdef int* ints_of(object array) except NULL
cdef long long* longs_of(object array) except NULL
cdef double* doubles_of(object array) except NULL
cdef signed char* chars_of(object array) except NULL


# Ends each object that a search writes to at every node. Python allocates the objects of different threads side by
# side, and they would share cache lines.
cdef struct Padding:
    char unused[128]


@cython.final
cdef class IntVector:
    cdef int* data
    cdef Py_ssize_t size
    cdef Py_ssize_t capacity
    cdef Padding padding

    cdef int reserve(self, Py_ssize_t extra) except -1 nogil
    cdef object to_array(self)
    cdef object as_array(self)

    cdef inline int push(self, int value) except -1 nogil:
        if self.size == self.capacity:
            self.reserve(1)
        self.data[self.size] = value
        self.size += 1
        return 0
