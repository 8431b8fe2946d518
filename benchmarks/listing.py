"""Lists all models in PySAT, z3 and clingo, from our constraint or from a circuit, with the same loop for both."""

import itertools
import threading
import time
from collections import deque
from collections.abc import Iterator
from typing import Any

import clingo
import z3
from pysat.solvers import Solver

from closedglobal import Database
from closedglobal.adapters import clingo as in_clingo
from closedglobal.adapters import pysat as in_pysat
from closedglobal.adapters import z3 as in_z3

from .circuits import Circuit

# Each function returns the number of models that it found in so many seconds, counted from the end of loading.


def sat_live(db: Database, min_support: int, seconds: float) -> int:
    with Solver(name="cadical195") as solver:
        in_pysat.ClosedPattern(range(1, len(db.items) + 1), db, min_support).attach(solver)
        return _sat_models(solver, len(db.items), seconds)


def sat_encoded(circuit: Circuit, seconds: float) -> int:
    """The support is summed in binary. PySAT's totalizers over repeated literals were slower."""
    with Solver(name="cadical195") as solver:
        solver.configure({"reverse": 1, "inprocessing": 0})  # with the phases below, it branches on the items first
        solver.append_formula(circuit.clauses)
        for gate, literals in circuit.gates.items():
            solver.add_clause([-gate, *literals])
            solver.append_formula([gate, -literal] for literal in literals)
        fresh = itertools.count(circuit.n_items + len(circuit.gates) + 1)
        solver.append_formula(_adder(circuit.rows, circuit.min_support, fresh))
        solver.set_phases([-variable for variable in range(1, circuit.n_items + 1)])
        return _sat_models(solver, circuit.n_items, seconds)


def _adder(terms: list[tuple[int, int]], bound: int, fresh: Iterator[int]) -> Iterator[list[int]]:
    """Clauses that add the weights up in binary, and compare the total with the bound."""
    n_digits, false, digits = sum(weight for _, weight in terms).bit_length(), next(fresh), []
    columns = [deque(literal for literal, weight in terms if weight >> place & 1) for place in range(n_digits + 1)]
    yield [-false]
    for column, carries in itertools.pairwise(columns):
        while len(column) > 1:
            inputs = column.popleft(), column.popleft(), column.popleft() if column else false
            column.append(total := next(fresh))
            carries.append(carry := next(fresh))
            for first, second in itertools.combinations(inputs, 2):
                yield from ([-first, -second, carry], [first, second, -carry])
            for a, b, c in itertools.product((1, -1), repeat=3):
                yield [-a * inputs[0], -b * inputs[1], -c * inputs[2], a * b * c * total]
        digits.append(column[0] if column else false)
    for place in range(n_digits):
        if bound >> place & 1:
            yield [digits[place], *(digits[above] for above in range(place, n_digits) if not bound >> above & 1)]


def _sat_models(solver: Any, n_items: int, seconds: float) -> int:
    count, deadline = 0, time.perf_counter() + seconds
    while time.perf_counter() < deadline and solver.solve():
        solver.add_clause([-literal for literal in solver.get_model()[:n_items]])
        count += 1
    return count


def smt_live(db: Database, min_support: int, seconds: float) -> int:
    """The logic spares z3 the set-up of other theories. It slows the encodings, whose sum it has no theory for."""
    solver, x = _smt_solver("QF_UF", len(db.items))
    in_z3.ClosedPattern(x, db, min_support).attach(solver)
    return _smt_models(solver, x, seconds)


def smt_encoded(circuit: Circuit, seconds: float, *, logic: str | None, names_gates: bool = False) -> int:
    """The logic QF_FD selects z3's SAT core, which takes no propagator. z3 flattens gates that have no name."""

    def term(literal: int) -> str:
        return f"v{literal}" if literal > 0 else f"(not v{-literal})"

    def any_of(literals: list[int]) -> str:
        return f"(or false {' '.join(map(term, literals))})"

    lines = [f"(declare-const v{variable} Bool)" for variable in range(1, circuit.n_items + 1)]
    gate = "(declare-const v{0} Bool) (assert (= v{0} {1}))" if names_gates else "(define-fun v{0} () Bool {1})"
    lines += [gate.format(number, any_of(literals)) for number, literals in circuit.gates.items()]
    lines += [f"(assert {any_of(clause)})" for clause in circuit.clauses]
    weights, literals = (
        " ".join(str(each) for _, each in circuit.rows),
        " ".join(term(each) for each, _ in circuit.rows),
    )
    lines.append(f"(assert ((_ pbge {circuit.min_support} {weights}) {literals}))")
    solver, x = _smt_solver(logic, circuit.n_items)
    timer = threading.Timer(2 * seconds, solver.interrupt)  # a single check may take very long
    solver.from_string("\n".join(lines))
    timer.start()
    count = _smt_models(solver, x, seconds)
    timer.cancel()
    return count


def _smt_solver(logic: str | None, n_items: int) -> tuple[Any, list[Any]]:
    z3.set_param("model.compact", False)
    solver = z3.SimpleSolver() if logic is None else z3.SolverFor(logic)
    if logic != "QF_FD":
        solver.set(relevancy=0)
    return solver, [z3.Bool(f"v{variable}") for variable in range(1, n_items + 1)]


def _smt_models(solver: Any, x: list[Any], seconds: float) -> int:
    """Through z3's C API, since its Python classes would take most of the time on both sides."""
    context, true, count = solver.ctx.ref(), z3.BoolVal(True), 0
    deadline = time.perf_counter() + seconds
    terms = [(variable.decl(), variable, z3.Not(variable)) for variable in x]
    while time.perf_counter() < deadline and solver.check() == z3.sat:
        model = solver.model()
        other = [
            (negation if z3.Z3_model_get_const_interp(context, model.model, name.ast).value == true.ast.value else own)
            for name, own, negation in terms
        ]
        clause = z3.Z3_mk_or(context, len(x), (z3.Ast * len(x))(*(each.ast for each in other)))
        z3.Z3_solver_assert(context, solver.solver, clause)
        count += 1
    return count


def asp_live(db: Database, min_support: int, seconds: float) -> int:
    control = clingo.Control(["0"])
    control.add(f"{{ x(1..{len(db.items)}) }}.")
    control.ground()
    x = [clingo.Function("x", [clingo.Number(variable)]) for variable in range(1, len(db.items) + 1)]
    in_clingo.ClosedPattern(x, db, min_support).attach(control)
    return _asp_models(control, seconds)


def asp_encoded(circuit: Circuit, seconds: float, *, items_first: bool = False) -> int:
    """The program is given ready ground. A gate's atom stands for its negation, which takes a single rule."""

    def negated(literals: list[int]) -> list[int]:
        return [-literal if abs(literal) <= circuit.n_items else literal for literal in literals]

    control = clingo.Control(["0", *["--heuristic=Domain"] * items_first])
    with control.backend() as backend:
        items = [backend.add_atom() for _ in range(circuit.n_items + len(circuit.gates))][: circuit.n_items]
        backend.add_rule(items, choice=True)
        for item in items if items_first else ():
            backend.add_heuristic(item, clingo.HeuristicType.Level, 1, 0, [])
        for gate, literals in circuit.gates.items():
            backend.add_rule([gate], negated(literals))
        for clause in circuit.clauses:
            backend.add_rule([], negated(clause))
        covered = negated([-literal for literal, _ in circuit.rows])
        rows = [(literal, weight) for literal, (_, weight) in zip(covered, circuit.rows, strict=True)]
        backend.add_weight_rule([is_frequent := backend.add_atom()], circuit.min_support, rows)
        backend.add_rule([], [-is_frequent])
    return _asp_models(control, seconds)


def _asp_models(control: Any, seconds: float) -> int:
    timer = threading.Timer(seconds, control.interrupt)
    timer.start()
    control.solve()
    timer.cancel()
    return int(control.statistics["summary"]["models"]["enumerated"])
