"""The check of a literal in the DIMACS convention, which SAT solvers share."""

import numbers

from closedglobal.errors import InputError


def as_literal(value: object) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not 0 < abs(int(value)) < 2**31 - 1:
        raise InputError(f"{value!r:.60} is not a literal: write v for variable v = 1, 2, ..., and -v for its negation")
    return int(value)
