"""The signature and documentation of each constraint's function. making.py does the work of all."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from closedglobal.base.ratios import Ratio
from closedglobal.base.thresholds import Threshold
from closedglobal.database import Items
from closedglobal.filtering.description import Data

from ..encodings.choice import MODEL_MAX_BYTES, EncodingName
from .making import constraint_of
from .truth import TruthVariable


def ClosedPattern(
    x: Iterable[Any],
    db: Data,
    min_support: Threshold,
    *,
    encoding: EncodingName = "auto",
    support: Any = None,
    max_bytes: int = MODEL_MAX_BYTES,
    min_size: int = 0,
    max_size: int | None = None,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    max_support: Threshold | None = None,
    weights: Mapping[Any, float] | None = None,
    max_cost: float | None = None,
) -> TruthVariable:
    """The items whose variable is 1 reach min_support, and no other item is in all their transactions.

    Parameters
    ----------
    x : list of variables
        A distinct 0/1 variable for each of `db.items`, in that order.
    db : Database
        The transactions, or anything that `Database` accepts.
    min_support : int, float or str
        A count such as 812, or a share such as 0.1 or "10%".
    encoding : {"auto", "mdd", "table", "decomposition", "propagator"}
        "propagator" runs inside ACE and lists nothing. The others are standard XCSP3, for any solver, and "auto" is
        the diagram ("mdd") while that is small.
    support : variable, optional
        A variable that will equal the pattern's support.
    max_bytes : int
        An encoding whose XML would be larger raises `LimitError`.
    min_size, max_size, require, forbid, max_support, weights, max_cost
        Select patterns as in `mine`.

    Returns
    -------
    TruthVariable
        For `satisfy`, or as an operand.
    """
    return constraint_of("ClosedPattern", locals())


def FrequentPattern(
    x: Iterable[Any],
    db: Data,
    min_support: Threshold,
    *,
    encoding: EncodingName = "auto",
    support: Any = None,
    max_bytes: int = MODEL_MAX_BYTES,
    min_size: int = 0,
    max_size: int | None = None,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    max_support: Threshold | None = None,
    weights: Mapping[Any, float] | None = None,
    max_cost: float | None = None,
) -> TruthVariable:
    """The items whose variable is 1 reach min_support.

    Parameters
    ----------
    x : list of variables
        A distinct 0/1 variable for each of `db.items`, in that order.
    db : Database
        The transactions, or anything that `Database` accepts.
    min_support : int, float or str
        A count such as 812, or a share such as 0.1 or "10%".
    encoding : {"auto", "mdd", "table", "decomposition", "propagator"}
        "propagator" runs inside ACE and lists nothing. The others are standard XCSP3, for any solver, and "auto" is
        the diagram ("mdd") while that is small.
    support : variable, optional
        A variable that will equal the pattern's support.
    max_bytes : int
        An encoding whose XML would be larger raises `LimitError`.
    min_size, max_size, require, forbid, max_support, weights, max_cost
        Select patterns as in `mine`.

    Returns
    -------
    TruthVariable
        For `satisfy`, or as an operand.
    """
    return constraint_of("FrequentPattern", locals())


def MaximalPattern(
    x: Iterable[Any],
    db: Data,
    min_support: Threshold,
    *,
    encoding: EncodingName = "auto",
    support: Any = None,
    max_bytes: int = MODEL_MAX_BYTES,
    min_size: int = 0,
    max_size: int | None = None,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    max_support: Threshold | None = None,
    weights: Mapping[Any, float] | None = None,
    max_cost: float | None = None,
) -> TruthVariable:
    """The items whose variable is 1 reach min_support, and no superset does.

    Parameters
    ----------
    x : list of variables
        A distinct 0/1 variable for each of `db.items`, in that order.
    db : Database
        The transactions, or anything that `Database` accepts.
    min_support : int, float or str
        A count such as 812, or a share such as 0.1 or "10%".
    encoding : {"auto", "mdd", "table", "decomposition", "propagator"}
        "propagator" runs inside ACE and lists nothing. The others are standard XCSP3, for any solver, and "auto" is
        the diagram ("mdd") while that is small.
    support : variable, optional
        A variable that will equal the pattern's support.
    max_bytes : int
        An encoding whose XML would be larger raises `LimitError`.
    min_size, max_size, require, forbid, max_support, weights, max_cost
        Select patterns as in `mine`.

    Returns
    -------
    TruthVariable
        For `satisfy`, or as an operand.
    """
    return constraint_of("MaximalPattern", locals())


def GeneratorPattern(
    x: Iterable[Any],
    db: Data,
    min_support: Threshold,
    *,
    encoding: EncodingName = "auto",
    support: Any = None,
    max_bytes: int = MODEL_MAX_BYTES,
    min_size: int = 0,
    max_size: int | None = None,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    max_support: Threshold | None = None,
    weights: Mapping[Any, float] | None = None,
    max_cost: float | None = None,
) -> TruthVariable:
    """The items whose variable is 1 reach min_support, and no subset has their support.

    Parameters
    ----------
    x : list of variables
        A distinct 0/1 variable for each of `db.items`, in that order.
    db : Database
        The transactions, or anything that `Database` accepts.
    min_support : int, float or str
        A count such as 812, or a share such as 0.1 or "10%".
    encoding : {"auto", "mdd", "table", "decomposition", "propagator"}
        "propagator" runs inside ACE and lists nothing. The others are standard XCSP3, for any solver, and "auto" is
        the diagram ("mdd") while that is small.
    support : variable, optional
        A variable that will equal the pattern's support.
    max_bytes : int
        An encoding whose XML would be larger raises `LimitError`.
    min_size, max_size, require, forbid, max_support, weights, max_cost
        Select patterns as in `mine`.

    Returns
    -------
    TruthVariable
        For `satisfy`, or as an operand.
    """
    return constraint_of("GeneratorPattern", locals())


def MinimalRarePattern(
    x: Iterable[Any],
    db: Data,
    min_support: Threshold,
    *,
    encoding: EncodingName = "auto",
    support: Any = None,
    max_bytes: int = MODEL_MAX_BYTES,
    min_size: int = 0,
    max_size: int | None = None,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    max_support: Threshold | None = None,
    weights: Mapping[Any, float] | None = None,
    max_cost: float | None = None,
) -> TruthVariable:
    """The items whose variable is 1 do not reach min_support, but every proper subset of them does.

    Parameters
    ----------
    x : list of variables
        A distinct 0/1 variable for each of `db.items`, in that order.
    db : Database
        The transactions, or anything that `Database` accepts.
    min_support : int, float or str
        A count such as 812, or a share such as 0.1 or "10%".
    encoding : {"auto", "mdd", "table", "decomposition", "propagator"}
        "propagator" runs inside ACE and lists nothing. The others are standard XCSP3, for any solver, and "auto" is
        the diagram ("mdd") while that is small.
    support : variable, optional
        A variable that will equal the pattern's support.
    max_bytes : int
        An encoding whose XML would be larger raises `LimitError`.
    min_size, max_size, require, forbid, max_support, weights, max_cost
        Select patterns as in `mine`.

    Returns
    -------
    TruthVariable
        For `satisfy`, or as an operand.
    """
    return constraint_of("MinimalRarePattern", locals())


def CoverSize(
    x: Iterable[Any],
    db: Data,
    *,
    support: Any = None,
    encoding: EncodingName = "auto",
    max_bytes: int = MODEL_MAX_BYTES,
    min_size: int = 0,
    max_size: int | None = None,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    max_support: Threshold | None = None,
    weights: Mapping[Any, float] | None = None,
    max_cost: float | None = None,
) -> TruthVariable:
    """A variable equals the number of transactions that hold all the items whose variable is 1.

    Parameters
    ----------
    x : list of variables
        A distinct 0/1 variable for each of `db.items`, in that order.
    db : Database
        The transactions, or anything that `Database` accepts.
    support : variable
        The variable for that number. It may end `x` instead.
    encoding : {"auto", "decomposition", "propagator"}
        "propagator" runs inside ACE. The others both give linear sums, for any solver.
    max_bytes : int
        An encoding whose XML would be larger raises `LimitError`.
    min_size, max_size, require, forbid, max_support, weights, max_cost
        Select patterns as in `mine`.

    Returns
    -------
    TruthVariable
        For `satisfy`, or as an operand.
    """
    return constraint_of("CoverSize", locals())


def Cover(
    x: Iterable[Any],
    db: Data,
    *,
    cover: Iterable[Any] | None = None,
    encoding: EncodingName = "auto",
    support: Any = None,
    max_bytes: int = MODEL_MAX_BYTES,
    min_size: int = 0,
    max_size: int | None = None,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    max_support: Threshold | None = None,
    weights: Mapping[Any, float] | None = None,
    max_cost: float | None = None,
) -> TruthVariable:
    """The variable of each transaction is 1 exactly when the transaction holds all the items whose variable is 1.

    Parameters
    ----------
    x : list of variables
        A distinct 0/1 variable for each of `db.items`, in that order.
    db : Database
        The transactions, or anything that `Database` accepts.
    cover : list of variables
        A 0/1 variable for each transaction. They may end `x` instead.
    encoding : {"auto", "decomposition", "propagator"}
        "propagator" runs inside ACE. The others both give linear sums, for any solver.
    support : variable, optional
        A variable that will equal the pattern's support.
    max_bytes : int
        An encoding whose XML would be larger raises `LimitError`.
    min_size, max_size, require, forbid, max_support, weights, max_cost
        Select patterns as in `mine`.

    Returns
    -------
    TruthVariable
        For `satisfy`, or as an operand.
    """
    return constraint_of("Cover", locals())


def Overlap(
    x: Iterable[Any],
    db: Data,
    patterns: Iterable[Items],
    max_jaccard: Ratio,
    *,
    encoding: EncodingName = "auto",
    support: Any = None,
    max_bytes: int = MODEL_MAX_BYTES,
    min_size: int = 0,
    max_size: int | None = None,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    max_support: Threshold | None = None,
    weights: Mapping[Any, float] | None = None,
    max_cost: float | None = None,
) -> TruthVariable:
    """The cover of the items whose variable is 1 overlaps little with the cover of each given pattern.

    Parameters
    ----------
    x : list of variables
        A distinct 0/1 variable for each of `db.items`, in that order.
    db : Database
        The transactions, or anything that `Database` accepts.
    patterns : list of itemsets
        The patterns to differ from.
    max_jaccard : float or Fraction
        The greatest Jaccard index of the two covers, from 0 to 1.
    encoding : {"auto", "decomposition", "propagator"}
        "propagator" runs inside ACE. The others both give linear sums, for any solver.
    support : variable, optional
        A variable that will equal the pattern's support.
    max_bytes : int
        An encoding whose XML would be larger raises `LimitError`.
    min_size, max_size, require, forbid, max_support, weights, max_cost
        Select patterns as in `mine`.

    Returns
    -------
    TruthVariable
        For `satisfy`, or as an operand.
    """
    return constraint_of("Overlap", locals())


def Partition(
    x: Iterable[Any],
    db: Data,
    *,
    encoding: EncodingName = "auto",
    max_bytes: int = MODEL_MAX_BYTES,
) -> TruthVariable:
    """Each transaction holds exactly one of k patterns.

    Parameters
    ----------
    x : matrix of variables
        A row for each of the k patterns, with a distinct 0/1 variable for each of `db.items`.
    db : Database
        The transactions, or anything that `Database` accepts.
    encoding : {"auto", "decomposition", "propagator"}
        "propagator" runs inside ACE. The others both give linear sums, for any solver.
    max_bytes : int
        An encoding whose XML would be larger raises `LimitError`.

    Returns
    -------
    TruthVariable
        For `satisfy`, or as an operand.
    """
    return constraint_of("Partition", locals())


def UnionSize(
    x: Iterable[Any],
    db: Data,
    *,
    size: Any,
    encoding: EncodingName = "auto",
    max_bytes: int = MODEL_MAX_BYTES,
) -> TruthVariable:
    """A variable equals the number of transactions that hold at least one of k patterns.

    Parameters
    ----------
    x : matrix of variables
        A row for each of the k patterns, with a distinct 0/1 variable for each of `db.items`.
    db : Database
        The transactions, or anything that `Database` accepts.
    size : variable
        The variable for that number.
    encoding : {"auto", "decomposition", "propagator"}
        "propagator" runs inside ACE. The others both give linear sums, for any solver.
    max_bytes : int
        An encoding whose XML would be larger raises `LimitError`.

    Returns
    -------
    TruthVariable
        For `satisfy`, or as an operand.
    """
    return constraint_of("UnionSize", locals())


def UnionArea(
    x: Iterable[Any],
    db: Data,
    *,
    area: Any,
    encoding: EncodingName = "auto",
    max_bytes: int = MODEL_MAX_BYTES,
) -> TruthVariable:
    """A variable equals the number of cells (transaction, item) that lie in the tile of one of k patterns.

    A pattern's tile is its cover times its items.

    Parameters
    ----------
    x : matrix of variables
        A row for each of the k patterns, with a distinct 0/1 variable for each of `db.items`.
    db : Database
        The transactions, or anything that `Database` accepts.
    area : variable
        The variable for that number.
    encoding : {"auto", "decomposition", "propagator"}
        "propagator" runs inside ACE. The others both give linear sums, for any solver.
    max_bytes : int
        An encoding whose XML would be larger raises `LimitError`.

    Returns
    -------
    TruthVariable
        For `satisfy`, or as an operand.
    """
    return constraint_of("UnionArea", locals())
