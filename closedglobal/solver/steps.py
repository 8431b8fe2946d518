"""The ways to solve a model, as generators of short steps: for every solution, and for the best one."""

import math
from collections.abc import Generator, Iterator
from typing import TYPE_CHECKING

from closedglobal.filtering.description import SetOfPatterns
from closedglobal.search.depth_first import Search
from closedglobal.search.stats import Stats
from closedglobal.solver.general_model import Model
from closedglobal.solver.model_space import ModelSpace
from closedglobal.solver.objective import Objective, Solution

if TYPE_CHECKING:
    from closedglobal.solver.blocks.block_search import BlockSearch

_MOST_BYTES = 2 << 30
_FIRST_TURN = 256  # nodes


def every_solution(model: Model, at_once: int, max_bytes: int) -> Iterator[tuple[Stats, list[Solution]]]:
    """Each step gives its counts and at most `at_once` solutions. Lists of candidates may take max_bytes."""
    objective = Objective({}, 1, {})
    space = objective.space_of(model)
    blocks = _block_search(model, space, objective, max_bytes)
    if blocks is not None and (yield from blocks.every_solution(at_once)):
        return
    search = Search(space)
    while not search.is_finished:
        search.run(at_once)
        yield search.take_stats(), space.take_solutions()


def optimize(model: Model, objective: Objective, max_bytes: int) -> Generator[Stats, None, None]:
    """Branch and bound. The objective holds the best solution and the bound so far, and is proved if the steps end."""
    space = objective.space_of(model)
    blocks = _block_search(model, space, objective, max_bytes)
    if blocks is None:
        yield from _improve_by_variables(space, objective, math.inf)
    elif not (yield from blocks.optimize()):
        # The candidates do not fit in memory. Only the search by variables can prove, but beam search finds more.
        turn = _FIRST_TURN
        while not ((yield from _improve_by_variables(space, objective, turn)) or (yield from blocks.explore_further())):
            turn *= 4
    objective.ceiling = objective.best


def _improve_by_variables(space: ModelSpace, objective: Objective, max_nodes: float) -> Generator[Stats, None, bool]:
    """Returns whether the objective is proved."""
    try:
        search = Search(space)
        while not (search.is_finished or objective.is_proved) and max_nodes > 0:
            search.run(1)
            for solution in space.take_solutions():
                objective.improve_to(solution)
            stats = search.take_stats()
            max_nodes -= stats.nodes
            yield stats
        return search.is_finished or objective.is_proved
    finally:
        space.undo_choices()
        objective.limit_by_domains()


def _block_search(model: Model, space: ModelSpace, objective: Objective, max_bytes: int) -> "BlockSearch | None":
    """None unless the model has a constraint on a set of patterns, over blocks that share no variable."""
    if not any(isinstance(group.descriptions[0], SetOfPatterns) for group in model.groups):
        return None
    from closedglobal.solver.blocks import pool, scoring, structure

    if (blocks := structure.blocks_in(model)) is None or not space.return_to_root():
        return None
    read = structure.Structure(model, blocks, objective.gains)
    lineup = pool.Lineup(model, read, scoring.Scoring(read, model, objective))
    if read.partition is None:
        from closedglobal.solver.blocks.union_search import UnionSearch

        return UnionSearch(lineup, space, objective, min(max_bytes, _MOST_BYTES))
    from closedglobal.solver.blocks.partition_search import PartitionSearch

    return PartitionSearch(lineup, space, objective, min(max_bytes, _MOST_BYTES))
