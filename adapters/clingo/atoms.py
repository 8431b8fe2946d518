"""Finds the solver's literals for a constraint's atoms, before each solving step."""

from typing import Any

import clingo

from closedglobal.errors import InputError

from .solver_threads import SolverThreads

Atom = clingo.Symbol | tuple[clingo.Symbol, bool] | int  # the forms of clingo's assumptions, and a bare symbol

_FALSE = -1  # the solver literal that never holds


class AtomMapper(clingo.Propagator):
    """A propagator that only prepares the real one, and keeps it alive. It must be registered first."""

    def __init__(self, atoms: list[Atom], threads: SolverThreads) -> None:
        self._atoms = [atom[0] if isinstance(atom, tuple) else atom for atom in atoms]
        self._signs = [-1 if isinstance(atom, tuple) and not atom[1] else 1 for atom in atoms]
        self._threads = threads
        self._program_literals: dict[int, int] = {}  # by position, for each atom that was ever in the program

    def init(self, init: clingo.PropagateInit) -> None:
        in_program = self._find_atoms(init.symbolic_atoms)
        literals = [
            sign * (init.solver_literal(in_program[position]) if position in in_program else _FALSE)
            for position, sign in enumerate(self._signs)
        ]
        new_fact = init.add_literal()
        # An atom that is not in the program is false. A later step may ground it, so no clause may outlive this one.
        self._threads.prepare(literals, new_fact, init.number_of_threads, len(in_program) < len(self._atoms))
        init.add_clause([new_fact])

    def _find_atoms(self, ground: clingo.SymbolicAtoms) -> dict[int, int]:
        """The program literals, by position, of the atoms that the ground program has."""
        found = {}
        for position, atom in enumerate(self._atoms):
            literal = atom if isinstance(atom, int) else getattr(ground[atom], "literal", 0)
            if literal:
                found[position] = literal
                if self._program_literals.setdefault(position, literal) != literal:
                    raise InputError(
                        f"clingo dropped the false atom {atom} and grounded it anew, so what it learned of the pattern "
                        "no longer holds: set control.enable_cleanup = False, and declare the atom #external"
                    )
        if self._atoms and not self._program_literals:
            _check_is_known(self._atoms[0], ground)
        return found


def _check_is_known(atom: Any, ground: clingo.SymbolicAtoms) -> None:
    """No atom is in the program. That is a slip, unless clingo has only dropped them all as false."""
    signature = atom.name, len(atom.arguments), atom.positive
    if signature not in ground.signatures:
        raise InputError(
            f"none of the constraint's atoms, such as {atom}, is in the ground program: call control.ground(), and "
            "choose the atoms with a rule such as { pick(I) : item(I) }."
        )
    others = [each.symbol for each in ground.by_signature(*signature)]
    if others and _types(atom) not in map(_types, others):
        raise InputError(
            f"none of the constraint's atoms, such as {atom}, is in the ground program, which has {others[0]}: "
            "a number, a string and a constant are different terms"
        )


def _types(atom: clingo.Symbol) -> list[clingo.SymbolType]:
    return [argument.type for argument in atom.arguments]
