"""The values of a variable's domain, put in order and read as numbers."""

import math
import operator
from collections.abc import Hashable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from closedglobal.base.deadline import heed

StatedDomains = Mapping[Hashable, Sequence[Any]]  # each variable's values, as the model's author gave them

_LARGEST_NUMBER = 1e100
_LONG_DOMAIN = 100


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
    floats: Any  # a list or an array; NaN throughout, as is `largest`, unless all are plain numbers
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

    values: Sequence[Any]
    numbers: Numbers
    preference: list[int] | None  # the indices from the last stated value to the first, unless that order is falling

    @property
    def is_interval(self) -> bool:
        """Whether the values are all the whole numbers between two bounds."""
        if not self.numbers.are_whole or self.numbers.largest >= 2**52:
            return False
        return bool((np.diff(self.numbers.floats) == 1).all())


def values_of(domain: Sequence[Any]) -> Values:
    """1, 1.0 and True do not count as repeats, since a user's function may tell them apart."""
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


def _are_consecutive(ints: Sequence[int]) -> bool:
    is_tight = ints[-1] - ints[0] == len(ints) - 1 and max(-ints[0], ints[-1]) < 2**52
    return is_tight and all(map(operator.lt, ints, islice(ints, 1, None)))


def _interval(values: Sequence[int]) -> Values:
    """For consecutive ints, which can be millions."""
    floats = np.arange(values[0], values[-1] + 1, dtype=float)
    return Values(values, Numbers(floats, float(max(-values[0], values[-1])), True), None)


class ValuesByName(dict[Hashable, Values]):
    """Each variable's `Values`, made when first asked for and only once for equal domains of ints or of strings."""

    def __init__(self, domains: StatedDomains) -> None:
        self._domains = domains
        self._known: dict[Sequence[int | str], Values] = {}

    def __missing__(self, name: Hashable) -> Values:
        stated = self._domains[name]
        if type(stated) is range and stated in self._known:
            return self.setdefault(name, self._known[stated])
        heed()
        is_range = isinstance(stated, range) and stated.step == 1
        domain = stated if is_range else tuple(stated)
        types = {int} if is_range else set(map(type, domain))
        if types == {int} and (is_range or (len(domain) > _LONG_DOMAIN and _are_consecutive(domain))):
            key: Any = range(domain[0], domain[-1] + 1)
            self[name] = self._known.get(key) or self._known.setdefault(key, _interval(domain))
        elif types in ({int}, {str}):
            self[name] = self._known.get(domain) or self._known.setdefault(domain, values_of(domain))
        else:
            self[name] = values_of(domain)
        return self[name]
