"""The best partition: exact cover searches over more and more candidates, until the bound meets the best solution."""

import math
from collections.abc import Generator, Iterator
from typing import Any

import numpy as np

from closedglobal.search.depth_first import Search
from closedglobal.search.stats import Stats
from closedglobal.solver.blocks.beam import Beam
from closedglobal.solver.blocks.block_search import BlockSearch
from closedglobal.solver.blocks.candidate_space import CandidateSpace
from closedglobal.solver.blocks.candidates import Steps
from closedglobal.solver.blocks.partition_space import PartitionSpace
from closedglobal.solver.blocks.pool import CandidatePool, Lineup, Store, pool_with
from closedglobal.solver.blocks.scoring import UNBOUNDED
from closedglobal.solver.model_space import ModelSpace
from closedglobal.solver.objective import Objective

_SHORT_EFFORT = 2_000_000  # for a search that cannot give the proof
_FEWEST_MORE = 64  # candidates that each lower aim brings in
_FIRST_WIDTH, _LAST_WIDTH = 1024, 16_384


class PartitionSearch(BlockSearch):
    """The search for a model that has a partition."""

    def __init__(self, lineup: Lineup, model_space: ModelSpace, objective: Objective, max_bytes: int) -> None:
        super().__init__(lineup, model_space, objective, max_bytes)
        self._width = _FIRST_WIDTH  # of the next beam
        self._spent = 0  # the effort of all searches so far
        self._last: tuple[Store, int, CandidatePool] | None = None  # a pool, after its store and that store's length

    def improve_and_prove(self) -> Steps:
        """Aim at a value just below the bound, again and again.

        Few candidates allow such a value, so the search is short, and if it fails the bound falls. After a long one, or
        where more must be listed first, a shorter search looks for any better solution.
        """
        self._limit_by_parts()
        while True:
            unlisted = self._unlisted_ceiling()
            bound = math.floor(self.objective.ceiling * self.scoring.scale)
            spent = self._spent
            if bound > unlisted or not self.lister.wanted():
                aim = max(self._next_aim(bound), unlisted)
                if not (yield from self._search(self.lister.store, UNBOUNDED, aim)):
                    return False
                self.limit_to(aim)
                if aim <= self.scoring.to_beat:
                    return True
                if self._spent - spent < 8 * _SHORT_EFFORT:
                    continue
            effort = _SHORT_EFFORT + (self._spent - spent) // 8
            if bound <= unlisted or (self.objective.solution is None and not self.lister.is_crowded):
                if not (yield from self._list_more()):
                    return False
                self._limit_by_parts()
            effort += self.lister.store.batch.count * self.lineup.bytes_per_candidate // 4
            if (yield from self._search(self.lister.store, effort)):
                if not self.lister.wanted():
                    return True
                self.limit_to(self._unlisted_ceiling())

    def _unlisted_ceiling(self) -> int:
        return max((profile.highest_ceiling(most) for profile, most in self.lister.unlisted()), default=-UNBOUNDED)

    def _next_aim(self, bound: int) -> int:
        """A ceiling below the bound, which about half as many candidates again exceed."""
        ceilings = self.lister.store.batch.columns["ceiling"]
        lower = ceilings[(ceilings > self.scoring.to_beat) & (ceilings <= bound)]
        n_more = max(int(np.count_nonzero(ceilings > bound)) // 2, _FEWEST_MORE)
        return self.scoring.to_beat if n_more >= len(lower) else int(np.partition(lower, -1 - n_more)[-1 - n_more]) - 1

    def _list_more(self) -> Steps:
        """Returns False if no more candidates fit in memory."""
        lister, wanted = self.lister, self.lister.wanted()
        if lister.is_crowded:
            if self.objective.solution is None:  # a part of the way may give one, and so shorten the rest
                wanted = {each: max(wanted[each], most * 3 // 4) for each, most in lister.unlisted() if each in wanted}
            return (yield from lister.reach(wanted))
        if not (yield from lister.step_towards(wanted)):
            yield from self.propose()
        return True

    def propose(self) -> Iterator[Stats]:
        """Parts are mostly described by few items, so a wide beam goes by support and stops after a few steps."""
        proposals = Store(self.lineup)
        for profile in self.lineup.profiles:
            for batch in Beam(profile).search((), self._width, lambda batch: batch.columns["plus"]):
                proposals.add([batch])
                yield Stats()
        yield from self._search(proposals, 100 * _SHORT_EFFORT * self._width // _FIRST_WIDTH)
        self._width = min(2 * self._width, _LAST_WIDTH)

    def whole_space(self) -> Generator[Stats, None, CandidateSpace | None]:
        if (yield from self.lister.reach(self.lister.wanted())) and (pool := self._pool(self.lister.store)):
            return PartitionSpace(pool, self.model_space, self.lineup.k)
        return None

    def _pool(self, store: Store) -> CandidatePool | None:
        """None if it does not fit in memory. The last one is used again if it can be, since it has made its covers."""
        if self._last is None or self._last[:2] != (store, store.batch.count) or self._shrinks:
            self._last = None
            pool = pool_with([], self.lineup, store, -1, most=self.most_candidates + 1)
            if len(pool.numbers) > self.most_candidates:
                return None
            self._last = store, store.batch.count, pool
        return self._last[2]

    @property
    def _shrinks(self) -> bool:
        """Whether a better solution can, through links, narrow the blocks' own variables and so the pool."""
        return self.scoring.places_early and any(block.derived for block in self.lineup.structure.blocks)

    def _search(self, store: Store, effort: int, aim: int = -UNBOUNDED) -> Steps:
        """Returns whether it has seen every better solution among the store's that exceeds `aim`.

        It gives up after so much effort without one.
        """
        while (pool := self._pool(store)) is not None:
            space = PartitionSpace(pool, self.model_space, self.lineup.k, self.scoring.has_independent_parts)
            space.to_beat, space.max_effort = max(self.scoring.to_beat, aim), effort
            search, is_stale = Search(space), False
            while not (search.is_finished or is_stale):
                if search.run(1):
                    self.take_solution(space)
                    is_stale = self._shrinks
                    space.max_effort = space.spent + effort
                yield search.take_stats()
            yield search.take_stats()
            self._spent += space.spent
            self.return_to_root()
            if not is_stale:
                return not space.has_given_up
        return False

    def _limit_by_parts(self) -> None:
        """Some part has at most 1 / k of the rows, and some part has at least that."""
        lineup, partition = self.lineup, self.lineup.structure.partition
        assert partition is not None
        self.limit_to(max(each.highest_ceiling(partition.total // lineup.k, partition[0]) for each in lineup.profiles))
        large, columns = -(-partition.total // lineup.k), self.lister.store.batch.columns
        ceilings: list[Any] = [columns["ceiling"].max(initial=-UNBOUNDED, where=columns["plus"] >= large)]
        for profile, support in self.lister.unlisted():
            if profile.highest(profile.plus, support) >= large:
                ceilings.append(profile.highest_ceiling(support))
        self.limit_to(int(max(ceilings)))
