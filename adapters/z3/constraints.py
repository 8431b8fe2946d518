"""The constraints for z3."""

from typing import Any

import z3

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
from .registration import register


class SmtConstraint(AttachedConstraint):
    """Base class of the constraints for z3. A 0/1 variable is any Boolean term, and an integer one any integer term."""

    _host = "z3"
    _variable_type = z3.ExprRef

    def _as_boolean(self, variable: Any) -> Any:
        if not z3.is_bool(variable):
            raise InputError(f"the term {variable!r:.60} is not Boolean: use z3.Bool, or a condition such as x == 1")
        return variable

    def _as_integer(self, variable: Any) -> Any:
        if not z3.is_int(variable):
            raise InputError(f"{self.described.role} is {variable!r:.60}; it must be an integer term, such as a z3.Int")
        return variable

    def attach(self, solver: Any) -> None:
        """Add the constraint to a solver. Like an assertion, it ends with the `pop` of the current scope or a `reset`.

        Parameters
        ----------
        solver : z3.Solver
            A `z3.Solver()`, `z3.SimpleSolver()` or `z3.SolverFor(logic)`. It may have other constraints of ours, but
            no other user propagator.
        """
        register(solver, self._description, self._scope)


class ClosedPattern(KindSignature, SmtConstraint):
    """The pattern reaches min_support, and no other item is in all its transactions. Domain consistent."""


class FrequentPattern(KindSignature, SmtConstraint):
    """The pattern reaches min_support. Domain consistent."""


class MaximalPattern(KindSignature, SmtConstraint):
    """The pattern reaches min_support, and no superset does. It prunes at least as `ClosedPattern` does."""


class GeneratorPattern(KindSignature, SmtConstraint):
    """The pattern reaches min_support, and no subset has the same support. Domain consistent."""


class MinimalRarePattern(KindSignature, SmtConstraint):
    """The pattern does not reach min_support, but every proper subset does. Weaker than domain consistent."""


class CoverSize(CoverSizeSignature, SmtConstraint):
    """The support variable equals the number of transactions that hold the pattern."""


class Cover(CoverSignature, SmtConstraint):
    """A transaction's variable is 1 exactly when that transaction holds the pattern."""


class Overlap(OverlapSignature, SmtConstraint):
    """The pattern's cover has a Jaccard index of at most max_jaccard with the cover of each given pattern."""


class Partition(PartitionSignature, SmtConstraint):
    """Each transaction holds exactly one of the k patterns."""


class UnionSize(UnionSizeSignature, SmtConstraint):
    """The size variable equals the number of transactions that hold at least one of the k patterns."""


class UnionArea(UnionAreaSignature, SmtConstraint):
    """The area variable equals the number of cells (transaction, item) that lie in the tile of some pattern."""
