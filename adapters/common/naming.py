"""Links a host's public class to the constraint of the same name in the catalogue."""

import functools
from types import FunctionType
from typing import Any, ClassVar

from closedglobal.constraints.catalogue import CONSTRAINTS
from closedglobal.filtering.description import PatternOfKind


class NamedConstraint:
    """Base class of every host's constraints. A subclass that is named as in the catalogue gets these attributes.

    Attributes
    ----------
    described : type
        The class of its description, which checks the arguments and makes the filter.
    kind : str
        The kind of pattern, as `mine` names it. Only the five kinds of pattern have this attribute.
    has_support : bool
        Whether the last variable is the pattern's support, as in `CoverSize`.
    """

    described: ClassVar[type[Any]]
    kind: ClassVar[str]
    has_support: ClassVar[bool]

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if cls.__name__ in CONSTRAINTS and not hasattr(cls, "described"):
            cls.described = described = CONSTRAINTS[cls.__name__]
            cls.has_support = described.role == "support"
            if issubclass(described, PatternOfKind):
                cls.kind = described.kind
            cls.__init__ = _renamed(cls.__init__, f"{cls.__qualname__}.__init__")  # type: ignore[method-assign]


def _renamed(function: Any, name: str) -> Any:
    """Copy a shared `__init__`, so that the TypeError of a wrong call names the constraint and not a base class."""
    copy = FunctionType(function.__code__, function.__globals__, None, function.__defaults__, function.__closure__)
    functools.update_wrapper(copy, function)
    copy.__kwdefaults__, copy.__qualname__ = function.__kwdefaults__, name
    return copy
