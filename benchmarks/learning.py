"""ClosedPattern live in PySAT, z3 and clingo: beside encodings for the same solver, and beside PropagatingSolver."""

import random
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import clingo
import constraint
import z3
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from closedglobal import Database, count_patterns
from closedglobal.adapters import clingo as in_clingo
from closedglobal.adapters import pysat as in_pysat
from closedglobal.adapters import python_constraint
from closedglobal.adapters import z3 as in_z3

from . import listing
from .circuits import closed_circuit
from .harness import Settings, check, database, heading, race, row

# A dataset, a support, and the ratio to aim for.
_ROWS = [("mushroom", 812, 10), ("retail", 441, 100), ("chess", 2237, 1)]
# For each host its live run and, by dataset, the fastest encoding that we found: whether its disjunctions share
# gates, and the options of its run.
_HOSTS: dict[str, tuple[Any, Any, dict[str, tuple[bool, dict[str, Any]]]]] = {
    "clingo": (
        listing.asp_live,
        listing.asp_encoded,
        {"mushroom": (False, {}), "retail": (True, {"items_first": True}), "chess": (False, {})},
    ),
    "PySAT": (
        listing.sat_live,
        listing.sat_encoded,
        {"mushroom": (False, {}), "retail": (True, {}), "chess": (True, {})},
    ),
    "z3": (
        listing.smt_live,
        listing.smt_encoded,
        {
            "mushroom": (False, {"logic": None, "names_gates": True}),
            "retail": (True, {"logic": "QF_FD", "names_gates": True}),
            "chess": (False, {"logic": "QF_FD"}),
        },
    ),
}
_LONGEST_RUN, _SAMPLE = 60, 5  # seconds for an encoding: to show that a target holds, or else to measure its rate


def _timed(run: Callable[[], int]) -> tuple[int, float]:
    began = time.perf_counter()
    return run(), time.perf_counter() - began


def all_patterns(settings: Settings) -> None:
    """An encoding's time leaves out that of computing it, but not that of loading it."""
    heading("All closed patterns", "Patterns", "Ours, s", "Encoded, s", "Found", "Ratio", "At that rate", "Target")
    for dataset, min_support, target in _ROWS:
        db = database(dataset).frequent(min_support)
        count = int(count_patterns(db, min_support))
        circuits = {}
        for host, (live, encoded, choices) in _HOSTS.items():
            shares, options = choices[dataset]
            if shares not in circuits:
                circuits[shares] = closed_circuit(db, min_support, shares=shares)
            runs = 1 if host == "z3" else settings.runs
            ours = race(runs, count, ours=(partial(live, db, min_support, 600), int))["ours"]
            limit = max(1.1 * target * ours, 2)
            limit = limit if limit < _LONGEST_RUN else _SAMPLE
            found, theirs = _timed(partial(encoded, circuits[shares], limit, **options))
            if theirs < limit:
                check(found, count, f"the encoding for {host}")
            if theirs < 0.5:  # too short for one run, so the two take turns
                ours, theirs = race(
                    3 * settings.runs,
                    count,
                    ours=(partial(live, db, min_support, limit), int),
                    encoded=(partial(encoded, circuits[shares], limit, **options), int),
                ).values()
            label = f"{dataset} {min_support}, {host}"
            if found == count:
                row(label, count, ours, theirs, "all", theirs / ours, "", target)
            else:
                projected = (theirs + limit * (count / max(found, 1) - 1)) / ours
                row(label, count, ours, f"stopped at {theirs:.1f}", found, f"> {theirs / ours:.1f}", projected, target)


# A product has options, which must satisfy random clauses, and each item of the pattern needs some option.
_SUPPORT, _N_OPTIONS, _PEER_SECONDS = 812, 150, 10
# The number of clauses and a seed. With 550 the options are easy to satisfy, and with 600 they are hard.
_PRODUCTS = [(550, 0), (550, 1), (600, 0), (600, 1), (600, 2)]
Clauses = list[list[int]]


def _configuration(n_items: int, n_clauses: int, seed: int) -> Clauses:
    rng, options = random.Random(seed), range(n_items + 1, n_items + _N_OPTIONS + 1)

    def some(count: int) -> list[int]:
        return [rng.choice([1, -1]) * option for option in rng.sample(options, count)]

    return [some(3) for _ in range(n_clauses)] + [[-x, *some(1)] for x in range(1, n_items + 1)]


def _by_pysat(db: Database, clauses: Clauses) -> int | None:
    x, formula = range(1, len(db.items) + 1), WCNF()
    formula.extend(clauses)
    formula.extend([[literal] for literal in x], weights=[1] * len(x))
    with RC2(formula, solver="cadical195") as rc2:
        in_pysat.ClosedPattern(x, db, _SUPPORT).attach(rc2.oracle)
        return rc2.compute() and len(x) - rc2.cost


def _by_z3(db: Database, clauses: Clauses) -> int | None:
    variables = [z3.Bool(f"v{number}") for number in range(len(db.items) + _N_OPTIONS + 1)]
    solver, x, best = z3.SimpleSolver(), variables[1 : len(db.items) + 1], None
    solver.add([z3.Or([variables[v] if v > 0 else z3.Not(variables[-v]) for v in clause]) for clause in clauses])
    in_z3.ClosedPattern(x, db, _SUPPORT).attach(solver)
    while solver.check() == z3.sat:
        model = solver.model()
        best = sum(z3.is_true(model[variable]) for variable in x)
        solver.add(z3.AtLeast(*x, best + 1))
    return best


def _by_clingo(db: Database, clauses: Clauses) -> int | None:
    n_items, control, costs = len(db.items), clingo.Control(), []
    control.add(f"{{ v(1..{n_items + _N_OPTIONS}) }}. #maximize {{ 1, I : v(I), I <= {n_items} }}.")
    control.add("".join(f":- {', '.join(['not ' * (v > 0) + f'v({abs(v)})' for v in each])}." for each in clauses))
    control.ground()
    x = [clingo.Function("v", [clingo.Number(number)]) for number in range(1, n_items + 1)]
    in_clingo.ClosedPattern(x, db, _SUPPORT).attach(control)
    control.solve(on_last=lambda model: costs.extend(model.cost))
    return -costs[0] if costs else None


def _by_propagating_solver(db: Database, clauses: Clauses) -> Any:
    """A clause is a linear sum, which it runs in compiled code."""
    problem, x = constraint.Problem(), [f"v{number}" for number in range(1, len(db.items) + 1)]
    problem.addVariables([f"v{number}" for number in range(1, len(x) + _N_OPTIONS + 1)], [0, 1])
    problem.addConstraint(python_constraint.ClosedPattern(db, _SUPPORT), x)
    for clause in clauses:
        signs = [1 if literal > 0 else -1 for literal in clause]
        problem.addConstraint(constraint.MinSumConstraint(1 - signs.count(-1), signs), [f"v{abs(v)}" for v in clause])
    return python_constraint.maximize(problem, dict.fromkeys(x, 1), timeout=_PEER_SECONDS, progress=False)


def hard_side_constraints(settings: Settings) -> None:
    db = database("mushroom").frequent(_SUPPORT)
    heading(
        "Largest configurable pattern", "Size", "PySAT, s", "z3, s", "clingo, s", "PropagatingSolver, s", "Its size"
    )
    for n_clauses, seed in _PRODUCTS:
        clauses = _configuration(len(db.items), n_clauses, seed)
        size = _by_pysat(db, clauses)
        contenders = {
            by.__name__: (partial(by, db, clauses), lambda found: found) for by in (_by_pysat, _by_z3, _by_clingo)
        }
        ours = race(min(settings.runs, 3), size, **contenders)
        began = time.perf_counter()
        best = _by_propagating_solver(db, clauses)
        seconds = time.perf_counter() - began
        if best.is_optimal:
            check(best.value, size, "PropagatingSolver")
        theirs = seconds if best.is_optimal else f"stopped at {_PEER_SECONDS}"
        label = f"mushroom {_SUPPORT}, {n_clauses} clauses, seed {seed}"
        row(
            label,
            "none" if size is None else size,
            *ours.values(),
            theirs,
            "none" if best.value is None else best.value,
        )


SECTIONS = {"sat-smt-asp": all_patterns, "learning": hard_side_constraints}
