"""Puts our constraints on a z3 solver's one user propagator, and refuses the solvers that would ignore it."""

import weakref
from typing import Any

import z3

from closedglobal.errors import InputError
from closedglobal.filtering.description import Description

from .listener import Listener

_listeners: weakref.WeakKeyDictionary[Any, Listener] = weakref.WeakKeyDictionary()


def register(solver: Any, description: Description, terms: list[Any]) -> None:
    """Add a constraint to the solver's current scope."""
    if isinstance(solver, z3.Optimize):
        raise InputError(
            "z3.Optimize takes no propagator: use a z3.Solver(), and after each model add that the next must be better"
        )
    if not isinstance(solver, z3.Solver):
        raise InputError(f"solver must be a z3.Solver() or a z3.SimpleSolver(), not {type(solver).__name__}")
    if any(term.ctx.ref().value != solver.ctx.ref().value for term in terms):
        raise InputError("the constraint's terms and the solver belong to different z3 contexts")
    listener = _listener_of(solver)
    if description.has_integer:
        n_digits = description.own_bounds[-1][1].bit_length()
        digits = [z3.FreshBool("digit", solver.ctx) for _ in range(n_digits)]
        solver.add(terms[-1] == z3.Sum([z3.If(digit, 2**place, 0) for place, digit in enumerate(digits)]))
        terms = [*terms[:-1], *digits]
    literals = [_literal_of(term, solver, listener) for term in terms]
    # Otherwise z3 would hear of these at its first decision, and again after each restart.
    solver.add(listener.add(description, literals))


def _literal_of(term: Any, solver: Any, listener: Listener) -> int:
    """z3 rewrites a watched term, and confuses two that become the same. So a formula gets a constant of its own."""
    if z3.is_not(term):
        return -_literal_of(term.arg(0), solver, listener)
    if not (z3.is_const(term) and term.decl().kind() == z3.Z3_OP_UNINTERPRETED):
        formula, term = term, z3.FreshBool("term", solver.ctx)
        solver.add(term == formula)
    return listener.watch(term)


def _listener_of(solver: Any) -> Listener:
    """Also leaves the solver at the base of its current scope, where what is registered outlives a search."""
    listener = _listeners.get(solver)
    n_pushes = listener and listener.n_pushes
    if _accepts_terms(solver):
        if listener is not None and listener.n_pushes != n_pushes:
            return listener
        raise InputError(
            "this z3 solver is made from a tactic, or is a copy, or has a user propagator already, and could answer "
            "without the constraint: use a new z3.Solver() or z3.SimpleSolver()"
        )
    # The solver is new to us, or has been reset. Its statistics show which of z3's cores it runs on.
    counts = solver.statistics().keys()
    if "sat mk var" in counts and "mk bool var" not in counts:
        raise InputError(
            "this z3 solver runs on the SAT core, as those for QF_FD and QF_BV do, which does not tell a propagator of "
            "every assignment: use a z3.Solver() or z3.SimpleSolver(), without the options sat.smt and sat.euf"
        )
    listener = _listeners[solver] = Listener(solver)
    weakref.finalize(solver, listener.close)
    # z3's own answer to Ctrl-C is "unknown", which a loop over all models takes for the end.
    solver.set(ctrl_c=False)
    options = solver.param_descrs()
    if any(options.get_name(number) == "ignore_solver1" for number in range(options.size())):
        solver.set(ignore_solver1=True)  # a z3.Solver() that is stuck would try its tactics, without the propagator
    _accepts_terms(solver)  # z3 reports the open scopes late, and this makes it catch up
    return listener


def _accepts_terms(solver: Any) -> bool:
    """Whether the solver has a user propagator. One made from a tactic says yes, whatever it will do."""
    probe = z3.FreshBool(ctx=solver.ctx)
    solver.push()
    try:
        z3.Z3_solver_propagate_register(solver.ctx.ref(), solver.solver, probe.as_ast())
    except z3.Z3Exception:
        return False
    finally:
        solver.pop()
    return True
