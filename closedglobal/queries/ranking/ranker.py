"""One thread's share of a ranking."""

import time
from collections.abc import Callable, Generator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from closedglobal.filtering.side_constraint import SideConstraint
from closedglobal.queries.ranking.branch import Branch
from closedglobal.queries.ranking.leaders import Leaders
from closedglobal.queries.ranking.objectives import Objective
from closedglobal.queries.ranking.ranking_space import RankingSpace
from closedglobal.running.worker import Piece, end_of_turn
from closedglobal.search.batch import Batch
from closedglobal.search.depth_first import Search
from closedglobal.search.query import Query

_NO_PATTERNS = Batch.of([], [])
_MOST_AT_ONCE = 1 << 16


class Sides(NamedTuple):
    """They are costly to make, and serve one space after another."""

    objective: Objective
    overlap: SideConstraint | None


@dataclass(frozen=True)
class Ranking:
    """What is ranked, and how."""

    query: Query
    new_objective: Callable[[], Objective]
    is_by_support: bool = False
    new_overlap: Callable[[], SideConstraint | None] = lambda: None

    def new_sides(self) -> Sides:
        return Sides(self.new_objective(), self.new_overlap())

    def space(self, sides: Sides, leaders: Leaders, min_support: int, max_support: int) -> RankingSpace:
        min_support = max(min_support, sides.objective.raise_floor(*leaders.floor))
        return RankingSpace(replace(self.query, min_support=min_support), *sides, max_support)


class Ranker:
    """Its patterns go straight to the leaders, whose floor it takes up at every pause."""

    def __init__(self, space: RankingSpace, leaders: Leaders) -> None:
        self._space = space
        self._leaders = leaders
        self._at_once = self._fewest_at_once = min(leaders.k // 8 + 1, _MOST_AT_ONCE)

    def solve_all(self) -> Generator[Piece, None, None]:
        search = Search(self._space)
        while True:
            self._advance(search)
            yield Piece(_NO_PATTERNS, search.take_stats(), [], search.is_finished)
            if search.is_finished:
                return

    def solve(self, subproblem: Any, seconds: float, n_parts: int) -> Piece:
        began = time.perf_counter()
        self._space.raise_floor(self._leaders.floor)
        self._space.aim(subproblem if isinstance(subproblem, Branch) else Branch([]))
        search = Search(self._space)
        deadline = end_of_turn(began, seconds)
        while not search.is_finished and seconds:
            self._advance(search)
            if time.perf_counter() > deadline:
                break
        rest = [] if search.is_finished else self._space.hand_over()
        if rest:
            rest += rest.pop().cut(n_parts)
        return Piece(_NO_PATTERNS, search.take_stats(), rest)

    def _advance(self, search: Search) -> None:
        floor = self._leaders.floor
        try:
            search.run(self._at_once)
        finally:
            self._leaders.offer(*self._space.take())
        # While patterns only tie with the floor, pausing for it gains nothing.
        self._at_once = min(2 * self._at_once, _MOST_AT_ONCE) if self._leaders.floor == floor else self._fewest_at_once
        self._space.raise_floor(self._leaders.floor)
