"""The signatures of the constraints in the hosts that take their variables first and have no options of their own.

Such a host writes one subclass of `VariablesFirst`, its *binding*. Each of its public classes then only names a
signature and the binding: `class ClosedPattern(KindSignature, ChocoConstraint)`.
"""

from collections.abc import Iterable
from typing import Any, ClassVar

from closedglobal.base.ratios import Ratio
from closedglobal.base.thresholds import Threshold
from closedglobal.database import Items
from closedglobal.filtering.description import Data, Description

from .naming import NamedConstraint
from .scope import described_scope


class VariablesFirst(NamedConstraint):
    """Base class of a host's binding, which sets `_host` and `_variable_type` and implements `_bind`."""

    _host: ClassVar[str]  # its name in error messages
    _variable_type: ClassVar[type]

    def _describe(self, x: object, *arguments: Any, **own: Any) -> None:
        self._bind(*described_scope(self.described, x, arguments, own, self._variable_type, self._host))

    def _bind(self, description: Description, scope: list[Any]) -> None:
        """Take the checked constraint and its variables, which are in the engine's order."""
        raise NotImplementedError


class KindSignature(VariablesFirst):
    """The arguments of the five kinds of pattern."""

    def __init__(self, x: Iterable[Any], db: Data, min_support: Threshold) -> None:
        """
        Parameters
        ----------
        x : list of variables
            A 0/1 variable for each of `db.items`, in that order. The items at 1 form the pattern.
        db : Database
            The transactions, or anything that `Database` accepts.
        min_support : int, float or str
            A count (812), a share of the transactions (0.1) or a percentage ("10%").
        """
        self._describe(x, db, min_support)


class CoverSizeSignature(VariablesFirst):
    """The arguments of `CoverSize`."""

    def __init__(self, x: Iterable[Any], db: Data, *, support: Any = None) -> None:
        """
        Parameters
        ----------
        x : list of variables
            A 0/1 variable for each of `db.items`, in that order. The items at 1 form the pattern.
        db : Database
            The transactions, or anything that `Database` accepts.
        support : variable, optional
            The integer variable for the support. If it is left out, it is the last variable of x.
        """
        self._describe(x, db, support=support)


class CoverSignature(VariablesFirst):
    """The arguments of `Cover`."""

    def __init__(self, x: Iterable[Any], db: Data, *, cover: Iterable[Any] | None = None) -> None:
        """
        Parameters
        ----------
        x : list of variables
            A 0/1 variable for each of `db.items`, in that order. The items at 1 form the pattern.
        db : Database
            The transactions, or anything that `Database` accepts.
        cover : list of variables, optional
            A 0/1 variable for each transaction. If they are left out, they follow the items in x.
        """
        self._describe(x, db, cover=cover)


class OverlapSignature(VariablesFirst):
    """The arguments of `Overlap`."""

    def __init__(self, x: Iterable[Any], db: Data, patterns: Iterable[Items], max_jaccard: Ratio) -> None:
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
        """
        self._describe(x, db, patterns, max_jaccard)


class PartitionSignature(VariablesFirst):
    """The arguments of `Partition`."""

    def __init__(self, x: Iterable[Iterable[Any]], db: Data) -> None:
        """
        Parameters
        ----------
        x : matrix of variables
            A row for each of the k patterns, with a 0/1 variable for each of `db.items`, in that order.
        db : Database
            The transactions, or anything that `Database` accepts.
        """
        self._describe(x, db)


class UnionSizeSignature(VariablesFirst):
    """The arguments of `UnionSize`."""

    def __init__(self, x: Iterable[Iterable[Any]], db: Data, *, size: Any) -> None:
        """
        Parameters
        ----------
        x : matrix of variables
            A row for each of the k patterns, with a 0/1 variable for each of `db.items`, in that order.
        db : Database
            The transactions, or anything that `Database` accepts.
        size : variable
            The integer variable for the number of transactions.
        """
        self._describe(x, db, size=size)


class UnionAreaSignature(VariablesFirst):
    """The arguments of `UnionArea`."""

    def __init__(self, x: Iterable[Iterable[Any]], db: Data, *, area: Any) -> None:
        """
        Parameters
        ----------
        x : matrix of variables
            A row for each of the k patterns, with a 0/1 variable for each of `db.items`, in that order.
        db : Database
            The transactions, or anything that `Database` accepts.
        area : variable
            The integer variable for the number of cells.
        """
        self._describe(x, db, area=area)
