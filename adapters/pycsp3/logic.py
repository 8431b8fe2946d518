"""Our constraints inside If, Or, Not and the like.

PyCSP3 flattens its arguments, so `Or(ours, b)` would hold if any one part of an encoding did. Every such function
passes its operands through `manage_global_indirection`, and there the parts are joined again.
"""

import functools
from typing import Any

from pycsp3 import functions
from pycsp3.classes.nodes import Node, TypeNode
from pycsp3.tools import curser

from closedglobal.errors import InputError


class Constraints(list[Any]):
    """What `satisfy` takes. `encoding` names the one that was used."""

    def __init__(self, parts: list[Any], encoding: str, *, is_reifiable: bool) -> None:
        super().__init__(parts)
        self.encoding = encoding
        self.is_reifiable = is_reifiable
        for part in parts:
            part.closedglobal_whole = self


def keep_encodings_whole() -> None:
    as_operands = functions.manage_global_indirection

    @functools.wraps(as_operands)
    def with_wholes(*operands: Any, **options: Any) -> Any:
        given = operands[0] if len(operands) == 1 and isinstance(operands[0], tuple | list) else operands
        joined = [part for each in given for part in (each if isinstance(each, Constraints) else [each])]
        for at, operand in enumerate(joined):
            whole = _whole_of(operand)
            if len(whole) > 1 and list(map(id, joined[at : at + len(whole)])) == list(map(id, whole)):
                joined[at : at + len(whole)] = [Node.build(TypeNode.AND, *as_operands(list(whole)))]
        return as_operands(joined, **options)

    functions.manage_global_indirection = curser.manage_global_indirection = with_wholes


def _whole_of(operand: Any) -> list[Any]:
    whole = getattr(operand, "__dict__", {}).get("closedglobal_whole")
    if whole is not None and not whole.is_reifiable:
        raise InputError(
            "inside If, Or, Not and the like a pattern constraint needs encoding='table' or 'decomposition', and "
            "with max_support a support= variable"
        )
    return whole or []
