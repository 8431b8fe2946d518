cimport cython

from closedglobal.base.buffers cimport IntVector
from closedglobal.propagation.engine cimport Engine


cdef enum:
    UNKNOWN = 0
    TOLD = -1


# The state of a constraint after one run of its engine. The sizes are those of the vectors with these names.
cdef struct Step:
    int level
    int mark
    int assigned_size
    int told_size
    int known_size


@cython.final
cdef class ReasonedConstraint:
    cdef Engine engine
    cdef object shorten
    cdef int n_booleans
    cdef int n_digits
    cdef IntVector literals
    cdef IntVector buckets
    cdef IntVector next_in_bucket
    cdef IntVector source
    cdef IntVector known
    cdef IntVector told
    cdef IntVector steps
    cdef int n_steps
    cdef int n_listed
    cdef list ones
    cdef list zeros

    cdef Step* step(self, int number) noexcept
    cdef int first_fact(self, int literal) noexcept
    cdef int next_fact(self, int fact, int literal) noexcept
    cdef bint advance(self, IntVector assigned, int level, IntVector implied) except -1
    cdef bint run_engine(self, Step* last, IntVector implied) except -1
    cdef long long digits_at(self, int value) noexcept
    cdef bint fix_digits(self, long long low, long long high, IntVector implied) except -1
    cdef int derive(self, int variable, int value, IntVector implied) except -1
    cdef list reason(self, int literal)
    cdef list clause_against(self, int n_told, int other_fact)


@cython.final
cdef class Deducer:
    cdef readonly list constraints
    cdef IntVector assigned
    cdef IntVector level_starts
    cdef IntVector implied
    cdef readonly list conflict

    cpdef int assign(self, int literal) except -1
    cpdef list implied_literals(self)
    cpdef int open_level(self) except -1
    cpdef void undo_above(self, int level) noexcept
    cpdef bint run(self) except -1
    cdef bint is_complete(self) except -1
    cpdef list clause_for(self, int literal)
