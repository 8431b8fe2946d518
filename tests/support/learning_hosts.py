"""PySAT, z3 and clingo behind one interface, which is also that of the conformance suite.

Variables are numbered from 1, and a literal is a number or its negative. A `Session` is one solver.
"""

import importlib
import itertools

import pytest

from support.models import Posted


def adapter(host):
    pytest.importorskip(host)
    return importlib.import_module(f"closedglobal.adapters.{host}")


class Session:
    """A subclass has `term(literal)`, `add(clause)` and `models(assumptions)`. A model is its true variables."""

    def attach(self, posted, db):
        """The variables of `posted` are literals here."""
        terms = {literal: self.term(literal) for literal in posted.variables}
        posted.made_by(self.adapter, terms, db).attach(self.solver)

    def listed(self, assumptions=()):
        return sorted(map(sorted, self.models(assumptions)))


class SatSession(Session):
    def __init__(self, n_variables, name="cadical195"):
        self.adapter, self.n_variables = adapter("pysat"), n_variables
        self.solver = pytest.importorskip("pysat.solvers").Solver(name=name)
        self.selectors = itertools.count(n_variables + 1)
        self.term, self.add = int, self.solver.add_clause

    def models(self, assumptions=()):
        """The clauses that block them hold only under a selector, so a later call finds them again."""
        selector = next(self.selectors)
        self.add([selector, -selector])
        while self.solver.solve([*assumptions, selector]):
            model = self.solver.get_model()[: self.n_variables]
            yield {literal for literal in model if literal > 0}
            self.add([-selector, *(-literal for literal in model)])


class SmtSession(Session):
    def __init__(self, n_variables, make=None):
        self.adapter, self.z3 = adapter("z3"), pytest.importorskip("z3")
        self.solver = make(self.z3) if make else self.z3.SimpleSolver()
        self.terms = {variable: self.z3.Bool(f"v{variable}") for variable in range(1, n_variables + 1)}
        self.variables = list(self.terms)
        self.terms |= {-variable: self.z3.Not(term) for variable, term in self.terms.items()}
        self.term = self.terms.get

    def add(self, clause):
        self.solver.add(self.z3.Or([self.terms[literal] for literal in clause]))

    def models(self, assumptions=()):
        with self.solver:
            while (answer := self.solver.check([self.terms[literal] for literal in assumptions])) == self.z3.sat:
                self.model = self.solver.model()
                ones = {each for each in self.variables if self.z3.is_true(self.model[self.terms[each]])}
                yield ones
                self.add([-each if each in ones else each for each in self.variables])
            assert answer == self.z3.unsat


class AspSession(Session):
    def __init__(self, n_variables, *options):
        self.adapter, self.clingo = adapter("clingo"), pytest.importorskip("clingo")
        self.solver = self.clingo.Control(["0", "--warn=none", *options])
        self.parts = itertools.count()
        self.rules = [f"{{ v(1..{n_variables}) }}."]

    def term(self, literal):
        return self.clingo.Function("v", [self.clingo.Number(abs(literal))]), literal > 0

    def add(self, clause):
        self.rules.append(":- " + ", ".join(f"{'not ' * (literal > 0)}v({abs(literal)})" for literal in clause) + ".")

    def models(self, assumptions=()):
        part = f"part{next(self.parts)}"
        self.solver.add(part, [], "\n".join(self.rules))
        self.solver.ground([(part, [])])
        self.rules = []
        found = []
        self.solver.solve(list(map(self.term, assumptions)), lambda model: found.append(model.symbols(atoms=True)))
        return [{atom.arguments[0].number for atom in atoms} for atoms in found]


class PySat:
    """It has no integers, so it does as its errors advise: it attaches a Cover to each block, and counts."""

    session, stride, learns = SatSession, 2, True

    def solve_all(self, models):
        return [list(self.solve(model)) for model in models]

    def solve(self, model):
        n_items, n_rows = len(model.db.items), len(model.db)
        integers = {each.variables[-1]: each for each in model.constraints if each.has_integer}
        literal_of = {v: n for n, v in enumerate((v for v in range(len(model.domains)) if v not in integers), 1)}
        n_blocks = max(each.arguments.get("k", 1) for each in model.constraints)
        blocks = [range(block * n_items + 1, (block + 1) * n_items + 1) for block in range(n_blocks) if integers]
        fresh = itertools.count(len(literal_of) + 1)
        covers = [list(itertools.islice(fresh, n_rows)) for _ in blocks]
        session = self.session(next(fresh) - 1)
        for variable, literal in literal_of.items():
            if len(model.domains[variable]) == 1:
                session.add([literal if 1 in model.domains[variable] else -literal])
        for each in model.constraints:
            if not each.has_integer:
                session.attach(Posted(each.name, each.arguments, [literal_of[v] for v in each.variables]), model.db)
        for block, cover in zip(blocks, covers, strict=True):
            session.attach(Posted("Cover", {}, [*block, *cover]), model.db)

        def count(posted, ones):
            own = {variable // n_items for variable in posted.variables[:-1]}
            rows = [(block, row) for block in own for row in range(n_rows) if covers[block][row] in ones]
            if posted.name != "UnionArea":
                return len({row for _, row in rows})
            return len({(row, item) for block, row in rows for item in range(n_items) if blocks[block][item] in ones})

        for ones in session.models():
            values = [
                count(integers[v], ones) if v in integers else int(literal_of[v] in ones)
                for v in range(len(model.domains))
            ]
            if all(map(set.__contains__, model.domains, values)):
                yield values


class Clingo(PySat):
    session = AspSession


class Z3:
    stride, learns = 6, True

    def solve_all(self, models):
        return [list(self.solve(model)) for model in models]

    def solve(self, model):
        z3, ours = pytest.importorskip("z3"), adapter("z3")
        integers = {each.variables[-1] for each in model.constraints if each.has_integer}
        terms = [(z3.Int if v in integers else z3.Bool)(f"v{v}") for v in range(len(model.domains))]
        solver = z3.SimpleSolver()
        for variable, (term, domain) in enumerate(zip(terms, model.domains, strict=True)):
            if variable in integers and len(domain) > max(domain) - min(domain):
                solver.add(min(domain) <= term, term <= max(domain))
            elif variable in integers:
                solver.add(z3.Or([term == value for value in domain]))
            elif len(domain) == 1:
                solver.add(term == (1 in domain))
        for each in model.constraints:
            each.made_by(ours, terms, model.db).attach(solver)
        while (answer := solver.check()) == z3.sat:
            found = solver.model()
            values = [found[term] for term in terms]
            yield [int(value.py_value()) for value in values]
            solver.add(z3.Or([term != value for term, value in zip(terms, values, strict=True)]))
        assert answer == z3.unsat


HOSTS = [PySat, Clingo, Z3]
