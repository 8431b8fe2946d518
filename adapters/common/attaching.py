"""The binding that the hosts that learn clauses share: PySAT, z3 and clingo."""

from typing import Any, ClassVar

from closedglobal.errors import InputError
from closedglobal.filtering.description import Description

from .scope import zero_one_variables
from .signatures import VariablesFirst

_IN_PLACE_OF_INTEGER = {
    "support": "attach a Cover, and count its transactions' variables",
    "size": "attach a Cover for each pattern, and count the transactions that have a true variable in any",
    "area": (
        "attach a Cover for each pattern, and count the cells (transaction, item) where some pattern has both "
        "variables true"
    ),
}


class AttachedConstraint(VariablesFirst):
    """Base class of the binding of a host that learns clauses. A subclass adds `attach`, and checks a variable."""

    _counting: ClassVar[str | None] = None  # how the host counts true variables, if it has no integer ones

    def _describe(self, x: object, *arguments: Any, **own: Any) -> None:
        advice = _IN_PLACE_OF_INTEGER.get(self.described.role)
        if advice and self._counting:
            raise InputError(
                f"{self.described.__name__} needs an integer variable, and {self._host} has none: "
                f"{advice}, with {self._counting}"
            )
        super()._describe(x, *arguments, **own)

    def _bind(self, description: Description, scope: list[Any]) -> None:
        booleans = zero_one_variables(description, scope)
        self._description = description
        self._scope = [*map(self._as_boolean, booleans), *map(self._as_integer, scope[len(booleans) :])]

    def _as_boolean(self, variable: Any) -> Any:
        """Return a 0/1 variable as the host's propagator takes it, or raise InputError."""
        return variable

    def _as_integer(self, variable: Any) -> Any:
        """The same for an integer variable."""
        return variable
