"""The model that the queries on sets of patterns share: k blocks, each a closed pattern under `mine`'s options."""

import operator
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from closedglobal.constraints.closed import ClosedPattern
from closedglobal.constraints.cover_size import CoverSize
from closedglobal.database import Database
from closedglobal.filtering.description import Description
from closedglobal.propagation.sharing import grouped
from closedglobal.running.optimizing import run_to_optimum
from closedglobal.running.run import Run
from closedglobal.search.query import Query
from closedglobal.solver.general_model import Linear, Model
from closedglobal.solver.objective import Objective


class SetModel:
    """Item i of block b is the variable (b, i). A query adds its own variables and constraints, and maximizes."""

    def __init__(self, db: Database, k: int, query: Query) -> None:
        self.db = db
        self.blocks: list[list[Hashable]] = [[(block, item) for item in range(len(db.items))] for block in range(k)]
        self.item_variables = [name for block in self.blocks for name in block]
        self.domains: dict[Hashable, Sequence[int]] = dict.fromkeys(self.item_variables, range(2))
        self.constraints: list[tuple[Description, list[Hashable]]] = []
        self._sums: list[tuple[list[Hashable], list[int], int | None, int | None]] = []
        self._is_contradictory = bool(set(query.require) & set(query.forbid))
        for number, block in enumerate(self.blocks):
            self.constraints.append((ClosedPattern(db, query.min_support), block))
            self.domains |= {block[item]: range(1, 2) for item in query.require}
            self.domains |= {block[item]: range(1) for item in query.forbid}
            if query.min_size > 0 or query.max_size < len(block):
                self.add_sum(block, [1] * len(block), query.min_size, query.max_size)
            if query.cost is not None:
                self.add_sum(block, query.cost[0].tolist(), None, query.cost[1])
            if query.max_support < len(db):
                self.add_sum([self.support_of(number)], [1], None, query.max_support)

    def add_integer(self, name: Hashable, description: Description, item_variables: list[Hashable]) -> Hashable:
        """Add a constraint that counts something, with a new variable for the count."""
        ((low, high),) = description.own_bounds
        self.domains[name] = range(low, high + 1)
        self.constraints.append((description, [*item_variables, name]))
        return name

    def support_of(self, block: int) -> Hashable:
        name = "support", block
        return name if name in self.domains else self.add_integer(name, CoverSize(self.db), self.blocks[block])

    def add_sum(self, names: list[Hashable], weights: list[int], least: int | None, most: int | None) -> None:
        self._sums.append((names, weights, least, most))

    def maximize(self, gains: Mapping[Hashable, int], run: Run) -> tuple[list[list[int]], Any, Any]:
        """The blocks' itemsets, their value and the bound. There are no itemsets if no solution was found."""
        objective = Objective(gains, 1, self.domains)
        run_to_optimum(run, lambda: None if self._is_contradictory else self._model(run), objective)
        solution = objective.solution
        if solution is None:
            return [], None, objective.bound
        itemsets = [[item for item, name in enumerate(block) if solution[name]] for block in self.blocks]
        return itemsets, objective.value, objective.bound

    def _model(self, run: Run) -> Model:
        model = Model(self.domains, run.deadline)
        model.groups = grouped(self.constraints)
        for names, weights, least, most in run.deadline.checking(self._sums):
            linear = Linear.of(names, weights, least, most, model.values)
            assert linear is not None
            model.add_sum(linear, _Bounded((weights, least, most)).holds)
        return model


class _Bounded(tuple[list[int], int | None, int | None]):
    """Weights with a least and a most for their sum, judged in whole numbers."""

    def holds(self, *values: int) -> bool:
        weights, least, most = self
        total = sum(map(operator.mul, weights, values))
        return (least is None or least <= total) and (most is None or total <= most)
