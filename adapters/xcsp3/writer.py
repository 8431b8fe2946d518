"""Renders constraints as XCSP3 text, one at a time."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from .model import Compare, Constraint, Diagram, Integers, Numbering, Sum, Table

_OBJECTIVES = {"support": "s", "size": "k", "area": "mul(s,k)"}
OBJECTIVES = tuple(_OBJECTIVES)
_TRANSITIONS_AT_ONCE = 1 << 16


@dataclass(frozen=True)
class Variables:
    """x for the items, s for the support, k for the size, t for the auxiliaries. None means no such variable."""

    n_items: int
    max_support: int | None
    max_size: int | None
    n_auxiliaries: int
    note: str

    def names(self) -> list[str]:
        """In the order of `Numbering`."""
        items = (f"x[{item}]" for item in range(self.n_items))
        return [*items, "s", "k", *(f"t[{number}]" for number in range(self.n_auxiliaries))]

    def declarations(self) -> Iterator[str]:
        """The first carries the note."""
        note = f" note='{self.note}'"
        for tag, name, size, most in (
            ("array", "x", self.n_items, 1),
            ("var", "s", 1, self.max_support),
            ("var", "k", 1, self.max_size),
            ("array", "t", self.n_auxiliaries, 1),
        ):
            if size and most is not None:
                shape = f' size="[{size}]"' if tag == "array" else ""
                yield f'    <{tag} id="{name}"{shape}{note}> 0..{max(most, 1)} </{tag}>\n'
                note = ""


def instance(variables: Variables, constraints: Iterable[Constraint], objective: str | None) -> Iterator[str]:
    yield f'<instance format="XCSP3" type="{"CSP" if objective is None else "COP"}">\n  <variables>\n'
    yield from variables.declarations()
    yield "  </variables>\n  <constraints>\n"
    names = np.array(variables.names(), object)
    is_used = np.zeros(len(names), np.bool_)
    for constraint in constraints:
        if isinstance(constraint, Compare):
            is_used[constraint.variable] = True
            yield _intension(constraint.operator, names[constraint.variable], constraint.value)
        elif isinstance(constraint, Sum | Table | Diagram):
            is_used[constraint.variables] = True
            yield from _relation(constraint, " ".join(names[constraint.variables].tolist()))
        else:
            first = names[0 if variables.n_items else Numbering(0).support]
            yield _intension("eq", first, 0) + _intension("eq", first, 1)
    # The solvers drop a variable that is in no constraint, and then count too few solutions.
    for name in names[: variables.n_items][~is_used[: variables.n_items]]:
        yield f"    <extension> <list> {name} </list> <supports> 0 1 </supports> </extension>\n"
    yield "  </constraints>\n"
    if objective is not None:
        yield f"  <objectives>\n    <maximize> {_OBJECTIVES[objective]} </maximize>\n  </objectives>\n"
    yield "</instance>\n"


def _intension(operator: str, name: str, value: int) -> str:
    return f"    <intension> {operator}({name},{value}) </intension>\n"


def _relation(constraint: Sum | Table | Diagram, scope: str) -> Iterator[str]:
    if isinstance(constraint, Sum):
        factors = constraint.coefficients
        coefficients = "" if (factors == 1).all() else f" <coeffs> {_joined(factors)} </coeffs>"
        condition = f"<condition> ({constraint.operator},{constraint.value}) </condition>"
        yield f"    <sum> <list> {scope} </list>{coefficients} {condition} </sum>\n"
    elif isinstance(constraint, Table):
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
    """All columns but the last are single digits, so they are laid out as bytes."""
    heads = np.full((len(block), 2 * block.shape[1] - 1), ord(","), np.uint8)
    heads[:, 0] = ord("(")
    heads[:, 1::2] = block[:, :-1] + ord("0")
    rows = zip(heads.view(f"S{heads.shape[1]}").ravel().tolist(), block[:, -1].tolist(), strict=True)
    return b"".join([b"%s%d)" % row for row in rows]).decode()
