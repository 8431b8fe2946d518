"""Lists the blocks' candidates with the miner, by falling minimum support and only as far as they can matter."""

import bisect
import math
import sys
from collections.abc import Generator
from dataclasses import replace

import numpy as np

from closedglobal.search.batch import Batch
from closedglobal.search.depth_first import Search
from closedglobal.search.stats import Stats
from closedglobal.solver.blocks.block import NESTED_KINDS
from closedglobal.solver.blocks.forms import Extent
from closedglobal.solver.blocks.pool import Lineup, Profile, Store
from closedglobal.solver.blocks.scoring import UNBOUNDED

Steps = Generator[Stats, None, bool]

# What a list may take on the chance that it helps. More is spent only on one that is known to fit.
CASUAL_BYTES = 64 << 20
_FIRST_ITEMS = 12  # the first round has so many frequent items, and so at most 2 ** 12 patterns but for ties
_GROWTH, _SMALL_ROUND = 12, 10_000  # each round aims at so many times the nodes of the last, and at least so many
_BYTES_PER_PATTERN, _BYTES_PER_NODE = 40, 8


class Lister:
    """`store` has every candidate of a profile whose support is at least its `listed_from`."""

    def __init__(self, lineup: Lineup, max_bytes: int) -> None:
        self.store = Store(lineup)
        self.is_crowded = False  # whether a round has overflowed CASUAL_BYTES
        self._lineup = lineup
        self._max_bytes = max_bytes
        self._listed_from = {each: len(each.block.transactions) + 1 for each in lineup.profiles}
        self._rounds: dict[Profile, list[tuple[int, int]]] = {each: [] for each in lineup.profiles}  # support, nodes

    def unlisted(self) -> list[tuple[Profile, int]]:
        """The profiles that may have further candidates, each with the greatest support of those."""
        found = [(profile, support - 1) for profile, support in self._listed_from.items()]
        return [(profile, support) for profile, support in found if support >= self._least_support(profile)]

    def wanted(self, least_plus: int = -UNBOUNDED) -> dict[Profile, int]:
        """How far down the lists must go to have every candidate that is useful and whose plus exceeds least_plus."""
        to_beat, wanted = self._lineup.scoring.to_beat, {}
        for profile, highest in self.unlisted():

            def matters(support: int, profile: Profile = profile) -> bool:
                return (
                    profile.highest(profile.plus, support) > least_plus and profile.highest_ceiling(support) > to_beat
                )

            if matters(highest):
                wanted[profile] = bisect.bisect_left(range(highest), True, self._least_support(profile), key=matters)
        return wanted

    def _least_support(self, profile: Profile) -> int:
        """That of any candidate, by its block's conditions and the domains at the model's root."""
        if profile.block.kind not in NESTED_KINDS:
            return 0
        model, teams = self._lineup.model, self._lineup.structure.teams
        support = {Extent(profile.block.transactions, False): 1}
        blocks = [block for team in profile.teams for block in teams[team]]
        lows = [
            max((model.bounds(name)[0] for name, form in block.derived.items() if form == support), default=0)
            for block in blocks
        ]
        return max(profile.query.min_support, int(min(lows)))

    def step_towards(self, wanted: dict[Profile, int]) -> Steps:
        """One more round of moderate size. Returns False, and is crowded from then on, if it does not fit."""
        for profile, support in wanted.items():
            room = min(CASUAL_BYTES, self._max_bytes) - self.store.nbytes - profile.databases.nbytes
            support = max(support, self._next_support(profile))
            self.is_crowded = self.is_crowded or not (yield from self._list(profile, support, room))
        return not self.is_crowded

    def reach(self, wanted: dict[Profile, int]) -> Steps:
        """List all that is wanted. Returns False if it does not fit in memory, which counting finds out first."""
        for profile, support in wanted.items():
            room = min(CASUAL_BYTES, self._max_bytes) - self.store.nbytes
            if not self.is_crowded and (yield from self._list(profile, support, room)):
                continue
            self.is_crowded = True
            # A list is copied as it grows, and its patterns' sizes are not known yet.
            room = self._max_bytes // 2 - self.store.nbytes
            most = room // (_BYTES_PER_PATTERN + 4 * max(profile.query.max_size, 0))
            if not (yield from self._count(profile, support, most)) or not (
                yield from self._list(profile, support, room)
            ):
                return False
        return True

    def _next_support(self, profile: Profile) -> int:
        """It takes the number of nodes to be a power of the support."""
        supports, rounds = profile.block.transactions.supports, self._rounds[profile]
        if not rounds:
            return int(np.sort(supports)[-_FIRST_ITEMS:][0]) if len(supports) > _FIRST_ITEMS else 0
        (earlier, fewer), (support, nodes) = [(supports.max(initial=0) + 1, 1), *rounds][-2:]
        power = math.log(max(nodes / fewer, 1.01)) / math.log(max(earlier / support, 1.001))
        fall = min(math.log(max(_GROWTH, _SMALL_ROUND / nodes)) / power, math.log(8))
        return min(int(support / math.exp(fall)), support - 1)

    def _count(self, profile: Profile, support: int, most: int) -> Steps:
        """Returns whether there are at most so many patterns."""
        query = replace(profile.query, min_support=support) if profile.block.kind in NESTED_KINDS else profile.query
        space = query.space(keeps_patterns=False)
        search = Search(space)
        while not search.is_finished and most >= 0:
            search.run(sys.maxsize)
            most -= space.recorder.take().count
            yield search.take_stats()
        return most >= 0

    def _list(self, profile: Profile, support: int, room: int) -> Steps:
        is_nested = profile.block.kind in NESTED_KINDS
        space = (replace(profile.query, min_support=support) if is_nested else profile.query).space(keeps_patterns=True)
        search, nodes = Search(space), 1
        found: list[Batch] = []
        while not search.is_finished:
            search.run(sys.maxsize)
            batch, stats = space.recorder.take(), search.take_stats()
            if not (is_new := batch.supports < self._listed_from[profile]).all():
                batch = batch.take(np.flatnonzero(is_new))
            found.append(profile.measured(batch))
            nodes += stats.nodes
            room -= max(found[-1].nbytes, _BYTES_PER_NODE * stats.nodes * (not self.is_crowded))
            yield stats
            if room < 0:
                return False
        self.store.add(found)
        self._listed_from[profile] = support if is_nested else 0
        self._rounds[profile].append((support, nodes))
        return True
