"""The pattern constraints for python-constraint (1.4.0 or python-constraint2), and a solver that suits them."""

from typing import TYPE_CHECKING, Any

from closedglobal.base.optional import require

require("constraint", "constraint")

from ..common.naming import NAMES, classes_for
from .constraints import ItemsetConstraint
from .optimization import Optimum, maximize, minimize
from .patches import take_over_preparation
from .solver import PropagatingSolver, arguments_for

__all__ = [*NAMES, "Optimum", "PropagatingSolver", "maximize", "minimize"]

globals().update(classes_for(ItemsetConstraint, __name__, takes_variables=False))
take_over_preparation(arguments_for)

if TYPE_CHECKING:

    def __getattr__(name: str) -> Any: ...
