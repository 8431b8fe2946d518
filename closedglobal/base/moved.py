"""Stand-ins for modules that have moved, by whose old names stored pickles find their classes and functions."""

import importlib
import sys
from types import ModuleType
from typing import Any

_CONSTRAINTS = ("closed", "cover", "cover_size", "frequent", "generator", "maximal", "minimal_rare", "overlap")
_PUBLIC = ("association_results", "association_rule", "explanation", "mining", "pattern", "queries.skyline", "ranking")

# Each old name, and the module that now has what it held.
_HOME_OF = {
    "closedglobal.transactions": "closedglobal.base.transactions",
    **{f"closedglobal.rules.{name}": f"closedglobal.constraints.{name}" for name in _CONSTRAINTS},
    **{f"closedglobal.{name}": "closedglobal" for name in _PUBLIC},
}


def public_name(name: str) -> Any:
    """One of the names that `closedglobal` exports. It serves as `__getattr__` where a module became a package."""
    package = sys.modules["closedglobal"]
    if name not in package.__all__:
        raise AttributeError(name)
    return getattr(package, name)


class _Moved(ModuleType):
    def __getattr__(self, name: str) -> object:
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(importlib.import_module(_HOME_OF[self.__name__]), name)


sys.modules.update({name: _Moved(name) for name in _HOME_OF})
