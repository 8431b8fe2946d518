"""The public way to run constraints in a solver that learns clauses."""

from collections.abc import Iterable
from typing import Protocol

from closedglobal.base.literals import as_literal
from closedglobal.base.thresholds import whole_number
from closedglobal.errors import InputError
from closedglobal.filtering.description import Description
from closedglobal.propagation.reasons import Deducer

__all__ = ["Reasoner"]

_MAX_DIGITS = 62


class Described(Protocol):
    @property
    def description(self) -> Description: ...


class Reasoner:
    """The constraints of one solver that learns clauses: it says what they imply, and why.

    A literal is a non-zero integer, as in DIMACS: v says that variable v is true, and -v that it is false. A clause is
    a list of literals. The solver reports its assignment with `assign`, `new_level` and `backtrack`. Each of its
    threads needs a Reasoner of its own.
    """

    def __init__(self) -> None:
        self._deducer = Deducer()

    @property
    def level(self) -> int:
        """The decision level, which starts at 0."""
        return self._deducer.level

    @property
    def conflict(self) -> list[int]:
        """After a `propagate` that failed, a clause that a constraint implies and whose literals are all false."""
        return self._deducer.conflict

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
        if not needed <= len(checked) <= needed + _MAX_DIGITS * description.has_integer:
            digits = f" and then up to {_MAX_DIGITS} digits of its integer" if description.has_integer else ""
            raise InputError(f"the constraint needs {needed:,} literals{digits}, but got {len(checked):,}")
        self._deducer.add(description, checked)

    def remove_last(self) -> None:
        """Remove the constraint that was added last. The solver must drop the clauses that it learned from it."""
        if not self._deducer.constraints:
            raise InputError("there is no constraint to remove")
        self._deducer.constraints.pop()

    def assign(self, literals: Iterable[int]) -> None:
        """Note that some literals have become true, those that `propagate` returned included.

        Parameters
        ----------
        literals : iterable of int
            In any order. A literal may be repeated, or belong to no constraint.
        """
        for literal in [as_literal(each) for each in literals]:
            self._deducer.assign(literal)

    def new_level(self) -> None:
        """Start the next decision level."""
        self._deducer.open_level()

    def backtrack(self, level: int) -> None:
        """Undo all that was assigned and implied above a level.

        Parameters
        ----------
        level : int
            The level to return to. Nothing happens unless it is below the current one.
        """
        self._deducer.undo_above(min(whole_number(level, "level", 0), self.level))

    def propagate(self) -> list[int] | None:
        """Run the constraints' filters on the assignment.

        Returns
        -------
        list of int or None
            The unassigned literals that are newly implied, or None if a constraint fails: see `conflict`. Assign
            them and call again until the list is empty, since one constraint's removals may help another.
        """
        return self._deducer.implied_literals() if self._deducer.run() else None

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
        clause = self._deducer.clause_for(as_literal(literal))
        if clause is None:
            raise InputError(f"the literal {literal} has no reason: propagate() did not return it, or it was undone")
        return clause
