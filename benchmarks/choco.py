"""ClosedPattern under pychoco, beside the same rules behind a store that reads every variable at each node."""

from functools import partial
from typing import Any

import pychoco
from pychoco.exceptions import Contradiction

from closedglobal import Database, Propagator
from closedglobal.adapters.pychoco import ClosedPattern

from .harness import Settings, database, expected_count, heading, race, row


class _TwoMethods(pychoco.Propagator):
    """The plain DomainStore, which reads both bounds of every variable."""

    def __init__(self, x: list[Any], db: Database, min_support: int) -> None:
        super().__init__(x)
        self.core = Propagator(db, min_support)

    def fixed(self) -> tuple[list[int], list[int]]:
        ones = [item for item, variable in enumerate(self.vars) if variable.get_lb() == 1]
        return ones, [item for item, variable in enumerate(self.vars) if variable.get_ub() == 0]

    def fix(self, ones: list[int], zeros: list[int]) -> bool:
        for value, items in ((1, ones), (0, zeros)):
            for item in items:
                self.vars[item].instantiate_to(value)
        return True

    def propagate(self) -> None:
        if not self.core.propagate(self):
            raise Contradiction


def _count(constraint: Any, db: Database, min_support: int) -> int:
    model = pychoco.Model()
    constraint(model.boolvars(len(db.items)), db, min_support).post()
    return sum(1 for _ in iter(model.get_solver().solve, False))


def run(_: Settings) -> None:
    heading("All solutions under pychoco", "Variables", "Patterns", "Ours, s", "Reading all variables, s", "Ratio")
    for dataset, min_support in (("mushroom", 812), ("retail", 88)):
        db, count = database(dataset), expected_count(dataset, min_support)
        contenders = {
            each.__name__: (partial(_count, each, db, min_support), int) for each in (ClosedPattern, _TwoMethods)
        }
        ours, whole = race(1, count, **contenders).values()
        row(f"{dataset} {min_support}", len(db.items), count, ours, whole, whole / ours)


SECTIONS = {"pychoco": run}
