"""Turns an encoding into CPMpy expressions."""

import operator
from typing import Any

import cpmpy
from cpmpy.expressions.globalconstraints import MDD

from ..encodings import model


def expressions_of(encoding: model.Encoding, scope: list[Any], n_item_variables: int) -> tuple[list[Any], list[Any]]:
    """The encoding's tests and its definitions of auxiliary variables, over a constraint's variables."""
    variables = [*scope, *(cpmpy.boolvar() for _ in range(encoding.n_auxiliaries))]
    definitions = []
    for place, variable in enumerate(variables[:n_item_variables]):
        if variable.get_bounds() != (0, 1):  # Choco crashes on a diagram with a value outside a domain
            variables[place] = cpmpy.boolvar()
            definitions.append(variables[place] == variable)
    definitions += [_expression(part, variables) for part in encoding.definitions]
    return [_expression(part, variables) for part in encoding.tests] or [cpmpy.BoolVal(True)], definitions


def _expression(part: model.Constraint, variables: list[Any]) -> Any:
    if isinstance(part, model.Impossible):
        return cpmpy.BoolVal(False)
    if isinstance(part, model.Compare):
        return getattr(operator, part.operator)(variables[part.variable], int(part.value))
    scope = [variables[number] for number in part.variables.tolist()]
    if isinstance(part, model.Sum):
        total = cpmpy.expressions.core.Operator("wsum", (part.coefficients.tolist(), scope))
        return getattr(operator, part.operator)(total, int(part.value))
    if isinstance(part, model.TupleTable):
        return cpmpy.Table(scope, [row for block in part.blocks for row in block.tolist()])
    return MDD(scope, part.transitions.tolist(), reduce=False)
