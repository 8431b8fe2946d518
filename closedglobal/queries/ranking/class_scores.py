"""The scores that set a pattern against classes, with the four-support bound.

Nijssen, Guns and De Raedt, KDD 2009. In each class an extension covers no more than the present items do, and no
less than the core: the transactions with all present and free items. The scores are convex in these supports, so no
extension beats the best corner of that box. A free item loses 1 if its own box has no corner that reaches the floor.
Each such loss can enlarge the core, so this is repeated.

With x_c the support in class c and s their sum, both scores exceed a target iff

    the sum of gain(x_c) over the classes, plus margin(s), is positive

where gain is convex and margin concave. With many classes there are too many corners to try, and each gain is
replaced by its chord. The best point is then found as in a fractional knapsack.
"""

from bisect import bisect_left
from functools import partial

import cython
import numpy as np
from cython.cimports.closedglobal.base.buffers import doubles_of, ints_of
from cython.cimports.closedglobal.conditional.covers import Covers
from cython.cimports.closedglobal.conditional.database import Node, exclude, item_at, spend
from cython.cimports.closedglobal.queries.ranking.class_scores import MOST_CLASSES_FOR_CORNERS, TABULATED_COUNTS, Step
from cython.cimports.closedglobal.queries.ranking.objectives import Objective
from cython.cimports.libc.math import INFINITY, exp2, log2, nextafter, rint
from numpy.typing import NDArray

from closedglobal.base.transactions import Transactions


def gather(
    steps: "cython.pointer[Step]", n_steps: cython.int, slope: cython.double, total: "cython.pointer[Step]"
) -> int:
    """Move the steps of at least this slope to the front, add them up, and return their number."""
    i: cython.int
    count: cython.int = 0
    total.gain = total.support = 0
    for i in range(n_steps):
        if steps[i].slope >= slope:
            total.gain += steps[i].gain
            total.support += steps[i].support
            steps[i], steps[count] = steps[count], steps[i]
            count += 1
    return count


class ClassScore(Objective):
    """A sum over the cells of the table of (covered or not) by class."""

    def __init__(self, transactions: Transactions, classes: NDArray[np.int32]) -> None:
        Objective.__init__(self)
        sizes = np.bincount(classes, minlength=1).astype(np.int32)
        self.covers = Covers(transactions, classes)
        self.memory = [sizes, np.zeros((2, len(sizes)), np.int32), np.zeros((len(sizes), 3))]
        self.n_classes = len(sizes)
        self.smallest_class = int(sizes.argmin())
        self.total = len(classes)
        self.target = -1.0
        self.class_sizes = ints_of(sizes)
        self.counts = ints_of(self.memory[1])
        self.core = self.counts + self.n_classes
        self.steps = cython.cast(cython.pointer[Step], doubles_of(self.memory[2]))

    def raise_floor(self, score: float, support: int) -> int:
        # A little lower, since a score is rounded before it is compared.
        self.target = max(self.target, score - 1e-9 - 1e-12 * score)
        return Objective.raise_floor(self, score, support)

    def least_support(self) -> int:
        """Up to the size of the smallest class, a support scores best when it lies within that class."""
        if self.floor >= self.best_possible():
            return self.floor_support
        sizes = range(self.class_sizes[self.smallest_class])
        return bisect_left(sizes, self.floor, key=partial(self.pure_score, self.smallest_class))

    def best_possible(self) -> float:
        raise NotImplementedError

    def pure_score(self, only_class: int, support: int) -> float:
        c: cython.int
        for c in range(self.n_classes):
            self.counts[c] = support if c == only_class else 0
        return self.score_of(self.counts)

    def evaluate(self, node: Node) -> float:
        return self.score_with(node, -1)

    def promise(self, node: Node, j: cython.int) -> float:
        return self.score_with(node, item_at(node, j))

    def score_with(self, node: Node, item: cython.int) -> float:
        self.covers.follow(node)
        self.covers.count_groups(node, item, self.counts)
        spend(node.work, 64 * cython.cast(cython.longlong, self.n_classes))
        return self.score_of(self.counts)

    def filter_by_bound(self, node: Node, has_grown: cython.bint) -> bool:
        if self.target <= 0:
            return True
        j: cython.int
        self.covers.follow(node)
        has_core: cython.bint = self.covers.choose_core(node) > 0
        if not (has_grown or has_core):
            return True
        self.covers.count_chosen_groups(self.core)
        if not self.is_promising(node, -1):
            return False
        for j in range(node.n_free):
            if not self.is_promising(node, item_at(node, j)):
                exclude(node, j)
        return True

    def is_promising(self, node: Node, item: cython.int) -> bool:
        """Whether some extension of the present items and `item` (-1 for none) could reach the floor."""
        c: cython.int
        n_steps: cython.int = 0
        gain: cython.double = 0
        support: cython.longlong = 0
        self.covers.count_groups(node, item, self.counts)
        spend(node.work, 16 * cython.cast(cython.longlong, self.n_classes) + 32)
        for c in range(self.n_classes):
            least_gain: cython.double = self.gain(self.core[c], self.class_sizes[c]) if self.core[c] else 0
            gain += least_gain
            support += self.core[c]
            if self.counts[c] > self.core[c]:
                self.steps[n_steps].gain = self.gain(self.counts[c], self.class_sizes[c]) - least_gain
                self.steps[n_steps].support = self.counts[c] - self.core[c]
                n_steps += 1
        if n_steps <= MOST_CLASSES_FOR_CORNERS:
            return self.has_good_corner(gain, support, n_steps)
        for c in range(n_steps):
            self.steps[c].slope = self.steps[c].gain / self.steps[c].support
        return self.has_good_blend(gain, support, n_steps)

    def has_good_corner(self, gain: cython.double, support: cython.longlong, n_steps: cython.int) -> bool:
        if not n_steps:
            return self.is_good(gain, support)
        step: Step = self.steps[n_steps - 1]
        return self.has_good_corner(gain, support, n_steps - 1) or self.has_good_corner(
            gain + step.gain, support + step.support, n_steps - 1
        )

    def has_good_blend(self, gain: cython.double, support: cython.longlong, n_steps: cython.int) -> bool:
        """The steepest steps are taken, and those of one slope in part. That slope is found as in quickselect."""
        steps: cython.pointer[Step] = self.steps
        steeper: Step = Step(0, 0, 0)
        tried: Step = Step(0, 0, 0)
        while n_steps:
            slope: cython.double = steps[n_steps // 2].slope
            n_steeper: cython.int = gather(steps, n_steps, nextafter(slope, INFINITY), cython.address(steeper))
            part: cython.double = self.peak(slope) - support - steeper.support
            if part <= 0:
                n_steps = n_steeper
                continue
            n_taken: cython.int = n_steeper + gather(
                steps + n_steeper, n_steps - n_steeper, slope, cython.address(tried)
            )
            gain += steeper.gain
            support += steeper.support
            if part < tried.support:
                whole: cython.int = cython.cast(cython.int, part)
                gain += whole * slope
                return self.is_good(gain, support + whole) or self.is_good(gain + slope, support + whole + 1)
            gain += tried.gain
            support += tried.support
            steps += n_taken
            n_steps -= n_taken
        return self.is_good(gain, support)

    def is_good(self, gain: cython.double, support: cython.longlong) -> bool:
        """Rounding errors count in favour."""
        return gain + self.margin(support) > -1e-12 * support

    def score_of(self, counts: cython.p_int) -> float:
        """Rounded to nine decimals, so that scores that are equal on paper tie."""
        c: cython.int
        share: cython.double = 0
        score: cython.double = 0
        for c in range(self.n_classes):
            share += counts[c]
        if share == 0 or share == self.total:
            return 0
        share /= self.total
        for c in range(self.n_classes):
            score += self.term(counts[c], self.class_sizes[c] * share)
            score += self.term(self.class_sizes[c] - counts[c], self.class_sizes[c] * (1 - share))
        return rint(max(score, 0.0) * 1e9) / 1e9

    def term(self, observed: cython.double, expected: cython.double) -> float:
        return 0

    def gain(self, count: cython.int, class_size: cython.int) -> float:
        """It is 0 at 0."""
        return 0

    def margin(self, support: cython.int) -> float:
        return 0

    def peak(self, slope: cython.double) -> float:
        """The support s that maximises slope * s + margin(s)."""
        return 0


class ChiSquared(ClassScore):
    """Pearson's statistic, without continuity correction."""

    def best_possible(self) -> float:
        return self.total if self.n_classes > 1 else 0

    def term(self, observed: cython.double, expected: cython.double) -> float:
        return (observed - expected) * (observed - expected) / expected

    def gain(self, count: cython.int, class_size: cython.int) -> float:
        return 1.0 * count * count / class_size

    def margin(self, support: cython.int) -> float:
        share: cython.double = 1.0 * support / self.total
        return -share * (support + self.target * (1 - share))

    def peak(self, slope: cython.double) -> float:
        return self.total * (slope * self.total - self.target) / (2 * (self.total - self.target))


class InformationGain(ClassScore):
    """The mutual information of cover and class, in bits."""

    def __init__(self, transactions: Transactions, classes: NDArray[np.int32]) -> None:
        ClassScore.__init__(self, transactions, classes)
        counts = np.arange(min(self.total + 1, TABULATED_COUNTS))
        self.memory.append(counts * np.log2(np.maximum(counts, 1)))
        self.n_log_n = doubles_of(self.memory[-1])

    def best_possible(self) -> float:
        """With two classes, that of covering just one."""
        return 1 if self.n_classes > 2 else self.pure_score(0, self.class_sizes[0])

    def term(self, observed: cython.double, expected: cython.double) -> float:
        return observed / self.total * log2(observed / expected) if observed else 0

    def gain(self, count: cython.int, class_size: cython.int) -> float:
        return -self.bits(count, class_size)

    def margin(self, support: cython.int) -> float:
        return self.bits(support, self.total) - self.total * self.target

    def peak(self, slope: cython.double) -> float:
        return self.total / (1 + exp2(-slope))

    def bits(self, part: cython.int, whole: cython.int) -> float:
        """The entropy of cutting `part` from `whole`, times `whole`."""
        if whole < TABULATED_COUNTS:
            return self.n_log_n[whole] - self.n_log_n[part] - self.n_log_n[whole - part]
        share: cython.double = 1.0 * part / whole
        return -part * log2(share) - (whole - part) * log2(1 - share) if 0 < part < whole else 0
