"""python-constraint2's constraints in strings, read as the Python expressions that they are.

The host's own reading takes `a % b == c` for a sum and `a != b != c` for all different, among others.
"""

import ast
import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from itertools import pairwise
from typing import Any

import constraint as host

from closedglobal.errors import InputError
from closedglobal.solver.domain_values import ValuesByName

from .arithmetic import Arithmetic, Relation, Sense

# By comparison: the sense, and what makes a strict one between whole numbers loose.
_SENSES: dict[type, tuple[Sense, int]] = {
    ast.GtE: ("Min", 0),
    ast.Gt: ("Min", 1),
    ast.LtE: ("Max", 0),
    ast.Lt: ("Max", -1),
    ast.Eq: ("Exact", 0),
}
_MIRRORED: dict[Sense, Sense] = {"Min": "Max", "Max": "Min", "Exact": "Exact"}
_ONE = ""  # stands for the number 1 among the variables of a weighted sum


class Expression(host.FunctionConstraint):
    """A constraint that evaluates a Python expression. It pickles as its text, which ParallelSolver needs."""

    def __init__(self, text: str, names: list[Hashable]) -> None:
        self._arguments = text, names
        function: Callable[..., Any] = eval(f"lambda {', '.join(map(str, names)) or '_'}: ({text})", {})
        super().__init__(function)

    def __reduce__(self) -> tuple[Any, ...]:
        return Expression, self._arguments


def constraints_in(text: str, variables: dict[Hashable, Any], values: ValuesByName) -> Iterator[tuple[Any, list[Any]]]:
    """The constraints for a string: the sums and products that it compares and, if it says more, the expression."""
    try:
        tree = ast.parse(text.strip(), mode="eval").body
    except SyntaxError as error:
        raise InputError(f"the constraint {text!r} is no Python expression: {error.msg}") from None
    found = [_as_relation(link, _names(link, variables), values) for link in _links(tree)]
    for relation, names in filter(None, found):
        yield Arithmetic(relation, names, values), names
    if not (found and all(found)):
        # A chain stays whole, since one link may guard the next.
        names = _names(tree, variables)
        yield Expression(ast.unparse(tree), names), names or list(variables)[:1]


def _names(tree: ast.expr, variables: dict[Hashable, Any]) -> list[Hashable]:
    return list(
        dict.fromkeys(node.id for node in ast.walk(tree) if isinstance(node, ast.Name) and node.id in variables)
    )


def _links(node: ast.expr) -> list[ast.Compare]:
    """The comparisons of a chain such as `1 < a + b <= c`."""
    if not isinstance(node, ast.Compare):
        return []
    operands = pairwise([node.left, *node.comparators])
    return [ast.Compare(left, [sign], [right]) for (left, right), sign in zip(operands, node.ops, strict=True)]


def _as_relation(node: ast.Compare, names: list[Hashable], values: ValuesByName) -> tuple[Relation, list[Any]] | None:
    """Read a comparison of weighted sums of whole numbers, or of a plain sum or product; None for any other."""
    if not names or type(node.ops[0]) not in _SENSES:
        return None
    (sense, shift), left, right = _SENSES[type(node.ops[0])], node.left, node.comparators[0]
    is_whole = all(values[name].numbers.are_whole for name in names)
    weights = _weights(ast.BinOp(left, ast.Sub(), right)) if is_whole else None
    if weights is not None and weights.keys() - {_ONE} == set(names):
        return Relation(sense, [weights[str(name)] for name in names], shift - weights[_ONE]), names
    if shift or any(math.isnan(values[name].numbers.largest) for name in names):
        return None
    if not isinstance(left, ast.BinOp):
        sense, left, right = _MIRRORED[sense], right, left
    if not isinstance(left, ast.BinOp) or not isinstance(left.op, ast.Add | ast.Mult):
        return None
    operands = _operands(left, type(left.op))
    ones = [1] * len(operands) if isinstance(left.op, ast.Add) else None
    if (bound := _number(right)) is not None:
        relation = Relation(sense, ones, bound)
    else:
        relation, operands = Relation(sense, ones, None), [*operands, right]
    ids = [each.id if isinstance(each, ast.Name) else None for each in operands]
    return (relation, ids) if set(ids) == set(names) else None


def _operands(node: ast.expr, operation: type) -> list[ast.expr]:
    operands = []
    while isinstance(node, ast.BinOp) and isinstance(node.op, operation):
        operands.append(node.right)
        node = node.left
    return [node, *reversed(operands)]


def _number(node: ast.expr) -> int | float | None:
    try:
        number = ast.literal_eval(node)
    except ValueError:
        return None
    return number if type(number) in (int, float) else None


def _weights(whole: ast.expr) -> Counter[str] | None:
    """Each name's weight, if this is a sum with whole weights."""
    weights: Counter[str] = Counter()
    pending = [(whole, 1)]
    while pending:
        match pending.pop():
            case ast.Name(id=name), factor:
                weights[name] += factor
            case ast.Constant(value=int(number)), factor:
                weights[_ONE] += factor * number
            case ast.UnaryOp(op=ast.USub(), operand=operand), factor:
                pending.append((operand, -factor))
            case ast.BinOp(left=left, op=ast.Add() | ast.Sub() as operation, right=right), factor:
                pending += [(left, factor), (right, factor if isinstance(operation, ast.Add) else -factor)]
            case ast.BinOp(left=left, op=ast.Mult(), right=right), factor if isinstance(by := _number(left), int):
                pending.append((right, factor * by))
            case ast.BinOp(left=left, op=ast.Mult(), right=right), factor if isinstance(by := _number(right), int):
                pending.append((left, factor * by))
            case _:
                return None
    return weights
