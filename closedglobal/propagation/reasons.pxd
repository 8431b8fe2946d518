cimport cython

from closedglobal.base.buffers cimport IntVector


cdef enum:
    UNKNOWN = 0
    TOLD = -1


# The state of a constraint after one call of its engine. The sizes are those of the lists with these names.
cdef struct Step:
    int level
    int mark
    int assigned_size
    int ones_size
    int zeros_size
    int known_size


@cython.final
cdef class ReasonedConstraint:
    cdef object engine
    cdef object shorten
    cdef list literals
    cdef dict facts_of
    cdef bint has_repeats
    cdef list ones
    cdef list zeros
    cdef IntVector known
    cdef IntVector source
    cdef IntVector steps
    cdef int n_steps

    cdef Step* step(self, int number) noexcept
    cdef int rewind(self) except -1
    cdef bint advance(self, list assigned, int level, list implied) except -1
    cdef int note_derived(self, list variables, int value, list implied) except -1
    cdef list reason(self, object literal)
    cdef list clause_against(self, list ones, list zeros)


@cython.final
cdef class Reasoner:
    cdef list constraints
    cdef list assigned
    cdef IntVector level_starts
    cdef readonly list conflict
