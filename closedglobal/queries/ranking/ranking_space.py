"""The search space of a ranking: an itemset space under a score filter, searched one branch at a time."""

import cython
from cython.cimports.closedglobal.base.buffers import IntVector, ints_of
from cython.cimports.closedglobal.conditional.chosen import keep_table
from cython.cimports.closedglobal.conditional.database import Node, exclude, has_flags, item_at, support_of
from cython.cimports.closedglobal.filtering.side_constraint import SideConstraint
from cython.cimports.closedglobal.queries.ranking.ranking_space import ABSENT, ONE_OF, PRESENT, SHALLOW_SIZE
from cython.cimports.closedglobal.queries.ranking.score_filters import ScoreFilter
from cython.cimports.closedglobal.search.depth_first import Space
from cython.cimports.closedglobal.search.itemset_space import ItemsetSpace
from cython.cimports.libc.string import memcpy


class OnGrowth(SideConstraint):
    """Runs a costly side constraint only at nodes with a new cover, and at the leaves that may be recorded."""

    inner: SideConstraint | None
    max_support: int

    def filter(self, node: Node, has_grown: cython.bint) -> bool:
        is_due: cython.bint = has_grown if node.n_free else node.support <= self.max_support
        return self.inner is None or not is_due or self.inner.filter(node, has_grown)


class EachItemNarrows(SideConstraint):
    """Rules out a further item that would leave the cover as it is.

    Every generator passes, and few other patterns do. That is far cheaper than the test for generators.
    """

    def filter(self, node: Node, has_grown: cython.bint) -> bool:
        j: cython.int = 0
        while node.n_present and j < node.n_free and support_of(node, j) == node.support:
            exclude(node, j)
            j += 1
        return True


class RankingSpace(Space):
    """Records, with their scores, the patterns up to `max_support` that reach the score to beat.

    It searches the `Branch` that `roles`, `n_present` and `needs_one` describe.
    """

    def __init__(self, inner: ItemsetSpace, score: ScoreFilter, max_support: int, roles: object) -> None:
        self.inner = inner
        self.pattern_filter = inner.pattern_filter
        self.recorder = inner.recorder
        self.effort = inner.effort
        self.score = score
        self.max_support = max_support
        self.scores = IntVector()
        self.role_array = roles
        self.roles = ints_of(roles)
        if self.pattern_filter.is_downward_closed and inner.max_size <= SHALLOW_SIZE and inner.is_satisfiable:
            score.is_shallow = True
            keep_table(self.pattern_filter.node)

    def enforce_on_growth(self, slot: OnGrowth, constraint: SideConstraint) -> None:
        """Put a constraint into a slot that is one of the inner space's side constraints."""
        constraint.attach(self.pattern_filter, None, 0)
        slot.inner, slot.max_support = constraint, self.max_support

    def raise_score_to_beat(self, score: float, support: int) -> None:
        self.pattern_filter.raise_min_support(self.score.raise_score_to_beat(score, support))

    def take_scores(self) -> object:
        """The scores since the last call, each as two ints."""
        scores = self.scores.to_array()
        self.scores.size = 0
        return scores

    def open_nodes(self) -> list[tuple[list[int], list[int], bool]]:
        """What a paused search has left, deepest first: the present items, the free ones, and `must_choose_one`."""
        node: Node = self.pattern_filter.node
        nodes = [self.describe(node, -1)] if self.is_open else []
        while node.depth > self.top_depth:
            nodes.append(self.describe(node.parent, node.decision))
            node = node.parent
        return nodes

    def describe(self, node: Node, taken: cython.int) -> tuple[list[int], list[int], bool]:
        present = [node.work.present[j] for j in range(node.n_present)]
        free = [item_at(node, j) for j in range(node.n_free) if item_at(node, j) != taken]
        return present, free, self.must_choose_one(node)

    def probe(self) -> tuple[list[int], list[int], list[float]]:
        """Record only the branch's first pattern. Returns its items, those that may be added, and their promises."""
        if not self.start():
            return [], [], []
        j: cython.int
        node: Node = self.pattern_filter.node
        present, free, _ = self.describe(node, -1)
        promises = [self.score.promise(node, j) for j in range(node.n_free)]
        for j in range(node.n_free):
            exclude(node, j)
        if self.pattern_filter.apply_exclusions() and self.inner.enforce(node.depth):
            self.record()
        return present, free, promises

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
        """Include the present items, rarest first. Fails if their closure has an absent item."""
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
        if self.pattern_filter.node.support > self.max_support:
            return 0
        score: cython.double = self.score.evaluate(self.pattern_filter.node)
        if not self.score.is_enough(score, self.pattern_filter.node.support):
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
        """The position of the rarest free item with the role ONE_OF, or -1."""
        j: cython.int = self.pattern_filter.node.n_free - 1
        while j >= 0 and self.roles[item_at(self.pattern_filter.node, j)] != ONE_OF:
            j -= 1
        return j
