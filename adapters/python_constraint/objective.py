"""A weighted sum to improve, as constraints that tighten with each solution and as a guide for the search."""

import math
import operator
from collections.abc import Hashable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any

from closedglobal.base.deadline import Deadline
from closedglobal.errors import InputError
from closedglobal.solver.fixpoint import ModelConstraint
from closedglobal.solver.model_space import ModelSpace
from closedglobal.solver.sums import KnapsackBound, LinearConstraint

from .arithmetic import Linear, Relation, linear_form
from .patches import HostDomains
from .translation import Translation
from .values import as_python, is_plain_number

# Each budget costs a pass over the open variables of the objective at every node.
_MOST_BUDGETS = 4


class Objective:
    """Inside, greater is better: `sign` is -1 to minimize."""

    def __init__(self, goal: Any, sign: int, domains: HostDomains) -> None:
        weights = _weights_of(goal)
        for name, weight in weights.items():
            if name not in domains:
                raise InputError(f"the objective names {name!r:.60}, which is no variable of the problem")
            if not is_plain_number(weight):
                raise InputError(f"the weight of {name!r} is {weight!r:.60}; it must be a number below 1e100 in size")
        self._weights = {name: as_python(weight) for name, weight in weights.items() if weight}
        self._gains = [sign * _exact(weight) for weight in self._weights.values()]
        self._best: Fraction | float = -math.inf

    def value_of(self, solution: Mapping[Hashable, Any]) -> Any:
        values = [as_python(solution[name]) for name in self._weights]
        try:
            return sum(map(operator.mul, self._weights.values(), values))
        except TypeError:  # a Decimal met a float or a Fraction
            return sum(map(operator.mul, map(_exact, self._weights.values()), map(_exact, values)))

    def demand_better_than(self, solution: Mapping[Hashable, Any]) -> None:
        self._best = self._gain(map(solution.__getitem__, self._weights))
        self._demand.least = float(self._best + self._step)

    def space_of(self, model: Translation, deadline: Deadline) -> ModelSpace:
        names = list(self._weights)
        for name in names:
            if math.isnan(model.values[name].numbers.largest):
                value = next(each for each in model.values[name].values if not is_plain_number(each))
                raise InputError(f"the objective's variable {name!r} can be {value!r:.60}, which is no finite number")
        linear = linear_form(Relation("Min", self._gains, 0), names, model.values)
        assert linear is not None
        linear = linear._replace(least=-math.inf)
        self._step = self._least_step(model, deadline)
        self._demand = model.compiled(linear, lambda *values: self._gain(values) > self._best)
        tightening: list[ModelConstraint] = [self._demand]
        bounded, gain = linear, self._demand
        if len(names) == 1:
            # Decided first, it would take a search of its own for each value that is too good to be had.
            model.ranks[model.number_of[names[0]]] = max(model.ranks) + 1
            if (definition := _definition(linear, model)) is not None:
                _prefer_gains(definition, model)
                bounded, gain = definition, model.compiled(definition, lambda *_: True)
                tightening.append(gain)
        _prefer_gains(linear, model)
        return model.space([*tightening, *_knapsack_bounds(bounded, gain, model, deadline)])

    def _gain(self, values: Iterable[Any]) -> Fraction:
        return sum(map(operator.mul, self._gains, map(_exact, values)))

    def _least_step(self, model: Translation, deadline: Deadline) -> Fraction:
        """Any two values of the objective differ by a multiple of this, so a tie is known from a gain in floats."""
        numerator, denominator = 0, 1
        for name, gain in zip(self._weights, self._gains, strict=True):
            values = model.values[name]
            for value in deadline.checking([1] if values.numbers.are_whole else values.values):
                term = gain * _exact(value)
                numerator, denominator = math.gcd(numerator, term.numerator), math.lcm(denominator, term.denominator)
                if denominator > 10**100:
                    return Fraction(0)
        return Fraction(numerator or 1, denominator)


def _weights_of(goal: Any) -> dict[Hashable, Any]:
    """From a variable, or from anything that has a mapping's `items`, such as a pandas Series."""
    if callable(getattr(goal, "items", None)):
        weights = dict(goal.items())
        if len(weights) != len(goal):
            raise InputError("the objective has several weights for one variable")
        return weights
    try:
        return {goal: 1}
    except TypeError:
        kind = type(goal).__name__
        raise InputError(f"the objective is a {kind}; it must be a variable or {{variable: weight}}") from None


def _exact(value: Any) -> Any:
    """An int or a Fraction."""
    number = as_python(value)
    if isinstance(number, int):
        return number
    return _meant_by(number) if isinstance(number, float) else Fraction(number)


@lru_cache(maxsize=4096)
def _meant_by(number: float) -> Fraction:
    """The simple fraction that this float is the nearest to, as with 1 / 3, or else the decimal that it prints as."""
    simple = Fraction(number).limit_denominator(10**7)
    return simple if float(simple) == number else Fraction(str(number))


def _definition(objective: Linear, model: Translation) -> Linear | None:
    """Of the sums that hold the objective's one variable back, the only one, turned so that more is better."""
    (name,), (gain,) = objective.names, objective.factors
    found = []
    for (names, factors, least, most, tolerance), _ in model.sums:
        direction = factors[names.index(name)] * gain if name in names else 0
        if direction < 0 and least > -math.inf:
            found.append(Linear(names, factors, least, math.inf, tolerance))
        elif direction > 0 and most < math.inf:
            found.append(Linear(names, [-factor for factor in factors], -most, math.inf, tolerance))
    return found[0] if len(found) == 1 else None


def _prefer_gains(gain: Linear, model: Translation) -> None:
    """Each variable tries its best value first."""
    for name, factor in zip(gain.names, gain.factors, strict=True):
        indices = range(len(model.values[name].values))
        if factor < 0:
            model.preferences[model.number_of[name]] = indices
        elif factor > 0:
            model.preferences.pop(model.number_of[name], None)


def _knapsack_bounds(
    linear: Linear, gain: LinearConstraint, model: Translation, deadline: Deadline
) -> Iterator[KnapsackBound]:
    """For the sums that set the most variables against the objective."""
    gains = dict(zip(linear.names, linear.factors, strict=True))
    budgets = []
    for (names, factors, least, most, _), budget in deadline.checking(model.sums):
        products = [factor * gains.get(name, 0) for name, factor in zip(names, factors, strict=True)]
        if most < math.inf:
            budgets.append((sum(product > 0 for product in products), budget, True))
        if least > -math.inf:
            budgets.append((sum(product < 0 for product in products), budget, False))
    budgets.sort(key=lambda each: -each[0])
    return (
        KnapsackBound(gain, budget, is_from_above)
        for count, budget, is_from_above in budgets[:_MOST_BUDGETS]
        if count > 1
    )
