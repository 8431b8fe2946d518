"""The few constraints that the encodings are made of. The XML writer and each modelling host render these.

Variables are numbers: the items, then each described constraint's own in turn, then the 0/1 auxiliary variables.
"""

import operator
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

Integers = NDArray[np.integer]
Operator = Literal["le", "ge", "eq"]

LARGEST_INTEGER = 2**31 - 2  # that the solvers take


@dataclass(frozen=True)
class Compare:
    variable: int
    operator: Operator
    value: int


@dataclass(frozen=True)
class Sum:
    """Has at least two variables, and no zero coefficient."""

    variables: Integers
    coefficients: Integers
    operator: Operator
    value: int


@dataclass(frozen=True)
class TupleTable:
    """The tuples come in blocks, so that a large table is never held whole."""

    variables: Integers
    blocks: Iterable[Integers]


@dataclass(frozen=True)
class Diagram:
    """Each transition is a row of (node, value, next node). Those of the root come first."""

    variables: Integers
    transitions: Integers


@dataclass(frozen=True)
class Impossible:
    """There is no solution."""


@dataclass(frozen=True)
class PropagatorCall:
    """The rules themselves, which only our bridge to ACE can run."""

    variables: Integers
    content: str

    @classmethod
    def over(cls, variables: Iterable[int], content: str) -> "PropagatorCall":
        return cls(np.fromiter(variables, np.intp), content)


Constraint = Compare | Sum | TupleTable | Diagram | Impossible
Part = Constraint | PropagatorCall


@dataclass(frozen=True)
class Encoding:
    """Whatever the other variables' values, the `definitions` leave each auxiliary variable exactly one. The
    relation then holds iff all the `tests` do, so a host negates or reifies only those. Each may be read once."""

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
