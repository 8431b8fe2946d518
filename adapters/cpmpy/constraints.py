"""The constraints for CPMpy: one binding to a global constraint, and a public class for each constraint."""

from collections.abc import Iterable
from typing import Any

from cpmpy.expressions.globalconstraints import GlobalConstraint

from closedglobal.base.ratios import Ratio
from closedglobal.base.thresholds import Threshold, one_of, whole_number
from closedglobal.database import Items
from closedglobal.errors import InputError
from closedglobal.filtering.description import Data
from closedglobal.propagation.sharing import holds

from ..common.naming import NamedConstraint
from ..common.scope import check_boolean, described_scope, zero_one_variables
from ..encodings.choice import MODEL_MAX_BYTES, STANDARD_ENCODINGS, EncodingName, standard
from .expressions import expressions_of
from .patches import Variable


class CpmpyConstraint(NamedConstraint, GlobalConstraint):
    """Base class of the constraints for CPMpy. Each may be negated and reified, and works in every solver."""

    def __init__(self, encoding: str, max_bytes: int, x: object, *arguments: Any, **own: Any) -> None:
        self.encoding = one_of(encoding, "encoding", (*STANDARD_ENCODINGS, "propagator"))
        self.max_bytes = whole_number(max_bytes, "max_bytes", 1)
        self.description, scope = described_scope(self.described, x, arguments, own, Variable, "CPMpy")
        for variable in zero_one_variables(self.description, scope):
            check_boolean(variable.name, variable.get_bounds())
        super().__init__(self.described.__name__, (scope,))

    def __repr__(self) -> str:
        # CPMpy takes expressions that print alike to be the same, whatever their data.
        return f"{super().__repr__()} at {id(self.description):#x}"

    def value(self) -> bool | None:
        """Judge the values that the last solve gave the variables.

        Returns
        -------
        bool or None
            Whether the constraint holds, or None if some variable has no value.
        """
        values = [variable.value() for variable in self.args[0]]
        if any(value is None for value in values):
            return None
        return holds([self.description], list(map(int, values)))

    def decompose(self) -> tuple[list[Any], list[Any]]:
        """Encode the constraint for a solver that cannot run it live. CPMpy calls this.

        Returns
        -------
        tuple of two lists
            The expressions that hold exactly when the constraint does, and those that define auxiliary variables.
        """
        if self.encoding == "propagator":
            raise InputError(
                "encoding='propagator' needs solver='choco', and a constraint that is neither negated nor reified: "
                "leave encoding out"
            )
        found = standard([self.description], self.encoding, max_bytes=self.max_bytes)
        return expressions_of(found, self.args[0], self.description.n_item_variables)


class CpmpyKind(CpmpyConstraint):
    """Base class of the five kinds of pattern."""

    def __init__(
        self,
        x: Iterable[Any],
        db: Data,
        min_support: Threshold,
        *,
        encoding: EncodingName = "auto",
        max_bytes: int = MODEL_MAX_BYTES,
    ) -> None:
        """
        Parameters
        ----------
        x : list of variables
            A 0/1 variable for each of `db.items`, in that order. The items at 1 form the pattern.
        db : Database
            The transactions, or anything that `Database` accepts.
        min_support : int, float or str
            A count (812), a share of the transactions (0.1) or a percentage ("10%").
        encoding : {"auto", "propagator", "mdd", "table", "decomposition"}
            "auto" runs the filter live under Choco, and otherwise picks an encoding. "propagator" insists on running
            live. The others give every solver that encoding.
        max_bytes : int
            The greatest size of an encoding, measured as XCSP3. A larger one raises `LimitError`.
        """
        super().__init__(encoding, max_bytes, x, db, min_support)


class ClosedPattern(CpmpyKind):
    """The pattern reaches min_support, and no other item is in all its transactions. Domain consistent."""


class FrequentPattern(CpmpyKind):
    """The pattern reaches min_support. Domain consistent."""


class MaximalPattern(CpmpyKind):
    """The pattern reaches min_support, and no superset does. It prunes at least as `ClosedPattern` does."""


class GeneratorPattern(CpmpyKind):
    """The pattern reaches min_support, and no subset has the same support. Domain consistent."""


class MinimalRarePattern(CpmpyKind):
    """The pattern does not reach min_support, but every proper subset does. Weaker than domain consistent."""


class CoverSize(CpmpyConstraint):
    """The support variable equals the number of transactions that hold the pattern."""

    def __init__(
        self,
        x: Iterable[Any],
        db: Data,
        *,
        support: Any = None,
        encoding: EncodingName = "auto",
        max_bytes: int = MODEL_MAX_BYTES,
    ) -> None:
        """
        Parameters
        ----------
        x : list of variables
            A 0/1 variable for each of `db.items`, in that order. The items at 1 form the pattern.
        db : Database
            The transactions, or anything that `Database` accepts.
        support : variable, optional
            The integer variable for the support. If it is left out, it is the last variable of x.
        encoding : {"auto", "propagator", "decomposition"}
            As for `ClosedPattern`.
        max_bytes : int
            As for `ClosedPattern`.
        """
        super().__init__(encoding, max_bytes, x, db, support=support)


class Cover(CpmpyConstraint):
    """A transaction's variable is 1 exactly when that transaction holds the pattern."""

    def __init__(
        self,
        x: Iterable[Any],
        db: Data,
        *,
        cover: Iterable[Any] | None = None,
        encoding: EncodingName = "auto",
        max_bytes: int = MODEL_MAX_BYTES,
    ) -> None:
        """
        Parameters
        ----------
        x : list of variables
            A 0/1 variable for each of `db.items`, in that order. The items at 1 form the pattern.
        db : Database
            The transactions, or anything that `Database` accepts.
        cover : list of variables, optional
            A 0/1 variable for each transaction. If they are left out, they follow the items in x.
        encoding : {"auto", "propagator", "decomposition"}
            As for `ClosedPattern`.
        max_bytes : int
            As for `ClosedPattern`.
        """
        super().__init__(encoding, max_bytes, x, db, cover=cover)


class Overlap(CpmpyConstraint):
    """The pattern's cover has a Jaccard index of at most max_jaccard with the cover of each given pattern."""

    def __init__(
        self,
        x: Iterable[Any],
        db: Data,
        patterns: Iterable[Items],
        max_jaccard: Ratio,
        *,
        encoding: EncodingName = "auto",
        max_bytes: int = MODEL_MAX_BYTES,
    ) -> None:
        """
        Parameters
        ----------
        x : list of variables
            A 0/1 variable for each of `db.items`, in that order. The items at 1 form the pattern.
        db : Database
            The transactions, or anything that `Database` accepts.
        patterns : list of patterns
            The patterns to keep away from. Each is a `Pattern` or a collection of items.
        max_jaccard : float or str
            The greatest Jaccard index allowed, from 0 to 1, or a percentage ("25%").
        encoding : {"auto", "propagator", "decomposition"}
            As for `ClosedPattern`.
        max_bytes : int
            As for `ClosedPattern`.
        """
        super().__init__(encoding, max_bytes, x, db, patterns, max_jaccard)


class Partition(CpmpyConstraint):
    """Each transaction holds exactly one of the k patterns."""

    def __init__(
        self, x: Iterable[Iterable[Any]], db: Data, *, encoding: EncodingName = "auto", max_bytes: int = MODEL_MAX_BYTES
    ) -> None:
        """
        Parameters
        ----------
        x : matrix of variables
            A row for each of the k patterns, with a 0/1 variable for each of `db.items`, in that order.
        db : Database
            The transactions, or anything that `Database` accepts.
        encoding : {"auto", "propagator", "decomposition"}
            As for `ClosedPattern`.
        max_bytes : int
            As for `ClosedPattern`.
        """
        super().__init__(encoding, max_bytes, x, db)


class UnionSize(CpmpyConstraint):
    """The size variable equals the number of transactions that hold at least one of the k patterns."""

    def __init__(
        self,
        x: Iterable[Iterable[Any]],
        db: Data,
        *,
        size: Any,
        encoding: EncodingName = "auto",
        max_bytes: int = MODEL_MAX_BYTES,
    ) -> None:
        """
        Parameters
        ----------
        x : matrix of variables
            A row for each of the k patterns, with a 0/1 variable for each of `db.items`, in that order.
        db : Database
            The transactions, or anything that `Database` accepts.
        size : variable
            The integer variable for the number of transactions.
        encoding : {"auto", "propagator", "decomposition"}
            As for `ClosedPattern`.
        max_bytes : int
            As for `ClosedPattern`.
        """
        super().__init__(encoding, max_bytes, x, db, size=size)


class UnionArea(CpmpyConstraint):
    """The area variable equals the number of cells (transaction, item) that lie in the tile of some pattern."""

    def __init__(
        self,
        x: Iterable[Iterable[Any]],
        db: Data,
        *,
        area: Any,
        encoding: EncodingName = "auto",
        max_bytes: int = MODEL_MAX_BYTES,
    ) -> None:
        """
        Parameters
        ----------
        x : matrix of variables
            A row for each of the k patterns, with a 0/1 variable for each of `db.items`, in that order.
        db : Database
            The transactions, or anything that `Database` accepts.
        area : variable
            The integer variable for the number of cells.
        encoding : {"auto", "propagator", "decomposition"}
            As for `ClosedPattern`.
        max_bytes : int
            As for `ClosedPattern`.
        """
        super().__init__(encoding, max_bytes, x, db, area=area)
