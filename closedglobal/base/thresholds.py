"""Checks of the numbers that users pass. Nothing reaches compiled code unchecked."""

import math
import numbers
import re
from decimal import Decimal
from fractions import Fraction

import numpy as np

from closedglobal.errors import InputError

Threshold = int | float | str | Fraction | Decimal

_PERCENTAGE = re.compile(r"\s*([0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})\s*%\s*")
_FORMS = 'a count of at least 1 (812), a share above 0 and at most 1 (0.1), or a percentage ("10%")'


def min_count(min_support: Threshold | None, n_transactions: int) -> int:
    """The least support that reaches the threshold. It is at least 1, and may exceed n_transactions."""
    return max(1, math.ceil(_exact_count(min_support, n_transactions, "min_support")))


def max_count(max_support: Threshold, n_transactions: int) -> int:
    return min(n_transactions, math.floor(_exact_count(max_support, n_transactions, "max_support")))


def _exact_count(threshold: object, n_transactions: int, name: str) -> Fraction:
    share = None
    if isinstance(threshold, bool):
        pass
    elif isinstance(threshold, numbers.Integral):
        if int(threshold) >= 1:
            return Fraction(int(threshold))
    elif isinstance(threshold, str):
        share = percentage(threshold)
    elif isinstance(threshold, Fraction) or (isinstance(threshold, Decimal) and threshold.is_finite()):
        share = Fraction(threshold)
    elif isinstance(threshold, float | np.floating) and 0 < threshold <= 1:
        # A float that is the nearest to count / n stands for that count: 0.28 of 25 is 7, not 7.000000000000001.
        share = Fraction(str(threshold))
        count = round(share * n_transactions)
        if n_transactions and type(threshold)(count / n_transactions) == threshold:
            return Fraction(count)
    if share is None or not 0 < share <= 1:
        raise InputError(f"{name} is {threshold!r}; it must be {_FORMS}")
    return share * n_transactions


def percentage(value: object) -> Fraction | None:
    """The share that text such as "10%" stands for, or None for anything else."""
    match = _PERCENTAGE.fullmatch(value) if isinstance(value, str) else None
    return Fraction(match[1]) / 100 if match else None


def whole_number(value: object, name: str, least: int = 0) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(f"{name} is {value!r}; it must be a whole number of at least {least}")
    return int(value)


def exact_number(value: object, name: str) -> Fraction:
    """A finite number, a float being read as the decimal that it prints as."""
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, float | np.floating | Decimal) and math.isfinite(value):
        return Fraction(str(value))
    raise InputError(f"{name} is {value!r}; it must be a finite number")


def one_of(value: object, name: str, choices: tuple[str, ...]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} is {value!r}; it must be one of {', '.join(choices)}")
    return value
