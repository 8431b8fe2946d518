"""Two ways to enumerate antecedents. The filter of the union, antecedent plus consequent, follows along."""

import cython
import numpy as np
from cython.cimports.closedglobal.base.buffers import IntVector, ints_of
from cython.cimports.closedglobal.conditional.database import Node, item_at, support_of
from cython.cimports.closedglobal.filtering.pattern_filter import PatternFilter
from cython.cimports.closedglobal.search.itemset_space import ItemsetSpace


class Antecedents:
    """Base class of the enumerations, with the moves of a `Space`.

    After `accept`, the caller adds the accepted item to the union, and then calls `follow`.
    """

    unions: PatternFilter
    node: Node  # its present items are the antecedent
    n_free: int  # at least the choices left, and 0 once the antecedent is fixed
    item: int  # the latest to be accepted
    support: int  # with that item

    def start(self) -> bool:
        raise NotImplementedError

    def accept(self, min_support: cython.int) -> bool:
        raise NotImplementedError

    def follow(self) -> bool:
        return True

    def backtrack(self) -> int:
        """Undo the last `accept`. The caller has already undone it in the union."""
        raise NotImplementedError

    def reject(self) -> bool:
        raise NotImplementedError


class OwnAntecedents(Antecedents):
    """Enumerates the solutions of any pattern constraint, on a conditional database of their own."""

    def __init__(self, unions: PatternFilter, space: ItemsetSpace) -> None:
        self.unions = unions
        self.space = space

    def start(self) -> bool:
        return self.space.start() and self.look()

    def accept(self, min_support: cython.int) -> bool:
        effort: cython.longlong = self.space.effort[0]
        propagations: cython.longlong = self.space.pattern_filter.propagations
        self.space.pattern_filter.raise_min_support(min_support)
        holds: cython.bint = self.space.accept()
        self.unions.database.work.effort += self.space.effort[0] - effort
        self.unions.propagations += self.space.pattern_filter.propagations - propagations
        self.item = self.space.pattern_filter.node.decision
        return holds and self.look()

    def backtrack(self) -> int:
        self.space.backtrack()
        return self.look()

    def reject(self) -> bool:
        return self.space.reject() and self.look()

    def look(self) -> bool:
        self.node = self.space.pattern_filter.node
        self.n_free = self.node.n_free
        self.support = self.node.support
        return True


class SharedAntecedents(Antecedents):
    """Enumerates frequent patterns on the union's own conditional database, if the union is just frequent too.

    A rejected item is only marked, since the consequent may still take it. The next choice is at n_free - 1.
    """

    def __init__(self, unions: PatternFilter, n_items: int, forbid: list[int], min_size: int, max_size: int) -> None:
        self.unions = unions
        self.min_size = min_size
        self.max_size = max_size
        self.memory = np.zeros(n_items, np.int32)
        self.memory[forbid] = True
        self.is_absent = ints_of(self.memory)
        self.rejected = IntVector()
        self.frames = IntVector()

    def start(self) -> bool:
        self.frames.size = 0
        self.restore(0)
        return self.follow()

    def accept(self, min_support: cython.int) -> bool:
        self.frames.push(self.n_free)
        self.frames.push(self.rejected.size)
        self.item = item_at(self.node, self.n_free - 1)
        self.support = support_of(self.node, self.n_free - 1)
        self.skip_absent(self.n_free - 1 if self.node.n_present + 1 < self.max_size else 0)
        return self.support >= min_support

    def follow(self) -> bool:
        self.node = self.unions.node
        return self.skip_absent(self.node.n_free if self.node.n_present < self.max_size else 0)

    def backtrack(self) -> int:
        self.frames.size -= 2
        self.node = self.unions.node
        self.n_free = self.frames.data[self.frames.size]
        self.restore(self.frames.data[self.frames.size + 1])
        return 0

    def reject(self) -> bool:
        item: cython.int = item_at(self.node, self.n_free - 1)
        self.is_absent[item] = True
        self.rejected.push(item)
        return self.skip_absent(self.n_free - 1)

    def skip_absent(self, end: cython.int) -> bool:
        """Find the next choice before this position. Fails if the antecedent must stay too small."""
        while end > 0 and self.is_absent[item_at(self.node, end - 1)]:
            end -= 1
        self.n_free = end
        return self.node.n_present + end >= self.min_size

    def restore(self, n_rejected: cython.Py_ssize_t) -> None:
        while self.rejected.size > n_rejected:
            self.rejected.size -= 1
            self.is_absent[self.rejected.data[self.rejected.size]] = False
