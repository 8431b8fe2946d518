"""One constraint as a clingo propagator."""

from collections.abc import Sequence

import clingo

from closedglobal.errors import InputError
from closedglobal.filtering.description import Description
from closedglobal.propagation.reasons import Reasoner

Atom = clingo.Symbol | tuple[clingo.Symbol, bool] | int  # the forms of clingo's assumptions, and a bare symbol

_FALSE = -1  # the solver literal that never holds


class _Thread:
    """The state of one solver thread. Each call of `propagate` is a level of the reasoner, and `firsts` has one of
    the literals that it was given. It is empty until the thread's first call in a solving step."""

    def __init__(self, description: Description, literals: list[int]) -> None:
        self.reasoner = Reasoner()
        self.reasoner.add(description, literals)
        self.firsts: list[int] = []


class AspPropagator(clingo.Propagator):
    """It has no `undo`, since clingo would lose an exception there, Ctrl-C included, and with it the notice of a
    backtrack. `propagate` finds out what was undone. It needs no `check` either: it sees every literal."""

    def __init__(self, description: Description, atoms: list[Atom]) -> None:
        self._description, self._atoms = description, atoms
        self._program_literals: dict[int, int] = {}  # by position, for each atom that was ever in the program
        self._literals: list[int] = []
        self._threads: list[_Thread] = []
        self._is_provisional = False
        self._start = 0

    def init(self, init: clingo.PropagateInit) -> None:
        in_program = self._find_atoms(init.symbolic_atoms)
        # An atom that is not in the program is false. A later step may ground it, so no clause outlives this one.
        self._is_provisional = len(in_program) < len(self._atoms)
        literals = []
        for position, atom in enumerate(self._atoms):
            literal = init.solver_literal(in_program[position]) if position in in_program else _FALSE
            literals.append(-literal if isinstance(atom, tuple) and not atom[1] else literal)
        if literals != self._literals:
            self._literals, self._threads = literals, []
        while len(self._threads) < init.number_of_threads:
            self._threads.append(_Thread(self._description, literals))
        for thread in self._threads:
            thread.firsts.clear()
        # A new fact has `propagate` called at the top level of each thread, even if nothing else is left to assign.
        self._start = init.add_literal()
        for literal in {self._start, *literals, *(-literal for literal in literals)}:
            init.add_watch(literal)
        init.add_clause([self._start])

    def _find_atoms(self, ground: clingo.SymbolicAtoms) -> dict[int, int]:
        """The program literals, by position, of the atoms that the ground program has."""
        found = {}
        for position, atom in enumerate(self._atoms):
            atom = atom[0] if isinstance(atom, tuple) else atom
            literal = atom if isinstance(atom, int) else getattr(ground[atom], "literal", 0)
            if literal:
                found[position] = literal
                if self._program_literals.setdefault(position, literal) != literal:
                    raise InputError(
                        f"clingo dropped the false atom {atom} and grounded it anew, so what it learned of the pattern "
                        "no longer holds: set control.enable_cleanup = False, and declare the atom #external"
                    )
        if self._atoms and not self._program_literals:
            raise InputError(
                f"none of the constraint's atoms, such as {self._atoms[0]}, is in the ground program: call "
                "control.ground(), and choose the atoms with a rule such as { pick(I) : item(I) }."
            )
        return found

    def propagate(self, control: clingo.PropagateControl, changes: Sequence[int]) -> None:
        thread = self._threads[control.thread_id]
        reasoner, firsts = thread.reasoner, thread.firsts
        if firsts:
            # A literal that was undone is no longer true, or else is among the changes once more.
            while (first := firsts[-1]) in changes or -first in changes or not control.assignment.is_true(first):
                firsts.pop()
            reasoner.backtrack(len(firsts))
            firsts.append(changes[0])
        else:
            reasoner.backtrack(0)
            firsts.append(self._start)
            # clingo does not report again what an earlier step has fixed.
            is_true = control.assignment.is_true
            changes = [each for literal in self._literals for each in (literal, -literal) if is_true(each)]
        reasoner.new_level()
        reasoner.assign(changes)
        implied = reasoner.propagate()
        if implied is None:
            control.add_clause(reasoner.conflict, self._is_provisional)
            return
        for literal in implied:
            if not control.add_clause(reasoner.reason(literal), self._is_provisional):
                return
