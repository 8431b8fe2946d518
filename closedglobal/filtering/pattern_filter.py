"""The base class of the filters of the kinds of pattern."""

import cython
from cython.cimports.closedglobal.conditional.database import ConditionalDatabase, Node, commit, reopen, restrict
from cython.cimports.libc.limits import INT_MAX


class PatternFilter:
    """The filter of one kind of pattern. It owns a stack of nodes, and keeps the top one, `node`, fully filtered.

    A method that fixes items returns False if the constraint fails. A subclass implements `filter_cover`, and
    `filter_absent` if absent items matter to it.
    """

    node: Node
    min_support: int
    is_downward_closed: bool  # whether every subset of a solution is one

    def __init__(self, database: ConditionalDatabase, min_support: int) -> None:
        self.database = database
        self.min_support = min_support
        self.propagations = 0

    def start(self) -> bool:
        """Filter the empty assignment."""
        self.propagations += 1
        self.node = self.database.root(self.min_support)
        return self.filter_cover(self.node)

    def include_item(self, j: cython.int) -> bool:
        """Fix the free item at position j to 1."""
        self.propagations += 1
        self.node = restrict(self.node, j, self.min_support)
        return self.filter_cover(self.node)

    def include_last_item(self, j: cython.int) -> bool:
        """As `include_item`, for a caller that will exclude all other items. That can save counting their supports."""
        if not self.is_downward_closed:
            return self.include_item(j)
        self.propagations += 1
        self.node = restrict(self.node, j, INT_MAX)
        return self.filter_cover(self.node)

    def apply_exclusions(self) -> bool:
        """Fix to 0 the free items that were flagged with `exclude`."""
        end: cython.int = self.node.n_free
        self.propagations += 1
        commit(self.node)
        return self.filter_absent(self.node, end)

    def ascend(self, depth: cython.int) -> None:
        """Return to the ancestor at this depth, as it was left."""
        while self.node.depth > depth:
            self.node = self.node.parent

    def rewind(self, depth: cython.int, n_free: cython.int) -> int:
        """Return to the ancestor at this depth, as it was when it had n_free free items."""
        self.ascend(depth)
        return reopen(self.node, n_free)

    def raise_min_support(self, min_support: cython.int) -> None:
        """Learn that no solution of a lower support is wanted. It takes effect from the next node on."""
        self.min_support = max(self.min_support, min_support)

    def filter_cover(self, node: Node) -> bool:
        """Filter a node whose cover is new, and call `settle` on it."""
        raise NotImplementedError

    def filter_absent(self, node: Node, end: cython.int) -> bool:
        """Filter after the items at positions n_free to end - 1 became absent."""
        return True

    def is_entailed(self) -> bool:
        """Whether it is known that every way to fix the free items is a solution."""
        return False
