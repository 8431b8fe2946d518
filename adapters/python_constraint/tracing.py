"""Finds the sums that a simple function such as `lambda least, support: least <= support` compares.

The search over blocks can bound a sum, but can only try a function. So a function that does nothing but arithmetic is
called once with symbols in place of numbers. Whatever the symbols do not offer, such as a truth value, ends that.
"""

import builtins
import dis
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from types import CellType, CodeType, FunctionType
from typing import Any

from closedglobal.solver.domain_values import ValuesByName
from closedglobal.solver.general_model import Linear, Meaning, Rename

_ONE = object()  # stands for the number 1 among the variables of a sum
# The bytecodes, by their prefixes, that have an effect or can tell a symbol from a number.
_UNSAFE_STEPS = (
    *("STORE_GLOBAL", "STORE_SUBSCR", "STORE_SLICE", "STORE_ATTR", "DELETE", "IMPORT"),
    *("IS_OP", "MATCH", "FORMAT", "CONVERT", "PUSH_EXC", "LOAD_ATTR", "LOAD_METHOD"),
)


@dataclass
class _Claim:
    """Each of `sums` is at least 0. If `tight` lists any, one of those is exactly 0."""

    sums: list["_Symbol"]
    tight: list["_Symbol"]

    def __bool__(self) -> bool:
        raise TypeError

    def __eq__(self, other: object) -> bool:
        raise TypeError


class _Symbol:
    """A sum of variables with whole weights."""

    def __init__(self, weights: dict[Hashable, int]) -> None:
        self.weights = {name: weight for name, weight in weights.items() if weight}

    def __add__(self, other: Any) -> "_Symbol":
        weights = Counter(self.weights)
        weights.update(_symbol(other).weights)
        return _Symbol(weights)

    def __mul__(self, factor: Any) -> "_Symbol":
        if type(factor) is not int:
            raise TypeError
        return _Symbol({name: factor * weight for name, weight in self.weights.items()})

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "_Symbol":
        return self * -1

    def __sub__(self, other: Any) -> "_Symbol":
        return self + -_symbol(other)

    def __rsub__(self, other: Any) -> "_Symbol":
        return -self + other

    def __ge__(self, other: Any) -> _Claim:
        return _Claim([self - each for each in _operands(other, -1)], [])

    def __le__(self, other: Any) -> _Claim:
        return _Claim([each - self for each in _operands(other, 1)], [])

    def __gt__(self, other: Any) -> _Claim:
        return self - 1 >= other

    def __lt__(self, other: Any) -> _Claim:
        return self + 1 <= other

    def __eq__(self, other: Any) -> _Claim:  # type: ignore[override]
        if not isinstance(other, _Extreme):
            return _Claim([self - other, other - self], [])
        sums = [(each - self) * other.sign for each in other.operands]
        return _Claim(sums, sums)

    def __bool__(self) -> bool:
        raise TypeError


@dataclass(eq=False)
class _Extreme:
    """The least of some sums if `sign` is 1, and else the greatest."""

    sign: int
    operands: list[_Symbol]

    def __eq__(self, other: Any) -> _Claim:  # type: ignore[override]
        return _symbol(other) == self

    def __bool__(self) -> bool:
        raise TypeError


def _symbol(value: Any) -> _Symbol:
    if isinstance(value, _Symbol):
        return value
    if type(value) is not int:
        raise TypeError
    return _Symbol({_ONE: value})


def _operands(value: Any, sign: int) -> list[_Symbol]:
    return value.operands if isinstance(value, _Extreme) and value.sign == sign else [_symbol(value)]


def _extreme(sign: int) -> Callable[..., _Extreme]:
    def extreme(*values: Any) -> _Extreme:
        first, *others = map(_symbol, values[0] if len(values) == 1 else values)
        return _Extreme(sign, [first, *others])

    return extreme


def _total(values: Any) -> _Symbol:
    weights: Counter[Hashable] = Counter()
    for value in values:
        weights.update(_symbol(value).weights)
    return _Symbol(weights)


def _conjunction(values: Any) -> _Claim:
    claims = list(values)
    if any(claim.tight for claim in claims):
        raise TypeError
    return _Claim([each for claim in claims for each in claim.sums], [])


_FUNCTIONS: dict[str, Any] = {"sum": _total, "min": _extreme(1), "max": _extreme(-1), "all": _conjunction}
_FUNCTIONS |= {"len": len, "zip": zip, "range": range}


def sums_in(
    function: Callable[..., Any], names: list[Hashable], values: ValuesByName
) -> tuple[list[Linear], Meaning | None] | None:
    """The sums that the function implies and, if it says more than those, its meaning. None if it cannot be traced."""
    if type(function) is not FunctionType or not all(values[name].numbers.are_whole for name in names):
        return None
    if not all(type(values[name].values[0]) in (int, bool) for name in names):  # numpy's integers wrap around
        return None
    try:
        claim = _isolated(function)(*(_Symbol({name: 1}) for name in names))
    except Exception:  # the function is then called as any other, and its own errors reach the user
        return None
    if not isinstance(claim, _Claim):
        return None
    weights = [each.weights for each in claim.sums]
    is_equation = len(weights) == 2 and weights[0] == (-claim.sums[1]).weights
    sums = [_linear(each, is_equation, values) for each in weights[: 1 if is_equation else None]]
    if not all(each and each.names and not each.tolerance for each in sums):
        return None

    def meaning(rename: Rename) -> Hashable:
        return frozenset(frozenset((rename(name), w) for name, w in each.weights.items()) for each in claim.tight)

    return list(filter(None, sums)), meaning if claim.tight else None


def _linear(weights: dict[Hashable, int], is_equation: bool, values: ValuesByName) -> Linear | None:
    names = [name for name in weights if name is not _ONE]
    bound = -weights.get(_ONE, 0)
    return Linear.of(names, [weights[name] for name in names], bound, bound if is_equation else None, values)


def _isolated(function: FunctionType) -> FunctionType:
    """A copy that can reach nothing but numbers and `_FUNCTIONS`, and so has no effect. Raises if there is none."""
    found: dict[str, Any] = {"__builtins__": {}}
    for code in _codes(function.__code__):
        for step in dis.get_instructions(code):
            if step.opname.startswith(_UNSAFE_STEPS):
                raise TypeError
            if step.opname == "STORE_DEREF" and step.argval in code.co_freevars:
                raise TypeError
        for name in code.co_names:
            value = function.__globals__.get(name, getattr(builtins, name, None))
            found[name] = (
                _FUNCTIONS[name] if name in _FUNCTIONS and value is getattr(builtins, name) else _copied(value)
            )
    cells = tuple(CellType(_copied(cell.cell_contents)) for cell in function.__closure__ or ())
    return FunctionType(function.__code__, found, None, _copied(function.__defaults__ or ()), cells)


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


def _copied(value: Any) -> Any:
    if type(value) in (list, tuple):
        return type(value)(map(_copied, value))
    if type(value) is not int:
        raise TypeError
    return value
