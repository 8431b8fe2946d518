"""What the searches for a partition and for unions share: running a space, and reporting what it finds."""

from collections.abc import Generator, Iterator
from fractions import Fraction
from itertools import islice

from closedglobal.search.depth_first import Search
from closedglobal.search.stats import Stats
from closedglobal.solver.blocks.candidate_space import CandidateSpace
from closedglobal.solver.blocks.candidates import Lister, Steps
from closedglobal.solver.blocks.pool import Lineup
from closedglobal.solver.blocks.symmetry import every_order, variables_of
from closedglobal.solver.model_space import ModelSpace
from closedglobal.solver.objective import Objective, Solution


class Proved(Exception):
    """Ends the search as soon as it is known that no better solution exists."""


class BlockSearch:
    """Base class of the searches that list candidates, and choose one for each block.

    Between two searches of a space, the model is at its root.
    """

    def __init__(self, lineup: Lineup, model_space: ModelSpace, objective: Objective, max_bytes: int) -> None:
        self.lineup = lineup
        self.scoring = lineup.scoring
        self.model_space = model_space
        self.objective = objective
        self.lister = Lister(lineup, max_bytes)
        self.most_candidates = max_bytes // lineup.bytes_per_candidate

    def optimize(self) -> Steps:
        """Improve the objective. Returns whether it is proved, which takes candidates that fit in memory."""
        try:
            return (yield from self.improve_and_prove())
        except Proved:
            return True

    def explore_further(self) -> Steps:
        """After `optimize` has failed: look harder for a better solution. Returns whether it is proved."""
        try:
            self.return_to_root()
            yield from self.propose()
        except Proved:
            return True
        return False

    def every_solution(self, at_once: int) -> Generator[tuple[Stats, list[Solution]], None, bool]:
        """Returns False, before any solution, if the search by variables has to do it instead."""
        steps = self.whole_space()
        try:
            while True:
                yield next(steps), []
        except Proved:
            return True
        except StopIteration as end:
            if (space := end.value) is None:
                return False
        teams = [list(map(variables_of, team)) for team in self.lineup.structure.teams if len(team) > 1]
        search = Search(space)
        while not search.is_finished:
            search.run(at_once)
            found = self.model_space.take_solutions()
            orders = (each for solution in found for each in every_order(solution, teams, self.lineup.n_items))
            if (order := self.lineup.structure.order) is not None:
                orders = (each for each in orders if order.holds(each))
            yield search.take_stats(), []
            while some := list(islice(orders, min(at_once, 1024))):
                yield Stats(), some
        yield search.take_stats(), []
        return True

    def improve_and_prove(self) -> Steps:
        raise NotImplementedError

    def propose(self) -> Iterator[Stats]:
        """Try candidates from beam searches, for longer at each call."""
        raise NotImplementedError

    def whole_space(self) -> Generator[Stats, None, CandidateSpace | None]:
        """Returns a space that has every solution, if one can be made."""
        raise NotImplementedError

    def take_solution(self, space: CandidateSpace) -> None:
        self.objective.improve_to(self.model_space.take_solutions().pop())
        space.to_beat = max(self.scoring.to_beat, space.to_beat)
        if self.objective.is_proved:
            raise Proved

    def limit_to(self, scaled_gain: int) -> None:
        """Learn a bound on the better solutions."""
        self.objective.limit_to(Fraction(scaled_gain) / self.scoring.scale)
        if self.objective.is_proved:
            raise Proved

    def return_to_root(self) -> None:
        if not self.model_space.return_to_root():
            raise Proved
        self.objective.limit_by_domains()
        if self.objective.is_proved:
            raise Proved
