"""The paper's comparison: ClosedPattern against CP4IM's reified model, both under PropagatingSolver.

The model is the unreduced decomposition of the XCSP3 export, as python-constraint's own sums.
"""

from functools import partial
from typing import Any

import constraint

from closedglobal import Database, Stats, count_patterns, datasets
from closedglobal.adapters.encodings import model
from closedglobal.adapters.encodings.choice import MAX_BYTES, encode
from closedglobal.adapters.encodings.request import Request
from closedglobal.adapters.python_constraint import ClosedPattern, PropagatingSolver
from closedglobal.constraints import closed

from .harness import FOLDER, Settings, database, heading, peak_megabytes, race, row

_SUMS = {"le": constraint.MaxSumConstraint, "ge": constraint.MinSumConstraint, "eq": constraint.ExactSumConstraint}


def reified_model(db: Database, min_support: int) -> list[tuple[Any, list[int]]]:
    request = Request.of([closed.ClosedPattern(db, min_support)], {})
    posted = []
    for part in encode(request, "decomposition", reduce=False, max_bytes=MAX_BYTES).constraints:
        if isinstance(part, model.Compare):
            posted.append((_SUMS[part.operator](part.value), [part.variable]))
        elif isinstance(part, model.Sum):
            posted.append((_SUMS[part.operator](part.value, part.coefficients.tolist()), part.variables.tolist()))
        else:
            posted.append((constraint.MinSumConstraint(2), [0]))
    return posted


def global_model(db: Database, min_support: int) -> list[tuple[Any, list[int]]]:
    return [(ClosedPattern(db, min_support), list(range(len(db.items))))]


def solve(build: Any, min_support: int, db: Database) -> tuple[int, Stats]:
    posted, problem = build(db, min_support), constraint.Problem(PropagatingSolver())
    problem.addVariables(sorted({name for _, names in posted for name in names}), [0, 1])
    for each in posted:
        problem.addConstraint(*each)
    return sum(1 for _ in problem.getSolutionIter()), problem.getSolver().stats


def _row(name: str, load: Any, min_support: int) -> None:
    db, stats = load(), {}
    count = count_patterns(db, min_support)

    def contender(build: Any) -> tuple[Any, Any]:
        def summarise(result: tuple[int, Stats]) -> int:
            stats[build] = result[1]
            return result[0]

        return partial(solve, build, min_support, db), summarise

    seconds = race(1, count, ours=contender(global_model), theirs=contender(reified_model))
    added = [peak_megabytes(load, partial(solve, build, min_support))[1] for build in stats]
    row(
        f"{name} {min_support}",
        int(count),
        *(" / ".join(f"{getattr(each, what):,}" for each in stats.values()) for what in ("nodes", "propagations")),
        f"{added[0]:.1f} / {added[1]:.1f}",
        f"{seconds['ours']:.3f} / {seconds['theirs']:.2f}",
    )


def run(_: Settings) -> None:
    heading("ClosedPattern / reified", "Patterns", "Nodes", "Propagations", "MB", "Seconds")
    _row("zoo-1", partial(Database.read, FOLDER / "formats" / "zoo-1.txt"), 5)
    _row("tic-tac-toe", datasets.tic_tac_toe, 10)
    _row("mushroom", partial(database, "mushroom"), 2437)
    _row("chess", partial(database, "chess"), 2557)


SECTIONS = {"reified": run}
