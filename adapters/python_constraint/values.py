"""What a domain's values are as numbers."""

import math
import operator
from collections.abc import Hashable, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from closedglobal.base.deadline import heed

from .patches import HostDomains

_LARGEST_NUMBER = 1e100


def as_python(value: Any) -> Any:
    """numpy's numbers as Python's, which neither wrap around nor round early. Anything else stays."""
    if isinstance(value, np.floating):
        return float(str(value))
    return int(value) if isinstance(value, np.integer | np.bool_) else value


def is_plain_number(value: Any) -> bool:
    """Whether the value has an order, and a float near it."""
    number = as_python(value)
    is_number = isinstance(number, int | float | Fraction | Decimal)
    return is_number and number == number and abs(number) < _LARGEST_NUMBER


class Numbers(NamedTuple):
    floats: list[float]  # NaN throughout, as is `largest`, unless all are plain numbers
    largest: float  # in size
    are_whole: bool


def numbers_of(values: Sequence[Any]) -> Numbers:
    are_whole = set(map(type, values)) <= {int}
    if not are_whole:
        values = list(map(as_python, values))
        are_whole = all(isinstance(value, int) for value in values)
    if not all(map(is_plain_number, (min(values), max(values)) if are_whole and values else values)):
        return Numbers([math.nan] * len(values), math.nan, False)
    heed()
    floats = list(map(float, values))
    return Numbers(floats, max(map(abs, floats), default=0.0), are_whole)


class Values(NamedTuple):
    """A domain without repeats, and rising if it is of numbers."""

    values: tuple[Any, ...]
    numbers: Numbers
    preference: list[int] | None  # the indices in the order that the host would try them, unless that is falling


def values_of(domain: Sequence[Any]) -> Values:
    """To a lambda, 1, 1.0 and True may differ, so they are no repeats."""
    if set(map(type, domain)) == {int} and all(map(operator.lt, domain, domain[1:])):
        return Values(tuple(domain), numbers_of(domain), None)
    try:
        keys = zip(map(type, domain), domain, strict=True)
        tried = list(dict(zip(reversed(list(keys)), reversed(domain), strict=True)).values())
    except TypeError:
        tried = list(reversed(domain))
    values = tried[::-1]
    numbers = numbers_of(values)
    has_order = not math.isnan(numbers.largest) or all(isinstance(value, Integral) for value in values)
    if not has_order or (rising := sorted(values, key=as_python)) == values:
        return Values(tuple(values), numbers, None)
    heed()
    index_of = {id(value): index for index, value in enumerate(rising)}
    return Values(tuple(rising), numbers_of(rising), [index_of[id(value)] for value in tried])


class ValuesByName(dict[Hashable, Values]):
    """Worked out when first asked for, and only once for equal domains of ints or of strings."""

    def __init__(self, domains: HostDomains) -> None:
        self._domains = domains
        self._known: dict[tuple[int | str, ...], Values] = {}

    def __missing__(self, name: Hashable) -> Values:
        heed()
        domain = tuple(self._domains[name])
        if set(map(type, domain)) not in ({int}, {str}):
            self[name] = values_of(domain)
        else:
            self[name] = self._known.get(domain) or self._known.setdefault(domain, values_of(domain))
        return self[name]
