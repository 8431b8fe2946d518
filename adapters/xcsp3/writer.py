"""Renders constraints as XCSP3 text, one at a time."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from ..encodings import embedded
from ..encodings.model import Compare, Diagram, Integers, Part, PropagatorCall, Sum, TupleTable

_TRANSITIONS_AT_ONCE = 1 << 16


@dataclass(frozen=True)
class Declaration:
    """An array of variables from 0 to `most`, or a single one if it has no shape."""

    name: str
    shape: tuple[int, ...] = ()
    most: int = 1

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def names(self) -> list[str]:
        indexes = ([f"[{index}]" for index in range(length)] for length in self.shape)
        return [self.name + "".join(each) for each in product(*indexes)]


def instance(
    declarations: Sequence[Declaration], note: str, constraints: Iterable[Part], objective: str | None
) -> Iterator[str]:
    """Yields the text. Variables are numbered as they are declared, and the first declaration carries the note."""
    yield f'<instance format="XCSP3" type="{"CSP" if objective is None else "COP"}">\n  <variables>\n'
    for number, each in enumerate(each for each in declarations if each.size != 0):
        lengths = "".join(f"[{length}]" for length in each.shape)
        tag, shape = ("array", f' size="{lengths}"') if lengths else ("var", "")
        noted = "" if number else f" note='{note}'"
        yield f'    <{tag} id="{each.name}"{shape}{noted}> 0..{max(each.most, 1)} </{tag}>\n'
    yield "  </variables>\n  <constraints>\n"
    names = np.array([name for each in declarations for name in each.names()], object)
    is_used = np.zeros(len(names), np.bool_)
    for constraint in constraints:
        if isinstance(constraint, Compare):
            is_used[constraint.variable] = True
            yield _intension(constraint.operator, names[constraint.variable], constraint.value)
        elif isinstance(constraint, Sum | TupleTable | Diagram | PropagatorCall):
            is_used[constraint.variables] = True
            yield from _relation(constraint, " ".join(names[constraint.variables].tolist()))
        else:
            yield _intension("eq", names[0], 0) + _intension("eq", names[0], 1)
    # The solvers drop a variable that is in no constraint, and then count too few solutions.
    n_items = declarations[0].size
    for name in names[:n_items][~is_used[:n_items]]:
        yield f"    <extension> <list> {name} </list> <supports> 0 1 </supports> </extension>\n"
    yield "  </constraints>\n"
    if objective is not None:
        yield f"  <objectives>\n    <maximize> {objective} </maximize>\n  </objectives>\n"
    yield "</instance>\n"


def _intension(operator: str, name: str, value: int) -> str:
    return f"    <intension> {operator}({name},{value}) </intension>\n"


def _relation(constraint: Sum | TupleTable | Diagram | PropagatorCall, scope: str) -> Iterator[str]:
    if isinstance(constraint, Sum):
        factors = constraint.coefficients
        coefficients = "" if (factors == 1).all() else f" <coeffs> {_joined(factors)} </coeffs>"
        condition = f"<condition> ({constraint.operator},{constraint.value}) </condition>"
        yield f"    <sum> <list> {scope} </list>{coefficients} {condition} </sum>\n"
    elif isinstance(constraint, PropagatorCall):
        yield f"    <adhoc>\n      <form> {embedded.FORM} </form>\n      <list> {scope} </list>\n"
        yield f"      <{embedded.TAG}> {constraint.content} </{embedded.TAG}>\n    </adhoc>\n"
    elif isinstance(constraint, TupleTable):
        yield f"    <extension>\n      <list> {scope} </list>\n      <supports> "
        yield from map(_tuples, constraint.blocks)
        yield " </supports>\n    </extension>\n"
    else:
        yield f"    <mdd>\n      <list> {scope} </list>\n      <transitions> "
        for start in range(0, len(constraint.transitions), _TRANSITIONS_AT_ONCE):
            block = constraint.transitions[start : start + _TRANSITIONS_AT_ONCE]
            yield "(n%d,%d,n%d)" * len(block) % tuple(block.ravel().tolist())
        yield " </transitions>\n    </mdd>\n"


def _joined(numbers: Integers) -> str:
    return " ".join(map(str, numbers.tolist()))


def _tuples(block: Integers) -> str:
    """The rows as text. All columns but the last are single digits, so they are laid out as bytes."""
    heads = np.full((len(block), 2 * block.shape[1] - 1), ord(","), np.uint8)
    heads[:, 0] = ord("(")
    heads[:, 1::2] = block[:, :-1] + ord("0")
    rows = zip(heads.view(f"S{heads.shape[1]}").ravel().tolist(), block[:, -1].tolist(), strict=True)
    return b"".join([b"%s%d)" % row for row in rows]).decode()
