"""An exact cover search over candidates."""

from typing import Any

import cython
import numpy as np
from cython.cimports.closedglobal.base.buffers import IntVector, ints_of
from cython.cimports.closedglobal.solver.blocks.candidate_space import CandidateSpace, Level
from cython.cimports.closedglobal.solver.blocks.partition_space import ROW_HANDICAP
from cython.cimports.closedglobal.solver.model_space import ModelSpace
from cython.cimports.libc.limits import INT_MAX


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
