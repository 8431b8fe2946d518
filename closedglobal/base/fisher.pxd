# Fisher's exact test in log space, so that p-values far below the least float keep their order.
# A 2 by 2 table has the cells a (both), b and c (only one), and d (neither).

from libc.math cimport M_E, M_PI, exp, log, log1p


cdef inline double log_p_value(long long both, long long left, long long right, long long n) noexcept nogil:
    """The log of the chance that random sets of `left` and `right` among n transactions share `both` or more."""
    cdef long long neither = n - left - right + both
    # Mirror images of a table take the same steps, so that they tie exactly.
    cdef long long a = min(both, neither), d = max(both, neither)
    cdef long long b = min(left, right) - both, c = max(left, right) - both
    if a == 0:
        return 0
    if a * d > b * c:
        return log_upper_tail(a, b, c, d)
    return log1p(-exp(log_upper_tail(b + 1, a - 1, d - 1, c + 1)))


cdef inline double log_upper_tail(long long a, long long b, long long c, long long d) noexcept nogil:
    """The log of the chance of a table with these margins and a first cell of at least a, which is above its mean."""
    cdef double term = 1, later_terms = 0, first = log_probability(a, b, c, d)
    while b and c and term > 1e-17 * later_terms:
        a += 1
        d += 1
        term *= <double>(b * c) / (a * d)
        later_terms += term
        b -= 1
        c -= 1
    return first + log1p(later_terms)


cdef inline double log_probability(long long a, long long b, long long c, long long d) noexcept nogil:
    """The log of the hypergeometric chance of this very table.

    Differences of log-factorials would lose most digits on large data. So each k! is split into (k / e) ** k and the
    rest, and the large parts are cancelled on paper, which leaves how far each cell is from its mean.
    """
    cdef long long excess = a * d - b * c
    cdef double distance = (
        cell_distance(a, excess, (a + b) * (a + c)) + cell_distance(b, -excess, (a + b) * (b + d))
        + cell_distance(c, -excess, (a + c) * (c + d)) + cell_distance(d, excess, (b + d) * (c + d))
    )
    cdef double margins = stirling_rest(a + b) * stirling_rest(c + d) * stirling_rest(a + c) * stirling_rest(b + d)
    cdef double cells = stirling_rest(a) * stirling_rest(b) * stirling_rest(c) * stirling_rest(d)
    return 0.5 * log(margins / (cells * stirling_rest(a + b + c + d))) - distance


cdef inline double cell_distance(long long cell, long long excess, long long margin_product) noexcept nogil:
    """cell * log(cell / its mean)."""
    return cell * log1p(<double>excess / margin_product) if cell else 0


cdef inline double stirling_rest(long long k) noexcept nogil:
    """The square of k! / (k / e) ** k."""
    cdef double power = 1, factorial = 1, x = 1.0 / max(k, 1), y = x * x
    cdef int i
    if k < 16:
        for i in range(1, k + 1):
            factorial *= i * M_E
            power *= k
        return (factorial / power) * (factorial / power)
    # Stirling's series for the logarithm, which is so small that a few terms of exp are exact, and quicker than a call.
    x *= 1.0 / 6 - y * (1.0 / 180 - y * (1.0 / 630 - y * (1.0 / 840 - y * (1.0 / 594))))
    return 2 * M_PI * k * (1 + x * (1 + x * (1.0 / 2 + x * (1.0 / 6 + x * (1.0 / 24 + x * (1.0 / 120 + x / 720))))))
