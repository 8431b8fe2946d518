cimport cython

# From the supports of a rule, of its antecedent and of its consequent, and the number of transactions.
ctypedef double (*Formula)(long long both, long long left, long long right, long long n) noexcept nogil


@cython.final
cdef class RuleMeasure:
    cdef readonly str name
    cdef Formula score
    cdef object value_of_score
