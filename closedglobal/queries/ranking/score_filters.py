"""Each score of a ranking as a side constraint: the pattern must rank no lower than the k-th best so far."""

import cython
from cython.cimports.closedglobal.base.buffers import IntVector, doubles_of, ints_of
from cython.cimports.closedglobal.conditional.chosen import chosen_key, list_chosen
from cython.cimports.closedglobal.conditional.covers import Covers, count_prefixes
from cython.cimports.closedglobal.conditional.database import Node, exclude, item_at, spend, support_of
from cython.cimports.closedglobal.filtering.side_constraint import SideConstraint
from cython.cimports.closedglobal.queries.ranking.score_filters import (
    MOST_CLASSES_FOR_CORNERS,
    MOST_ITEMS_FOR_CORE,
    MOST_ITEMS_TO_CHARGE,
    TABULATED_COUNTS,
    Step,
)
from cython.cimports.libc.math import INFINITY, ceil, exp2, log2, nextafter, rint
from cython.cimports.libc.string import memset


def cover_key(covers: Covers, items: object) -> object:
    """A hashable value that two itemsets share iff they have the same cover."""
    covers.choose_itemset(ints_of(items), len(items))  # type: ignore[arg-type]
    return chosen_key(covers)


class ScoreFilter(SideConstraint):
    """Scores a pattern by its support. A subclass gives another score, and a bound on that of the extensions."""

    score_to_beat: float
    support_to_beat: int

    def __init__(self, max_size: cython.int) -> None:
        self.max_size = max_size
        self.has_bound = False  # whether filtering does more than a least support would
        self.is_shallow = False  # whether patterns are so short that a core of many free items is not worth finding
        self.score_to_beat = -INFINITY
        self.support_to_beat = self.least_support = 0

    def raise_score_to_beat(self, score: cython.double, support: cython.int) -> int:
        """Learn of the k-th best pattern, and return the least support with which another can rank as high."""
        if self.is_enough(score, support - 1):
            self.score_to_beat, self.support_to_beat = score, support
            self.least_support = self.tighten()
        return self.least_support

    def tighten(self) -> int:
        """Prepare the bound for a new score to beat, and return the least support that can reach it."""
        return self.support_to_beat

    def is_enough(self, score: cython.double, support: cython.int) -> bool:
        return score > self.score_to_beat or (score == self.score_to_beat and support >= self.support_to_beat)

    def filter(self, node: Node, has_grown: cython.bint) -> bool:
        if not node.n_free:
            return self.is_enough(self.evaluate(node), node.support)
        j: cython.int = node.n_free - 1
        while j >= 0 and support_of(node, j) < self.least_support:
            exclude(node, j)
            j -= 1
        return j < node.n_free - 1 or self.filter_by_bound(node, has_grown)

    def evaluate(self, node: Node) -> float:
        """The score of the present items. If that is below the score to beat, any number that is will do."""
        return node.support

    def promise(self, node: Node, j: cython.int) -> float:
        """The score with free item j added, or a guess at it."""
        return support_of(node, j)

    def filter_by_bound(self, node: Node, has_grown: cython.bint) -> bool:
        return True


class Area(ScoreFilter):
    """Support times size. With n more items the support is at most:

    the n-th largest among the free items;
    the present one less the n least losses, each lost transaction being charged to the first free item that it lacks.
    """

    def __init__(self, max_size: int) -> None:
        ScoreFilter.__init__(self, max_size)
        self.has_bound = True
        self.scratch = IntVector()

    def tighten(self) -> int:
        return cython.cast(cython.int, ceil(self.score_to_beat / max(self.max_size, 1)))

    def evaluate(self, node: Node) -> float:
        return 1.0 * node.support * node.n_present

    def promise(self, node: Node, j: cython.int) -> float:
        return support_of(node, j) * (node.n_present + 1.0)

    def filter_by_bound(self, node: Node, has_grown: cython.bint) -> bool:
        n: cython.int = self.most_items(node)
        j: cython.int = node.n_free - 1
        while j >= 0 and not (n and self.is_enough_with(node, n, support_of(node, j))):
            exclude(node, j)
            j -= 1
        return n > 0 or self.is_enough_with(node, 0, node.support)

    def most_items(self, node: Node) -> int:
        """The most items that can be added in a pattern that reaches the score to beat."""
        n: cython.int = max(min(node.n_free, self.max_size - node.n_present), 0)
        node.work.effort += n
        while n and not self.is_enough_with(node, n, support_of(node, n - 1)):
            n -= 1
        is_final: cython.bint = n and self.is_enough_with(node, n, support_of(node, node.n_free - 1))
        if n > 1 and is_final and node.n_free <= MOST_ITEMS_TO_CHARGE and not node.table.is_sparse:
            self.sum_least_losses(node)
            while n and not self.is_enough_with(
                node, n, min(support_of(node, n - 1), node.support - self.losses[n - 1])
            ):
                n -= 1
        return n

    def sum_least_losses(self, node: Node) -> int:
        """losses[j] becomes the sum of the j + 1 least."""
        j: cython.int
        place: cython.int
        loss: cython.int
        losses: cython.p_int = self.losses
        before: cython.int = node.support
        count_prefixes(node, losses, self.scratch)
        for j in range(node.n_free):
            loss = before - losses[j]
            before = losses[j]
            place = j
            while place and losses[place - 1] > loss:
                losses[place] = losses[place - 1]
                place -= 1
            losses[place] = loss
        for j in range(1, node.n_free):
            losses[j] += losses[j - 1]
        return 0

    def is_enough_with(self, node: Node, n_added: cython.int, support: cython.int) -> bool:
        return self.is_enough(1.0 * support * (node.n_present + n_added), support)


class ClassScore(ScoreFilter):
    """A score of the pattern's support in each class, with the bound of Nijssen, Guns and De Raedt (KDD 2009).

    In each class an extension covers no more than the present items do, and no less than the core: the transactions
    with all present and free items. A free item loses 1 if its own box of supports has no point that reaches the score
    to beat. Each such loss can enlarge the core, so this is repeated. The box of a pattern's last item is one point.
    """

    def __init__(self, max_size: int, covers: Covers) -> None:
        """The groups of `covers` are the classes."""
        ScoreFilter.__init__(self, max_size)
        self.has_bound = True
        self.covers = covers
        self.n_classes = covers.n_groups
        self.least_score = -INFINITY
        self.memory = IntVector()
        self.memory.reserve(3 * self.n_classes)
        self.class_sizes = self.memory.data
        self.counts = self.class_sizes + self.n_classes
        self.core = self.counts + self.n_classes
        self.total = covers.choose_itemset(cython.NULL, 0)
        covers.count_chosen_groups(self.class_sizes)

    def evaluate(self, node: Node) -> float:
        return self.score_with(node, -1)

    def promise(self, node: Node, j: cython.int) -> float:
        return self.score_with(node, item_at(node, j))

    def score_with(self, node: Node, item: cython.int) -> float:
        self.covers.follow(node)
        self.covers.count_groups(node, item, self.counts)
        spend(node.work, 64 * cython.cast(cython.longlong, self.n_classes))
        return self.score_of(self.counts)

    def score_itemset(self, items: object) -> float:
        """The score of any items, given as an array, outside a search."""
        self.covers.choose_itemset(ints_of(items), len(items))  # type: ignore[arg-type]
        return self.score_chosen()

    def score_chosen(self) -> float:
        self.covers.count_chosen_groups(self.counts)
        return self.score_of(self.counts)

    def filter_by_bound(self, node: Node, has_grown: cython.bint) -> bool:
        if self.least_score == -INFINITY:
            return True
        j: cython.int
        is_last: cython.bint = node.n_present + 1 >= self.max_size
        self.covers.follow(node)
        if not is_last:
            if (not self.is_shallow or node.n_free <= MOST_ITEMS_FOR_CORE) and self.covers.choose_core(node):
                self.covers.count_chosen_groups(self.core)
            elif has_grown:
                memset(self.core, 0, self.n_classes * cython.sizeof(cython.int))
            else:
                return True
            if not self.is_promising(node, -1, self.core):
                return False
        for j in range(node.n_free if has_grown or not is_last else 0):
            if not self.is_promising(node, item_at(node, j), self.counts if is_last else self.core):
                exclude(node, j)
        return True

    def is_promising(self, node: Node, item: cython.int, near: cython.p_int) -> bool:
        """Whether some extension of the present items and `item` (-1 for none) could reach the score to beat."""
        self.covers.count_groups(node, item, self.counts)
        spend(node.work, 16 * cython.cast(cython.longlong, self.n_classes) + 32)
        return self.has_good_point(near, self.counts)

    def score_of(self, counts: cython.p_int) -> float:
        return 0

    def has_good_point(self, near: cython.p_int, far: cython.p_int) -> bool:
        """Whether supports from `near` to `far` may reach `least_score`, which `tighten` sets."""
        return True


class WeightedAccuracy(ClassScore):
    """WRAcc: the sum of the covered transactions' gains, over n². A gain is n times the target's excess over its mean.

    A class is a range of the target, and `class_gains` has the greatest gain in each. These bound the score, so the
    `gains` of single transactions, in the order of the classes, are added up only for the few patterns that pass.
    """

    def __init__(self, max_size: int, covers: Covers, class_gains: object, gains: object) -> None:
        """`gains` is None if each class has one value."""
        ClassScore.__init__(self, max_size, covers)
        self.arrays = class_gains, gains
        self.class_gains = doubles_of(class_gains)
        self.gains = cython.NULL if gains is None else doubles_of(gains)
        self.listed = IntVector()

    def tighten(self) -> int:
        """The classes are in rising order, and a support scores best when it takes them from the last."""
        c: cython.int
        support: cython.int = 0
        lacking: cython.double = self.score_to_beat * self.total * self.total * (1 - 1e-9)
        self.least_score = self.score_to_beat
        for c in range(self.n_classes - 1, -1, -1):
            if lacking <= 0 or self.class_gains[c] <= 0:
                break
            taken: cython.double = min(ceil(lacking / self.class_gains[c]), self.class_sizes[c])
            support += cython.cast(cython.int, taken)
            lacking -= taken * self.class_gains[c]
        return support

    def evaluate(self, node: Node) -> float:
        bound: cython.double = self.score_with(node, -1)
        if self.gains == cython.NULL or bound < self.score_to_beat:
            return bound
        self.covers.choose(node, -1)
        spend(node.work, 4 * cython.cast(cython.longlong, node.support))
        return self.score_chosen()

    def score_chosen(self) -> float:
        if self.gains == cython.NULL:
            return ClassScore.score_chosen(self)
        i: cython.int
        total_gain: cython.double = 0
        for i in range(list_chosen(self.covers, self.class_sizes, self.listed)):
            total_gain += self.gains[self.listed.data[i]]
        return total_gain / (1.0 * self.total * self.total)

    def score_of(self, counts: cython.p_int) -> float:
        return self.best_corner(counts, counts)

    def has_good_point(self, near: cython.p_int, far: cython.p_int) -> bool:
        return self.best_corner(near, far) >= self.least_score

    def best_corner(self, near: cython.p_int, far: cython.p_int) -> float:
        c: cython.int
        total_gain: cython.double = 0
        for c in range(self.n_classes):
            total_gain += self.class_gains[c] * (far[c] if self.class_gains[c] > 0 else near[c])
        return total_gain / (1.0 * self.total * self.total)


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


class ConvexScore(ClassScore):
    """A sum over the cells of the table of (covered or not) by class. It is convex, so it is greatest at a corner.

    With x_c the support in class c and s their sum, the score exceeds `least_score` iff

        the sum of gain(x_c) over the classes, plus margin(s), is positive

    where gain is convex and margin concave. With many classes there are too many corners to try, and each gain is
    replaced by its chord. The best point is then found as in a fractional knapsack.
    """

    def __init__(self, max_size: int, covers: Covers) -> None:
        ClassScore.__init__(self, max_size, covers)
        self.step_memory = IntVector()
        self.step_memory.reserve(self.n_classes * (cython.sizeof(Step) // cython.sizeof(cython.int)))
        self.steps = cython.cast(cython.pointer[Step], self.step_memory.data)

    def tighten(self) -> int:
        """Up to the size of the smallest class, a support scores best when it lies within that class."""
        c: cython.int
        smallest: cython.int = 0
        if self.score_to_beat > 1.5e-9:
            self.least_score = self.score_to_beat * (1 - 1e-12) - 1e-9  # a score is rounded before it is compared
        if self.score_to_beat >= self.best_possible():
            return self.support_to_beat
        for c in range(self.n_classes):
            if self.class_sizes[c] < self.class_sizes[smallest]:
                smallest = c
        low: cython.int = 0
        high: cython.int = self.class_sizes[smallest]
        while low < high:
            middle: cython.int = (low + high) // 2
            if self.pure_score(smallest, middle) < self.score_to_beat:
                low = middle + 1
            else:
                high = middle
        return low

    def pure_score(self, only_class: cython.int, support: cython.int) -> float:
        c: cython.int
        for c in range(self.n_classes):
            self.counts[c] = support if c == only_class else 0
        return self.score_of(self.counts)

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

    def has_good_point(self, near: cython.p_int, far: cython.p_int) -> bool:
        c: cython.int
        n_steps: cython.int = 0
        gain: cython.double = 0
        support: cython.longlong = 0
        for c in range(self.n_classes):
            least_gain: cython.double = self.gain(near[c], self.class_sizes[c]) if near[c] else 0
            gain += least_gain
            support += near[c]
            if far[c] > near[c]:
                self.steps[n_steps].gain = self.gain(far[c], self.class_sizes[c]) - least_gain
                self.steps[n_steps].support = far[c] - near[c]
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

    def best_possible(self) -> float:
        return 0

    def term(self, observed: cython.double, expected: cython.double) -> float:
        return 0

    def gain(self, count: cython.int, class_size: cython.int) -> float:
        """The part of the score that one class adds. It is 0 at a count of 0."""
        return 0

    def margin(self, support: cython.int) -> float:
        return 0

    def peak(self, slope: cython.double) -> float:
        """The support s that maximises slope * s + margin(s)."""
        return 0


class ChiSquared(ConvexScore):
    """Pearson's statistic, without continuity correction."""

    def best_possible(self) -> float:
        return self.total if self.n_classes > 1 else 0

    def term(self, observed: cython.double, expected: cython.double) -> float:
        return (observed - expected) * (observed - expected) / expected

    def gain(self, count: cython.int, class_size: cython.int) -> float:
        return 1.0 * count * count / class_size

    def margin(self, support: cython.int) -> float:
        share: cython.double = 1.0 * support / self.total
        return -share * (support + self.least_score * (1 - share))

    def peak(self, slope: cython.double) -> float:
        return self.total * (slope * self.total - self.least_score) / (2 * (self.total - self.least_score))


class InformationGain(ConvexScore):
    """The mutual information of cover and class, in bits."""

    def __init__(self, max_size: int, covers: Covers) -> None:
        ConvexScore.__init__(self, max_size, covers)
        n: cython.int
        for n in range(1, min(self.total + 1, TABULATED_COUNTS)):
            self.n_log_n[n] = n * log2(n)

    def best_possible(self) -> float:
        """With two classes, the best is to cover exactly one of them."""
        return 1 if self.n_classes > 2 else self.pure_score(0, self.class_sizes[0])

    def term(self, observed: cython.double, expected: cython.double) -> float:
        return observed / self.total * log2(observed / expected) if observed else 0

    def gain(self, count: cython.int, class_size: cython.int) -> float:
        return -self.bits(count, class_size)

    def margin(self, support: cython.int) -> float:
        return self.bits(support, self.total) - self.total * self.least_score

    def peak(self, slope: cython.double) -> float:
        return self.total / (1 + exp2(-slope))

    def bits(self, part: cython.int, whole: cython.int) -> float:
        """The entropy of cutting `part` from `whole`, times `whole`."""
        if whole < TABULATED_COUNTS:
            return self.n_log_n[whole] - self.n_log_n[part] - self.n_log_n[whole - part]
        share: cython.double = 1.0 * part / whole
        return -part * log2(share) - (whole - part) * log2(1 - share) if 0 < part < whole else 0
