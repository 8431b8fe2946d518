"""Runs the solver's branch and bound in the run loop."""

from collections.abc import Callable
from contextlib import closing

from closedglobal.running.budget import Budget
from closedglobal.running.run import Run
from closedglobal.running.worker import Piece, Pieces
from closedglobal.solver.general_model import Model
from closedglobal.solver.objective import Objective
from closedglobal.solver.steps import optimize


def candidate_bytes() -> int:
    """The memory that the solver may give to its lists of candidates."""
    return Budget(None, "candidates", "").nbytes


def run_to_optimum(run: Run, new_model: Callable[[], Model | None], objective: Objective) -> None:
    """Improve the objective until it is proved or the time is up. `new_model` gives None if there is no solution."""

    def steps() -> Pieces:
        if (model := new_model()) is not None:
            with closing(optimize(model, objective, candidate_bytes())) as counts:
                for stats in counts:
                    yield Piece(stats, is_last=objective.is_proved)
        objective.ceiling = objective.best

    def status() -> tuple[int, str]:
        note = "no solution yet" if objective.solution is None else f"best {objective.value}, bound {objective.bound}"
        return run.stats.nodes, note

    run.finish(steps(), status)
