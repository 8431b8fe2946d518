"""The host's stock sum constraints, restated for the compiled search."""

import math
import sys
from collections.abc import Hashable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import constraint as host
import numpy as np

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


def as_linear(
    constraint: Any,
    names: Sequence[Hashable],
    number_of: Mapping[Hashable, int],
    domains: Domains,
    arbiter: ModelConstraint,
) -> LinearConstraint | None:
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
    variables = [number_of[name] for name in summed]
    rows: list[tuple[Any, ...]] = [domains.values[variable] for variable in variables]
    if not all(is_plain_number(number) for row in (*rows, multipliers, [bound]) for number in row):
        return None

    terms = [[float(value) * float(factor) for value in row] for row, factor in zip(rows, multipliers, strict=True)]
    scale = abs(float(bound)) + sum(max(map(abs, row)) for row in terms)
    is_exact = scale < 2**53 and all(type(n) is int for row in (*rows, multipliers, [bound]) for n in row)
    tolerance = 0 if is_exact else _HOST_ROUNDING + 4 * (len(terms) + 2) * sys.float_info.epsilon * scale
    least, most = float(bound) if is_least else -math.inf, float(bound) if is_most else math.inf
    return LinearConstraint(domains, variables, terms, least, most, tolerance, arbiter)
