"""Bounds on a ratio of two counts, as exact fractions."""

from decimal import Decimal
from fractions import Fraction

import numpy as np

from closedglobal.base.thresholds import exact_number, percentage
from closedglobal.errors import InputError

Ratio = int | float | Fraction | Decimal | str


def exact_ratio(value: object, name: str, largest_count: int) -> Fraction:
    """A number from 0 to 1, or a percentage. The float nearest to a ratio of counts, such as 1 / 3, stands for it."""
    ratio = exact_number(value, name) if (share := percentage(value)) is None else share
    if not 0 <= ratio <= 1:
        raise InputError(f"{name} is {value!r}; it must be a number from 0 to 1")
    nearest = ratio.limit_denominator(max(largest_count, 1))
    return nearest if isinstance(value, float | np.floating) and type(value)(float(nearest)) == value else ratio


def rounded_down(bound: Fraction, largest_count: int) -> Fraction:
    """The greatest ratio of counts that is within the bound. It admits the same ratios, and its terms are small."""
    largest_count = max(largest_count, 1)
    nearest = bound.limit_denominator(largest_count)
    if nearest <= bound:
        return nearest
    # Its neighbour a / b in the Farey sequence has the greatest b with top * b - bottom * a = 1.
    top, bottom = nearest.as_integer_ratio()
    b = largest_count - (largest_count - pow(top, -1, bottom)) % bottom
    return Fraction((top * b - 1) // bottom, b)
