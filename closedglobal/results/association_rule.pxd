from libc.math cimport INFINITY


# In the order of MEASURES.
cdef enum Measure:
    SUPPORT, CONFIDENCE, LIFT, LEVERAGE, CONVICTION, JACCARD, KULCZYNSKI, ZHANGS_METRIC, CERTAINTY


cdef inline double measured(int measure, long long both, long long left, long long right, long long n) noexcept nogil:
    """Of a rule whose union, antecedent and consequent have these supports among n transactions.

    Each is one division of whole numbers, so that values that are equal on paper are equal floats.
    """
    cdef long long excess = n * both - left * right   # over independence
    if measure == SUPPORT:
        return both
    if measure == CONFIDENCE:
        return <double>both / left
    if measure == LIFT:
        return <double>(n * both) / (left * right)
    if measure == LEVERAGE:
        return <double>excess / (n * n)
    if measure == CONVICTION:
        return <double>(left * (n - right)) / (n * (left - both)) if both < left else INFINITY
    if measure == JACCARD:
        return <double>both / (left + right - both)
    if measure == KULCZYNSKI:
        return <double>(both * (left + right)) / (2 * left * right)
    if excess == 0:
        return 0
    if measure == ZHANGS_METRIC:
        return <double>excess / max(both * (n - left), left * (right - both))
    return <double>excess / (left * (n - right))
