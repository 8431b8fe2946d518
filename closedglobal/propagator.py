"""The seam between the rules and a host solver: implement `DomainStore`, and call `Propagator.propagate`."""

import numbers
import threading
from collections.abc import Iterable
from typing import Any, Protocol

from closedglobal.base.thresholds import Threshold, one_of
from closedglobal.constraints.catalogue import BY_KIND, CONSTRAINTS, KINDS, Kind
from closedglobal.database import Database
from closedglobal.errors import InputError
from closedglobal.filtering.description import Description
from closedglobal.propagation.engine import Changes
from closedglobal.propagation.sharing import engine_for

__all__ = ["CoverSizePropagator", "DomainStore", "Propagator", "ReportingStore", "SupportStore", "propagator_for"]


class DomainStore(Protocol):
    """A host's 0/1 variables, one for each item. An item is known by its position in `db.items`.

    For Cover, the variable of transaction j follows at position len(db.items) + j.
    """

    def fixed(self) -> tuple[Iterable[int], Iterable[int]]:
        """The items now fixed to 1, and those fixed to 0, in any order."""

    def fix(self, ones: list[int], zeros: list[int]) -> bool:
        """Fix these free items. Return False if the host finds that impossible."""


class SupportStore(DomainStore, Protocol):
    """A store that also has an integer variable for the support."""

    def support_bounds(self) -> tuple[int, int]:
        """The variable's least and greatest value."""

    def narrow_support(self, low: int, high: int) -> bool:
        """Remove the values outside low to high. Return False if none would remain."""


class ReportingStore(DomainStore, Protocol):
    """A store that can tell what changed, which saves a pass over all items at each call."""

    def mark(self) -> object:
        """Anything by which `changes` will know the present state."""

    def changes(self, mark: Any) -> tuple[Iterable[int], Iterable[int]] | None:
        """The items fixed to 1 and to 0 since the mark, or None if any change before it was undone."""


class StorePropagator:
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
        return self._description.db

    def __getstate__(self) -> dict[str, Any]:
        transient = ("_engine", "_lock", "_store", "_marks")
        return {name: value for name, value in vars(self).items() if name not in transient}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "_db" in state:  # as 0.1.0 pickled it
            described = BY_KIND[state["_kind"]] if "_kind" in state else CONSTRAINTS["CoverSize"]
            self._description = described(state["_db"], *([state["_min_support"]] if "_kind" in state else []))
        StorePropagator.__init__(self, self._description)

    def propagate(self, store: Any) -> bool:
        """Fix all that the rules can, and narrow any support. Return False if they find that no solution remains."""
        with self._lock:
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
        low, high = store.support_bounds()
        if not (isinstance(low, numbers.Integral) and isinstance(high, numbers.Integral)):
            raise InputError(f"the bounds of the support are {low!r} and {high!r}; each must be a whole number")
        return [(self._engine.n_items, int(low), int(high))]


class Propagator(StorePropagator):
    """ClosedPattern, or the constraint of another `kind` of pattern, for any host.

    It needs no notice of backtracking, and is right for any state of any store. Threads may share it.
    """

    def __init__(self, db: Any, min_support: Threshold, *, kind: Kind = "closed") -> None:
        description = BY_KIND[one_of(kind, "kind", KINDS)](db, min_support)
        self._min_support = description.min_support
        super().__init__(description)

    @property
    def min_support(self) -> int:
        """The threshold as a count."""
        return self._min_support


class CoverSizePropagator(StorePropagator):
    """CoverSize for any host: the store's integer variable equals the pattern's support."""

    def __init__(self, db: Any) -> None:
        super().__init__(CONSTRAINTS["CoverSize"](db))


def propagator_for(constraint: str, *arguments: Any, **options: Any) -> StorePropagator:
    """A propagator for any constraint, by its name and its arguments in python-constraint."""
    return StorePropagator(CONSTRAINTS[one_of(constraint, "constraint", tuple(CONSTRAINTS))](*arguments, **options))


def _checked(answer: object, method: str) -> bool:
    if answer is None:
        raise InputError(f"the store's {method}() returned None; it must return True, or False on a conflict")
    return bool(answer)
