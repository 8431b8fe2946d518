"""The one binding of a description to a CPMpy global constraint."""

import operator
from collections.abc import Iterable
from typing import Any, ClassVar

import cpmpy
from cpmpy.expressions.globalconstraints import MDD, GlobalConstraint
from cpmpy.expressions.variables import _NumVarImpl as Variable  # it has no public name

from closedglobal.base.thresholds import one_of, whole_number
from closedglobal.errors import InputError
from closedglobal.filtering.description import Description
from closedglobal.propagation.sharing import engine_for

from ..common.scope import check_boolean, described_scope, zero_one_variables
from ..encodings import model
from ..encodings.choice import STANDARD_ENCODINGS, standard

# CPMpy makes Python objects of everything, so the limit is far below that of the direct export.
OPTIONS: dict[str, Any] = {"encoding": "auto", "max_bytes": 25_000_000}


class ItemsetConstraint(GlobalConstraint):
    """x has a variable for each of `db.items`, in that order. A support variable, or one for each transaction,
    may end x or be given as `support=` or `cover=`.

    With encoding="auto" the rules run live under Choco, unless the constraint is negated or reified.
    "propagator" insists on that; "mdd", "table" and "decomposition" give every solver that encoding, whose size
    as XCSP3 may be at most `max_bytes`.
    """

    described: ClassVar[type[Description]]

    def __init__(self, x: Iterable[Any], *arguments: Any, **options: Any) -> None:
        encoding, max_bytes = (options.pop(name, default) for name, default in OPTIONS.items())
        self.encoding = one_of(encoding, "encoding", (*STANDARD_ENCODINGS, "propagator"))
        self.max_bytes = whole_number(max_bytes, "max_bytes", 1)
        self.description, scope = described_scope(self.described, x, arguments, options, Variable, "CPMpy")
        for variable in zero_one_variables(self.description, scope):
            check_boolean(variable.name, variable.get_bounds())
        super().__init__(self.described.__name__, (scope,))

    def __repr__(self) -> str:
        # CPMpy takes expressions that print alike to be the same, whatever their data.
        return f"{super().__repr__()} at {id(self.description):#x}"

    def value(self) -> bool | None:
        values = [variable.value() for variable in self.args[0]]
        if any(value is None for value in values):
            return None
        engine = engine_for([self.description])
        ranges = [(place, int(values[place]), int(values[place])) for place in engine.integers]
        ones, zeros = ([place for place in engine.unfixed(0) if values[place] == value] for value in (1, 0))
        return engine.filter(ones, zeros, ranges) is not None

    def decompose(self) -> tuple[list[Any], list[Any]]:
        """What must hold, and what defines the auxiliary variables."""
        if self.encoding == "propagator":
            raise InputError(
                "encoding='propagator' needs solver='choco', and a constraint that is neither negated nor reified: "
                "leave encoding out"
            )
        found = standard([self.description], self.encoding, max_bytes=self.max_bytes)
        variables = [*self.args[0], *(cpmpy.boolvar() for _ in range(found.n_auxiliaries))]
        definitions = []
        for place, variable in enumerate(variables[: len(self.description.db.items)]):
            if variable.get_bounds() != (0, 1):  # Choco crashes on a diagram with a value outside a domain
                variables[place] = cpmpy.boolvar()
                definitions.append(variables[place] == variable)
        definitions += [_expression(part, variables) for part in found.definitions]
        return [_expression(part, variables) for part in found.tests] or [cpmpy.BoolVal(True)], definitions


def _expression(part: model.Constraint, variables: list[Any]) -> Any:
    if isinstance(part, model.Impossible):
        return cpmpy.BoolVal(False)
    if isinstance(part, model.Compare):
        return getattr(operator, part.operator)(variables[part.variable], int(part.value))
    scope = [variables[number] for number in part.variables.tolist()]
    if isinstance(part, model.Sum):
        total = cpmpy.expressions.core.Operator("wsum", (part.coefficients.tolist(), scope))
        return getattr(operator, part.operator)(total, int(part.value))
    if isinstance(part, model.Table):
        return cpmpy.Table(scope, [row for block in part.blocks for row in block.tolist()])
    return MDD(scope, part.transitions.tolist(), reduce=False)
