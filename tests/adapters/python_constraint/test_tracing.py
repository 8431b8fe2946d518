import itertools

import numpy as np
import pytest

from closedglobal.adapters.python_constraint.tracing import sums_in
from closedglobal.solver.domain_values import ValuesByName

WEIGHTS, LIMIT, CALLS = [2, -1, 3], 4, []
VALUES = ValuesByName(dict.fromkeys("abc", range(-1, 4)))


def counting(a, b, c):
    CALLS.append(a)
    return a <= b + c


def remembering(a, b, c):
    WEIGHTS[0] += 0
    return a <= b + c


@pytest.mark.parametrize(
    ("function", "is_exact"),
    [
        (lambda a, b, c: a + 1 < 2 * b - c, True),
        (lambda a, b, c: 3 - a == b + c, True),
        (lambda *values: sum(w * value for w, value in zip(WEIGHTS, values)) <= LIMIT, True),  # noqa: B905
        (lambda a, *others: all(each > a for each in others), True),
        (lambda a, *others: min(others) >= a, True),
        (lambda a, b, c, gap=1: max(b, c + gap) < a, True),
        (lambda a, b, c: a <= b if CALLS == [] else a <= c, True),
        (lambda a, *others: a == min(others), False),
        (lambda a, *others: max(others) == a, False),
    ],
)
def test_the_sums_say_what_the_function_does(function, is_exact):
    sums, meaning = sums_in(function, list("abc"), VALUES)
    assert sums and (meaning is None) == is_exact
    for values in itertools.product(range(-1, 4), repeat=3):
        value_of = dict(zip("abc", values, strict=True))
        totals = [np.dot(each.factors, [value_of[name] for name in each.names]) for each in sums]
        holds = all(each.least <= total <= each.most for each, total in zip(sums, totals, strict=True))
        assert holds == function(*values) if is_exact else holds >= function(*values)


@pytest.mark.parametrize(
    "function",
    [
        counting,
        remembering,
        lambda a, b, c: a != b + c,
        lambda a, b, c: a <= b <= c,
        lambda a, b, c: a <= b or a <= c,
        lambda a, b, c: a * b <= c,
        lambda a, b, c: a <= 0.5 * b + c,
        lambda a, b, c: a >= min(b, c),
        lambda a, b, c: (a <= b) == (b <= c),
        lambda a, b, c: a <= (b if a is c else c),
        lambda a, b, c: a + b + c,
        lambda a, b, c: (a, b) <= (b, c),
        lambda a, b, c: a <= WEIGHTS[b] + c,
        lambda a, b: a <= b,
        max,
    ],
)
def test_anything_else_is_left_alone(function):
    assert sums_in(function, list("abc"), VALUES) is None
    assert CALLS == []
