"""`maximize` beside listing all solutions and beside CP-SAT, and what idle variables cost the model search."""

from functools import partial
from typing import Any

import constraint

from closedglobal import Database
from closedglobal.adapters.encodings import model
from closedglobal.adapters.encodings.choice import standard
from closedglobal.adapters.python_constraint import ClosedPattern, PropagatingSolver, maximize
from closedglobal.constraints import closed

from .harness import Settings, check, database, heading, lists, race, row

_SUPPORT, _SIZE, _GREATEST_COST = 639, 6, 530
_PEER_SECONDS = 30


def _problem(db: Database, min_support: int) -> Any:
    problem = constraint.Problem(PropagatingSolver(progress=False))
    problem.addVariables(db.items, [0, 1])
    problem.addConstraint(ClosedPattern(db, min_support), db.items)
    problem.addConstraint(constraint.MaxSumConstraint(_SIZE), db.items)
    return problem


def _proved(db: Database, costs: dict[Any, int]) -> int | None:
    best = maximize(_problem(db, _SUPPORT), costs)
    return best.value if best.is_optimal else None


def _listed(db: Database, costs: dict[Any, int]) -> int:
    solutions = _problem(db, _SUPPORT).getSolutionIter()
    return max(sum([cost for item, cost in costs.items() if solution[item]]) for solution in solutions)


def _by_cp_sat(db: Database, costs: dict[Any, int]) -> tuple[float, bool]:
    """Its seconds, without those of building the model, and whether it proved the optimum in them."""
    from ortools.sat.python import cp_model

    encoding, peer = standard([closed.ClosedPattern(db, _SUPPORT)], "decomposition"), cp_model.CpModel()
    x = [peer.new_bool_var("") for _ in range(len(db.items) + encoding.n_auxiliaries)]
    for part in encoding.constraints:
        if isinstance(part, model.Compare):
            total = x[part.variable]
        else:
            total = cp_model.LinearExpr.weighted_sum([x[each] for each in part.variables], part.coefficients.tolist())
        peer.add(getattr(total, f"__{part.operator}__")(int(part.value)))
    peer.add(sum(x[: len(db.items)]) <= _SIZE)
    peer.maximize(cp_model.LinearExpr.weighted_sum(x[: len(db.items)], list(costs.values())))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = _PEER_SECONDS
    if is_proved := solver.solve(peer) == cp_model.OPTIMAL:
        check(solver.objective_value, _GREATEST_COST, "CP-SAT")
    return solver.wall_time, is_proved


def optimization(settings: Settings) -> None:
    db = database("chess")
    costs = {item: 37 * item % 101 for item in db.items}
    heading("chess 639, size ≤ 6, greatest cost", "Seconds", "Ratio to maximize")
    ours = race(settings.runs, _GREATEST_COST, ours=(partial(_proved, db, costs), int))["ours"]
    row("maximize", ours, "")
    listing = race(1, _GREATEST_COST, listing=(partial(_listed, db, costs), int))["listing"]
    row("listing all solutions", listing, listing / ours)
    seconds, is_proved = _by_cp_sat(db, costs)
    row("CP-SAT on the decomposition" + ("" if is_proved else ", stopped without a proof"), seconds, seconds / ours)


def idle_variables(settings: Settings) -> None:
    """An odd sum of even terms fails below every pattern, since a solution would cost a dict of all variables."""
    heading("mushroom 8, size ≤ 6", "Nodes", "µs a node, with the set-up", "Ratio")
    first = None
    for factor in (1, 10):
        db = Database(lists("mushroom"), items=range(1, 1 + factor * len(database("mushroom").items)))
        problem = _problem(db, 8)
        problem.addVariables("abc", [0, 1])
        problem.addConstraint(constraint.ExactSumConstraint(3, [2, 2, 2]), "abc")
        seconds = race(settings.runs, 0, ours=(problem.getSolutions, len))["ours"]
        nodes = problem.getSolver().stats.nodes
        first = first or seconds / nodes
        row(f"{len(db.items):,} item variables", nodes, 1e6 * seconds / nodes, seconds / nodes / first)


SECTIONS = {"optimization": optimization, "idle-variables": idle_variables}
