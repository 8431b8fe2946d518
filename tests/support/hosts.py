"""Every live host behind one interface. A domain is a set; for "cover_size" the last one is the support's.

`solve` returns each solution as a list of values. `propagate` returns the domains at the root, or None.
"""

import contextlib
import io

import constraint
import pytest

from closedglobal import CoverSizePropagator, Propagator
from closedglobal.adapters import python_constraint
from support import data, markdown


def build(module, kind, db, min_support, *variables):
    if kind == "cover_size":
        return module.CoverSize(*variables, db)
    return getattr(module, f"{kind.title()}Pattern")(*variables, db, min_support)


class Stock:
    solver = staticmethod(lambda: None)

    def problem(self, kind, db, min_support, domains):
        problem, names = (constraint.Problem(self.solver()), [f"v{number:03}" for number in range(len(domains))])
        for name, domain in zip(names, domains, strict=True):
            problem.addVariable(name, sorted(domain))
        problem.addConstraint(build(python_constraint, kind, db, min_support), names)
        return problem, names

    def solve(self, *model):
        problem, names = self.problem(*model)
        return [[solution[name] for name in names] for solution in problem.getSolutions()]

    def propagate(self, kind, db, min_support, domains):
        held = {f"v{number}": constraint.Domain(sorted(domain)) for number, domain in enumerate(domains)}
        holds = build(python_constraint, kind, db, min_support)(list(held), held, {}, True)
        return [set(domain) for domain in held.values()] if holds else None


class Propagating(Stock):
    solver = python_constraint.PropagatingSolver

    def propagate(self, *model):
        """A user's constraint on a variable with one value is called at the root, after the compiled ones."""
        problem, names = self.problem(*model)
        seen = []

        class Spy(constraint.Constraint):
            def __call__(self, variables, domains, assignments, forwardcheck=False):
                seen.append([set(domains[name]) for name in names])
                return False

        problem.addVariables(["spy", "too"], [0])
        problem.addConstraint(Spy(), ["spy", "too"])
        problem.getSolutions()
        return seen[0] if seen else None


class Choco:
    def model(self, kind, db, min_support, domains):
        pychoco = pytest.importorskip("pychoco")
        from closedglobal.adapters import pychoco as adapter

        model = pychoco.Model()
        variables = [model.intvar(sorted(domain)) for domain in domains]
        build(adapter, kind, db, min_support, variables).post()
        return model.get_solver(), variables

    def solve(self, *model):
        solver, variables = self.model(*model)
        return [[variable.get_value() for variable in variables] for _ in iter(solver.solve, False)]

    def propagate(self, *model):
        """A propagator of the lowest priority runs at the root once ours is done."""
        solver, variables = self.model(*model)
        seen = []

        class Spy(pytest.importorskip("pychoco").Propagator):
            def propagate(self):
                seen.append([set(variable.get_domain_values()) for variable in variables])

        Spy(variables, priority=7).post()
        solver.solve()
        return seen[0] if seen else None


class FromTheDocs:
    def __init__(self):
        self.page = {}
        with contextlib.redirect_stdout(io.StringIO()):
            exec(markdown.blocks(data.ROOT / "docs" / "own-solver.md")[0][1], self.page)

    def propagator(self, kind, db, min_support):
        return CoverSizePropagator(db) if kind == "cover_size" else Propagator(db, min_support, kind=kind)

    def solve(self, kind, db, min_support, domains):
        return list(self.page["solutions"](self.propagator(kind, db, min_support), domains))

    def propagate(self, kind, db, min_support, domains):
        store = self.page["Store"](domains, len(db.items))
        return store.domains if self.propagator(kind, db, min_support).propagate(store) else None
