"""What makes an association rule X → Y worth reporting, and what that asks of the support z of its union.

With x and y the supports of X and Y among n transactions:

    confidence      z / x >= c                  so z >= c x, which is a minimum support once X is fixed
    lift            n z / (x y) >= l            as y >= z, no consequent does unless n / x >= l
    improvement     z / x exceeds the confidence of W → Y, by at least i, for every proper subset W of X
    the best k      the rule ranks no lower than the k-th so far

Every measure's score falls as y rises, and with y = z it rises with z. So the k-th best sets a minimum support too.
"""

from fractions import Fraction

import cython
from cython.cimports.closedglobal.base.buffers import IntVector
from cython.cimports.closedglobal.conditional.supports import Supports
from cython.cimports.closedglobal.queries.associations.interest import COMPARISONS_AT_ONCE, Quotient
from cython.cimports.closedglobal.results.association_rule import RuleMeasure

from closedglobal.base.transactions import Transactions


def reaches(top: cython.longlong, bottom: cython.longlong, bound: Quotient) -> bool:
    """Whether top / bottom >= bound. Comparing continued fractions is exact, and has no product to overflow."""
    while top // bottom == bound.top // bound.bottom:
        top %= bottom
        bound.top %= bound.bottom
        if top == 0 or bound.top == 0:
            return bound.top == 0
        top, bottom, bound.top, bound.bottom = bound.bottom, bound.top, bottom, top
    return top // bottom > bound.top // bound.bottom


def merge_into(target: IntVector, other: IntVector) -> int:
    """Add the items of `other` to `target`. Both are ascending, and the target stays so."""
    n_own: cython.Py_ssize_t = target.size
    n_other: cython.Py_ssize_t = other.size
    target.reserve(n_other)
    target.size += n_other
    while n_other:
        takes_own: cython.bint = n_own > 0 and target.data[n_own - 1] > other.data[n_other - 1]
        target.data[n_own + n_other - 1] = target.data[n_own - 1] if takes_own else other.data[n_other - 1]
        n_own -= takes_own
        n_other -= not takes_own
    return 0


class Interest:
    """Judges the rule from `antecedent` to `consequent`, which the search fills with ascending items."""

    def __init__(
        self,
        transactions: Transactions,
        min_support: int,
        min_confidence: Fraction,
        min_lift_over_n: Fraction,
        min_improvement: Fraction | None,
    ) -> None:
        self.supports = Supports(transactions, min_support)
        self.n_transactions = self.max_support = len(transactions)
        self.min_support = min_support
        self.min_confidence = Quotient(min_confidence.numerator, min_confidence.denominator)
        self.min_lift = Quotient(min_lift_over_n.numerator, min_lift_over_n.denominator)
        self.min_improvement = Quotient((min_improvement or 0).numerator, (min_improvement or 0).denominator)
        self.wants_improvement = min_improvement is not None
        self.score = cython.NULL
        self.antecedent_support = 1
        self.antecedent = IntVector()
        self.consequent = IntVector()
        self.general = IntVector()

    def raise_score_to_beat(self, measure: RuleMeasure, score: float, support: int, size: int) -> None:
        """Take note of the k-th best rule so far. Ties go to the higher support, then to the rule with fewer items."""
        self.score = measure.score
        self.score_to_beat, self.support_to_beat, self.size_to_beat = score, support, size
        while self.min_support <= self.n_transactions and not self.can_rank(self.min_support, self.min_support):
            self.min_support += 1
        self.assume(self.antecedent_support)

    def looks_at_items(self) -> bool:
        """Whether judging a rule takes more than its support."""
        return self.min_lift.top > 0 or self.wants_improvement or self.score != cython.NULL

    def assume(self, antecedent_support: cython.int) -> None:
        """Fix the antecedent's support, and work out `least_support`, which its rules must reach."""
        x: cython.longlong = antecedent_support
        low: cython.int = (x * self.min_confidence.top + self.min_confidence.bottom - 1) // self.min_confidence.bottom
        high: cython.int = antecedent_support + 1
        low = max(low, self.min_support)
        if self.min_lift.top > 0 and not reaches(1, x, self.min_lift):
            low = high
        while self.score != cython.NULL and low < high:
            middle: cython.int = (low + high) // 2
            if self.can_rank(middle, antecedent_support):
                high = middle
            else:
                low = middle + 1
        self.antecedent_support = antecedent_support
        self.least_support = low

    def can_rank(self, support: cython.int, antecedent_support: cython.int) -> bool:
        """Whether a rule with these supports can be among the best k, whatever its consequent."""
        best: cython.double = self.score(support, antecedent_support, support, self.n_transactions)
        return best > self.score_to_beat or (best == self.score_to_beat and support >= self.support_to_beat)

    def is_too_long(self, support: cython.int, size: cython.int) -> bool:
        """Whether the rules with these items or more can at best tie with the k-th best, and then lose by size."""
        if (
            self.score == cython.NULL
            or size <= self.size_to_beat
            or not support == self.support_to_beat == self.min_support
        ):
            return False
        return self.score(support, support, support, self.n_transactions) == self.score_to_beat

    def accepts(self, support: cython.int) -> bool:
        """Whether the rule passes with this support. While `is_pending`, `compare_further` may still reject it."""
        self.support = support
        self.consequent_support = self.supports.of(self.consequent.data, self.consequent.size)
        x: cython.longlong = self.antecedent_support
        if support > self.max_support:
            return False
        if self.min_lift.top > 0 and not reaches(support, x * self.consequent_support, self.min_lift):
            return False
        if self.score != cython.NULL:
            score: cython.double = self.score(support, x, self.consequent_support, self.n_transactions)
            if score < self.score_to_beat or (score == self.score_to_beat and support < self.support_to_beat):
                return False
        if self.wants_improvement:
            # No search outlasts 2 ** 62 comparisons.
            n_subsets: cython.longlong = cython.cast(cython.longlong, 1) << min(self.antecedent.size, 62)
            self.n_compared = 0
            self.n_comparisons = self.antecedent.size + n_subsets - 1
        return self.compare_further()

    def is_pending(self) -> bool:
        return self.n_compared < self.n_comparisons

    def compare_further(self) -> bool:
        """Compare with some more of the general rules: a long antecedent has too many to do without a pause."""
        stop: cython.longlong = min(self.n_compared + COMPARISONS_AT_ONCE, self.n_comparisons)
        while self.n_compared < stop:
            if not self.improves_on(self.n_compared):
                return False
            self.n_compared += 1
        return True

    def improves_on(self, number: cython.longlong) -> bool:
        """Whether the rule improves enough on the more general rule of this number.

        The antecedents that lack one item are the likeliest to refute it, and come first. Then come all proper subsets,
        each given by the bits of a number.
        """
        size: cython.int = self.antecedent.size
        bits: cython.longlong = max(number - size, 0)
        i: cython.int
        self.general.size = 0
        for i in range(size):
            if bits & 1 or (number < size and i != number):
                self.general.push(self.antecedent.data[i])
            bits >>= 1
        rival_x: cython.longlong = self.supports.of(self.general.data, self.general.size)
        merge_into(self.general, self.consequent)
        rival_z: cython.longlong = self.supports.of(self.general.data, self.general.size)
        gain: cython.longlong = self.support * rival_x - rival_z * self.antecedent_support
        return gain > 0 and reaches(gain, rival_x * self.antecedent_support, self.min_improvement)
