"""The best unions: greedy choice and swaps first, then the best of 1, 2, ... k patterns, each bounding the next.

The last is known as Russian doll search. If k - 1 patterns score at most b, each pattern of a solution that beats s
adds more than s - b to the others. That is a minimum support for the list of candidates.
"""

import itertools
import math
import random
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from closedglobal.search.depth_first import Search
from closedglobal.search.stats import Stats
from closedglobal.solver.blocks.block_search import BlockSearch, Proved
from closedglobal.solver.blocks.candidate_space import CandidateSpace
from closedglobal.solver.blocks.candidates import CASUAL_BYTES, Steps
from closedglobal.solver.blocks.local_search import LocalSearch, gains_after
from closedglobal.solver.blocks.pool import CandidatePool, Lineup, Store, TeamMember, pool_with
from closedglobal.solver.blocks.scoring import UNBOUNDED
from closedglobal.solver.blocks.union_space import UnionSpace
from closedglobal.solver.model_space import ModelSpace
from closedglobal.solver.objective import Objective

_QUICK_EFFORT = 30_000_000  # for a first try at a proof, before more is spent on a better solution
_SWAP_EFFORT = 1_000_000
_FIRST_PATIENCE = 40  # moves of the local search
_FEW = 8  # patterns; a pass of swaps costs the square of their number


@dataclass
class _Goal:
    """The best selection of `size` candidates so far. With fewer than k, the model's links are left aside."""

    size: int
    members: list[TeamMember] = field(default_factory=list)
    score: int = -UNBOUNDED
    n_improvements: int = 0


class UnionSearch(BlockSearch):
    """The search for a model that has unions and no partition."""

    def __init__(self, lineup: Lineup, model_space: ModelSpace, objective: Objective, max_bytes: int) -> None:
        super().__init__(lineup, model_space, objective, max_bytes)
        self._whole = _Goal(lineup.k)
        self._best_of = [0] + [4 * UNBOUNDED] * lineup.k  # by number of candidates, a bound on their score
        self._random = random.Random(0)
        self._patience = _FIRST_PATIENCE
        self._is_polished = False

    def improve_and_prove(self) -> Steps:
        yield from self._warm_up(self._whole)
        if self.lineup.k > _FEW:
            yield from self._polish(1)
        if self.lister.is_crowded:
            yield from self.propose()
            if not (yield from self.lister.reach(self.lister.wanted(self._least_share(self._whole)))):
                return False
        return (yield from self._solve_smaller()) and (yield from self._solve(self._whole))

    def whole_space(self) -> Generator[Stats, None, CandidateSpace | None]:
        if self.scoring.is_objective or not (yield from self._solve_smaller()):
            return None
        least_plus = self._least_plus(self._whole)
        if not (yield from self.lister.reach(self.lister.wanted(least_plus))):
            return None
        pool = self._pool(self._whole, least_plus, self.most_candidates + 1)
        return self._space(self._whole, pool) if len(pool.numbers) <= self.most_candidates else None

    def _target(self, goal: _Goal) -> int:
        """The score to beat."""
        return self.scoring.target() if goal.size == self.lineup.k else goal.score

    def _least_plus(self, goal: _Goal) -> int:
        """Each candidate of a better selection has a greater plus."""
        return self._target(goal) - self._best_of[goal.size - 1]

    def _least_share(self, goal: _Goal) -> int:
        """A guess at `_least_plus`: the least that a member adds to the others."""
        if not goal.members:
            return self._target(goal) // goal.size
        pool = pool_with(goal.members, self.lineup, Store(self.lineup), UNBOUNDED)
        chosen = list(map(pool.candidate, goal.members))
        others = (chosen[:at] + chosen[at + 1 :] for at in range(goal.size))
        return min(
            int(gains_after(given, pool, self.model_space)[0, each]) for each, given in zip(chosen, others, strict=True)
        )

    def _pool(self, goal: _Goal, least_plus: int, most: int | None = None) -> CandidatePool:
        """The goal's members, and the `most` best of the listed candidates that could improve on them."""
        max_minus = self.scoring.max_minus()
        if self.scoring.penalty and not any(profile.own for profile in self.lineup.profiles):
            max_minus = min(max_minus, self.scoring.total - self._target(goal) - 1)
        most = CASUAL_BYTES // self.lineup.bytes_per_candidate if most is None else most
        return pool_with(goal.members, self.lineup, self.lister.store, least_plus, max_minus, most)

    def _space(
        self, goal: _Goal, pool: CandidatePool, fixed: Sequence[TeamMember] = (), is_greedy: bool = False
    ) -> UnionSpace:
        space = UnionSpace(
            pool, self.model_space, goal.size, self._best_of, list(map(pool.candidate, fixed)), is_greedy
        )
        space.target = self._target(goal)
        if goal.size == self.lineup.k:
            space.to_beat = self.scoring.to_beat
        return space

    def _search(
        self, goal: _Goal, pool: CandidatePool, space: UnionSpace, effort: int, *, proves: bool = False
    ) -> Steps:
        """Returns whether it has seen all of the space. If it `proves`, the space has every better selection."""
        is_whole = goal.size == self.lineup.k
        space.max_effort = space.spent + effort
        search = Search(space)
        while not search.is_finished:
            if search.run(1):
                goal.members, goal.score = list(map(pool.member, space.selection())), space.score
                goal.n_improvements += 1
                if is_whole:
                    self.take_solution(space)
                if self.scoring.is_objective or not is_whole:
                    space.target = self._target(goal)
            elif proves and is_whole and goal.size > 1 and not (search.is_finished or space.has_given_up):
                plus = space.greatest_untried_plus()
                self._limit_score(min(goal.size * plus, self._best_of[goal.size - 1] + plus))
            yield search.take_stats()
        if is_whole:
            self.return_to_root()
        return not space.has_given_up

    def _limit_score(self, score: int) -> None:
        if self.scoring.is_objective:
            self.limit_to(score + self.scoring.constant)

    def _top_plus(self) -> int:
        """A bound on the plus of any candidate, listed or not."""
        unlisted = [profile.highest(profile.plus, support) for profile, support in self.lister.unlisted()]
        return max([int(self.lister.store.batch.columns["plus"].max(initial=-UNBOUNDED)), *unlisted])

    def _warm_up(self, goal: _Goal) -> Iterator[Stats]:
        """List candidates and improve the selection in turn, until the unlisted ones are smaller than its members."""
        least, n_tried = -UNBOUNDED, -1
        while True:
            if self.lister.store.batch.count:
                pool = self._pool(goal, least // 2 if least > 0 and goal.members else -UNBOUNDED)
                if len(pool.numbers) != n_tried:
                    n_tried = len(pool.numbers)
                    yield from self._dive(goal, pool, swaps=goal.size <= _FEW)
                    least = self._least_share(goal)
            self._limit_score(self.lineup.k * self._top_plus())
            # The guess is mostly too high, and one more round would list everything again.
            further = least - abs(least) // 4
            if not self.lister.wanted(least) or not (yield from self.lister.step_towards(self.lister.wanted(further))):
                return

    def _polish(self, n_freed: int) -> Iterator[Stats]:
        """Swap members of the best solution, and list the smaller candidates that a better one may then call for."""
        goal = self._whole
        while goal.members:
            before = goal.n_improvements
            yield from self._swap(goal, self._pool(goal, self._least_share(goal) // 2), n_freed)
            if (
                goal.n_improvements == before
                or not self.lister.wanted(self._least_share(goal))
                or self.lister.is_crowded
            ):
                return
            yield from self._warm_up(goal)

    def _dive(self, goal: _Goal, pool: CandidatePool, *, swaps: bool = True) -> Iterator[Stats]:
        """A greedy selection, then swaps of one member."""
        effort = goal.size * (self._pass_effort(pool) + 30_000)
        yield from self._search(
            goal, pool, self._space(goal, pool, is_greedy=True), effort if goal.members else 4 * effort
        )
        if swaps:
            yield from self._swap(goal, pool, 1)

    def _pass_effort(self, pool: CandidatePool) -> int:
        return len(pool.numbers) * (20 + self.lineup.bytes_per_candidate // 32)

    def _swap(self, goal: _Goal, pool: CandidatePool, n_freed: int) -> Iterator[Stats]:
        """Replace so many members at a time by the best candidates, for as long as that helps."""
        seen = None
        while goal.members and goal.size > n_freed and seen != goal.n_improvements:
            seen = goal.n_improvements
            for freed in self._places_to_free(goal.size, n_freed):
                fixed = [member for at, member in enumerate(goal.members) if at not in freed]
                effort = 10 ** (2 * n_freed - 2) * self._pass_effort(pool) + _SWAP_EFFORT
                before = goal.n_improvements
                yield from self._search(goal, pool, self._space(goal, pool, fixed), effort)
                if goal.n_improvements > before:  # the new members take the places of the old
                    for at in freed:
                        goal.members.insert(at, goal.members.pop(len(fixed) + freed.index(at)))

    def _places_to_free(self, size: int, n_freed: int) -> list[Sequence[int]]:
        if math.comb(size, n_freed) <= 3 * size:
            return list(itertools.combinations(range(size), n_freed))
        return [sorted(self._random.sample(range(size), n_freed)) for _ in range(3 * size)]

    def _solve_smaller(self) -> Steps:
        """Find the best score of each smaller number of candidates."""
        k = self.lineup.k
        for size in range(1, k):
            goal = _Goal(size)
            if members := self._whole.members:
                pool = pool_with(members, self.lineup, Store(self.lineup), UNBOUNDED)
                yield from self._search(goal, pool, self._space(goal, pool, is_greedy=True), 10_000)
            if not goal.members:
                yield from self._warm_up(goal)
            if not (yield from self._solve(goal)):
                return False
            if not goal.members:
                raise Proved
            self._best_of[size] = goal.score
            self._limit_score(goal.score + (k - size) * self._top_plus())
            if not self.scoring.penalty:  # the average of `size` out of k patterns has at least size / k of their union
                self._limit_score(k * goal.score // size)
        return True

    def _solve(self, goal: _Goal) -> Steps:
        """Returns False if the candidates that could improve the selection do not fit in memory."""
        lister = self.lister
        for effort in (_QUICK_EFFORT, UNBOUNDED):
            while wanted := lister.wanted(self._least_plus(goal)):
                if not lister.is_crowded and (yield from lister.step_towards(wanted)):
                    yield from self._swap(goal, self._pool(goal, self._least_plus(goal)), 1)
                elif not (yield from lister.reach(wanted)):
                    return False
            pool = self._pool(goal, self._least_plus(goal), self.most_candidates + 1)
            if len(pool.numbers) > self.most_candidates:
                return False
            if (yield from self._search(goal, pool, self._space(goal, pool), effort, proves=True)):
                break
            if goal is not self._whole and not self._is_polished:  # the proof is far off, so the solution comes first
                self._is_polished = True
                yield from self._polish(2)
            for n_freed in (1, 2):
                yield from self._swap(goal, pool, n_freed)
        return True

    def propose(self) -> Iterator[Stats]:
        """Iterated local search, until so many moves in a row have brought nothing."""
        goal, local = self._whole, self._local_search
        n_stale, is_first = 0, self._patience == _FIRST_PATIENCE
        while n_stale < self._patience:
            before = goal.n_improvements
            members = yield from local.move(goal.members, replaces_all=is_first or n_stale % 16 == 15)
            pool = pool_with([*members, *goal.members], self.lineup, local.proposals, -UNBOUNDED)
            if len(members) == goal.size:
                yield from self._search(goal, pool, self._space(goal, pool, members[1:]), _SWAP_EFFORT)
            if goal.n_improvements > before or n_stale % 8 == 0:
                yield from self._dive(goal, pool)
            n_stale, is_first = 0 if goal.n_improvements > before else n_stale + 1, False
        self._patience *= 2

    @cached_property
    def _local_search(self) -> LocalSearch:
        return LocalSearch(self.lineup, self.model_space)
