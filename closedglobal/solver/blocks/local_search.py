"""Moves from one selection of patterns to another by beam searches, where the candidates are too many to list."""

import random
from collections.abc import Generator, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from closedglobal.search.batch import Batch
from closedglobal.search.stats import Stats
from closedglobal.solver.blocks.beam import Beam
from closedglobal.solver.blocks.pool import CandidatePool, Lineup, Store, TeamMember
from closedglobal.solver.blocks.scoring import UNBOUNDED
from closedglobal.solver.blocks.union_space import UnionSpace
from closedglobal.solver.model_space import ModelSpace

_BEAM_WIDTH = 4
_MOST_REPLACED = 3
_MOST_BYTES = 4 << 20  # of proposals


def gains_after(given: Sequence[int], pool: CandidatePool, model_space: ModelSpace) -> NDArray[np.int64]:
    """Two rows: the plus and the minus that each candidate would add to the given ones."""
    size = len(given) + 1
    return UnionSpace(pool, model_space, size, [UNBOUNDED] * size, given).gains_at_start()


class LocalSearch:
    """It knows nothing of the model's links. `proposals` has the candidates that it has met lately."""

    def __init__(self, lineup: Lineup, model_space: ModelSpace) -> None:
        self.proposals = Store(lineup)
        self._lineup = lineup
        self._model_space = model_space
        self._beams = {profile: Beam(profile) for profile in lineup.profiles}
        self._random = random.Random(0)

    def move(self, start: list[TeamMember], *, replaces_all: bool) -> Generator[Stats, None, list[TeamMember]]:
        """Replace a few members, and then improve each in turn. The result is short if a block found no pattern."""
        lineup, rng = self._lineup, self._random
        if self.proposals.nbytes > _MOST_BYTES:
            self.proposals = Store(lineup)
        blank = [TeamMember(team, ()) for team, size in enumerate(lineup.team_sizes) for _ in range(size)]
        members = rng.sample(start, len(start)) or blank
        n_replaced = lineup.k if replaces_all or not start else rng.randint(1, min(lineup.k, _MOST_REPLACED))
        replaced, members = members[:n_replaced], members[n_replaced:]
        for old in replaced:
            members += self._best_for(old.team, members, rng.choice([old, *members]).items, rng.random() / 2, [])
            yield Stats()
        for _ in range(len(members)):
            old = members.pop(0)
            members += self._best_for(old.team, members, old.items, 1, [old.items])
            yield Stats()
        return members

    def _best_for(
        self, team: int, others: list[TeamMember], items: Sequence[int], most: float, rivals: list[tuple[int, ...]]
    ) -> list[TeamMember]:
        """The best of the rivals and of a beam search from a random share, up to `most`, of the items; or nothing."""
        profile, share = self._lineup.profile_of[team], most * self._random.random()
        start = [item for item in items if self._random.random() < share]
        score = partial(self._scores_after, others)
        found = list(self._beams[profile].search(start, _BEAM_WIDTH, score))
        self.proposals.add(found)
        batch = Batch.joined([*found, profile.measured(profile.batch_of(rivals))])
        if batch.count == 0:
            return []
        return [TeamMember(team, tuple(batch.take(np.argmax(score(batch), keepdims=True)).cells.tolist()))]

    def _scores_after(self, members: list[TeamMember], batch: Batch) -> NDArray[np.int64]:
        """What each of some measured patterns would add to the score of the members."""
        store, profile = Store(self._lineup), self._lineup.profiles[0]
        store.add([batch, profile.measured(profile.batch_of([each.items for each in members]), only_admitted=False)])
        numbers = np.arange(batch.count + len(members))
        pool = CandidatePool(self._lineup, store, numbers, np.zeros_like(numbers))
        plus, minus = gains_after(numbers[batch.count :].tolist(), pool, self._model_space)[:, : batch.count]
        return plus - self._lineup.scoring.penalty * minus
