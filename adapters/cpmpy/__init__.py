"""The pattern constraints for CPMpy. Under Choco their rules run live; any other solver gets an encoding."""

from inspect import Parameter
from typing import TYPE_CHECKING, Any

from closedglobal.base.optional import require

require("cpmpy", "cpmpy")

from ..common.naming import NAMES, classes_for
from .constraints import OPTIONS, ItemsetConstraint
from .patches import run_live_under_choco

__all__ = [*NAMES]

_options = [Parameter(name, Parameter.KEYWORD_ONLY, default=default) for name, default in OPTIONS.items()]
globals().update(classes_for(ItemsetConstraint, __name__, takes_variables=True, options=_options))
run_live_under_choco()

if TYPE_CHECKING:

    def __getattr__(name: str) -> Any: ...
