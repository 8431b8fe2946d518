"""Every host behind one interface, over the models of `support.models`.

`solve_all(models)` gives each model's solutions, a solution being the list of its variables' values.
A host that runs the rules live also has `propagate_all(models)`: each model's domains at the root, or None.
They take many models at once for the sake of hosts that start a process. A slow host sets `stride`, and is given
only a sample: the higher the stride, the smaller.
"""

import contextlib
import io
from collections import defaultdict

import constraint
import pytest

from closedglobal import propagator_for
from closedglobal.adapters import python_constraint
from support import data, markdown


class OneAtATime:
    def solve_all(self, models):
        return list(map(self.solve, models))

    def propagate_all(self, models):
        return list(map(self.propagate, models))


class Stock(OneAtATime):
    solver = staticmethod(lambda: None)

    def posted(self, model):
        names = [f"v{number:03}" for number in range(len(model.domains))]
        return names, [
            (getattr(python_constraint, each.name)(model.db, **each.arguments), [names[v] for v in each.variables])
            for each in model.constraints
        ]

    def problem(self, model):
        problem, (names, posted) = constraint.Problem(self.solver()), self.posted(model)
        for name, domain in zip(names, model.domains, strict=True):
            problem.addVariable(name, sorted(domain))
        for each in posted:
            problem.addConstraint(*each)
        return problem, names

    def solve(self, model):
        problem, names = self.problem(model)
        return [[solution[name] for name in names] for solution in problem.getSolutions()]

    def propagate(self, model):
        names, ((only, scope),) = self.posted(model)
        held = {name: constraint.Domain(sorted(domain)) for name, domain in zip(names, model.domains, strict=True)}
        return [set(domain) for domain in held.values()] if only(scope, held, {}, True) else None


class Propagating(Stock):
    solver = python_constraint.PropagatingSolver

    def propagate(self, model):
        """A user's constraint on a variable with one value is called at the root, after the compiled ones."""
        problem, names = self.problem(model)
        seen = []

        class Spy(constraint.Constraint):
            def __call__(self, variables, domains, assignments, forwardcheck=False):
                seen.append([set(domains[name]) for name in names])
                return False

        problem.addVariables(["spy", "too"], [0])
        problem.addConstraint(Spy(), ["spy", "too"])
        problem.getSolutions()
        return seen[0] if seen else None


class Choco(OneAtATime):
    stride = 2

    def build(self, model):
        pychoco = pytest.importorskip("pychoco")
        from closedglobal.adapters import pychoco as adapter

        built = pychoco.Model()
        variables = [built.intvar(sorted(domain)) for domain in model.domains]
        for each in model.constraints:
            each.made_by(adapter, variables, model.db).post()
        return built.get_solver(), variables

    def solve(self, model):
        solver, variables = self.build(model)
        return [[variable.get_value() for variable in variables] for _ in iter(solver.solve, False)]

    def propagate(self, model):
        """A propagator of the lowest priority runs at the root once ours is done."""
        solver, variables = self.build(model)
        seen = []

        class Spy(pytest.importorskip("pychoco").Propagator):
            def propagate(self):
                seen.append([set(variable.get_domain_values()) for variable in variables])

        Spy(variables, priority=7).post()
        solver.solve()
        return seen[0] if seen else None


class CpSat:
    """CPMpy with an encoding, under OR-Tools."""

    solver, stride = "ortools", 12

    def build(self, model, **options):
        cpmpy = pytest.importorskip("cpmpy")
        from closedglobal.adapters import cpmpy as adapter

        variables = [cpmpy.boolvar() if each <= {0, 1} else cpmpy.intvar(0, max(each)) for each in model.domains]
        domains = [
            cpmpy.InDomain(variable, sorted(each))
            for variable, each in zip(variables, model.domains, strict=True)
            if each != {0, 1}
        ]
        constraints = [each.made_by(adapter, variables, model.db, **options) for each in model.constraints]
        return variables, domains, constraints

    def solutions(self, variables, constraints):
        found = []
        pytest.importorskip("cpmpy").Model(constraints).solveAll(
            solver=self.solver, display=lambda: found.append([int(each.value()) for each in variables])
        )
        return found

    def solve_all(self, models):
        return [self.solutions(variables, domains + ours) for variables, domains, ours in map(self.build, models)]


class CpmpyChoco(CpSat):
    solver = "choco"


class FromTheDocs(OneAtATime):
    """That solver takes one constraint, so any others are solved apart and joined on the variables they share."""

    def __init__(self):
        self.page = {}
        with contextlib.redirect_stdout(io.StringIO()):
            exec(markdown.blocks(data.ROOT / "docs" / "own-solver.md")[0][1], self.page)

    def parts(self, model):
        for each in model.constraints:
            domains = [model.domains[variable] for variable in each.variables]
            yield propagator_for(each.name, model.db, **each.arguments), domains, each.has_integer

    def solve(self, model):
        joined = [{}]
        for posted, part in zip(model.constraints, self.parts(model), strict=True):
            shared, by_shared = [v for v in posted.variables if joined and v in joined[0]], defaultdict(list)
            for values in self.page["solutions"](*part):
                solution = dict(zip(posted.variables, values, strict=True))
                by_shared[tuple(map(solution.get, shared))].append(solution)
            joined = [left | right for left in joined for right in by_shared[tuple(map(left.get, shared))]]
        return [[each[v] for v in range(len(model.domains))] for each in joined]

    def propagate(self, model):
        ((propagator, domains, has_support),) = self.parts(model)
        store = self.page["Store"](domains, has_support)
        return store.domains if propagator.propagate(store) else None


HOSTS = [Stock, Propagating, Choco, CpSat, CpmpyChoco, FromTheDocs]
