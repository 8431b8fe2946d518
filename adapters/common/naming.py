"""Gives a host's one binding the name, docstring and signature of each constraint."""

import inspect
from collections.abc import Sequence
from inspect import Parameter
from typing import Any

from closedglobal.constraints.catalogue import CONSTRAINTS
from closedglobal.filtering.description import Description

NAMES = tuple(CONSTRAINTS)


def signature_of(
    described: type[Description], *, takes_variables: bool, options: Sequence[Parameter] = ()
) -> inspect.Signature:
    """The constraint's arguments, then the host's `options`. See `scope.described_scope` for the variables."""
    parameters = list(inspect.signature(described).parameters.values())
    if takes_variables:
        parameters.insert(0, Parameter("x", Parameter.POSITIONAL_OR_KEYWORD))
        if described.role:
            parameters.append(Parameter(described.role, Parameter.KEYWORD_ONLY, default=None))
    return inspect.Signature([*parameters, *options])


def classes_for(
    binding: type, module: str, *, takes_variables: bool, options: Sequence[Parameter] = ()
) -> dict[str, type]:
    """A subclass of the binding for each constraint, which finds its description in `described`."""

    def named(described: type[Description]) -> type:
        signature = signature_of(described, takes_variables=takes_variables, options=options)

        def __init__(self: Any, *arguments: Any, **named_arguments: Any) -> None:
            try:
                signature.bind(*arguments, **named_arguments)
            except TypeError as error:
                raise TypeError(f"{described.__name__}(): {error}") from None
            binding.__init__(self, *arguments, **named_arguments)  # type: ignore[misc]

        with_self = [Parameter("self", Parameter.POSITIONAL_OR_KEYWORD), *signature.parameters.values()]
        __init__.__signature__ = inspect.Signature(with_self)  # type: ignore[attr-defined]
        doc = f"{inspect.getdoc(described)}\n\n{inspect.getdoc(binding)}"
        members = {"described": described, "__init__": __init__, "__doc__": doc, "__module__": module}
        return type(binding)(described.__name__, (binding,), members)

    return {name: named(described) for name, described in CONSTRAINTS.items()}
