"""The pattern constraints for PyCSP3's `satisfy`, and a `solve` that runs their rules inside ACE.

Importing this module imports PyCSP3, which reads `sys.argv` and writes the model at exit.
"""

from typing import TYPE_CHECKING, Any

from closedglobal.base.optional import require
from closedglobal.constraints.catalogue import CONSTRAINTS

require("pycsp3", "pycsp3")

from .constraints import decode, function_for
from .logic import keep_encodings_whole
from .solving import solve, take_over_propagators

__all__ = [*CONSTRAINTS, "decode", "solve"]

globals().update({name: function_for(described, __name__) for name, described in CONSTRAINTS.items()})
take_over_propagators()
keep_encodings_whole()

if TYPE_CHECKING:

    def __getattr__(name: str) -> Any: ...
