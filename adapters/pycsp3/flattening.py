"""Rewrites the expressions around our constraints as small tables, over new variables.

ACE and Choco crash on many nested logical expressions, and answer some wrongly, above all where a variable comes
twice. They are reliable on tables, and on global constraints over distinct variables.
"""

import copy
import math
import operator
from collections.abc import Callable
from itertools import product
from typing import Any

import pycsp3

from . import patches
from .patches import Condition, ConstraintIntension, ECtr, Node, TypeCtrArg, TypeNode, Variable, new_auxiliary
from .truth import TruthVariable

_MAX_ROWS = 256
_MAX_VALUES = 100_000  # of a new variable for the value of a global constraint
_RIGHT_ONLY_AS_EQUALITY = ("nValues", "maximum", "minimum")  # under other conditions the solvers err or crash
_MAX_OPERANDS = 4  # of a longer and, or or xor, which is cut into pieces


def _on_naturals(function: Callable[[int, int], int]) -> Callable[[int, int], int]:
    def checked(first: int, second: int) -> int:
        if min(first, second) < 0:
            raise ArithmeticError("here Python and XCSP3 round differently")
        return function(first, second)

    return checked


# What XCSP3's operators mean. An expression with any other is left to the solver.
_MEANINGS: dict[str, Callable[..., Any]] = {
    **{name: getattr(operator, name) for name in ("lt", "le", "ge", "gt", "neg", "abs", "sub")},
    "div": _on_naturals(operator.floordiv),
    "mod": _on_naturals(operator.mod),
    "pow": _on_naturals(pow),
    "add": lambda *values: sum(values),
    "mul": lambda *values: math.prod(values),
    "min": min,
    "max": max,
    "dist": lambda first, second: abs(first - second),
    "eq": lambda *values: len(set(values)) == 1,
    "ne": lambda *values: len(set(values)) == len(values),
    "set": lambda *values: frozenset(values),
    "in": lambda value, values: value in values,
    "notin": lambda value, values: value not in values,
    "not": operator.not_,
    "and": lambda *values: all(values),
    "or": lambda *values: any(values),
    "xor": lambda *values: sum(map(bool, values)) % 2,
    "iff": lambda *values: len(set(map(bool, values))) == 1,
    "imp": lambda first, second: not first or bool(second),
    "if": lambda test, then, otherwise: then if test else otherwise,
}


class Flattening:
    """An equivalent of one constraint or objective, which is itself left as it is.

    Attributes
    ----------
    constraint
        A copy whose operands are variables, or None if `tables` say it all.
    tables : list
        The constraints that define the new variables, as entities to post.
    """

    def __init__(self, constraint: Any) -> None:
        self.tables: list[Any] = []
        self.constraint: Any = None
        if isinstance(constraint, ConstraintIntension):
            self._enforce(constraint.arguments[TypeCtrArg.FUNCTION].content)
        else:
            self.constraint = self._over_variables(constraint)

    def _over_variables(self, constraint: Any) -> Any:
        result = copy.copy(constraint)
        result.arguments = {name: copy.copy(each) for name, each in constraint.arguments.items() if each is not None}
        contents = [each.content for each in result.arguments.values()]
        seen = {str(each.right_operand()) for each in contents if isinstance(each, Condition)}
        needs_equality = str(constraint.name) in _RIGHT_ONLY_AS_EQUALITY or is_sum_not_in(constraint)
        for argument in result.arguments.values():
            argument.content = self._operands(argument.content, seen)
            argument.content_ordered = True  # or PyCSP3 sorts the list, and fails at a variable that is in no array
            if str(constraint.name) == "cardinality" and isinstance(argument.content, list):
                argument.content = [*pycsp3.flatten(argument.content)]  # PyCSP3 leaves an expression in a list
            if needs_equality and isinstance(argument.content, Condition):
                argument.content = self._as_equality(argument.content, result)
        return result

    def _as_equality(self, condition: Any, constraint: Any) -> Any:
        """A condition that the constraint's value equal a new variable, on which the old condition is enforced."""
        # PyCSP3 takes nValues to be at least 1, even if all values are excepted.
        least = 0 if str(constraint.name) == "nValues" else constraint.min_possible_value()
        values = range(least, constraint.max_possible_value() + 1)
        if len(values) > _MAX_VALUES:
            return condition
        variable = new_auxiliary(values)
        if str(condition.operator) in ("in", "notin"):
            self._allow([variable], list(zip(condition.filtering(values))))
        else:
            self._enforce(Node.build(condition.operator, variable, condition.right_operand()))
        return Condition.build_condition(("eq", variable))

    def _operands(self, content: Any, seen: set[str]) -> Any:
        """Each expression becomes a variable, and each 0/1 variable that has been `seen` becomes a copy."""
        if isinstance(content, list):
            return [self._operands(each, seen) for each in content]
        if isinstance(content, Variable) and (content.negation or content.inverse):  # PyCSP3 writes ~b and -b as b
            content = Node(TypeNode.NOT if content.negation else TypeNode.NEG, [_as_node(pycsp3.var(content.id))])
        term = self._term(content) if isinstance(content, Node) else content
        if isinstance(term, Variable) and term.dom.is_binary():
            if term.id in seen:
                return self._defined([term], [(0, 0), (1, 1)])
            seen.add(term.id)
        return term

    def _enforce(self, node: Any) -> None:
        if node.type is TypeNode.AND:
            for operand in node.cnt:
                self._enforce(operand)
            return
        node = self._shallow(node)
        if (table := _tabulated(node)) is None:
            self.tables.append(ECtr(ConstraintIntension(node)))
        else:
            self._allow(table[0], [row[:-1] for row in table[1] if row[-1]])

    def _allow(self, scope: list[Any], rows: list[tuple[int, ...]]) -> None:
        if rows:
            self.tables.append(patches.table(scope, rows))
        else:  # the solvers crash on an empty table
            flag = new_auxiliary(range(2))
            self.tables += [patches.table([flag], [[value]]) for value in (0, 1)]

    def _term(self, node: Any) -> Any:
        """A variable that equals the expression, or else the expression without the logic in it."""
        if (variable := _variable_of(node)) is not None:
            return variable
        node = self._shallow(node)
        if (table := _tabulated(node)) is not None:
            scope, rows = table
            return scope[0] if rows == [(0, 0), (1, 1)] else self._defined(scope, rows)
        if node.type.is_predicate_operator():
            flag = new_auxiliary(range(2))
            self.tables.append(ECtr(ConstraintIntension(Node.build(TypeNode.EQ, node, flag))))
            return flag
        return node

    def _shallow(self, node: Any) -> Any:
        """The expression if it fits in a table, and else one with a variable for each predicate below its root."""
        if node.is_leaf() or _tabulated(node) is not None:
            return node
        operands = [
            _as_node(self._term(each)) if each.type.is_predicate_operator() else self._shallow(each)
            for each in node.cnt
        ]
        while node.type in (TypeNode.AND, TypeNode.OR, TypeNode.XOR) and len(operands) > _MAX_OPERANDS:
            pieces = (operands[start : start + _MAX_OPERANDS] for start in range(0, len(operands), _MAX_OPERANDS))
            operands = [_as_node(self._term(Node(node.type, piece))) for piece in pieces]
        return Node(node.type, operands)

    def _defined(self, scope: list[Any], rows: list[tuple[int, ...]]) -> Any:
        """A new variable for the last column."""
        variable = new_auxiliary({0, 1, *(row[-1] for row in rows)})
        self.tables.append(patches.table([*scope, variable], rows))
        return variable


def is_sum_not_in(constraint: Any) -> bool:
    """Whether it says that a sum is not in some set, which both solvers get wrong."""
    argument = constraint.arguments.get(TypeCtrArg.CONDITION) if str(constraint.name) == "sum" else None
    return (
        argument is not None and isinstance(argument.content, Condition) and str(argument.content.operator) == "notin"
    )


def _as_node(term: Any) -> Any:
    return term if isinstance(term, Node) else Node(TypeNode.VAR, term)


def _variable_of(node: Any) -> Any:
    """The variable that the expression is, or None."""
    variable = node.cnt if node.type is TypeNode.VAR else node
    return variable.declared if isinstance(variable, TruthVariable) else None if variable is node else variable


def _tabulated(node: Any) -> tuple[list[Any], list[tuple[int, ...]]] | None:
    """The expression's variables, and each assignment of them followed by its value. None if it fits in no table."""
    found: dict[str, Any] = {}
    waiting = [node]
    while waiting:
        each = waiting.pop()
        if (variable := _variable_of(each)) is not None and isinstance(variable.dom.smallest_value(), int):
            found[variable.id] = variable
        elif str(each.type) in _MEANINGS:
            waiting += reversed(each.cnt)
        elif each.type is not TypeNode.INT:
            return None
    domains = [variable.dom.all_values() for variable in found.values()]
    if not found or math.prod(map(len, domains)) > _MAX_ROWS:
        return None
    try:
        rows = [(*values, int(_value(node, dict(zip(found, values, strict=True))))) for values in product(*domains)]
    except ArithmeticError:
        return None
    return list(found.values()), rows


def _value(node: Any, values: dict[str, int]) -> Any:
    if (variable := _variable_of(node)) is not None:
        return values[variable.id]
    if node.type is TypeNode.INT:
        return node.cnt
    return _MEANINGS[str(node.type)](*(_value(operand, values) for operand in node.cnt))
