"""One thread of a top-k search. It submits patterns and rereads the score to beat."""

from typing import Any, Protocol

import numpy as np

from closedglobal.filtering.side_constraint import SideConstraint
from closedglobal.queries.ranking.branch import Branch
from closedglobal.queries.ranking.ranking_space import OnGrowth, RankingSpace
from closedglobal.queries.ranking.score_filters import ScoreFilter
from closedglobal.running.best import ToBeat
from closedglobal.running.worker import Worker
from closedglobal.search.batch import Batch
from closedglobal.search.depth_first import Search
from closedglobal.search.query import Query

_MOST_AT_ONCE = 1 << 16


class Judge(Protocol):
    """What a ranker submits to, such as a `BestK`. It should hear of patterns after every k / 8 or so."""

    k: int
    to_beat: ToBeat

    def offer(self, batch: Batch) -> None: ...


class Ranker(Worker):
    """A worker for the patterns of a query up to `max_support`, under a score and any `overlap` constraint.

    Its subproblems are branches, since a path would lead elsewhere once the score to beat has changed the tree.
    """

    def __init__(
        self,
        query: Query,
        judge: Judge,
        max_support: int,
        score: ScoreFilter,
        overlap: SideConstraint | None = None,
        *,
        keeps_patterns: bool = True,
    ) -> None:
        self._judge = judge
        self._at_once = self._fewest_at_once = min(judge.k // 8 + 1, _MOST_AT_ONCE)
        self._roles = np.empty(query.transactions.n_items, np.int32)
        query = query.from_support(max(query.min_support, score.raise_score_to_beat(*judge.to_beat[:2])))
        slot = OnGrowth()
        extra = [score] * score.has_bound + [slot] * (overlap is not None)
        inner = query.space(keeps_patterns=keeps_patterns, extra=extra)
        self.space = RankingSpace(inner, score, max_support, self._roles)
        if overlap is not None:
            self.space.enforce_on_growth(slot, overlap)
        self.aim(Branch([]))

    def aim(self, branch: Branch) -> None:
        """Choose the branch for the next search."""
        branch.write_roles(self._roles)
        self._branch, self.space.n_present, self.space.needs_one = branch, len(branch.present), bool(branch.one_of)
        self.space.raise_score_to_beat(*self._judge.to_beat[:2])

    def begin(self, subproblem: Any) -> Search:
        self.aim(subproblem if isinstance(subproblem, Branch) else Branch([]))
        return Search(self.space)

    def advance(self, search: Search, wanted: int) -> int:
        before = self._judge.to_beat
        try:
            search.run(self._at_once)
        finally:
            self._judge.offer(self.take_scored())
        # While patterns only tie with the score to beat, pausing to reread it gains nothing.
        is_tied = self._judge.to_beat == before
        self._at_once = min(2 * self._at_once, _MOST_AT_ONCE) if is_tied else self._fewest_at_once
        self.space.raise_score_to_beat(*self._judge.to_beat[:2])
        return 0

    def take(self) -> None:
        """Nothing is left for the run, since the judge has it all."""

    def take_scored(self) -> Batch:
        batch, scores = self.space.recorder.take(), self.space.take_scores().view(np.float64)
        # An interrupted step may have left a score without its pattern.
        return Batch(batch.count, batch.offsets, batch.cells, batch.supports, {"score": scores[: batch.count]})

    def hand_over(self, search: Search, n_parts: int) -> list[Branch]:
        rest, choices = [], set(self._branch.one_of or ())
        for present, free, must_choose in [] if search.is_finished else self.space.open_nodes():
            if not must_choose:
                rest.append(Branch(present, free))
            elif one_of := [item for item in free if item in choices]:
                rest.append(Branch(present, [item for item in free if item not in choices], one_of))
        return rest[:-1] + rest[-1].cut(n_parts) if rest else []
