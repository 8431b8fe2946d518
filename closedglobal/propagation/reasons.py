"""Runs constraints for a solver that learns clauses, and gives the reason for each removal and each failure.

A nogood is a partial assignment that no solution extends, and its negation is a clause that the constraint implies.
All that an engine was told is a nogood when it fails. Together with a value that it removed, that is a nogood too.
This gives every constraint a reason, which its description may shorten. The engines keep no record for this, and
nothing is computed until a reason is asked for.
"""

# Cython matches a signature with its .pxd only if `list` stands bare.
# mypy: disable-error-code=type-arg

from collections.abc import Iterable
from typing import Any, Protocol

import cython
from cython.cimports.closedglobal.base.buffers import IntVector
from cython.cimports.closedglobal.propagation.reasons import TOLD, UNKNOWN, Step

from closedglobal.base.literals import as_literal
from closedglobal.errors import InputError
from closedglobal.filtering.description import Description
from closedglobal.propagation.digits import DigitEngine
from closedglobal.propagation.sharing import engine_for

__all__ = ["Reasoner"]


class Described(Protocol):
    @property
    def description(self) -> Description: ...


class ReasonedConstraint:
    """One constraint with an engine of its own, so that each of its reasons follows from it alone.

    The fact that variable v has the value b is the number 2 v + b. `known` lists the facts that hold, and `source`
    has for each fact UNKNOWN, TOLD, or the number of the step that derived it. Only told facts enter a reason: they
    are in `ones` and `zeros`.
    """

    def __init__(self, description: Description, literals: list[int]) -> None:
        self.engine: Any = engine_for([description])
        if description.has_integer:
            self.engine = DigitEngine(self.engine, len(literals) - description.n_variables + 1)
        self.shorten = description.new_shortener()
        self.literals: list[int] = []  # for each fact, the literal that states it
        self.facts_of: dict[int, list[int]] = {}
        self.source = IntVector()
        for literal in literals:
            for stating in (-literal, literal):
                self.facts_of.setdefault(stating, []).append(len(self.literals))
                self.literals.append(stating)
                self.source.push(UNKNOWN)
        self.has_repeats = len(self.facts_of) < len(self.literals)
        self.ones: list[int] = []
        self.zeros: list[int] = []
        self.known = IntVector()
        self.steps = IntVector()
        self.steps.reserve(cython.sizeof(Step))
        self.step(0)[0] = Step(level=-1, mark=0, assigned_size=0, ones_size=0, zeros_size=0, known_size=0)
        self.n_steps = 0

    def step(self, number: cython.int) -> "cython.pointer[Step]":
        return cython.cast(cython.pointer[Step], self.steps.data) + number

    def rewind(self) -> int:
        """Forget all that came after the last step: an undone one, a failure, or a call that an exception ended."""
        last: cython.pointer[Step] = self.step(self.n_steps)
        while self.known.size > last.known_size:
            self.known.size -= 1
            self.source.data[self.known.data[self.known.size]] = UNKNOWN
        while len(self.ones) > last.ones_size:
            self.ones.pop()
        while len(self.zeros) > last.zeros_size:
            self.zeros.pop()
        return 0

    def advance(self, assigned: list, level: cython.int, implied: list) -> bool:
        """Tell the engine the literals that it has not seen, and add to `implied` those that follow."""
        self.rewind()
        last: Step = self.step(self.n_steps)[0]
        at: cython.Py_ssize_t
        fact: cython.int
        for at in range(last.assigned_size, len(assigned)):
            facts: list[int] | None = self.facts_of.get(assigned[at])
            if facts is not None:
                for fact in facts:
                    if self.source.data[fact] == UNKNOWN:
                        self.known.push(fact)
                        self.source.data[fact] = TOLD
                        (self.ones if fact & 1 else self.zeros).append(fact >> 1)
        mark: cython.int = last.mark
        if self.known.size > last.known_size or not self.n_steps:
            changes = self.engine.advance(mark, self.ones[last.ones_size :], self.zeros[last.zeros_size :])
            if changes is None:
                return False
            mark = self.engine.mark
            self.note_derived(changes[0], 1, implied)
            self.note_derived(changes[1], 0, implied)
        elif last.level == level:
            self.step(self.n_steps).assigned_size = len(assigned)
            return True
        self.steps.size = (self.n_steps + 1) * cython.sizeof(Step) // cython.sizeof(cython.int)
        self.steps.reserve(cython.sizeof(Step))
        self.n_steps += 1
        self.step(self.n_steps)[0] = Step(level, mark, len(assigned), len(self.ones), len(self.zeros), self.known.size)
        return True

    def note_derived(self, variables: list, value: cython.int, implied: list) -> int:
        variable: cython.int
        for variable in variables:
            fact: cython.int = 2 * variable + value
            if self.source.data[fact] == UNKNOWN:
                self.known.push(fact)
                self.source.data[fact] = self.n_steps + 1
                implied.append(self.literals[fact])
        return 0

    def reason(self, literal: Any) -> list | None:
        """The clause for a literal that this constraint derived, else None."""
        fact: cython.int
        for fact in self.facts_of.get(literal, ()):
            if 0 < self.source.data[fact] <= self.n_steps:
                step: cython.pointer[Step] = self.step(self.source.data[fact])
                ones: list[int] = self.ones[: step.ones_size]
                zeros: list[int] = self.zeros[: step.zeros_size]
                (zeros if fact & 1 else ones).append(fact >> 1)
                clause: list[int] = self.clause_against(ones, zeros)
                at: cython.Py_ssize_t = clause.index(literal)
                clause[0], clause[at] = clause[at], clause[0]
                return clause
        return None

    def clause_against(self, ones: list, zeros: list) -> list:
        """The negation of a nogood, shortened if the constraint knows how."""
        shorter = None if self.shorten is None else self.shorten(ones, zeros)
        if shorter is not None:
            ones, zeros = shorter
        variable: cython.int
        clause: list[int] = [self.literals[2 * variable] for variable in ones]
        for variable in zeros:
            clause.append(self.literals[2 * variable + 1])
        return list(dict.fromkeys(clause)) if self.has_repeats else clause


class Reasoner:
    """The constraints of one solver that learns clauses: it says what they imply, and why.

    A literal is a non-zero integer, as in DIMACS: v says that variable v is true, and -v that it is false. A clause is
    a list of literals. The solver reports its assignment with `assign`, `new_level` and `backtrack`. Each of its
    threads needs a Reasoner of its own.

    Attributes
    ----------
    conflict : list of int
        Set by a `propagate` that fails: a clause that a constraint implies and whose literals are all false.
    """

    def __init__(self) -> None:
        self.constraints: list[ReasonedConstraint] = []
        self.assigned: list[int] = []
        self.level_starts = IntVector()
        self.conflict: list[int] = []

    @property
    def level(self) -> int:
        """The decision level, which starts at 0."""
        return self.level_starts.size

    @property
    def is_complete(self) -> bool:
        """Whether all the constraints' variables are assigned."""
        constraint: ReasonedConstraint
        assigned = set(self.assigned)
        for constraint in self.constraints:
            for literal in constraint.literals[::2]:
                if literal not in assigned and -literal not in assigned:
                    return False
        return True

    def add(self, constraint: Described | Description, literals: Iterable[int]) -> None:
        """Add a constraint. It holds from now on, at every level.

        Parameters
        ----------
        constraint : Propagator
            A `Propagator`, or any result of `propagator_for`.
        literals : iterable of int
            A literal for each of the constraint's 0/1 variables, in their order. If the constraint ends with an
            integer variable, literals for its binary digits follow, the least significant first.
        """
        description = getattr(constraint, "description", constraint)
        if not isinstance(description, Description):
            raise InputError(f"constraint is {constraint!r:.60}; make one with Propagator or propagator_for")
        checked = [as_literal(literal) for literal in literals]
        needed = description.n_variables - description.has_integer
        if len(checked) < needed or (len(checked) > needed and not description.has_integer):
            digits = " and then the digits of its integer" if description.has_integer else ""
            raise InputError(f"the constraint needs {needed:,} literals{digits}, but got {len(checked):,}")
        self.constraints.append(ReasonedConstraint(description, checked))

    def remove_last(self) -> None:
        """Remove the constraint that was added last. The solver must drop the clauses that it learned from it."""
        if not self.constraints:
            raise InputError("there is no constraint to remove")
        self.constraints.pop()

    def assign(self, literals: Iterable[int]) -> None:
        """Note that some literals have become true, those that `propagate` returned included.

        Parameters
        ----------
        literals : iterable of int
            In any order. A literal may be repeated, or belong to no constraint.
        """
        self.assigned.extend(literals)

    def new_level(self) -> None:
        """Start the next decision level."""
        self.level_starts.push(len(self.assigned))

    def backtrack(self, level: cython.int) -> None:
        """Undo all that was assigned and implied above a level.

        Parameters
        ----------
        level : int
            The level to return to. Nothing happens unless it is below the current one.
        """
        if level < 0:
            raise InputError(f"level is {level}; it must be at least 0")
        if level >= self.level_starts.size:
            return
        del self.assigned[self.level_starts.data[level] :]
        self.level_starts.size = level
        constraint: ReasonedConstraint
        for constraint in self.constraints:
            while constraint.step(constraint.n_steps).level > level:
                constraint.n_steps -= 1

    def propagate(self) -> list[int] | None:
        """Run the constraints' filters on the assignment.

        Returns
        -------
        list of int or None
            The unassigned literals that are newly implied, or None if a constraint fails: see `conflict`. Assign
            them and call again until the list is empty, since one constraint's removals may help another.
        """
        implied: list[int] = []
        constraint: ReasonedConstraint
        for constraint in self.constraints:
            if not constraint.advance(self.assigned, self.level_starts.size, implied):
                self.conflict = constraint.clause_against(constraint.ones, constraint.zeros)
                return None
        return implied

    def reason(self, literal: int) -> list[int]:
        """Compute the clause that forced a literal.

        Parameters
        ----------
        literal : int
            One that `propagate` returned, at any level that has not been undone since.

        Returns
        -------
        list of int
            A clause that a constraint implies. It starts with the literal, and all its others were false when
            `propagate` returned that one.
        """
        constraint: ReasonedConstraint
        for constraint in self.constraints:
            clause: list[int] | None = constraint.reason(literal)
            if clause is not None:
                return clause
        raise InputError(f"the literal {literal!r} has no reason: propagate() did not return it, or it was undone")
