from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM


cdef extern from "Python.h":
    void PyObject_GC_UnTrack(void*)


cdef inline tuple labelled(int* cells, int* span, tuple labels):
    """A tuple of the labels of cells[span[0]:span[1]]. Labels form no cycles, so the garbage collector skips it."""
    cdef tuple own = PyTuple_New(span[1] - span[0])
    cdef int i
    for i in range(span[1] - span[0]):
        label = labels[cells[span[0] + i]]
        Py_INCREF(label)
        PyTuple_SET_ITEM(own, i, label)
    if span[1] > span[0]:
        PyObject_GC_UnTrack(<void*>own)
    return own
