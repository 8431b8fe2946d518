"""An itemset space under an objective whose floor rises as the search goes on."""

import cython
import numpy as np
from cython.cimports.closedglobal.base.buffers import IntVector, doubles_of, ints_of
from cython.cimports.closedglobal.conditional.database import Node, exclude, has_flags, item_at
from cython.cimports.closedglobal.filtering.side_constraint import SideConstraint
from cython.cimports.closedglobal.queries.ranking.objectives import Objective
from cython.cimports.closedglobal.queries.ranking.ranking_space import ABSENT, FREE, ONE_OF, PRESENT
from cython.cimports.closedglobal.search.depth_first import Space
from cython.cimports.closedglobal.search.itemset_space import ItemsetSpace
from cython.cimports.libc.string import memcpy

from closedglobal.queries.ranking.branch import Branch
from closedglobal.queries.ranking.leaders import Floor, Scores
from closedglobal.search.batch import Batch
from closedglobal.search.query import Query


class OnGrowth(SideConstraint):
    """Spares a costly side constraint the nodes whose cover it has seen, unless they are leaves within max_support."""

    inner: SideConstraint | None
    max_support: int

    def filter(self, node: Node, has_grown: cython.bint) -> bool:
        is_due: cython.bint = has_grown if node.n_free else node.support <= self.max_support
        return self.inner is None or not is_due or self.inner.filter(node, has_grown)


class RankingSpace(Space):
    """Searches the branch that it was last aimed at. Patterns above `max_support` are passed over."""

    def __init__(self, query: Query, objective: Objective, overlap: SideConstraint | None, max_support: int) -> None:
        last: OnGrowth = OnGrowth()
        sides: list[SideConstraint] = [objective] if objective.needs_filtering else []
        inner: ItemsetSpace = query.space(keeps_patterns=True, extra=sides if overlap is None else [*sides, last])
        self.inner = inner
        self.pattern_filter = inner.pattern_filter
        self.effort = inner.effort
        self.objective = objective
        self.max_support = max_support
        self.scores = IntVector()
        self.role_array = np.full(query.transactions.n_items, FREE, np.int32)
        self.roles = ints_of(self.role_array)
        if overlap is not None:
            overlap.attach(self.pattern_filter, None, 0)
            last.inner, last.max_support = overlap, max_support

    def raise_floor(self, floor: Floor) -> None:
        self.pattern_filter.raise_min_support(self.objective.raise_floor(*floor))

    def aim(self, branch: Branch) -> None:
        self.role_array.fill(FREE if branch.free is None else ABSENT)
        self.role_array[branch.free or []] = FREE
        self.role_array[branch.one_of or []] = ONE_OF
        self.role_array[branch.present] = PRESENT
        self.n_present = len(branch.present)
        self.needs_one = bool(branch.one_of)

    def take(self) -> tuple[Batch, Scores]:
        """All that was recorded since the last call."""
        scores = self.scores.to_array().view(np.float64)
        self.scores.size = 0
        batch = self.inner.recorder.take()
        return batch, scores[: batch.count]  # an interrupted step may have left a score without its pattern

    def hand_over(self) -> list[Branch]:
        """What a paused search has not explored. The largest part comes last."""
        node: Node = self.pattern_filter.node
        rest = [self.branch_at(node, -1)] if self.is_open else []
        while node.depth > self.top_depth:
            rest.append(self.branch_at(node.parent, node.decision))
            node = node.parent
        return [branch for branch in rest if branch is not None]

    def branch_at(self, node: Node, taken: cython.int) -> Branch | None:
        present = [node.work.present[j] for j in range(node.n_present)]
        free = [item_at(node, j) for j in range(node.n_free) if item_at(node, j) != taken]
        if not self.must_choose_one(node):
            return Branch(present, free)
        one_of = [item for item in free if self.roles[item] == ONE_OF]
        return Branch(present, [item for item in free if self.roles[item] != ONE_OF], one_of) if one_of else None

    def probe(self, items: list[int]) -> tuple[frozenset[int], list[int], Scores]:
        """Record the closure of the items if it is a solution. Returns it with the items that may be added to it, and
        the score that each promises. The closure is empty if it fails."""
        self.aim(Branch(items))
        if not self.start():
            return frozenset(), [], np.empty(0)
        j: cython.int
        node: Node = self.pattern_filter.node
        closure = frozenset([node.work.present[j] for j in range(node.n_present)])
        free = [item_at(node, j) for j in range(node.n_free)]
        promises = np.empty(node.n_free)
        promise: cython.p_double = doubles_of(promises)
        for j in range(node.n_free):
            promise[j] = self.objective.promise(node, j)
            exclude(node, j)
        if self.pattern_filter.apply_exclusions() and self.inner.enforce(node.depth):
            self.record()
        return closure, free, promises

    def start(self) -> bool:
        j: cython.int
        self.is_open = False
        if not (self.inner.start() and self.include_present()):
            return False
        node: Node = self.pattern_filter.node
        self.top_depth = node.depth
        for j in range(node.n_free):
            if self.roles[item_at(node, j)] == ABSENT:
                exclude(node, j)
        self.is_open = (
            (not has_flags(node) or self.pattern_filter.apply_exclusions())
            and self.inner.enforce(-1)
            and (not self.needs_one or self.rarest_one() >= 0)
        )
        return self.is_open

    def include_present(self) -> bool:
        """Rarest first. Fails if their closure has an absent item."""
        j: cython.int = self.pattern_filter.node.n_free - 1
        n_met: cython.int = 0
        while j >= 0:
            if self.roles[item_at(self.pattern_filter.node, j)] == PRESENT:
                if not self.pattern_filter.include_item(j):
                    return False
                j = self.pattern_filter.node.n_free
            j -= 1
        for j in range(self.pattern_filter.node.n_present):
            if self.roles[self.pattern_filter.node.work.present[j]] == ABSENT:
                return False
            n_met += self.roles[self.pattern_filter.node.work.present[j]] == PRESENT
        return n_met == self.n_present

    def is_solved(self) -> bool:
        return self.pattern_filter.node.n_free == 0

    def record(self) -> int:
        self.is_open = False
        score: cython.double = self.objective.evaluate(self.pattern_filter.node)
        if self.pattern_filter.node.support > self.max_support or not self.objective.beats_floor(
            score, self.pattern_filter.node.support
        ):
            return 0
        self.scores.reserve(2)
        memcpy(self.scores.data + self.scores.size, cython.address(score), cython.sizeof(cython.double))
        self.scores.size += 2
        return self.inner.record()

    def accept(self) -> bool:
        if self.must_choose_one(self.pattern_filter.node):
            self.is_open = self.pattern_filter.include_item(self.rarest_one()) and self.inner.enforce(self.top_depth)
        else:
            self.is_open = self.inner.accept()
        return self.is_open

    def backtrack(self) -> int:
        if self.must_choose_one(self.pattern_filter.node.parent):
            self.pattern_filter.ascend(self.top_depth)
            return 0
        return self.inner.backtrack()

    def reject(self) -> bool:
        if self.must_choose_one(self.pattern_filter.node):
            exclude(self.pattern_filter.node, self.rarest_one())
            self.is_open = (
                self.pattern_filter.apply_exclusions() and self.inner.enforce(self.top_depth) and self.rarest_one() >= 0
            )
        else:
            self.is_open = self.inner.reject()
        return self.is_open

    def count_propagations(self) -> int:
        return self.pattern_filter.propagations

    def must_choose_one(self, node: Node) -> bool:
        return self.needs_one and node.depth == self.top_depth

    def rarest_one(self) -> int:
        """The position of the rarest free item of `one_of`, or -1."""
        j: cython.int = self.pattern_filter.node.n_free - 1
        while j >= 0 and self.roles[item_at(self.pattern_filter.node, j)] != ONE_OF:
            j -= 1
        return j
