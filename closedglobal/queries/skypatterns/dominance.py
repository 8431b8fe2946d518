"""No pattern found so far dominates this one, by being at least as good on every measure and better on one.

The measures follow from four counts: the support s, the size, the greatest support m of an item, and the part p
of the support that lies in the target class. An extension whose rarest new item is the free item at position j has

    s at most that item's support here          a size of at most j + 1 more
    m no less than with that item alone         p at most what it is with that item alone

If the front dominates all such counts, and every rarer item is absent, then that item loses 1.
"""

from typing import Any

import cython
from cython.cimports.closedglobal.base.buffers import IntVector, ints_of
from cython.cimports.closedglobal.conditional.covers import Covers
from cython.cimports.closedglobal.conditional.database import Node, exclude, item_at, support_of
from cython.cimports.closedglobal.filtering.side_constraint import SideConstraint
from cython.cimports.closedglobal.queries.skypatterns.adequate import greatest_item_support
from cython.cimports.closedglobal.queries.skypatterns.dominance import POINT, Counts, Point
from cython.cimports.libc.string import memmove


def is_as_good(one: "cython.pointer[Point]", other: "cython.pointer[Point]") -> bool:
    return (
        one.support >= other.support
        and one.area >= other.area
        and one.confident * other.greatest >= other.confident * one.greatest
        and one.in_target * other.elsewhere >= other.in_target * one.elsewhere
    )


class Dominance(SideConstraint):
    """The side constraint that keeps the front so far.

    It must be the last side constraint, since each pattern that it passes joins the front. It passes only supports
    from `min_support` to `max_support`, which may change between searches.
    """

    def __init__(self, by: list[str], max_size: int, item_supports: object, covers: Covers | None) -> None:
        """For the growth rate, `covers` has the target class as its first group and the rest as its second."""
        self.by_support, self.by_area = "support" in by, "area" in by
        self.by_all_confidence = "all_confidence" in by
        self.max_size = max_size
        self.min_support = self.max_support = 0
        self.memory = item_supports
        self.item_supports = ints_of(item_supports)
        self.covers = covers
        self.front = IntVector()
        self.admitted = IntVector()
        self.effort = 0

    def take_admitted(self, count: cython.int) -> Any:
        """The four counts of each of the next patterns that it passed, in one flat array.

        The search may have paused between passing a pattern and recording it, so one can be left for later.
        """
        counts = self.admitted.to_array()
        self.admitted.size -= 4 * count
        memmove(self.admitted.data, self.admitted.data + 4 * count, self.admitted.size * cython.sizeof(cython.int))
        return counts[: 4 * count]

    def is_undominated(self, support: int, size: int, greatest_item_support: int, in_target: int) -> bool:
        is_dominated: cython.bint = self.is_dominated(
            self.point_of(Counts(support, size, greatest_item_support, in_target))
        )
        self.effort = 0
        return not is_dominated

    def filter(self, node: Node, has_grown: cython.bint) -> bool:
        greatest: cython.int = greatest_item_support(node, self.item_supports)
        j: cython.int
        holds: cython.bint = True
        for j in range(node.n_free - 1, -1, -1):
            best: Counts = Counts(
                min(support_of(node, j), self.max_support),
                min(node.n_present + j + 1, self.max_size),
                max(greatest, self.item_supports[item_at(node, j)]),
                self.count_in_target(node, item_at(node, j)),
            )
            if best.support >= self.min_support and self.is_promising(best, self.min_support):
                break
            exclude(node, j)
        if node.n_free == 0:
            holds = self.min_support <= node.support <= self.max_support and self.admit(
                Counts(node.support, node.n_present, greatest, self.count_in_target(node, -1))
            )
        node.work.effort += self.effort + node.n_present
        self.effort = 0
        return holds

    def count_in_target(self, node: Node, item: cython.int) -> int:
        """With the item added, unless it is -1."""
        by_class: cython.int[2] = [0, 0]
        if self.covers is not None:
            self.covers.follow(node)
            self.covers.count_groups(node, item, by_class)
        return by_class[0]

    def point_of(self, counts: Counts) -> Point:
        """The growth leaves out the sizes of the classes, which scale all patterns alike."""
        support: cython.longlong = counts.support
        in_target: cython.longlong = min(counts.in_target, support)
        return Point(
            support * self.by_support,
            support * counts.size * self.by_area,
            support * self.by_all_confidence,
            counts.greatest_item_support,
            in_target,
            support - in_target,
        )

    def is_promising(self, best: Counts, least_support: cython.int) -> bool:
        """Whether a support from least_support up to the best could escape the front.

        The growth rate is greatest at the least support and the other measures at the best, so the range is halved
        until the front dominates each part.
        """
        point: Point = self.point_of(best)
        point.in_target = min(best.in_target, least_support)
        point.elsewhere = least_support - point.in_target
        if self.is_dominated(point):
            return False
        if least_support == best.support or best.in_target == 0 or best.in_target >= best.support:
            return True
        lower: Counts = best
        lower.support = (least_support + best.support) // 2
        return self.is_promising(best, lower.support + 1) or self.is_promising(lower, least_support)

    def is_dominated(self, point: Point) -> bool:
        """A point that dominates moves forward, since the next question will be much like this one."""
        front: cython.pointer[Point] = cython.cast(cython.pointer[Point], self.front.data)
        i: cython.Py_ssize_t
        for i in range(self.front.size // POINT):
            self.effort += 8
            if is_as_good(front + i, cython.address(point)) and not is_as_good(cython.address(point), front + i):
                front[i], front[i // 2] = front[i // 2], front[i]
                return True
        return False

    def admit(self, counts: Counts) -> bool:
        """The front holds each undominated point once."""
        point: Point = self.point_of(counts)
        if self.is_dominated(point):
            return False
        self.front.reserve(POINT)
        front: cython.pointer[Point] = cython.cast(cython.pointer[Point], self.front.data)
        i: cython.Py_ssize_t
        n_kept: cython.Py_ssize_t = 0
        for i in range(self.front.size // POINT):
            front[n_kept] = front[i]
            n_kept += not is_as_good(cython.address(point), front + i)
        front[n_kept] = point
        self.front.size = (n_kept + 1) * POINT
        self.admitted.push(counts.support)
        self.admitted.push(counts.size)
        self.admitted.push(counts.greatest_item_support)
        self.admitted.push(counts.in_target)
        return True
