"""Reifies an encoding: a 0/1 variable becomes 1 exactly when the relation holds.

It is for a host that cannot reify diagrams, tables and propagators by itself.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from closedglobal.errors import LimitError

from . import embedded
from .model import (
    LARGEST_INTEGER,
    Compare,
    Constraint,
    Diagram,
    Encoding,
    Impossible,
    Part,
    PropagatorCall,
    Sum,
    linear,
)

Bounds = tuple[int, int]


@dataclass(frozen=True)
class _Inequality:
    """The sum of coefficient * variable over `terms` is at most `limit`."""

    terms: dict[int, int]
    limit: int


class Reification:
    """Constraints that every assignment of the original variables extends to in exactly one way.

    The variables are the original ones, the truth variable, and then auxiliary ones.

    Attributes
    ----------
    parts : list
        The constraints.
    bounds : list of (int, int)
        The least and greatest value of each variable.
    """

    def __init__(self, encoding: Encoding, bounds: Sequence[Bounds], n_items: int) -> None:
        """`encoding` holds no table. `bounds` are those of the original variables, of which the items come first."""
        self.bounds = [*bounds, *[(0, 1)] * encoding.n_auxiliaries]
        self.parts: list[Part] = [*encoding.definitions]
        self.truth = self._new_variable()
        self._n_items = n_items
        inequalities = [each for test in encoding.tests for each in self._inequalities(test)]
        if encoding.propagator is not None:
            holds = self._new_variable()
            call = encoding.propagator
            self.parts.append(PropagatorCall(np.append(call.variables, holds), embedded.reified(call.content)))
            inequalities.append(_is_set(holds))
        self._define(self.truth, self._joined(inequalities))

    def _new_variable(self, most: int = 1) -> int:
        self.bounds.append((0, most))
        return len(self.bounds) - 1

    def _inequalities(self, test: Constraint) -> Iterator[_Inequality]:
        """Yields inequalities that all hold iff the test does."""
        if isinstance(test, Impossible):
            yield _Inequality({}, -1)
        elif isinstance(test, Compare):
            yield from _compared({int(test.variable): 1}, test.operator, int(test.value))
        elif isinstance(test, Sum):
            terms = dict(zip(test.variables.tolist(), test.coefficients.tolist(), strict=True))
            yield from _compared(terms, test.operator, int(test.value))
        elif isinstance(test, Diagram):
            yield from self._accepted(test)
        else:
            raise TypeError("a table is reified as the diagram of its rows")

    def _accepted(self, diagram: Diagram) -> Iterator[_Inequality]:
        """Completes the diagram, so that any values of its items lead to a value of a new last variable.

        That is 0 for values that the diagram rejects. Else it is 1, plus the support if the diagram ends in one.
        """
        items = diagram.variables[diagram.variables < self._n_items]
        has_support = len(items) < len(diagram.variables)
        children: defaultdict[int, dict[int, int]] = defaultdict(dict)
        for node, value, child in diagram.transitions.tolist():
            children[node + 1][value] = child + 1  # 0 is the new terminal
        level, rejecting, transitions = [next(iter(children))], max(children), []
        for _ in items:
            rejecting += 1
            arcs = [(node, value, children[node].get(value, rejecting)) for node in level for value in (0, 1)]
            level = list(dict.fromkeys(child for _, _, child in arcs))
            transitions += arcs
        ends = [(node, 0 if node == rejecting else 1 + max(children[node], default=0), 0) for node in level]
        verdict = self._new_variable(max(value for _, value, _ in ends))
        self.parts.append(Diagram(np.append(items, verdict), np.array(transitions + ends)))
        yield _is_set(verdict)
        if has_support:
            yield from _compared({verdict: 1, int(diagram.variables[-1]): -1}, "eq", 1)

    def _joined(self, inequalities: Iterable[_Inequality]) -> _Inequality:
        """One inequality that holds iff all of these do.

        Those whose sum is never below their limit can simply be added up, as can the thousands of fixed items
        in wide data. Each of the others needs a variable that says whether it holds.
        """
        terms: Counter[int] = Counter()
        limit = 0
        for each in inequalities:
            least, most = self._range(each)
            if most <= each.limit:
                continue
            if least < each.limit:
                holds = self._new_variable()
                self._define(holds, each)
                each = _is_set(holds)
            terms.update(each.terms)
            limit += each.limit
        return _Inequality(terms, limit)

    def _define(self, flag: int, inequality: _Inequality) -> None:
        """The flag is 1 iff the inequality holds."""
        least, most = self._range(inequality)
        limit = inequality.limit
        if not least <= limit < most:
            self.parts.append(Compare(flag, "eq", int(most <= limit)))
            return
        if max(most, -least) + most - least > LARGEST_INTEGER:
            raise LimitError("as an operand this constraint needs sums past the solvers' 32 bits: use smaller weights")
        variables, coefficients = np.array([*inequality.terms, flag]), list(inequality.terms.values())
        self.parts += linear(variables, [*coefficients, most - limit], "le", most)
        self.parts += linear(variables, [*coefficients, limit + 1 - least], "ge", limit + 1)

    def _range(self, inequality: _Inequality) -> Bounds:
        """The least and greatest value of its sum."""
        ends = [[factor * end for end in self.bounds[variable]] for variable, factor in inequality.terms.items()]
        return sum(map(min, ends)), sum(map(max, ends))


def _is_set(variable: int) -> _Inequality:
    return _Inequality({variable: -1}, -1)


def _compared(terms: dict[int, int], operator: str, value: int) -> Iterator[_Inequality]:
    if operator != "ge":
        yield _Inequality(terms, value)
    if operator != "le":
        yield _Inequality({variable: -factor for variable, factor in terms.items()}, -value)
