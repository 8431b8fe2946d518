"""Search spaces whose choices give a whole candidate pattern to a block.

They order the candidates, and skip those that cannot lead to a better solution. They judge no solution: the chosen
patterns are placed in the model's variables, where its constraints run as ever.
"""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.closedglobal.base.buffers import IntVector, ints_of, longs_of
from cython.cimports.closedglobal.conditional.tiles import CHUNK, Gain
from cython.cimports.closedglobal.search.depth_first import Space
from cython.cimports.closedglobal.solver.blocks.candidate_spaces import (
    MODEL_EFFORT,
    MOST_PARTNER_INTS,
    N_BUCKETS,
    ROW_HANDICAP,
    Level,
    Partners,
)
from cython.cimports.closedglobal.solver.model_space import ModelSpace
from cython.cimports.libc.limits import INT_MAX, LLONG_MAX, LLONG_MIN
from cython.cimports.libc.string import memcpy, memset


class CandidateSpace(Space):
    """Base class of the spaces that choose `size` candidates from a pool, and then any other variables' values.

    A candidate goes to the first free block of its team of interchangeable blocks, and is not chosen again once it
    has been rejected. So each multiset of candidates comes once. With fewer candidates than blocks the space
    `is_relaxed`: it leaves the model aside. Once it has `spent` more than `max_effort`, it gives up.
    """

    def __init__(self, pool: Any, model: ModelSpace, size: int) -> None:
        self.needs_python = True
        self.effort = cython.address(self.spent)
        self.pool = pool
        self.size = size
        self.model = model
        self.tiles = pool.tiles
        self.n_candidates = len(pool.numbers)
        self.n_items = pool.itemsets.n_items
        self.offsets = ints_of(pool.itemsets.offsets)
        self.cells = ints_of(pool.itemsets.cells)
        self.numbers = ints_of(pool.numbers)
        self.teams = ints_of(pool.teams)
        self.plus = longs_of(pool.plus)
        self.shortfalls = longs_of(pool.shortfalls)
        self.ceilings = longs_of(pool.ceilings)
        self.variables = ints_of(pool.variables)
        self.n_teams = len(pool.team_starts) - 1
        self.memory = [
            pool.team_starts.copy(),
            np.zeros(2 * size + self.n_teams, np.int32),
            np.zeros((size + 1) * cython.sizeof(Level) // 8, np.int64),
        ]
        self.next_block = ints_of(self.memory[0])
        self.end_block = ints_of(pool.team_starts) + 1
        self.chosen = ints_of(self.memory[1])
        self.block_of = self.chosen + self.size
        self.n_required = self.block_of + self.size
        self.levels = cython.cast(cython.pointer[Level], longs_of(self.memory[2]))
        self.levels[0].ceiling = pool.ceiling
        self.depth = 0
        self.refuted_depth = INT_MAX
        self.is_relaxed = size < len(pool.variables)
        self.places_early = pool.places_early and not self.is_relaxed
        self.places_at_once = pool.places_at_once
        self.ranks = cython.NULL if pool.ranks is None else longs_of(pool.ranks)
        self.to_beat = LLONG_MIN
        self.max_effort = LLONG_MAX
        self.has_given_up = False

    def selection(self) -> list[int]:
        """The candidates of the latest solution."""
        return [self.chosen[depth] for depth in range(self.size)]

    def start(self) -> bool:
        return self.enter()

    def is_solved(self) -> bool:
        return self.depth == self.size and (self.is_relaxed or self.model.is_solved())

    def record(self) -> int:
        return 0 if self.is_relaxed else self.model.record()

    def accept(self) -> bool:
        if self.depth == self.size:
            self.spent += MODEL_EFFORT
            return self.model.accept()
        self.take(self.chosen[self.depth])
        return self.enter()

    def backtrack(self) -> int:
        if self.model.depth > self.size:  # a choice for another variable
            return self.model.backtrack()
        self.depth -= 1
        self.next_block[self.teams[self.chosen[self.depth]]] -= 1
        if self.refuted_depth > self.depth:
            self.refuted_depth = INT_MAX
        while self.model.depth > (0 if self.places_at_once else self.depth):
            self.model.backtrack()
        return 0

    def reject(self) -> bool:
        if self.spent > self.max_effort:
            self.has_given_up = True
            return False
        if self.depth == self.size:
            return self.model.reject()
        self.pass_over()
        self.count_required()
        if self.refuted_depth <= self.depth:
            self.levels[self.depth].at = self.levels[self.depth].end
        return self.find_choice()

    def count_propagations(self) -> int:
        return self.model.count_propagations()

    def take(self, candidate: cython.int) -> None:
        self.chosen[self.depth] = candidate
        self.block_of[self.depth] = self.next_block[self.teams[candidate]]
        self.next_block[self.teams[candidate]] += 1
        self.depth += 1
        self.levels[self.depth].ceiling = self.levels[self.depth - 1].ceiling - self.shortfalls[candidate]
        self.spent += 100

    def enter(self) -> bool:
        """Begin a level. Returns False if it has no choice."""
        if self.depth == self.size:
            return self.is_relaxed or self.place()
        if not self.may_have_choices() or (self.places_early and not self.place()):
            return False
        self.count_required()
        self.list_choices()
        return self.find_choice()

    def place(self) -> bool:
        """Give the chosen candidates to their blocks, as far as that has not been done."""
        while self.model.depth < self.depth:
            number: cython.int = self.numbers[self.chosen[self.model.depth]]
            holds: cython.bint = self.model.assign_itemset(
                self.variables + self.block_for(self.model.depth) * self.n_items,
                self.n_items,
                self.cells + self.offsets[number],
                self.offsets[number + 1] - self.offsets[number],
            )
            if holds and (self.model.depth == self.depth or not self.places_at_once):
                self.spent += MODEL_EFFORT
                holds = self.model.propagate()
            if not holds:
                self.refuted_depth = self.depth if self.places_at_once else self.model.depth
                return False
        return True

    def block_for(self, depth: cython.int) -> int:
        """The block for the candidate that was chosen at this depth."""
        if self.ranks == cython.NULL:
            return self.block_of[depth]
        block: cython.int = 0
        other: cython.int
        for other in range(self.size):
            block += self.ranks[self.chosen[other]] + (other < depth) > self.ranks[self.chosen[depth]]
        return block

    def count_required(self) -> None:
        """For `fits`: how many items are fixed to 1 in each team's first free block."""
        team: cython.int
        at: cython.int
        for team in range(self.n_teams if self.places_early else 0):
            self.n_required[team] = 0
            if self.next_block[team] < self.end_block[team]:
                for at in range(self.next_block[team] * self.n_items, (self.next_block[team] + 1) * self.n_items):
                    self.n_required[team] += self.model.domains.low[self.variables[at]]

    def admits(self, candidate: cython.int) -> bool:
        """Whether a block is free for the candidate, and the objective allows it."""
        team: cython.int = self.teams[candidate]
        return (
            self.next_block[team] < self.end_block[team]
            and min(self.ceilings[candidate], self.levels[self.depth].ceiling - self.shortfalls[candidate])
            > self.to_beat
            and (not self.places_early or self.fits(candidate))
        )

    def fits(self, candidate: cython.int) -> bool:
        """Whether the candidate agrees with what the model has fixed in its block. The listing saw to the variables
        that were stated with one value, whose index is always 0."""
        variables: cython.p_int = self.variables + self.next_block[self.teams[candidate]] * self.n_items
        n_missing: cython.int = self.n_required[self.teams[candidate]]
        at: cython.int
        for at in range(self.offsets[self.numbers[candidate]], self.offsets[self.numbers[candidate] + 1]):
            variable: cython.int = variables[self.cells[at]]
            if self.model.domains.high[variable] < self.model.domains.last_index(variable):
                return False
            n_missing -= self.model.domains.low[variable]
        return n_missing == 0

    def may_have_choices(self) -> bool:
        """The part of `list_choices` that needs nothing from the model, and may spare the slower propagation."""
        return True

    def list_choices(self) -> int:
        """Fill the current level with choices, one of which is in every better solution below it."""
        raise NotImplementedError

    def find_choice(self) -> bool:
        """Move the level to its next choice that is worth trying, and put that in `chosen`."""
        return False

    def pass_over(self) -> None:
        """Leave the level's current choice for good."""
        self.levels[self.depth].at += 1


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
        self.spent += self.tiles.prepare(self.n_candidates)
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


class PartitionSpace(CandidateSpace):
    """Looks for candidates whose covers partition the rows. A plus is a number of rows, and the pool falls by it.

    With r parts to choose, a level's choices are one of two sets, whichever promises less work:

        the candidates with at least 1 / r of the open rows, since the largest part is one of them
        the candidates that hold one open row, namely that which the fewest hold

    The last part is found from the items that the open rows share. Each level has a list of the candidates that are
    disjoint from the chosen ones, which is extended only down to the number of rows that the search asks for.

    It `remembers` the open rows that had no better completion, if any completion suits any other parts as well.
    """

    def __init__(self, pool: Any, model: ModelSpace, size: int, remembers: bool = False) -> None:
        CandidateSpace.__init__(self, pool, model, size)
        self.n_rows = pool.total
        self.remembers = remembers
        self.tiles.begin_partition(size)
        self.n_useful = self.n_candidates
        self.choices = IntVector()
        self.disjoint = IntVector()
        self.disjoint.reserve(size * self.n_candidates + 1)
        self.memory.append(np.full(self.n_candidates, INT_MAX, np.int32))
        self.tried_at = ints_of(self.memory[-1])  # the depth at which each candidate was rejected

    def disjoint_at(self, depth: cython.int) -> "cython.p_int":
        return self.disjoint.data + cython.cast(cython.Py_ssize_t, depth) * self.n_candidates

    def count_from(self, min_rows: cython.longlong) -> int:
        """How many candidates have at least so many rows."""
        begin: cython.int = 0
        end: cython.int = self.n_useful
        while begin < end:
            middle: cython.int = begin + (end - begin) // 2
            if self.plus[middle] >= min_rows:
                begin = middle + 1
            else:
                end = middle
        return begin

    def extend(self, depth: cython.int, min_rows: cython.longlong) -> None:
        """Complete the lists of disjoint candidates down to this depth, for those with at least min_rows."""
        end: cython.int = self.count_from(min_rows)
        self.spent += self.tiles.prepare(end)
        level: cython.pointer[Level] = self.levels
        while level.n_scanned < end:
            self.disjoint.data[level.n_disjoint] = level.n_scanned
            level.n_disjoint += self.ceilings[level.n_scanned] > self.to_beat
            level.n_scanned += 1
        above: cython.int
        for above in range(depth):
            level = self.levels + above + 1
            source: cython.p_int = self.disjoint_at(above)
            target: cython.p_int = self.disjoint_at(above + 1)
            at: cython.Py_ssize_t = level.n_scanned
            n: cython.Py_ssize_t = level.n_disjoint
            while at < self.levels[above].n_disjoint and source[at] < end:
                target[n] = source[at]
                n += self.tried_at[source[at]] > above and not self.tiles.share_a_row(source[at], self.chosen[above])
                at += 1
            self.spent += 4 * (at - level.n_scanned)
            level.n_scanned, level.n_disjoint = at, n

    def may_have_choices(self) -> bool:
        while self.n_useful and self.ceilings[self.n_useful - 1] <= self.to_beat:
            self.n_useful -= 1
        if self.depth:
            self.tiles.cover_rows(self.depth, self.chosen[self.depth - 1])
        self.spent += 100 + self.tiles.words
        if self.depth == self.size - 1:
            return self.tiles.close_open_rows(self.depth)
        return self.n_useful > 0 and not (self.remembers and self.tiles.is_dead_end(self.depth))

    def list_choices(self) -> int:
        level: cython.pointer[Level] = self.levels + self.depth
        level.begin = level.at = self.choices.size = level[-1].end if self.depth else 0
        level.n_scanned = level.n_disjoint = 0
        n_left: cython.int = self.size - self.depth
        n_open: cython.longlong = self.n_rows - level.plus
        if n_left == 1:
            self.add_last_parts(n_open)
        else:
            max_rows: cython.longlong = n_open - (n_left - 1) * self.plus[self.n_useful - 1]
            self.add_choices((n_open + n_left - 1) // n_left, max_rows, -1)
            if n_open and self.is_worth_counting_rows(self.choices.size - level.begin):
                self.prefer_rare_row(max_rows)
        level.end = self.choices.size
        return 0

    def add_last_parts(self, n_open: cython.longlong) -> int:
        candidate: cython.int
        for candidate in range(self.count_from(n_open + 1), self.count_from(n_open)):
            if self.tried_at[candidate] == INT_MAX and self.tiles.is_within_closure(candidate):
                self.choices.push(candidate)
        return 0

    def add_choices(self, min_rows: cython.longlong, max_rows: cython.longlong, row: cython.int) -> int:
        """Add the disjoint candidates within these bounds that hold the row, unless that is -1."""
        self.extend(self.depth, min_rows)
        disjoint: cython.p_int = self.disjoint_at(self.depth)
        at: cython.Py_ssize_t
        for at in range(self.levels[self.depth].n_disjoint):
            candidate: cython.int = disjoint[at]
            is_wanted: cython.bint = row < 0 or self.tiles.holds_row(candidate, row)
            if is_wanted and self.plus[candidate] <= max_rows and self.admits(candidate):
                self.choices.push(candidate)
        return 0

    def prefer_rare_row(self, max_rows: cython.longlong) -> int:
        """Replace the level's choices by the candidates that hold one row, if those are far fewer."""
        level: cython.pointer[Level] = self.levels + self.depth
        self.extend(self.depth, 0)
        limit: cython.int = (self.choices.size - level.begin) // ROW_HANDICAP + 1
        disjoint: cython.p_int = self.disjoint_at(self.depth)
        first: cython.int = 0
        while first < level.n_disjoint and self.plus[disjoint[first]] > max_rows:
            first += 1
        row: cython.int = self.tiles.rare_open_row(self.depth, disjoint + first, level.n_disjoint - first, limit)
        self.spent += level.n_disjoint * self.tiles.words // 2
        if row >= 0:
            self.choices.size = level.begin
            self.add_choices(0, max_rows, row)
        return 0

    def is_worth_counting_rows(self, n_choices: cython.Py_ssize_t) -> bool:
        """Whether so many choices are likely to cost more than a pass over all disjoint candidates."""
        n_listed: cython.double = self.levels[self.depth].n_disjoint
        n_all: cython.double = self.n_useful - self.levels[0].n_scanned + n_listed
        depth: cython.int
        for depth in range(self.depth):
            n_all += self.levels[depth].n_disjoint - self.levels[depth + 1].n_scanned
        cost: cython.double = n_choices * 10.0
        for _ in range(min(self.size - self.depth - 2, 8)):
            cost *= 1 + n_choices / 4.0
        n_without_cover: cython.double = max(self.n_useful - self.tiles.n_prepared, 0)
        return cost > n_all * (1 + self.tiles.words / 32.0) + n_without_cover * self.tiles.words

    def find_choice(self) -> bool:
        level: cython.pointer[Level] = self.levels + self.depth
        depth: cython.int
        is_alive: cython.bint = level.ceiling > self.to_beat
        for depth in range(self.depth):
            is_alive &= self.ceilings[self.chosen[depth]] > self.to_beat
        while is_alive and level.at < level.end:
            self.chosen[self.depth] = self.choices.data[level.at]
            if self.admits(self.chosen[self.depth]):
                level[1].plus = level.plus + self.plus[self.chosen[self.depth]]
                return True
            level.at += 1
        at: cython.Py_ssize_t
        for at in range(level.begin, level.end):
            self.tried_at[self.choices.data[at]] = INT_MAX
        if self.remembers and is_alive and level.end > level.begin and self.depth < self.size - 1:
            self.tiles.remember_dead_end(self.depth)
        return False

    def pass_over(self) -> None:
        self.tried_at[self.chosen[self.depth]] = self.depth
        self.levels[self.depth].at += 1
