"""Chi-squared and information gain, which are convex in a pattern's supports by class."""

import cython
from cython.cimports.closedglobal.base.buffers import IntVector
from cython.cimports.closedglobal.conditional.covers import Covers
from cython.cimports.closedglobal.queries.ranking.class_scores import ClassScore
from cython.cimports.closedglobal.queries.ranking.convex_scores import MOST_CLASSES_FOR_CORNERS, TABULATED_COUNTS, Step
from cython.cimports.libc.math import INFINITY, exp2, log2, nextafter, rint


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
