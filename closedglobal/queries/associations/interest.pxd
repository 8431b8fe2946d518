cimport cython

from closedglobal.base.buffers cimport IntVector
from closedglobal.conditional.supports cimport Supports
from closedglobal.results.association_rule cimport Formula, RuleMeasure


cdef enum:
    COMPARISONS_AT_ONCE = 256

cdef struct Quotient:
    long long top
    long long bottom


cdef bint reaches(long long top, long long bottom, Quotient bound) noexcept nogil
cdef int merge_into(IntVector target, IntVector other) except -1 nogil


@cython.final
cdef class Interest:
    cdef Supports supports
    cdef int n_transactions
    cdef readonly int min_support
    cdef public int max_support
    cdef Quotient min_confidence
    cdef Quotient min_lift
    cdef Quotient min_improvement
    cdef bint wants_improvement
    cdef Formula score
    cdef double score_to_beat
    cdef int support_to_beat
    cdef int size_to_beat

    cdef IntVector antecedent
    cdef IntVector consequent
    cdef int antecedent_support
    cdef int consequent_support
    cdef int support
    cdef int least_support
    cdef long long n_compared
    cdef long long n_comparisons
    cdef IntVector general

    cdef bint looks_at_items(self) noexcept nogil
    cdef void assume(self, int antecedent_support) noexcept nogil
    cdef bint can_rank(self, int support, int antecedent_support) noexcept nogil
    cdef bint is_too_long(self, int support, int size) noexcept nogil
    cdef bint accepts(self, int support) except -1 nogil
    cdef bint is_pending(self) noexcept nogil
    cdef bint compare_further(self) except -1 nogil
    cdef bint improves_on(self, long long number) except -1 nogil
