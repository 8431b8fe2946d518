"""A weighted sum to improve, with the best solution so far and the bound on better ones."""

import math
import operator
from collections.abc import Hashable, Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from typing import Any

from closedglobal.errors import InputError
from closedglobal.solver.domain_values import StatedDomains, as_python, is_plain_number
from closedglobal.solver.general_model import Linear, Model
from closedglobal.solver.model_constraints import ModelConstraint
from closedglobal.solver.model_space import ModelSpace
from closedglobal.solver.sums import KnapsackBound, LinearConstraint

Solution = dict[Hashable, Any]

# Each budget costs a pass over the open variables of the objective at every node.
_MOST_BUDGETS = 4


class Objective:
    """What branch and bound improves, and how far it has come.

    It works in gains, which are exact and of which more is better: a gain is `sign` times a value, and `sign` is -1 to
    minimize. `best` is the gain of `solution`, and no better solution has more than `ceiling`. Any two gains differ by
    a multiple of `step`.
    """

    def __init__(self, goal: Any, sign: int, domains: StatedDomains) -> None:
        weights = _weights_of(goal)
        for name, weight in weights.items():
            if name not in domains:
                raise InputError(f"the objective names {name!r:.60}, which is no variable of the problem")
            if not is_plain_number(weight):
                raise InputError(f"the weight of {name!r} is {weight!r:.60}; it must be a number below 1e100 in size")
        self._weights = {name: as_python(weight) for name, weight in weights.items() if weight}
        self._sign = sign
        self._stated = domains
        self.gains = {name: sign * exact(weight) for name, weight in self._weights.items()}
        self.solution: Solution | None = None
        self.best: Any = -math.inf
        self.ceiling: Any = math.inf
        self.step: Any = 1

    @property
    def is_proved(self) -> bool:
        """Whether it is known that no solution is better than the best so far."""
        return self.ceiling <= self.best

    @property
    def value(self) -> Any:
        """That of the best solution, in the types of its numbers; or None."""
        if self.solution is None:
            return None
        values = [as_python(self.solution[name]) for name in self._weights]
        try:
            return sum(map(operator.mul, self._weights.values(), values))
        except TypeError:  # a Decimal met a float or a Fraction
            return sum(map(operator.mul, map(exact, self._weights.values()), map(exact, values)))

    @property
    def bound(self) -> Any:
        """No solution has a better value. It is None if there is no solution."""
        if self.is_proved:
            return self.value
        ceiling = self.ceiling
        if ceiling == math.inf:  # the time ran out before the model was made
            options = [[gain * exact(each) for each in _ends(self._stated[name])] for name, gain in self.gains.items()]
            ceiling = sum(max(gains, default=0) for gains in options)
        if ceiling == int(ceiling):
            return self._sign * int(ceiling)
        return self._sign * (float(ceiling) if float(ceiling) >= ceiling else math.nextafter(ceiling, math.inf))

    def improve_to(self, solution: Solution) -> None:
        """Keep a better solution, and demand a better one still."""
        self.solution = solution
        self.best = self._gain(map(solution.__getitem__, self.gains))
        if self.gains:
            self._demand.least = float(self.best + self.step)

    def limit_to(self, ceiling: Any) -> None:
        """Learn that no better solution has a greater gain than this."""
        if math.isfinite(ceiling):
            ceiling = Fraction(ceiling) // self.step * self.step if self.step else Fraction(ceiling)
        self.ceiling = min(self.ceiling, ceiling)

    def limit_by_domains(self) -> None:
        """The same, for a model that is at its root."""
        if self.gains:
            self.limit_to(self._demand.largest)

    def space_of(self, model: Model) -> ModelSpace:
        """The model's space, with the constraints and the order of values that serve this objective."""
        names = list(self.gains)
        if not names:  # any solution is a best one, and a demand for more would only cost time at every node
            self.ceiling = 0
            return model.space()
        for name in names:
            if math.isnan(model.values[name].numbers.largest):
                value = next(each for each in model.values[name].values if not is_plain_number(each))
                raise InputError(f"the objective's variable {name!r} can be {value!r:.60}, which is no finite number")
        linear = Linear.of(names, list(self.gains.values()), None, None, model.values)
        assert linear is not None
        self.step = self._least_step(model)
        self._demand = model.compile_sum(linear, lambda *values: self._gain(values) > self.best)
        self.limit_by_domains()
        tightening: list[ModelConstraint] = [self._demand]
        bounded, gain = linear, self._demand
        if len(names) == 1:
            # Decided first, it would take a search of its own for each value that is too good to be had.
            model.ranks[model.number_of[names[0]]] = max(model.ranks) + 1
            if (definition := _definition(linear, model)) is not None:
                _prefer_gains(definition, model)
                bounded, gain = definition, model.compile_sum(definition, lambda *_: True)
                tightening.append(gain)
        _prefer_gains(linear, model)
        return model.space([*tightening, *_knapsack_bounds(bounded, gain, model)])

    def _gain(self, values: Iterable[Any]) -> Fraction:
        return sum(map(operator.mul, self.gains.values(), map(exact, values)))

    def _least_step(self, model: Model) -> Fraction:
        """The greatest number of which all gains are multiples, so that floats can tell a tie; or 0."""
        numerator, denominator = 0, 1
        for name, gain in self.gains.items():
            values = model.values[name]
            for value in model.deadline.checking([1] if values.numbers.are_whole else values.values):
                term = gain * exact(value)
                numerator, denominator = math.gcd(numerator, term.numerator), math.lcm(denominator, term.denominator)
                if denominator > 10**100:
                    return Fraction(0)
        return Fraction(numerator or 1, denominator)


def _ends(domain: Iterable[Any]) -> list[Any]:
    numbers = list(filter(is_plain_number, domain))
    return [min(numbers), max(numbers)] if numbers else []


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


def exact(value: Any) -> Any:
    """A plain number as an int or a Fraction."""
    number = as_python(value)
    if isinstance(number, int):
        return number
    return _meant_by(number) if isinstance(number, float) else Fraction(number)


@lru_cache(maxsize=4096)
def _meant_by(number: float) -> Fraction:
    """The simple fraction that this float is the nearest to, as with 1 / 3, or else the decimal that it prints as."""
    simple = Fraction(number).limit_denominator(10**7)
    return simple if float(simple) == number else Fraction(str(number))


def _definition(objective: Linear, model: Model) -> Linear | None:
    """The sum that bounds the objective's one variable, written as a lower bound. None unless there is just one."""
    (name,), (gain,) = objective.names, objective.factors
    found = []
    for (names, factors, least, most, tolerance), _, _ in model.sums:
        direction = factors[names.index(name)] * gain if name in names else 0
        if direction < 0 and least > -math.inf:
            found.append(Linear(names, factors, least, math.inf, tolerance))
        elif direction > 0 and most < math.inf:
            found.append(Linear(names, [-factor for factor in factors], -most, math.inf, tolerance))
    return found[0] if len(found) == 1 else None


def _prefer_gains(gain: Linear, model: Model) -> None:
    """Each variable tries its best value first."""
    for name, factor in zip(gain.names, gain.factors, strict=True):
        indices = range(len(model.values[name].values))
        if factor < 0:
            model.preferences[model.number_of[name]] = indices
        elif factor > 0:
            model.preferences.pop(model.number_of[name], None)


def _knapsack_bounds(linear: Linear, gain: LinearConstraint, model: Model) -> Iterator[KnapsackBound]:
    """One for each of the few sums in which most variables that raise the objective use up a budget."""
    gains = dict(zip(linear.names, linear.factors, strict=True))
    budgets = []
    for (names, factors, least, most, _), _, budget in model.deadline.checking(model.sums):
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
