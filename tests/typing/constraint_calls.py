"""Right and wrong calls of the constraints in each host. The type checkers read this file, and nothing runs it.

A wrong call has an ignore comment, and both checkers fail on a comment that is not needed.
"""

from typing import Any, assert_type

import constraint
import cpmpy
from pychoco.model import Model

from closedglobal import (
    CoverSizePropagator,
    Database,
    DomainStore,
    Propagator,
    Reasoner,
    ReportingStore,
    SupportStore,
    propagator_for,
)
from closedglobal.adapters import clingo as in_clingo
from closedglobal.adapters import cpmpy as in_cpmpy
from closedglobal.adapters import pychoco as in_choco
from closedglobal.adapters import pycsp3 as in_pycsp3
from closedglobal.adapters import pysat as in_pysat
from closedglobal.adapters import python_constraint as in_problem
from closedglobal.adapters import z3 as in_z3


def python_constraint_calls(db: Database, problem: constraint.Problem) -> None:
    closed = in_problem.ClosedPattern(db, 2)
    problem.addConstraint(closed, db.items)
    assert_type(closed, in_problem.ClosedPattern)
    assert_type(closed.db, Database)
    assert_type((closed.kind, closed.has_support), tuple[str, bool])
    in_problem.FrequentPattern([["a"], ["b"]], 0.5)
    in_problem.MaximalPattern(db, "10%")
    in_problem.GeneratorPattern(db=db, min_support=2)
    in_problem.MinimalRarePattern(db, min_support=2)
    in_problem.CoverSize(db)
    in_problem.Cover(db)
    in_problem.Overlap(db, [["a", "b"]], max_jaccard=0.5)
    in_problem.Partition(db, 3)
    in_problem.UnionSize(db, k=3)
    in_problem.UnionArea(db, 3)

    in_problem.ClosedPatern(db, 2)  # type: ignore[attr-defined]
    in_problem.ClosedPattern(1, 2, 3, 4)  # type: ignore[call-arg, arg-type]
    in_problem.FrequentPattern(db)  # type: ignore[call-arg]
    in_problem.MaximalPattern(2, db)  # type: ignore[arg-type]
    in_problem.GeneratorPattern(db, minsup=2)  # type: ignore[call-arg]
    in_problem.MinimalRarePattern(db, None)  # type: ignore[arg-type]
    in_problem.CoverSize(db, 2)  # type: ignore[call-arg]
    in_problem.Cover(3)  # type: ignore[arg-type]
    in_problem.Overlap(db, 0.5, [["a"]])  # type: ignore[arg-type]
    in_problem.Partition(db)  # type: ignore[call-arg]
    in_problem.UnionSize(db, 2.5)  # type: ignore[arg-type]
    in_problem.UnionArea(db, "3")  # type: ignore[arg-type]


def solver_calls(problem: constraint.Problem) -> None:
    assert_type(in_problem.PropagatingSolver(timeout=1.5, progress=False).stats.nodes, int)
    assert_type(in_problem.maximize(problem, "support", timeout=3), in_problem.Optimum)
    assert_type(in_problem.minimize(problem, "support").is_optimal, bool)

    in_problem.PropagatingSolver(1.5)  # type: ignore[call-arg]
    in_problem.maximize(problem)  # type: ignore[call-arg]
    in_problem.minimize(problem, "support", timeout="3s")  # type: ignore[arg-type]


def pychoco_calls(db: Database, model: Model) -> None:
    x, s = model.boolvars(5), model.intvar(0, 6)
    closed = in_choco.ClosedPattern(x, db, 2)
    assert_type(closed, in_choco.ClosedPattern)
    assert_type((closed.kind, closed.has_support, closed.is_entailed()), tuple[str, bool, int])
    closed.post()
    in_choco.FrequentPattern(x, [["a"], ["b"]], 0.5)
    in_choco.MaximalPattern(x, db, "10%")
    in_choco.GeneratorPattern(x=x, db=db, min_support=2)
    in_choco.MinimalRarePattern(x, db, min_support=2)
    in_choco.CoverSize(x, db, support=s)
    in_choco.Cover(x, db, cover=model.boolvars(6))
    in_choco.Overlap(x, db, [["a", "b"]], max_jaccard=0.5)
    in_choco.Partition([x, x], db)
    in_choco.UnionSize([x, x], db, size=s)
    in_choco.UnionArea([x, x], db, area=s)

    in_choco.ClosedPatern(x, db, 2)  # type: ignore[attr-defined]
    in_choco.ClosedPattern(1, 2, 3, 4)  # type: ignore[call-arg, arg-type]
    closed.posts()  # type: ignore[attr-defined]
    in_choco.FrequentPattern(db, 2)  # type: ignore[call-arg]
    in_choco.MaximalPattern(x, 2, db)  # type: ignore[arg-type]
    in_choco.GeneratorPattern(x, db, 2, support=s)  # type: ignore[call-arg]
    in_choco.MinimalRarePattern(x, db, None)  # type: ignore[arg-type]
    in_choco.CoverSize(x, db, s)  # type: ignore[call-arg]
    in_choco.Cover(x, db, cover=3)  # type: ignore[arg-type]
    in_choco.Overlap(x, db, [["a"]])  # type: ignore[call-arg]
    in_choco.Partition([x, x], db, 2)  # type: ignore[call-arg]
    in_choco.UnionSize([x, x], db)  # type: ignore[call-arg]
    in_choco.UnionArea([x, x], db, size=s)  # type: ignore[call-arg]


def cpmpy_calls(db: Database) -> None:
    x, matrix, s = cpmpy.boolvar(5), cpmpy.boolvar((2, 5)), cpmpy.intvar(0, 6)
    closed = in_cpmpy.ClosedPattern(x, db, 2, encoding="mdd", max_bytes=1000)
    assert_type(closed, in_cpmpy.ClosedPattern)
    assert_type(closed.value(), bool | None)
    cpmpy.Model(~closed | in_cpmpy.FrequentPattern(x, [["a"], ["b"]], 0.5))
    in_cpmpy.MaximalPattern(x, db, "10%")
    in_cpmpy.GeneratorPattern(x=x, db=db, min_support=2)
    in_cpmpy.MinimalRarePattern(x, db, min_support=2)
    in_cpmpy.CoverSize(x, db, support=s)
    in_cpmpy.Cover(x, db, cover=cpmpy.boolvar(6), encoding="propagator")
    in_cpmpy.Overlap(x, db, [["a", "b"]], max_jaccard=0.5)
    in_cpmpy.Partition(matrix, db)
    in_cpmpy.UnionSize(matrix, db, size=s)
    in_cpmpy.UnionArea(matrix, db, area=s, encoding="decomposition")

    in_cpmpy.ClosedPatern(x, db, 2)  # type: ignore[attr-defined]
    in_cpmpy.ClosedPattern(1, 2, 3, 4)  # type: ignore[call-arg, arg-type]
    in_cpmpy.FrequentPattern(x, db, 2, encoding="sat")  # type: ignore[arg-type]
    in_cpmpy.MaximalPattern(x, db, 2, max_bytes="1 MB")  # type: ignore[arg-type]
    in_cpmpy.GeneratorPattern(x, db)  # type: ignore[call-arg]
    in_cpmpy.MinimalRarePattern(x, db, None)  # type: ignore[arg-type]
    in_cpmpy.CoverSize(x, db, size=s)  # type: ignore[call-arg]
    in_cpmpy.Cover(x, db, cover=3)  # type: ignore[arg-type]
    in_cpmpy.Overlap(x, db, [["a"]])  # type: ignore[call-arg]
    in_cpmpy.Partition(matrix, db, k=2)  # type: ignore[call-arg]
    in_cpmpy.UnionSize(matrix, db)  # type: ignore[call-arg]
    in_cpmpy.UnionArea(matrix, db, size=s)  # type: ignore[call-arg]


def pycsp3_calls(db: Database, x: list[Any]) -> None:
    assert_type(in_pycsp3.ClosedPattern(x, db, 2, encoding="table", max_size=3), in_pycsp3.TruthVariable)
    in_pycsp3.FrequentPattern(x, db, 0.5, support=x[0])
    in_pycsp3.MaximalPattern(x, db, "10%", require=["a"])
    in_pycsp3.GeneratorPattern(x=x, db=db, min_support=2)
    in_pycsp3.MinimalRarePattern(x, db, 2, encoding="propagator")
    in_pycsp3.CoverSize(x, db, support=x[0])
    in_pycsp3.Cover(x, db, cover=x)
    in_pycsp3.Overlap(x, db, [["a", "b"]], max_jaccard=0.5)
    in_pycsp3.Partition([x, x], db)
    in_pycsp3.UnionSize([x, x], db, size=x[0])
    in_pycsp3.UnionArea([x, x], db, area=x[0])
    in_pycsp3.solve(sols=2)
    assert_type(in_pycsp3.decode([0, 1], db).support, int)

    in_pycsp3.ClosedPatern(x, db, 2)  # type: ignore[attr-defined]
    in_pycsp3.ClosedPattern(1, 2, 3, 4)  # type: ignore[call-arg, arg-type]
    in_pycsp3.FrequentPattern(x, db, 2, encoding="sat")  # type: ignore[arg-type]
    in_pycsp3.MaximalPattern(x, db, 2, largest=3)  # type: ignore[call-arg]
    in_pycsp3.UnionSize([x, x], db)  # type: ignore[call-arg]
    in_pycsp3.solve(solutions=2)  # type: ignore[call-arg]
    in_pycsp3.decode(db, [0, 1])  # type: ignore[arg-type]


def learning_host_calls(db: Database, x: list[Any], solver: Any) -> None:
    assert_type(in_pysat.ClosedPattern([1, 2, -3], db, 2), in_pysat.ClosedPattern).attach(solver)
    assert_type(in_z3.UnionArea([x, x], db, area=x[0]), in_z3.UnionArea).attach(solver)
    assert_type(in_clingo.Cover(x, db, cover=x), in_clingo.Cover).attach(solver)

    in_pysat.ClosedPatern(x, db, 2)  # type: ignore[attr-defined]
    in_pysat.ClosedPattern(1, 2, 3, 4)  # type: ignore[call-arg, arg-type]
    in_pysat.Partition([1, 2, 3], db)  # type: ignore[list-item]
    in_z3.ClosedPatern(x, db, 2)  # type: ignore[attr-defined]
    in_z3.ClosedPattern(1, 2, 3, 4)  # type: ignore[call-arg, arg-type]
    in_z3.Overlap(x, db, [["a"]], 0.5).post()  # type: ignore[attr-defined]
    in_clingo.ClosedPatern(x, db, 2)  # type: ignore[attr-defined]
    in_clingo.ClosedPattern(1, 2, 3, 4)  # type: ignore[call-arg, arg-type]
    in_clingo.MaximalPattern(x, db, 2).attach()  # type: ignore[call-arg]


class OwnStore:
    def fixed(self) -> tuple[set[int], list[int]]:
        return set(), []

    def fix(self, ones: list[int], zeros: list[int]) -> bool:
        return True


def own_solver_calls(db: Database, with_support: SupportStore, reporting: ReportingStore, anything: Any) -> None:
    store: DomainStore = OwnStore()
    assert_type(Propagator(db, 2, kind="maximal").propagate(store), bool)
    assert_type(Propagator(db, "10%").min_support, int)
    assert_type(CoverSizePropagator(db).propagate(with_support), bool)
    assert_type(propagator_for("ClosedPattern", db, min_support=2).db, Database)
    propagator_for("CoverSize", db).propagate(with_support)
    propagator_for("Cover", db).propagate(reporting)
    propagator_for("Overlap", db, [["a"]], 0.5).propagate(with_support)
    propagator_for("Partition", db, k=2).propagate(store)
    propagator_for("UnionArea", db, 2).propagate(anything)

    Propagator(db, 2, kind="maximum")  # type: ignore[arg-type]
    Propagator(db, 2).propagate([0, 1])  # type: ignore[arg-type]
    CoverSizePropagator(db).propagate(store)  # type: ignore[arg-type]
    propagator_for("ClosedPatern", db, 2)  # type: ignore[call-overload]
    propagator_for("ClosedPattern", db)  # type: ignore[call-overload]
    propagator_for("Cover", db, 2)  # type: ignore[call-overload]
    propagator_for("UnionSize", db, 2).propagate(store)  # type: ignore[arg-type]


def reasoner_calls(db: Database) -> None:
    reasoner = Reasoner()
    reasoner.add(Propagator(db, 2), [1, 2, 3])
    reasoner.assign([1, -2])
    assert_type(reasoner.propagate(), list[int] | None)
    assert_type(reasoner.reason(3), list[int])

    reasoner.add(db, [1, 2, 3])  # type: ignore[arg-type]
    reasoner.assign(1)  # type: ignore[arg-type]
