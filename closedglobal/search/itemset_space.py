"""The search space of one pattern constraint with its side constraints. It runs without the GIL."""

from collections.abc import Sequence

import cython
from cython.cimports.closedglobal.base.buffers import IntVector
from cython.cimports.closedglobal.conditional.database import Node, exclude, has_flags, support_of
from cython.cimports.closedglobal.filtering.pattern_filter import PatternFilter
from cython.cimports.closedglobal.filtering.side_constraint import SideConstraint
from cython.cimports.closedglobal.propagation.engine import Engine
from cython.cimports.closedglobal.search.depth_first import Space
from cython.cimports.closedglobal.search.itemset_space import MOST_MISSES, WIDE_NODE
from cython.cimports.closedglobal.search.recorder import Recorder
from cython.cimports.closedglobal.search.selectors import Selector
from cython.cimports.libc.limits import INT_MAX


def next_choice(node: Node) -> int:
    """The position of the item to branch on. Mostly it is the rarest, whose subtree is the smallest.

    But where items far outnumber transactions, the commonest may contain a good share of them. Its exclusion then
    removes those by rule 3, where each would otherwise cost a pass over all.
    """
    if node.n_free <= WIDE_NODE or node.n_free < 2 * node.support:
        return node.n_free - 1
    if node.table.is_sparse or not node.work.may_omit_subsets:
        return node.n_free - 1
    commonest: cython.longlong = support_of(node, 0)
    misses: cython.longlong = support_of(node, node.n_free // 2) * (node.support - commonest)
    return 0 if misses <= MOST_MISSES * commonest else node.n_free - 1


class ItemsetSpace(Space):
    """A choice includes one free item. Solutions go to the `recorder`."""

    def __init__(
        self,
        pattern_filter: PatternFilter,
        recorder: Recorder,
        require: list[int],
        forbid: list[int],
        side_constraints: Sequence[SideConstraint],
        max_size: int = INT_MAX,
    ) -> None:
        """max_size repeats a bound that one of the side constraints enforces."""
        self.pattern_filter = pattern_filter
        self.max_size = max_size
        pattern_filter.database.work.heeds_signals = True
        self.recorder = recorder
        self.effort = cython.address(pattern_filter.database.work.effort)
        self.depths = IntVector()
        self.constraints = None
        self.counts_in_bulk = not recorder.keeps_patterns
        constraint: SideConstraint
        for constraint in reversed(side_constraints):
            constraint.following = self.constraints
            self.constraints = constraint
            self.counts_in_bulk &= isinstance(constraint, Selector)
        if require or forbid:
            self.is_satisfiable = Engine(pattern_filter).filter(require, forbid) is not None
        else:  # an engine would make a variable for each item, however rare
            with cython.nogil:
                self.is_satisfiable = pattern_filter.start()
        self.is_satisfiable = self.is_satisfiable and self.enforce(-1)
        self.root_depth = pattern_filter.node.depth
        self.root_free = pattern_filter.node.n_free
        self.root_propagations = pattern_filter.propagations
        pattern_filter.propagations = 0

    def count_choices(self) -> int:
        """An upper bound on the choices left in the current state."""
        return self.pattern_filter.node.n_free

    def start(self) -> bool:
        self.pattern_filter.propagations += self.root_propagations
        if self.is_satisfiable:
            self.depths.size = 0
            self.pattern_filter.rewind(self.root_depth, self.root_free)
        return self.is_satisfiable

    def is_solved(self) -> bool:
        node: Node = self.pattern_filter.node
        if node.n_free == 0 or not self.counts_in_bulk:
            return node.n_free == 0
        # With room for one more item, each way to go on is a single step, and every step leads to a solution.
        if not (
            (self.pattern_filter.is_downward_closed and node.n_present + 1 == self.max_size)
            or self.pattern_filter.is_entailed()
        ):
            return False
        return self.constraints is None or cython.cast(Selector, self.constraints).all_are_entailed(node)

    def record(self) -> int:
        return self.recorder.record(self.pattern_filter.node)

    def accept(self) -> bool:
        node: Node = self.pattern_filter.node
        self.depths.push(node.depth)
        if node.n_present + 1 == self.max_size:
            return self.pattern_filter.include_last_item(next_choice(node)) and (
                self.constraints is None or self.enforce(node.depth)
            )
        return self.pattern_filter.include_item(next_choice(node)) and (
            self.constraints is None or self.enforce(node.depth)
        )

    def backtrack(self) -> int:
        self.depths.size -= 1
        self.pattern_filter.ascend(self.depths.data[self.depths.size])
        return 0

    def reject(self) -> bool:
        node: Node = self.pattern_filter.node
        exclude(node, next_choice(node))
        return self.pattern_filter.apply_exclusions() and (self.constraints is None or self.enforce(node.depth))

    def count_propagations(self) -> int:
        return self.pattern_filter.propagations

    def enforce(self, known_depth: cython.int) -> bool:
        """Alternate the side constraints, which last saw a node at known_depth, with the pattern's filter."""
        if self.constraints is None:
            return True
        while self.constraints.filter_all(self.pattern_filter.node, self.pattern_filter.node.depth != known_depth):
            if not has_flags(self.pattern_filter.node):
                return True
            known_depth = self.pattern_filter.node.depth
            if not self.pattern_filter.apply_exclusions():
                break
        return False
