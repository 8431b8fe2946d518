"""The best partition: rounds of a falling minimum support, each with an exact cover search over what is listed."""

from collections.abc import Iterator
from typing import Any

from closedglobal.search.depth_first import Search
from closedglobal.search.stats import Stats
from closedglobal.solver.blocks.beam import Beam
from closedglobal.solver.blocks.block_search import BlockSearch
from closedglobal.solver.blocks.candidate_spaces import CandidateSpace, PartitionSpace
from closedglobal.solver.blocks.candidates import Steps
from closedglobal.solver.blocks.pool import CandidatePool, Store, pool_with
from closedglobal.solver.blocks.scoring import UNBOUNDED

_ROUND_EFFORT = 200_000_000  # for a round that cannot give the proof
_FIRST_WIDTH, _LAST_WIDTH = 1024, 16_384


class PartitionSearch(BlockSearch):
    _width = _FIRST_WIDTH

    def improve_and_prove(self) -> Steps:
        lister = self.lister
        while True:
            self._limit_by_parts()
            wanted = lister.wanted()
            if not lister.is_crowded and not (yield from lister.step_towards(wanted)):
                yield from self.propose()
                continue
            if lister.is_crowded:
                nearer = {
                    profile: max(wanted[profile], high * 3 // 4)
                    for profile, high in lister.unlisted()
                    if profile in wanted
                }
                if not (yield from lister.reach(nearer)):
                    return False
            effort = _ROUND_EFFORT if lister.wanted() else UNBOUNDED
            if (yield from self._search(lister.store, effort)):
                ceilings = [profile.highest_ceiling(support) for profile, support in lister.unlisted()]
                if not lister.wanted():
                    return True
                self.limit_to(max(ceilings))
            elif effort == UNBOUNDED:
                return False

    def propose(self) -> Iterator[Stats]:
        """Parts are mostly described by few items, so a wide beam goes by support and stops after a few steps."""
        self.proposals = Store(self.lineup)
        for profile in self.lineup.profiles:
            for batch in Beam(profile).search((), self._width, lambda batch: batch.columns["plus"]):
                self.proposals.add([batch])
                yield Stats()
        yield from self._search(self.proposals, _ROUND_EFFORT * self._width // _FIRST_WIDTH)
        self._width = min(2 * self._width, _LAST_WIDTH)

    def prepare_whole_space(self, spaces: list[CandidateSpace]) -> Iterator[Stats]:
        if (yield from self.lister.reach(self.lister.wanted())) and (pool := self._pool(self.lister.store)):
            spaces.append(PartitionSpace(pool, self.model_space, self.lineup.k))

    def _pool(self, store: Store) -> CandidatePool | None:
        """None if it does not fit in memory."""
        pool = pool_with([], self.lineup, store, -1, most=self.most_candidates + 1)
        return pool if len(pool.numbers) <= self.most_candidates else None

    def _search(self, store: Store, effort: int) -> Steps:
        """Returns whether it has seen every better solution among the store's candidates."""
        # Through links, a better solution can raise the bounds of the blocks' own variables, and so shrink the pool.
        restarts = self.scoring.places_early and any(block.derived for block in self.lineup.structure.blocks)
        while (pool := self._pool(store)) is not None:
            space = PartitionSpace(pool, self.model_space, self.lineup.k)
            space.to_beat, space.max_effort = self.scoring.to_beat, effort
            search, is_stale = Search(space), False
            while not (search.is_finished or is_stale):
                if search.run(1):
                    self.take_solution(space)
                    is_stale = restarts
                yield search.take_stats()
            yield search.take_stats()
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
