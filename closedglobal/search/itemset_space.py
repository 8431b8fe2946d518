"""The search space of one pattern constraint with its side constraints. It runs without the GIL."""

from collections.abc import Sequence

import cython
from cython.cimports.closedglobal.common.buffers import IntVector
from cython.cimports.closedglobal.conditional.database import exclude, has_flags
from cython.cimports.closedglobal.rules.base import Rules
from cython.cimports.closedglobal.rules.side import SideConstraint
from cython.cimports.closedglobal.search.depth_first import Space
from cython.cimports.closedglobal.search.recorder import Recorder
from cython.cimports.closedglobal.search.trail import Trail


class ItemsetSpace(Space):
    """The next choice is always to include the free item of least support: its subtree is the smallest."""

    def __init__(
        self,
        rules: Rules,
        recorder: Recorder,
        require: list[int],
        forbid: list[int],
        side_constraints: Sequence[SideConstraint],
    ) -> None:
        self.rules = rules
        self.recorder = recorder
        self.effort = cython.address(rules.database.work.effort)
        self.depths = IntVector()
        self.side = None
        side: SideConstraint
        for side in reversed(side_constraints):
            side.following = self.side
            self.side = side
        self.counts_in_bulk = self.side is None and not recorder.keeps_patterns
        trail: Trail = Trail(rules)
        self.is_satisfiable = trail.filter(require, forbid) is not None and self.enforce(-1)
        self.root_depth = rules.node.depth
        self.root_free = rules.node.n_free
        self.root_propagations = rules.propagations
        rules.propagations = 0

    def raise_min_support(self, min_support: int) -> None:
        self.rules.raise_min_support(min_support)

    def count_choices(self) -> int:
        """An upper bound on the choices left in the current state."""
        return self.rules.node.n_free

    def start(self) -> bool:
        self.rules.propagations += self.root_propagations
        if self.is_satisfiable:
            self.depths.size = 0
            self.rules.rewind(self.root_depth, self.root_free)
        return self.is_satisfiable

    def is_solved(self) -> bool:
        return self.rules.node.n_free == 0 or (self.counts_in_bulk and self.rules.is_entailed())

    def record(self) -> int:
        return self.recorder.record(self.rules.node)

    def accept(self) -> bool:
        depth: cython.int = self.rules.node.depth
        self.depths.push(depth)
        return self.rules.include_item(self.rules.node.n_free - 1) and self.enforce(depth)

    def backtrack(self) -> int:
        self.depths.size -= 1
        self.rules.ascend(self.depths.data[self.depths.size])
        return 0

    def reject(self) -> bool:
        depth: cython.int = self.rules.node.depth
        exclude(self.rules.node, self.rules.node.n_free - 1)
        return self.rules.apply_exclusions() and self.enforce(depth)

    def count_propagations(self) -> int:
        return self.rules.propagations

    def enforce(self, known_depth: cython.int) -> bool:
        """Alternate the side constraints, which last saw a node at known_depth, with the rules."""
        if self.side is None:
            return True
        while self.side.filter_all(self.rules.node, self.rules.node.depth != known_depth):
            if not has_flags(self.rules.node):
                return True
            known_depth = self.rules.node.depth
            if not self.rules.apply_exclusions():
                break
        return False
