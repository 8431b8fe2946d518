"""The pattern constraints as Choco propagators. Make one over a list of 0/1 variables, and call `post()`."""

from typing import TYPE_CHECKING, Any

from closedglobal.base.optional import require

require("pychoco", "pychoco")

from ..common.naming import NAMES, classes_for
from .constraints import ChocoConstraint
from .patches import guard_host

__all__ = [*NAMES]

globals().update(classes_for(ChocoConstraint, __name__, takes_variables=True))
guard_host()

if TYPE_CHECKING:

    def __getattr__(name: str) -> Any: ...
