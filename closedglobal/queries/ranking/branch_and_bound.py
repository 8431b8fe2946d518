"""The search for the k best patterns: branch and bound in rounds of falling support, with a scout beside it."""

from collections.abc import Callable
from contextlib import closing
from typing import NamedTuple

from closedglobal.filtering.side_constraint import SideConstraint
from closedglobal.queries.ranking.aiming import AimedThreshold
from closedglobal.queries.ranking.ranker import Ranker
from closedglobal.queries.ranking.scores import NewFilter
from closedglobal.queries.ranking.scouting import Scout
from closedglobal.running.best import BestK
from closedglobal.running.rounds import FallingThreshold
from closedglobal.running.run import Run, Status
from closedglobal.running.worker import Pieces
from closedglobal.search.query import Query

_FREE_NODES = 5000  # about a millisecond


class Ranking(NamedTuple):
    """The patterns that compete, and functions that make each thread's filters for the score and for any overlap."""

    query: Query
    new_score: NewFilter
    is_by_support: bool = False
    new_overlap: Callable[[], SideConstraint | None] = lambda: None

    def find(self, run: Run, best: BestK, highest_support: int | None = None, status: Status | None = None) -> int:
        """Offer the best patterns to `best`, and return a support above which none is missing, even after a timeout.

        `highest_support` is a support that none exceeds, if an earlier ranking has shown that.
        """
        query, supports = self.query, self.query.transactions.supports
        highest = min([highest_support or query.max_support, *supports[query.require].tolist()])
        free_nodes = _FREE_NODES + len(query.transactions.cells) // 64
        threshold: FallingThreshold
        if self.is_by_support:
            threshold = AimedThreshold(query, best, highest, free_nodes)
            if highest_support and highest_support < query.max_support:
                threshold.aim = highest_support // 2  # what the earlier ranking found rules out most patterns up there
        else:
            # Each round repeats the search of the one before, so they go on only while they are small.
            first = min(highest, int(supports.max(initial=0))) // 4
            threshold = FallingThreshold(highest, first, 4, free_nodes + 32 * best.k)
        run.finish(self._steps(run, best, threshold), status or best.status)
        return threshold.unseen

    def _steps(self, run: Run, best: BestK, threshold: FallingThreshold) -> Pieces:
        query = self.query
        scout = Scout(lambda: Ranker(query, best, query.max_support, self.new_score(), self.new_overlap()), best)
        # The filters are costly to make, so they serve all rounds.
        filters = [(self.new_score(), self.new_overlap()) for _ in range(run.n_jobs or 1)]
        tops: list[int] = []

        def search(min_support: int, max_support: int) -> Pieces:
            best.has_repeats |= max_support in tops  # the last round was given up
            tops.append(max_support)
            unused, this_round = list(filters), query.from_support(min_support)
            with closing(run.pieces(lambda: Ranker(this_round, best, max_support, *unused.pop()))) as pieces:
                for piece in pieces:
                    yield piece
                    if not (self.is_by_support or piece.is_last):
                        yield from scout.take_turn(run.stats.nodes)

        yield from threshold.rounds(
            search, lambda: max(query.min_support, filters[0][0].raise_score_to_beat(*best.to_beat[:2]))
        )
