"""The few constraints that the encodings are made of. The XML writer and each modelling host render these.

Variables are numbers: the item variables, then each constraint's own in turn, then the 0/1 auxiliary variables.
"""

import operator
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

Integers = NDArray[np.integer]
Operator = Literal["le", "ge", "eq"]

LARGEST_INTEGER = 2**31 - 2  # that the solvers take


@dataclass(frozen=True)
class Compare:
    """A comparison of one variable with a number."""

    variable: int
    operator: Operator
    value: int


@dataclass(frozen=True)
class Sum:
    """A comparison of a weighted sum with a number. It has at least two variables, and no zero coefficient."""

    variables: Integers
    coefficients: Integers
    operator: Operator
    value: int


@dataclass(frozen=True)
class TupleTable:
    """A list of the allowed tuples. They come in blocks, so that a large table is never held whole."""

    variables: Integers
    blocks: Iterable[Integers]


@dataclass(frozen=True)
class Diagram:
    """A decision diagram. Each transition is a row (node, value, next node), the root's first. Node 0 is the end."""

    variables: Integers
    transitions: Integers


@dataclass(frozen=True)
class Impossible:
    """There is no solution."""


@dataclass(frozen=True)
class PropagatorCall:
    """A call of our constraints' filters, which only our bridge to ACE can run. embedded.py makes the `content`."""

    variables: Integers
    content: str

    @classmethod
    def over(cls, variables: Iterable[int], content: str) -> "PropagatorCall":
        return cls(np.fromiter(variables, np.intp), content)


Constraint = Compare | Sum | TupleTable | Diagram | Impossible
Part = Constraint | PropagatorCall


@dataclass(frozen=True)
class Encoding:
    """Some of our constraints, stated by the ones above.

    The `definitions` give each auxiliary variable exactly one value, whatever the values of the other variables. Our
    constraints then hold iff all the `tests` do, so a host negates or reifies only those. Both can be read only once.
    """

    name: str
    tests: Iterable[Constraint]
    n_bytes: int  # an estimate of its size as XML
    definitions: Iterable[Constraint] = ()
    n_auxiliaries: int = 0
    propagator: PropagatorCall | None = None  # in no standard encoding

    @property
    def constraints(self) -> Iterator[Constraint]:
        return chain(self.definitions, self.tests)

    @property
    def parts(self) -> Iterator[Part]:
        return chain(self.constraints, [self.propagator] if self.propagator else [])


def renumbered(part: Part, numbers: Integers) -> Part:
    """The same constraint with the variable numbers[v] in place of each variable v."""
    if isinstance(part, Compare):
        return replace(part, variable=int(numbers[part.variable]))
    return part if isinstance(part, Impossible) else replace(part, variables=numbers[part.variables])


def linear(variables: Integers, coefficients: ArrayLike, op: Operator, value: int) -> Iterator[Constraint]:
    """A sum, in a form that the solvers take: they crash on one without terms or with only zeros."""
    factors = np.broadcast_to(coefficients, variables.shape)
    if not factors.all():
        variables, factors = variables[factors != 0], factors[factors != 0]
    if len(variables) > 1:
        yield Sum(variables, factors, op, value)
    elif len(variables) == 1:
        yield _solved(int(variables[0]), int(factors[0]), op, value)
    elif not getattr(operator, op)(0, value):
        yield Impossible()


def _solved(variable: int, factor: int, op: Operator, value: int) -> Constraint:
    if op == "eq":
        return Impossible() if value % factor else Compare(variable, op, value // factor)
    if (op == "le") == (factor > 0):
        return Compare(variable, "le", value // factor)
    return Compare(variable, "ge", -(-value // factor))
