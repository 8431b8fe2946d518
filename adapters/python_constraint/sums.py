"""The host's stock sum constraints, restated for the compiled search."""

import math
import sys
from collections.abc import Hashable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import constraint as host
import numpy as np
from numpy.typing import NDArray

from closedglobal.search.domains import Domains
from closedglobal.search.model_constraints import LinearConstraint, ModelConstraint

# By class: whether the bound holds from below and from above, and its attribute (None where it is a variable).
_SUMS = {
    getattr(host, name): meaning
    for name, meaning in {
        "MinSumConstraint": (True, False, "_minsum"),
        "MaxSumConstraint": (False, True, "_maxsum"),
        "ExactSumConstraint": (True, True, "_exactsum"),
        "VariableMinSumConstraint": (True, False, None),
        "VariableMaxSumConstraint": (False, True, None),
        "VariableExactSumConstraint": (True, True, None),
    }.items()
    if hasattr(host, name)
}
_HOST_ROUNDING = 1e-10  # it rounds a sum of floats to ten decimals
_LARGEST_NUMBER = 1e100


def is_plain_number(value: Any) -> bool:
    """Whether the value has an order, and arithmetic at least as exact as a float's."""
    is_number = isinstance(value, int | float | Fraction | Decimal | np.int64)
    return is_number and value == value and abs(value) < _LARGEST_NUMBER


class Sums:
    """Translates the sums of one model."""

    def __init__(self, domains: Domains, number_of: Mapping[Hashable, int]) -> None:
        self._domains = domains
        self._number_of = number_of
        rows = [_as_floats(values) for values in domains.values]
        self._numbers = np.concatenate([np.zeros(0), *rows])
        self._largest = np.array([np.abs(row).max() for row in rows])
        self._is_whole = np.array([_are_ints(values) for values in domains.values])

    def as_linear(self, constraint: Any, names: list[Hashable], arbiter: ModelConstraint) -> LinearConstraint | None:
        """None unless this is a stock sum over plain numbers. `arbiter` is the constraint as the host runs it."""
        if type(constraint) not in _SUMS:
            return None
        is_least, is_most, bound_name = _SUMS[type(constraint)]
        summed = list(names if bound_name else constraint.sum_vars)
        multipliers = list(constraint._multipliers or [1] * len(summed))[: len(summed)]
        bound = getattr(constraint, bound_name) if bound_name else 0
        if not bound_name:
            summed.append(constraint.target_var)
            multipliers.append(-1)
        if len(multipliers) != len(summed) or set(summed) != set(names):
            return None
        variables = [self._number_of[name] for name in summed]
        *factors, limit = _as_floats([*multipliers, bound]).tolist()
        scale = abs(limit) + np.abs(factors) @ self._largest[variables]
        if math.isnan(scale):
            return None
        is_exact = scale < 2**53 and _are_ints([*multipliers, bound]) and self._is_whole[variables].all()
        tolerance = 0 if is_exact else _HOST_ROUNDING + 4 * (len(factors) + 2) * sys.float_info.epsilon * scale
        least, most = limit if is_least else -math.inf, limit if is_most else math.inf
        return LinearConstraint(self._domains, variables, factors, self._numbers, least, most, tolerance, arbiter)


def _are_ints(values: Sequence[Any]) -> bool:
    return set(map(type, values)) == {int}


def _as_floats(values: Sequence[Any]) -> NDArray[np.float64]:
    """All NaN unless all are plain numbers."""
    is_plain = all(map(is_plain_number, (min(values), max(values)) if _are_ints(values) else values))
    return np.array(values, np.float64) if is_plain else np.full(len(values), np.nan)
