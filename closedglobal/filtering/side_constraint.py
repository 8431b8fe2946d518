"""The base class of every filter that is not that of a kind of pattern."""

import cython
from cython.cimports.closedglobal.conditional.database import Node
from cython.cimports.closedglobal.filtering.bounds import Bounds
from cython.cimports.closedglobal.filtering.pattern_filter import PatternFilter


class SideConstraint:
    """A filter that owns no nodes. It reads those of a pattern filter, or the bounds of an engine's variables.

    It only selects among patterns: an item that it removes is absent like any other. Side constraints are chained by
    `following`, since compiled code cannot walk a Python list without the GIL.
    """

    following: "SideConstraint | None"

    def attach(self, pattern_filter: PatternFilter, bounds: Bounds, first: cython.int) -> int:
        """Join an engine. In its `bounds` the item variables come first, and this constraint's own begin at `first`."""
        return 0

    def filter(self, node: Node, has_grown: cython.bint) -> bool:
        """Flag the items to `exclude`, narrow any bounds, or fail. It is called again if an item was fixed.

        has_grown is whether items became present since the last call.
        """
        raise NotImplementedError

    def filter_all(self, node: Node, has_grown: cython.bint) -> bool:
        if not self.filter(node, has_grown):
            return False
        return self.following is None or self.following.filter_all(node, has_grown)
