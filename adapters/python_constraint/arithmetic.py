"""The host's sums and products, restated so that they prune rightly.

The host judges complete assignments rightly, but its pruning takes for granted, in one version or another, that no
number is negative, that floats are exact, and that no variable comes twice.
"""

import math
import operator
from collections.abc import Hashable, Sequence
from functools import reduce
from itertools import accumulate
from typing import Any, Literal, NamedTuple

import constraint as host

from closedglobal.solver.domain_values import ValuesByName, as_python, numbers_of
from closedglobal.solver.general_model import DECIMALS, Linear, tolerance_for

from .patches import HostDomains, bound_of, multipliers_of

Sense = Literal["Min", "Max", "Exact"]
Interval = tuple[float, float]

_COMPARISONS = {"Min": operator.ge, "Max": operator.le, "Exact": operator.eq}


class Relation(NamedTuple):
    """A weighted sum of variables, or their product if `weights` is None, is at least, at most or exactly `bound`.

    If `bound` is None, a last variable stands for it.
    """

    sense: Sense
    weights: list[Any] | None
    bound: Any
    is_rounded: bool = True

    def holds(self, *values: Any) -> bool:
        operands = list(map(as_python, values))
        bound = operands.pop() if self.bound is None else self.bound
        if self.weights is None:
            total = math.prod(operands)
        else:
            total = reduce(operator.add, map(operator.mul, operands, self.weights), 0)
        if self.is_rounded and isinstance(total, float):
            total = round(total, DECIMALS)
        return _COMPARISONS[self.sense](total, bound)


def linear_form(relation: Relation, names: list[Hashable], values: ValuesByName) -> Linear | None:
    """The relation in the solver's form, or None unless it is a sum of plain numbers."""
    if relation.weights is None:
        return None
    weights, bound = ([*relation.weights, -1], 0) if relation.bound is None else (relation.weights, relation.bound)
    least, most = None if relation.sense == "Max" else bound, None if relation.sense == "Min" else bound
    return Linear.of(names, weights, least, most, values)


class Arithmetic(host.Constraint):
    """A relation as a constraint that any solver can run. It prunes by intervals, if its numbers are plain."""

    def __init__(self, relation: Relation, names: list[Hashable], values: ValuesByName) -> None:
        self.relation = relation
        self.linear = linear_form(relation, names, values)
        self._is_plain = self.linear is not None or (
            relation.weights is None
            and not math.isnan(numbers_of([relation.bound or 0]).largest)
            and math.prod(max(values[name].numbers.largest, 1) for name in names) < 1e300
        )

    def __call__(
        self,
        variables: Sequence[Hashable],
        domains: HostDomains,
        assignments: dict[Hashable, Any],
        forwardcheck: object = False,
    ) -> bool:
        if all(name in assignments for name in variables):
            return self.relation.holds(*(assignments[name] for name in variables))
        if not self._is_plain:
            return not forwardcheck or self.forwardCheck(variables, domains, assignments)
        terms = [
            self._term(place, [assignments[name]] if name in assignments else domains[name])
            for place, name in enumerate(variables)
        ]
        bound = terms.pop() if self.linear is None and self.relation.bound is None else None
        combine, neutral = (_product, (1.0, 1.0)) if self.linear is None else (_sum, (0.0, 0.0))
        before = list(accumulate(terms, combine, initial=neutral))
        if not self._may_hold(before[-1], bound, len(terms)):
            return False
        after = neutral
        for place in reversed(range(len(terms) if forwardcheck else 0)):
            name, others, after = variables[place], combine(before[place], after), combine(after, terms[place])
            for value in () if name in assignments else list(domains[name]):
                if not self._may_hold(combine(others, self._term(place, [value])), bound, len(terms)):
                    domains[name].hideValue(value)
                    if not domains[name]:
                        return False
        return True

    def _term(self, place: int, choices: Sequence[Any]) -> Interval:
        factor = 1.0 if self.linear is None else self.linear.factors[place]
        first, last = factor * float(as_python(min(choices))), factor * float(as_python(max(choices)))
        return (first, last) if first <= last else (last, first)

    def _may_hold(self, total: Interval, bound: Interval | None, n_terms: int) -> bool:
        if self.linear is not None:
            _, _, least, most, tolerance = self.linear
        else:
            least, most = bound or (float(self.relation.bound),) * 2
            tolerance = tolerance_for(max(abs(least), abs(most)), n_terms)
        sense = self.relation.sense
        return (sense == "Max" or total[1] >= least - tolerance) and (sense == "Min" or total[0] <= most + tolerance)


def _sum(first: Interval, second: Interval) -> Interval:
    return first[0] + second[0], first[1] + second[1]


def _product(first: Interval, second: Interval) -> Interval:
    corners = [one * other for one in first for other in second]
    return min(corners), max(corners)


# By class: whether the bound is a variable, its sense, and the operation.
STOCK_CLASSES: dict[type, tuple[bool, Any, str]] = {
    getattr(host, name): (bool(prefix), sense, operation)
    for prefix in ("", "Variable")
    for sense in _COMPARISONS
    for operation in ("Sum", "Prod")
    if hasattr(host, name := f"{prefix}{sense}{operation}Constraint")
}


def relation_of(constraint: Any, stock_class: type, variables: list[Hashable]) -> tuple[Relation, list[Hashable]]:
    """What a stock sum or product says, and of which variables."""
    has_target, sense, operation = STOCK_CLASSES[stock_class]
    if has_target:
        variables = list(constraint.sum_vars if operation == "Sum" else constraint.product_vars)
    weights = None
    if operation == "Sum":
        # Like the host, this ignores a variable without a multiplier, and a multiplier without a variable.
        weights = list(map(as_python, multipliers_of(constraint)[: len(variables)])) or [1] * len(variables)
        variables = variables[: len(weights)]
    if has_target:
        is_rounded = operation == "Sum" or sense == "Exact"
        return Relation(sense, weights, None, is_rounded), [*variables, constraint.target_var]
    return Relation(sense, weights, as_python(bound_of(constraint, sense, operation))), variables


def is_safe_with_host(relation: Relation, names: list[Hashable], values: ValuesByName) -> bool:
    """Whether every version's own class prunes rightly: it needs distinct variables, a constant bound, and natural
    numbers, which in a product are not 0."""
    least = 1 if relation.weights is None else 0
    return (
        relation.bound is not None
        and len(set(names)) == len(names)
        and all(type(weight) is int and weight >= 0 for weight in relation.weights or ())
        and all(values[name].numbers.are_whole and values[name].values[0] >= least for name in names)
    )
