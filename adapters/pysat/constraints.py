"""The constraints for PySAT."""

import numbers
from typing import Any

from closedglobal.base.literals import as_literal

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
from .connection import connect


class SatConstraint(AttachedConstraint):
    """Base class of the constraints for PySAT. Each variable is a literal: v, or -v for its negation."""

    _host = "PySAT"
    _variable_type = numbers.Integral
    _counting = "pysat.card.CardEnc"

    def _as_boolean(self, variable: Any) -> int:
        return as_literal(variable)

    def attach(self, solver: Any) -> None:
        """Add the constraint to a solver, before or between its searches.

        Parameters
        ----------
        solver : pysat.solvers.Solver
            One named "cadical195" or "cadical300", or an object of that solver's own class. It may have other
            constraints of ours, but no other propagator.
        """
        connect(solver, self._description, self._scope)


class ClosedPattern(KindSignature, SatConstraint):
    """The pattern reaches min_support, and no other item is in all its transactions. Domain consistent."""


class FrequentPattern(KindSignature, SatConstraint):
    """The pattern reaches min_support. Domain consistent."""


class MaximalPattern(KindSignature, SatConstraint):
    """The pattern reaches min_support, and no superset does. It prunes at least as `ClosedPattern` does."""


class GeneratorPattern(KindSignature, SatConstraint):
    """The pattern reaches min_support, and no subset has the same support. Domain consistent."""


class MinimalRarePattern(KindSignature, SatConstraint):
    """The pattern does not reach min_support, but every proper subset does. Weaker than domain consistent."""


class CoverSize(CoverSizeSignature, SatConstraint):
    """Not available, since PySAT has no integer variables. Its error says how to count with `Cover`."""


class Cover(CoverSignature, SatConstraint):
    """A transaction's variable is 1 exactly when that transaction holds the pattern."""


class Overlap(OverlapSignature, SatConstraint):
    """The pattern's cover has a Jaccard index of at most max_jaccard with the cover of each given pattern."""


class Partition(PartitionSignature, SatConstraint):
    """Each transaction holds exactly one of the k patterns."""


class UnionSize(UnionSizeSignature, SatConstraint):
    """Not available, since PySAT has no integer variables. Its error says how to count with `Cover`."""


class UnionArea(UnionAreaSignature, SatConstraint):
    """Not available, since PySAT has no integer variables. Its error says how to count with `Cover`."""
