"""Branch and bound over candidates for a weighted sum of unions."""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.closedglobal.base.buffers import IntVector, longs_of
from cython.cimports.closedglobal.conditional.tiles import CHUNK, Gain
from cython.cimports.closedglobal.solver.blocks.candidate_space import CandidateSpace, Level
from cython.cimports.closedglobal.solver.blocks.union_space import MOST_PARTNER_INTS, N_BUCKETS, Partners
from cython.cimports.closedglobal.solver.model_space import ModelSpace
from cython.cimports.libc.limits import LLONG_MAX, LLONG_MIN
from cython.cimports.libc.string import memcpy, memset

from closedglobal.base.deadline import heed


class UnionSpace(CandidateSpace):
    """Looks for candidates whose weighted unions have a score, plus - penalty * minus, above `target`.

    Each level holds the remaining candidates by falling plus, which is what each would now add. With r to choose:

        r candidates add at most r times the first one's plus, and lose at least the greatest minus among them
        a candidate must add more than target - best_of_fewer[size - 1], since the others score at most that
        a candidate is dominated by one that was tried, if that has all its gains and no other loss

    The search begins with the candidates in `fixed`. If `is_greedy`, it tries the best score first instead, which
    proves nothing.
    """

    def __init__(
        self,
        pool: Any,
        model: ModelSpace,
        size: int,
        best_of_fewer: Sequence[int],
        fixed: Sequence[int] = (),
        is_greedy: bool = False,
    ) -> None:
        CandidateSpace.__init__(self, pool, model, size)
        if not len(fixed) < size <= len(best_of_fewer) or (
            fixed and not 0 <= min(fixed) <= max(fixed) < len(pool.plus)
        ):
            raise ValueError("the bounds or the fixed candidates do not suit the size")
        self.memory.append(np.array(best_of_fewer, np.int64))
        self.best_of_fewer = longs_of(self.memory[-1])
        self.minus = longs_of(pool.minus)
        self.own_plus = longs_of(pool.own_plus)
        self.total, self.penalty, self.max_minus = pool.total, pool.penalty, pool.max_minus
        self.is_greedy = is_greedy
        self.drops_dominated = (pool.allows_dominance or self.is_relaxed) and not is_greedy
        self.store = IntVector()
        self.partner_bits = IntVector()
        self.memory.append(np.zeros(self.n_candidates * cython.sizeof(Partners) // 8, np.int64))
        self.partners = cython.cast(cython.pointer[Partners], longs_of(self.memory[-1]))
        self.fixed = IntVector()
        for candidate in fixed:
            self.fixed.push(candidate)
        while self.tiles.n_prepared < self.n_candidates:
            heed()
            self.spent += self.tiles.prepare(min(self.tiles.n_prepared + 4096, self.n_candidates))
        self.list_all()

    @property
    def score(self) -> int:
        return self.levels[self.depth].plus - self.penalty * self.levels[self.depth].minus

    def gains_at_start(self) -> Any:
        """Before the search: an array of each candidate's plus given the fixed ones, and one of its minus."""
        found = np.empty((2, self.n_candidates), np.int64)
        numbers: cython.p_longlong = longs_of(found)
        at: cython.int
        for at in range(self.n_candidates):
            numbers[at], numbers[self.n_candidates + at] = self.gains[at].plus, self.gains[at].minus
        return found

    def greatest_untried_plus(self) -> int:
        """During the search: that of the candidates which the solutions still to come can have."""
        return self.gains[min(self.levels[0].at, max(self.levels[0].end - 1, 0))].plus

    def reserve(self, n_gains: cython.Py_ssize_t) -> int:
        self.store.reserve((n_gains + 1) * (cython.sizeof(Gain) // cython.sizeof(cython.int)))
        self.gains = cython.cast(cython.pointer[Gain], self.store.data)
        return 0

    def list_all(self) -> int:
        """Take the fixed candidates, and put all candidates in the first open level."""
        at: cython.int
        self.reserve(2 * cython.cast(cython.Py_ssize_t, self.n_candidates))
        for at in range(self.n_candidates):
            self.gains[at] = Gain(self.plus[at], self.minus[at], at)
        while self.depth < self.fixed.size:
            gain: Gain = self.gains[self.fixed.data[self.depth]]
            self.levels[self.depth + 1].plus = self.levels[self.depth].plus + gain.plus
            self.levels[self.depth + 1].minus = self.levels[self.depth].minus + gain.minus
            self.take(gain.candidate)
            self.tiles.cut_last(self.chosen, self.depth)
            for at in range((self.n_candidates + CHUNK - 1) // CHUNK):
                self.spent += self.tiles.subtract(self.gains + at * CHUNK, min(self.n_candidates - at * CHUNK, CHUNK))
        self.levels[self.depth].end = self.n_candidates
        return 0

    def needed(self) -> int:
        """The candidates still to choose must add more than this to the score."""
        return self.target - self.levels[self.depth].plus + self.penalty * self.levels[self.depth].minus

    def may_have_choices(self) -> bool:
        if self.depth > self.fixed.size:
            self.list_after_last()
        return self.levels[self.depth].end > self.levels[self.depth].begin

    def list_choices(self) -> int:
        level: cython.pointer[Level] = self.levels + self.depth
        self.keep_promising()
        if level.end > level.begin + 1:
            self.sort()
        level.at = level.begin
        return 0

    def list_after_last(self) -> int:
        """Fill the level from the one above, whose current choice was just taken."""
        level: cython.pointer[Level] = self.levels + self.depth
        above: cython.pointer[Level] = level - 1
        self.reserve(above.end + 2 * (above.end - above.at))
        gains: cython.pointer[Gain] = self.gains
        last: Gain = gains[above.at]
        last_own: cython.longlong = self.own_plus[last.candidate] if self.drops_dominated else LLONG_MIN
        others: cython.longlong = self.size - self.depth - 1
        needed: cython.longlong = self.needed()
        least: cython.longlong = self.target - self.best_of_fewer[self.size - 1]
        top: cython.longlong = LLONG_MIN
        has_dominated: cython.bint = False
        at: cython.Py_ssize_t = above.at
        end: cython.Py_ssize_t = above.end
        level.begin = level.end = end
        first_cut: cython.longlong = needed // (others + 1) - (needed < 0)
        if self.depth > 1 and first_cut > 0 and not self.is_greedy and self.has_no_leader(max(first_cut, least)):
            return 0
        self.tiles.cut_last(self.chosen, self.depth)
        while True:
            # A plus only falls, so the scan ends at the first one that is too small even with the best so far.
            cut: cython.longlong = first_cut if top == LLONG_MIN else min(first_cut, needed - others * top)
            cut = LLONG_MIN if self.is_greedy else max(cut, least)
            n: cython.int = min(above.end - at, CHUNK)
            while n and gains[at + n - 1].plus <= cut:
                n = n // 2 if gains[at + n // 2].plus <= cut else n - 1
            if n == 0:
                break
            fresh: cython.pointer[Gain] = gains + end
            memcpy(fresh, gains + at, n * cython.sizeof(Gain))
            self.spent += 2 * n + self.tiles.subtract(fresh, n)
            i: cython.int
            for i in range(n):
                gain: Gain = fresh[i]
                if (
                    gain.plus <= last_own
                    and gain.plus == self.own_plus[gain.candidate]
                    and gains[at + i].minus - gain.minus == last.minus
                    and self.teams[gain.candidate] == self.teams[last.candidate]
                    and gain.candidate != last.candidate
                ):
                    gains[at + i].candidate = -1
                    has_dominated = True
                    continue
                gains[end] = gain
                end += gain.plus > least
                top = max(top, gain.plus)
            at += n
        level.end = end if top > LLONG_MIN and (others + 1) * top > needed else level.begin
        if has_dominated:
            self.drop_dominated(above, at)
        return 0

    def has_no_leader(self, cut: cython.longlong) -> bool:
        """Whether a short test shows that no candidate of the new level has a plus above the cut.

        Only the partners of the last choice can. They are found once scans after it have cost as much as that does.
        """
        above: cython.pointer[Level] = self.levels + self.depth - 1
        partners: cython.pointer[Partners] = self.partners + self.chosen[self.depth - 1]
        partners.lowest_cut = min(partners.lowest_cut, cut) if partners.n_scanned else cut
        if partners.n_scanned > self.n_candidates:
            self.find_partners(self.chosen[self.depth - 1])
        gains: cython.pointer[Gain] = self.gains
        begin: cython.Py_ssize_t = above.at
        end: cython.Py_ssize_t = above.end
        while begin < end:
            at: cython.Py_ssize_t = (begin + end) // 2
            begin, end = (at + 1, end) if gains[at].plus > cut else (begin, at)
        if not 0 < partners.threshold <= cut:
            partners.n_scanned += end - above.at
            return False
        bits: cython.p_int = self.partner_bits.data + partners.start
        found: cython.pointer[Gain] = gains + above.end
        n: cython.int = 0
        for at in range(above.at, end):
            if bits[gains[at].candidate >> 5] >> (gains[at].candidate & 31) & 1:
                found[n] = gains[at]
                n += 1
        partners.n_scanned += n
        self.spent += end - above.at
        self.tiles.cut_last(self.chosen, self.depth)
        for at in range(n):
            if at % CHUNK == 0:
                self.spent += self.tiles.subtract(found + at, min(n - at, CHUNK))
            if found[at].plus > cut:
                return False
        return True

    def find_partners(self, candidate: cython.int) -> int:
        partners: cython.pointer[Partners] = self.partners + candidate
        n_ints: cython.int = self.n_candidates // 32 + 1
        partners.n_scanned = 0
        if partners.threshold == 0:
            if self.partner_bits.size + n_ints > MOST_PARTNER_INTS:
                return 0
            partners.start = self.partner_bits.size
            self.partner_bits.reserve(n_ints)
            self.partner_bits.size += n_ints
        partners.threshold = partners.lowest_cut
        bits: cython.p_int = self.partner_bits.data + partners.start
        memset(bits, 0, n_ints * cython.sizeof(cython.int))
        self.tiles.cut_last(cython.address(candidate), 1)
        chunk = cython.declare(Gain[256])
        other: cython.int = 0
        while other < self.n_candidates:
            n: cython.int = 0
            while n < 256 and other < self.n_candidates:
                chunk[n] = Gain(self.plus[other], 0, other)
                n += self.plus[other] > partners.threshold
                other += 1
            self.spent += n + self.tiles.subtract(chunk, n)
            at: cython.int
            for at in range(n):
                bits[chunk[at].candidate >> 5] |= (chunk[at].plus > partners.threshold) << (chunk[at].candidate & 31)
        return 0

    def drop_dominated(self, level: "cython.pointer[Level]", end: cython.Py_ssize_t) -> None:
        """Close the gaps before `end` in a level, by moving its choices from the current one on."""
        at: cython.Py_ssize_t
        for at in range(end - 1, level.at - 1, -1):
            self.gains[end - 1] = self.gains[at]
            end -= self.gains[at].candidate >= 0
        level.at = end

    def keep_promising(self) -> None:
        """Drop the level's candidates that are in no better solution.

        If the greatest minus among the candidates to choose is m, each of them adds at most the greatest plus among
        those whose minus is at most m. The values of m are taken in buckets.
        """
        level: cython.pointer[Level] = self.levels + self.depth
        needed: cython.longlong = self.needed()
        least: cython.longlong = self.target - self.best_of_fewer[self.size - 1]
        max_minus: cython.longlong = self.max_minus - level.minus
        if self.penalty:
            max_minus = min(max_minus, self.total - level.plus - needed - 1)
        shift: cython.int = 0
        while max_minus >> shift >= N_BUCKETS:
            shift += 1
        n_buckets: cython.int = max((max_minus >> shift) + 1, 0)
        limits = cython.declare(cython.longlong[64])  # first each bucket's greatest plus, then the plus to exceed
        bucket: cython.int
        for bucket in range(n_buckets):
            limits[bucket] = LLONG_MIN
        at: cython.Py_ssize_t
        end: cython.Py_ssize_t = level.begin
        for at in range(level.begin, level.end):
            gain: Gain = self.gains[at]
            if gain.minus <= max_minus and gain.plus > least and self.admits(gain.candidate):
                limits[gain.minus >> shift] = max(limits[gain.minus >> shift], gain.plus)
                self.gains[end] = gain
                end += 1
        for bucket in range(1, n_buckets):
            limits[bucket] = max(limits[bucket], limits[bucket - 1])
        limit: cython.longlong = LLONG_MAX
        for bucket in range(n_buckets - 1, -1, -1):
            if limits[bucket] > LLONG_MIN:
                loss: cython.longlong = self.penalty * bucket << shift
                limit = min(limit, needed + loss - (self.size - self.depth - 1) * limits[bucket])
            limits[bucket] = limit
        self.spent += 4 * (level.end - level.begin)
        level.end = level.begin
        for at in range(level.begin, end):
            self.gains[level.end] = self.gains[at]
            level.end += self.gains[at].plus > limits[self.gains[at].minus >> shift]

    def sort(self) -> None:
        """A radix sort by falling plus, then rising minus. A greedy search and the last level go by falling score."""
        level: cython.pointer[Level] = self.levels + self.depth
        penalty: cython.longlong = self.penalty if self.is_greedy or self.depth == self.size - 1 else 0
        n: cython.Py_ssize_t = level.end - level.begin
        source: cython.pointer[Gain] = self.gains + level.begin
        target: cython.pointer[Gain] = source + n
        starts = cython.declare(cython.int[257])
        highest: cython.longlong = LLONG_MIN
        at: cython.Py_ssize_t
        for at in range(n):
            highest = max(highest, source[at].plus - penalty * source[at].minus)
        used_bits: cython.longlong = 0
        for at in range(n):
            used_bits |= sort_key(source + at, highest, penalty)
        shift: cython.int
        for shift in range(0, 64, 8):
            if used_bits >> shift & 255:
                memset(starts, 0, cython.sizeof(starts))
                for at in range(n):
                    starts[(sort_key(source + at, highest, penalty) >> shift & 255) + 1] += 1
                for at in range(1, 256):
                    starts[at] += starts[at - 1]
                for at in range(n):
                    digit: cython.int = sort_key(source + at, highest, penalty) >> shift & 255
                    target[starts[digit]] = source[at]
                    starts[digit] += 1
                source, target = target, source
                self.spent += 200 + 4 * n
        if source > target:
            memcpy(target, source, n * cython.sizeof(Gain))

    def find_choice(self) -> bool:
        level: cython.pointer[Level] = self.levels + self.depth
        n_left: cython.int = self.size - self.depth
        needed: cython.longlong = self.needed()
        while level.at < level.end:
            gain: Gain = self.gains[level.at]
            if n_left * gain.plus <= needed and not self.is_greedy:
                return False
            if (
                min(n_left * gain.plus, self.total - level.plus) - self.penalty * gain.minus > needed
                and level.plus + gain.plus + self.best_of_fewer[n_left - 1] > self.target
                and self.admits(gain.candidate)
            ):
                self.chosen[self.depth] = gain.candidate
                level[1].plus, level[1].minus = level.plus + gain.plus, level.minus + gain.minus
                return True
            level.at += 1
        return False


def sort_key(gain: "cython.pointer[Gain]", highest: cython.longlong, penalty: cython.longlong) -> int:
    return (highest - gain.plus + penalty * gain.minus) << 8 | min(gain.minus, 255)
