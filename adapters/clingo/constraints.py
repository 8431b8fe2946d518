"""The constraints for clingo."""

from typing import Any

import clingo

from closedglobal.base.literals import as_literal
from closedglobal.errors import InputError

from ..common.attaching import AttachedConstraint
from ..common.signatures import (
    CoverSignature,
    CoverSizeSignature,
    KindSignature,
    OverlapSignature,
    PartitionSignature,
    UnionAreaSignature,
    UnionSizeSignature,
)
from .atoms import AtomMapper
from .solver_threads import SolverThreads
from .theory import register


class _AtomForms(type):
    """Has `isinstance` tell a pair (symbol, truth value) from a tuple of atoms."""

    def __instancecheck__(cls, value: object) -> bool:
        is_pair = isinstance(value, tuple) and tuple(map(type, value)) == (clingo.Symbol, bool)
        return is_pair or isinstance(value, clingo.Symbol | int)


class AspConstraint(AttachedConstraint):
    """Base class of the constraints for clingo.

    Each variable is an atom, as a `clingo.Function`. As in clingo's assumptions, `(atom, False)` is its negation,
    and an integer is a program literal.
    """

    _host = "clingo"
    _variable_type = _AtomForms("Atom", (), {})
    _counting = "#count"

    def _as_boolean(self, variable: Any) -> Any:
        if isinstance(variable, int):
            return as_literal(variable)
        symbol = variable[0] if isinstance(variable, tuple) else variable
        if symbol.type != clingo.SymbolType.Function or not symbol.name:
            raise InputError(f'{symbol} is not an atom: write one as clingo.Function("pick", [clingo.Number(1)])')
        return variable

    def attach(self, control: Any) -> None:
        """Add the constraint to every later solving step.

        Parameters
        ----------
        control : clingo.Control
            Its program may be grounded before or after. An atom that the ground program lacks is false.
        """
        if not isinstance(control, clingo.Control):
            raise InputError(f"control must be a clingo.Control, not {type(control).__name__}")
        threads = SolverThreads(self._description)
        control.register_propagator(AtomMapper(self._scope, threads))
        register(threads, control)


class ClosedPattern(KindSignature, AspConstraint):
    """The pattern reaches min_support, and no other item is in all its transactions. Domain consistent."""


class FrequentPattern(KindSignature, AspConstraint):
    """The pattern reaches min_support. Domain consistent."""


class MaximalPattern(KindSignature, AspConstraint):
    """The pattern reaches min_support, and no superset does. It prunes at least as `ClosedPattern` does."""


class GeneratorPattern(KindSignature, AspConstraint):
    """The pattern reaches min_support, and no subset has the same support. Domain consistent."""


class MinimalRarePattern(KindSignature, AspConstraint):
    """The pattern does not reach min_support, but every proper subset does. Weaker than domain consistent."""


class CoverSize(CoverSizeSignature, AspConstraint):
    """Not available, since clingo has no integer variables. Its error says how to count with `Cover`."""


class Cover(CoverSignature, AspConstraint):
    """A transaction's variable is 1 exactly when that transaction holds the pattern."""


class Overlap(OverlapSignature, AspConstraint):
    """The pattern's cover has a Jaccard index of at most max_jaccard with the cover of each given pattern."""


class Partition(PartitionSignature, AspConstraint):
    """Each transaction holds exactly one of the k patterns."""


class UnionSize(UnionSizeSignature, AspConstraint):
    """Not available, since clingo has no integer variables. Its error says how to count with `Cover`."""


class UnionArea(UnionAreaSignature, AspConstraint):
    """Not available, since clingo has no integer variables. Its error says how to count with `Cover`."""
