"""Rules that read the nodes of other rules, and so need no conditional database of their own."""

import cython
from cython.cimports.closedglobal.conditional.database import Node
from cython.cimports.closedglobal.filtering.bounds import Bounds
from cython.cimports.closedglobal.filtering.pattern_filter import PatternFilter


class SideConstraint:
    """It selects among patterns: an item that it rules out is absent like any other.

    Each is one of a chain, since compiled code cannot walk a Python list without the GIL.
    """

    following: "SideConstraint | None"

    def attach(self, pattern_filter: PatternFilter, bounds: Bounds, first: cython.int) -> int:
        """Join an engine. In its `bounds`, item i is variable i and this constraint's own begin at `first`."""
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
