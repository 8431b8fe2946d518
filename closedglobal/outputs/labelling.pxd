from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM


cdef extern from "Python.h":
    void PyObject_GC_UnTrack(void*)


cdef inline tuple labelled(int* cells, int* span, tuple labels):
    """The labels of the items from span[0] up to span[1]. They are hashable values, so the collector is spared them."""
    cdef tuple own = PyTuple_New(span[1] - span[0])
    cdef int i
    for i in range(span[1] - span[0]):
        label = labels[cells[span[0] + i]]
        Py_INCREF(label)
        PyTuple_SET_ITEM(own, i, label)
    if span[1] > span[0]:
        PyObject_GC_UnTrack(<void*>own)
    return own
