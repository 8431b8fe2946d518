"""The one binding that makes a function for `satisfy` of each description."""

import inspect
import numbers
from collections.abc import Callable, Iterable
from inspect import Parameter
from typing import Any, cast

from pycsp3.classes.main.variables import VariableInteger

from closedglobal.constraints.cover_size import CoverSize
from closedglobal.database import as_database
from closedglobal.errors import InputError
from closedglobal.filtering.description import Description
from closedglobal.results.pattern import Pattern
from closedglobal.search.query import Selection, check_names

from ..common.naming import signature_of
from ..common.scope import check_boolean, check_count, described_scope, listed, zero_one_variables
from ..encodings.choice import encode, warn_of_fallback
from ..encodings.request import Request, bounds_support
from .logic import Constraints
from .operators import plain_operators
from .rendering import Rendering, new_variables

# Far below the limit of the direct export, since PyCSP3 makes Python objects of everything.
MAX_BYTES = 25_000_000

_OPTIONS = {"encoding": "auto", "support": None, "max_bytes": MAX_BYTES}
_DOC = """x follows `db.items`. The result is a list for `satisfy`, and its `encoding` names the one that was used.

    encoding="propagator"    the rules, live inside ACE, with the consistency stated above; it lists nothing
    encoding="auto"          standard XCSP3: "mdd" while that is small, else "decomposition"; there is "table" too
    support=None             a variable that will equal the pattern's support
    max_bytes                of XML, past which a LimitError is raised

min_size, max_size, require, forbid, max_support, weights and max_cost select as in `mine`, and shrink a diagram."""


def function_for(described: type[Description], module: str) -> Callable[..., Constraints]:
    ours = {name: default for name, default in _OPTIONS.items() if name != described.role}
    options = [Parameter(name, Parameter.KEYWORD_ONLY, default=default) for name, default in ours.items()]
    signature = signature_of(
        described, takes_variables=True, options=[*options, Parameter("selection", Parameter.VAR_KEYWORD)]
    )

    def constraint(*arguments: Any, **named_arguments: Any) -> Constraints:
        # All that can go wrong does so here: PyCSP3 answers a modelling error by exiting.
        with plain_operators():
            given = _bound(described.__name__, signature, arguments, named_arguments)
            selection = cast(Selection, given.pop("selection", {}))
            chosen = _OPTIONS | {name: given.pop(name) for name in ours if name in given}
            description, variables = described_scope(described, given.pop("x"), (), given, VariableInteger, "PyCSP3")
            variables = _checked(variables, description, chosen["support"])
            db = description.db
            needs_support = described.role != "support" and chosen["support"] is None and bounds_support(db, selection)
            has_support = needs_support or chosen["support"] is not None
            request = Request.of([description, CoverSize(db)] if has_support else [description], selection)
            encoding, max_bytes = cast(str, chosen["encoding"]), cast(int, chosen["max_bytes"])
            found = encode(request, encoding, reduce=True, max_bytes=max_bytes)
            warn_of_fallback(request, encoding, found)
            rendering = Rendering(found, len(db.items))
        return rendering.over(variables + new_variables(int(needs_support), len(db)), has_hidden_support=needs_support)

    constraint.__name__ = constraint.__qualname__ = described.__name__
    constraint.__module__ = module
    constraint.__doc__ = f"{inspect.getdoc(described)}\n\n{_DOC}"
    constraint.__signature__ = signature  # type: ignore[attr-defined]
    return constraint


def decode(values: Iterable[int], db: Any) -> Pattern:
    """The pattern that `values(x)` stands for."""
    with plain_operators():
        db = as_database(db)
        solution = list(values) if isinstance(values, Iterable) else [values]
        if not all(isinstance(value, numbers.Integral) and int(value) in {0, 1} for value in solution):
            raise InputError("expected the 0s and 1s of values(x): did solve() find a solution?")
        check_count(len(solution), db)
        items = [item for item, value in zip(db.items, solution, strict=True) if value]
        return Pattern(items, db.support(items))


def _bound(
    name: str, signature: inspect.Signature, arguments: tuple[Any, ...], named: dict[str, Any]
) -> dict[str, Any]:
    try:
        given = signature.bind(*arguments, **named).arguments
    except TypeError as error:
        raise TypeError(f"{name}(): {error}") from None
    check_names(name, given.get("selection", {}), Selection.__annotations__)
    return given


def _checked(variables: list[Any], description: Description, support: Any) -> list[Any]:
    """With the support's variable last, if one was given as an option."""
    everything = listed(variables, VariableInteger, "PyCSP3", support)
    if len({id(variable) for variable in everything}) < len(everything):
        raise InputError("a variable is given twice; use two, and make them equal")
    for variable in everything:
        if variable.negation or variable.inverse:
            raise InputError(f"{variable.id} is negated; use a variable of its own, and link the two")
    for variable in zero_one_variables(description, variables):
        check_boolean(variable.id, (variable.dom.smallest_value(), variable.dom.greatest_value()))
    return everything
