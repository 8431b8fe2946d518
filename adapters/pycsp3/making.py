"""Checks the arguments of a constraint's function, and encodes the constraint."""

from typing import Any, cast

from closedglobal.constraints.catalogue import CONSTRAINTS
from closedglobal.constraints.cover_size import CoverSize
from closedglobal.errors import InputError
from closedglobal.filtering.description import Description
from closedglobal.search.query import Selection

from ..common.scope import check_boolean, described_scope, listed, zero_one_variables
from ..encodings.choice import encode, warn_of_fallback
from ..encodings.request import Request, bounds_support
from .patches import Variable, VariableInteger, plain_operators
from .rendering import Rendering
from .truth import TruthVariable


def constraint_of(name: str, arguments: dict[str, Any]) -> TruthVariable:
    """`arguments` are all those of the function, by name.

    Bad ones raise here, before the model changes: PyCSP3 answers a modelling error by exiting.
    """
    with plain_operators():
        described, given = CONSTRAINTS[name], dict(arguments)
        encoding, max_bytes = given.pop("encoding"), given.pop("max_bytes")
        selection = cast(Selection, {key: given.pop(key) for key in Selection.__annotations__ if key in given})
        support = None if described.role == "support" else given.pop("support", None)
        description, variables = described_scope(described, given.pop("x"), (), given, Variable, "PyCSP3")
        variables = _checked(variables, description, support)
        db = description.db
        # Only a propagator needs a variable to bound the support. If there is none, the rendering makes one.
        needs_support = encoding == "propagator" and described.role != "support" and bounds_support(db, selection)
        has_support = needs_support or support is not None
        request = Request.of([description, CoverSize(db)] if has_support else [description], selection)
        found = encode(request, encoding, reduce=True, max_bytes=max_bytes)
        warn_of_fallback(request, encoding, found, stacklevel=3)
        return TruthVariable(Rendering(request, found, variables))


def _checked(variables: list[Any], description: Description, support: Any) -> list[Any]:
    """The variables, followed by `support` if that is given."""
    everything = listed(variables, Variable, "PyCSP3", support)
    for variable in everything:
        if variable.negation or variable.inverse:
            raise InputError(f"{variable.id} is negated; use a variable of its own, and link the two")
        if not isinstance(variable, VariableInteger):
            raise InputError(f"{variable.id} is not an integer variable")
    if len({variable.id for variable in everything}) < len(everything):
        raise InputError("a variable is given twice; use two, and make them equal")
    for variable in zero_one_variables(description, variables):
        check_boolean(variable.id, (variable.dom.smallest_value(), variable.dom.greatest_value()))
    return everything
