"""One run of a ranking: branch and bound in rounds of falling support, until it is done or out of time."""

from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import replace
from functools import partial

from closedglobal.base.deadline import Deadline, Stopped, watching
from closedglobal.queries.ranking.leaders import Leaders
from closedglobal.queries.ranking.ranker import Ranker, Ranking, Sides
from closedglobal.queries.ranking.scouting import Scout
from closedglobal.queries.ranking.thresholds_by_round import Rounds, ScoreRounds, SupportRounds
from closedglobal.running.parallel.scheduler import run_in_parallel
from closedglobal.running.parallel.threads import ThreadPool
from closedglobal.search.stats import Stats

_GRACE_SECONDS = 0.2


class RankingRun:
    """Finds the leaders of one ranking after another, within one deadline."""

    def __init__(self, deadline: Deadline, n_jobs: int, on_pause: Callable[[], None]) -> None:
        self.stopped_by: str | None = None
        self._stats = Stats()
        self._deadline = deadline
        self._n_jobs = n_jobs
        self._on_pause = on_pause

    @property
    def stats(self) -> Stats:
        return replace(self._stats, seconds=self._deadline.elapsed())

    def find(self, ranking: Ranking, leaders: Leaders, highest_support: int) -> int:
        """Given a support that no pattern of the ranking exceeds, returns one above which none can be missing."""
        rounds = (SupportRounds if ranking.is_by_support else ScoreRounds)(ranking.query, leaders, highest_support)
        self.follow(self._steps(ranking, leaders, rounds))
        return rounds.unseen

    def follow(self, steps: Generator[None, None, None]) -> None:
        """Do some work until the time is up. Work that begins after that gets a moment to use what was found."""
        deadline = Deadline(_GRACE_SECONDS) if self.stopped_by else self._deadline
        try:
            with watching(deadline.check), closing(steps):
                for _ in steps:
                    self._on_pause()
                    deadline.check()
        except Stopped:
            self.stopped_by = "timeout"

    def _steps(self, ranking: Ranking, leaders: Leaders, rounds: Rounds) -> Generator[None, None, None]:
        """Yields whenever it pauses with work left."""
        query = ranking.query
        scout = Scout(
            lambda: ranking.space(ranking.new_sides(), leaders, query.min_support, query.max_support), leaders
        )
        sides = [ranking.new_sides() for _ in range(self._n_jobs)]
        while not rounds.is_done:
            first_node = self._stats.nodes
            with closing(self._search(ranking, leaders, sides, rounds)) as pauses:
                for _ in pauses:
                    yield
                    if not ranking.is_by_support:
                        yield from scout.take_turn(self._stats.nodes)
                    if rounds.gives_up(self._stats.nodes - first_node):
                        leaders.has_repeats = True
                        break
                else:
                    rounds.complete(self._stats.nodes - first_node)
            rounds.stay_above(sides[0].objective.raise_floor(*leaders.floor))
            if not rounds.is_done:
                yield

    def _search(
        self, ranking: Ranking, leaders: Leaders, sides: list[Sides], rounds: Rounds
    ) -> Generator[None, None, None]:
        unused, threshold, unseen = list(sides), rounds.threshold, rounds.unseen

        def new_ranker() -> Ranker:
            return Ranker(ranking.space(unused.pop(), leaders, threshold, unseen), leaders)

        is_alone = self._n_jobs == 1
        pieces = (
            new_ranker().solve_all() if is_alone else run_in_parallel(partial(ThreadPool, new_ranker, self._n_jobs))
        )
        with closing(pieces):
            for piece in pieces:
                self._stats += piece.stats
                if not piece.is_last:
                    yield
