# The table of the measures of an association rule. An entry is a formula and the `define` after it. That makes it an
# attribute of each rule, a column of files and frames, and a choice of `by` in `association_rules` and `recommend`.
#
# A formula gives a score, of which the greater is the better. The search for the best k prunes by two properties that
# it must have: it never rises with `right`, and where right == both it never falls as they rise. Where it can, it
# makes one division of whole numbers, so that scores that are equal on paper are equal floats.

from libc.math cimport INFINITY

from closedglobal.base.fisher cimport log_p_value


cdef double support(long long both, long long left, long long right, long long n) noexcept nogil:
    return both

define("support", support)


cdef double confidence(long long both, long long left, long long right, long long n) noexcept nogil:
    return <double>both / left

define("confidence", confidence)


cdef double lift(long long both, long long left, long long right, long long n) noexcept nogil:
    return <double>(n * both) / (left * right)

define("lift", lift)


cdef double leverage(long long both, long long left, long long right, long long n) noexcept nogil:
    return <double>(n * both - left * right) / (n * n)

define("leverage", leverage)


cdef double conviction(long long both, long long left, long long right, long long n) noexcept nogil:
    return INFINITY if 0 < both == left else <double>(left * (n - right)) / (n * (left - both))

define("conviction", conviction)


cdef double jaccard(long long both, long long left, long long right, long long n) noexcept nogil:
    return <double>both / (left + right - both)

define("jaccard", jaccard)


cdef double kulczynski(long long both, long long left, long long right, long long n) noexcept nogil:
    return <double>(both * (left + right)) / (2 * left * right)

define("kulczynski", kulczynski)


cdef double zhangs_metric(long long both, long long left, long long right, long long n) noexcept nogil:
    cdef long long excess = n * both - left * right
    return <double>excess / max(both * (n - left), left * (right - both)) if excess else 0

define("zhangs_metric", zhangs_metric)


cdef double certainty(long long both, long long left, long long right, long long n) noexcept nogil:
    return 0 if left and right == n else <double>(n * both - left * right) / (left * (n - right))

define("certainty", certainty)


cdef double surprise(long long both, long long left, long long right, long long n) noexcept nogil:
    return 0 - log_p_value(both, left, right, n)

define("p_value", surprise, lambda score: np.exp(-score))
define("log_p_value", surprise, lambda score: 0 - score)
