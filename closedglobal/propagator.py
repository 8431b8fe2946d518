"""The constraints for any solver: implement `DomainStore` over its variables, and call `Propagator.propagate`."""

import inspect
import numbers
import threading
from collections.abc import Iterable, Sequence
from typing import Any, Generic, Literal, Protocol, TypeVar, overload

from closedglobal.base.ratios import Ratio
from closedglobal.base.thresholds import Threshold, one_of
from closedglobal.constraints import KINDS, Kind
from closedglobal.constraints.catalogue import BY_KIND, CONSTRAINTS
from closedglobal.database import Database, Items
from closedglobal.errors import InputError
from closedglobal.filtering.description import Data, Description
from closedglobal.propagation.engine import Changes
from closedglobal.propagation.sharing import engine_for

__all__ = ["CoverSizePropagator", "DomainStore", "Propagator", "ReportingStore", "SupportStore", "propagator_for"]


class DomainStore(Protocol):
    """A solver's 0/1 variables, as a propagator sees them. Each is known by its position.

    An item's position is that in `db.items`. Under `Cover`, transaction j is at `len(db.items) + j`. In a set of
    patterns, item i of block b is at `b * len(db.items) + i`.
    """

    def fixed(self) -> Sequence[Iterable[int]]:
        """List the variables that have only one value left.

        Returns
        -------
        pair of collections of int
            The positions fixed to 1, and those fixed to 0, in any order.
        """
        ...

    def fix(self, ones: list[int], zeros: list[int]) -> bool:
        """Fix some free variables.

        Parameters
        ----------
        ones, zeros : list of int
            The positions to fix to 1, and those to fix to 0.

        Returns
        -------
        bool
            False if the solver finds that impossible.
        """
        ...


class SupportStore(DomainStore, Protocol):
    """A store that also has one integer variable: the support of `CoverSize`, or the size or area of a union."""

    def support_bounds(self) -> tuple[int, int]:
        """Read the integer variable.

        Returns
        -------
        pair of int
            Its least and greatest value.
        """
        ...

    def narrow_support(self, low: int, high: int) -> bool:
        """Remove the integer variable's values outside a range.

        Parameters
        ----------
        low, high : int
            The least and the greatest value that may stay.

        Returns
        -------
        bool
            False if no value would remain.
        """
        ...


class ReportingStore(DomainStore, Protocol):
    """A store that can tell what changed, which saves a pass over all items at each call."""

    def mark(self) -> object:
        """Name the present state.

        Returns
        -------
        object
            Anything by which `changes` will know that state.
        """
        ...

    def changes(self, mark: Any) -> Sequence[Iterable[int]] | None:
        """List the variables that were fixed since an earlier state.

        Parameters
        ----------
        mark : object
            What `mark` returned in that state.

        Returns
        -------
        pair of collections of int, or None
            The positions fixed to 1 and to 0 since then, or None if any change from before it was undone.
        """
        ...


Store = TypeVar("Store", bound=DomainStore, contravariant=True)


class StorePropagator(Generic[Store]):
    """Runs one constraint on any store.

    It needs no notice of backtracking, and is right for any state of any store. It is fastest when one call's
    state resembles the last. Threads may share it.
    """

    def __init__(self, description: Description) -> None:
        self._description = description
        self._engine = engine_for([description])
        self._lock = threading.RLock()
        # The store of the latest call, and some of its past states: each as its mark, and as the engine's.
        self._store: Any = None
        self._marks: list[tuple[object, int]] = []

    @property
    def db(self) -> Database:
        """The constraint's database."""
        return self._description.db

    @property
    def description(self) -> Description:
        """The constraint itself, which is what a `Reasoner` takes from a propagator."""
        return self._description

    def __getstate__(self) -> dict[str, Any]:
        transient = ("_engine", "_lock", "_store", "_marks")
        return {name: value for name, value in vars(self).items() if name not in transient}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "_db" in state:  # as 0.1.0 pickled it
            described = BY_KIND[state["_kind"]] if "_kind" in state else CONSTRAINTS["CoverSize"]
            self._description = described(state["_db"], *([state["_min_support"]] if "_kind" in state else []))
        StorePropagator.__init__(self, self._description)

    def propagate(self, store: Store) -> bool:
        """Filter a store to the constraint's fixpoint: fix its 0/1 variables, and narrow any integer one.

        Parameters
        ----------
        store : DomainStore
            The solver's variables. A constraint with an integer variable needs a `SupportStore`.

        Returns
        -------
        bool
            False if the filter finds that no solution remains.
        """
        with self._lock:
            return self._propagate(store)

    def _propagate(self, store: Any) -> bool:
        ranges = self._ranges(store)
        while (changes := self._filter(store, ranges)) is not None:
            ones, zeros, narrowed = changes
            if (ones or zeros) and not _checked(store.fix(ones, zeros), "fix"):
                return False
            if narrowed != ranges:
                if not _checked(store.narrow_support(*narrowed[0][1:]), "narrow_support"):
                    return False
                # A hole in the domain can carry a bound further than was asked, which may prune more.
                before, ranges = ranges, self._ranges(store)
                if ranges not in (before, narrowed):
                    continue
            if hasattr(store, "changes") and hasattr(store, "mark"):
                self._store = store
                self._marks.append((store.mark(), self._engine.mark))
            return True
        return False

    def _filter(self, store: Any, ranges: list[tuple[int, int, int]]) -> Changes | None:
        while self._marks and store is self._store:
            theirs, ours = self._marks[-1]
            if (changes := self._store.changes(theirs)) is not None:
                return self._engine.advance(ours, list(changes[0]), list(changes[1]), ranges)
            self._marks.pop()
        self._marks.clear()
        self._store = None
        ones, zeros = store.fixed()
        return self._engine.filter(list(ones), list(zeros), ranges)

    def _ranges(self, store: SupportStore) -> list[tuple[int, int, int]]:
        if not self._engine.integers:
            return []
        role = self._description.role
        if not hasattr(store, "support_bounds"):
            raise InputError(f"the store has no support_bounds(), which the constraint needs for its {role} variable")
        low, high = store.support_bounds()
        if not (isinstance(low, numbers.Integral) and isinstance(high, numbers.Integral)):
            raise InputError(f"the bounds of the {role} are {low!r} and {high!r}; each must be a whole number")
        return [(self._engine.integers[0], int(low), int(high))]


class Propagator(StorePropagator[DomainStore]):
    """`ClosedPattern`, or the constraint of another kind of pattern, for any solver.

    It needs no notice of backtracking, and is right for any state of any store. Threads may share it.

    Parameters
    ----------
    db : Database
        The transactions, or anything that `Database` accepts.
    min_support : int, float or str
        A count (812), a share of the transactions (0.1) or a percentage ("10%").
    kind : {"closed", "frequent", "maximal", "generator", "minimal_rare"}
        The kind of pattern.
    """

    def __init__(self, db: Data, min_support: Threshold, *, kind: Kind = "closed") -> None:
        description = BY_KIND[one_of(kind, "kind", KINDS)](db, min_support)
        self._min_support = description.min_support
        super().__init__(description)

    @property
    def min_support(self) -> int:
        """The threshold as a count."""
        return self._min_support


class CoverSizePropagator(StorePropagator[SupportStore]):
    """`CoverSize` for any solver: the store's integer variable equals the pattern's support.

    Parameters
    ----------
    db : Database
        The transactions, or anything that `Database` accepts.
    """

    def __init__(self, db: Data) -> None:
        super().__init__(CONSTRAINTS["CoverSize"](db))


@overload
def propagator_for(
    constraint: Literal["ClosedPattern", "FrequentPattern", "MaximalPattern", "GeneratorPattern", "MinimalRarePattern"],
    db: Data,
    min_support: Threshold,
) -> StorePropagator[DomainStore]: ...
@overload
def propagator_for(constraint: Literal["CoverSize"], db: Data) -> StorePropagator[SupportStore]: ...
@overload
def propagator_for(constraint: Literal["Cover"], db: Data) -> StorePropagator[DomainStore]: ...
@overload
def propagator_for(
    constraint: Literal["Overlap"], db: Data, patterns: Iterable[Items], max_jaccard: Ratio
) -> StorePropagator[DomainStore]: ...
@overload
def propagator_for(constraint: Literal["Partition"], db: Data, k: int) -> StorePropagator[DomainStore]: ...
@overload
def propagator_for(
    constraint: Literal["UnionSize", "UnionArea"], db: Data, k: int
) -> StorePropagator[SupportStore]: ...
def propagator_for(
    constraint: str,
    *arguments: Any,
    db: Data | None = None,
    min_support: Threshold | None = None,
    patterns: Iterable[Items] | None = None,
    max_jaccard: Ratio | None = None,
    k: int | None = None,
) -> StorePropagator[Any]:
    """Make the propagator of any constraint, for any solver.

    Parameters
    ----------
    constraint : str
        The constraint's name, such as "ClosedPattern".
    *arguments
        Those of the following that the constraint takes, in this order. Each may be given by name instead.
    db : Database
        The transactions, or anything that `Database` accepts.
    min_support : int, float or str
        For the five kinds of pattern: a count (812), a share of the transactions (0.1) or a percentage ("10%").
    patterns : list of patterns
        For "Overlap": the patterns to keep away from.
    max_jaccard : float or str
        For "Overlap": the greatest Jaccard index allowed.
    k : int
        For "Partition", "UnionSize" and "UnionArea": the number of patterns.

    Returns
    -------
    StorePropagator
        An object with `db` and `propagate(store)`, as a `Propagator` has.
    """
    described = CONSTRAINTS[one_of(constraint, "constraint", tuple(CONSTRAINTS))]
    named = {"db": db, "min_support": min_support, "patterns": patterns, "max_jaccard": max_jaccard, "k": k}
    try:
        given = inspect.signature(described).bind(
            *arguments, **{name: value for name, value in named.items() if value is not None}
        )
    except TypeError as error:
        raise TypeError(f"propagator_for({constraint!r}): {error}") from None
    return StorePropagator(described(*given.args))


def _checked(answer: object, method: str) -> bool:
    if answer is None:
        raise InputError(f"the store's {method}() returned None; it must return True, or False on a conflict")
    return bool(answer)
