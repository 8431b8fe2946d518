"""The seam between the rules and a host solver: implement `DomainStore`, and call `Propagator.propagate`."""

from collections.abc import Iterable
from typing import Any, Protocol

from closedglobal.common.thresholds import Threshold, min_count, one_of, whole_number
from closedglobal.database import Database, as_database
from closedglobal.errors import InputError
from closedglobal.rules.cover_size import CoverSizeRules
from closedglobal.rules.kinds import KINDS, Kind, rules_of
from closedglobal.search.trail import Trail

__all__ = ["CoverSizePropagator", "DomainStore", "Propagator", "SupportStore"]


class DomainStore(Protocol):
    """A host's 0/1 variables, one for each item. An item is known by its position in `db.items`."""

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


class _Propagator:
    def __init__(self, db: Database) -> None:
        self._db = db
        self._trail = self._new_trail()

    @property
    def db(self) -> Database:
        return self._db

    def _new_trail(self) -> Trail:
        raise NotImplementedError

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_trail"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._trail = self._new_trail()


class Propagator(_Propagator):
    """ClosedPattern, or the constraint of another `kind` of pattern, for any host.

    It needs no notice of backtracking, and is right for any state of any store. It is fastest when one call's
    state resembles the last. Threads may share it.
    """

    def __init__(self, db: Any, min_support: Threshold, *, kind: Kind = "closed") -> None:
        db = as_database(db)
        self._min_support = min_count(min_support, len(db))
        self._kind = one_of(kind, "kind", KINDS)
        super().__init__(db)

    @property
    def min_support(self) -> int:
        """The threshold as a count."""
        return self._min_support

    def _new_trail(self) -> Trail:
        return Trail(rules_of(self._kind, self._db.transactions, self._min_support), len(self._db.items))

    def propagate(self, store: DomainStore) -> bool:
        """Fix all that the rules can. Return False if they find that no solution remains."""
        # The store is read before and written after one compiled call, which holds the GIL throughout.
        ones, zeros = store.fixed()
        result = self._trail.filter(list(ones), list(zeros))
        if result is None:
            return False
        return not (result[0] or result[1]) or _checked(store.fix(result[0], result[1]), "fix")


class CoverSizePropagator(_Propagator):
    """CoverSize for any host: the store's integer variable equals the pattern's support."""

    def __init__(self, db: Any) -> None:
        super().__init__(as_database(db))

    def _new_trail(self) -> Trail:
        return Trail(CoverSizeRules(self._db.transactions), len(self._db.items))

    def propagate(self, store: SupportStore) -> bool:
        """Fix items and narrow the support. Return False if the rules find that no solution remains."""
        bounds = store.support_bounds()
        while True:
            ones, zeros = store.fixed()
            low, high = (whole_number(min(max(bound, -1), len(self._db) + 1), "a bound", -1) for bound in bounds)
            result = self._trail.filter(list(ones), list(zeros), max(low, 0), min(high, len(self._db)))
            if result is None:
                return False
            if (result[0] or result[1]) and not _checked(store.fix(result[0], result[1]), "fix"):
                return False
            if result[2:] == tuple(bounds):
                return True
            if not _checked(store.narrow_support(*result[2:]), "narrow_support"):
                return False
            # A hole in the domain can carry a bound further than was asked, which may prune more.
            before, bounds = bounds, store.support_bounds()
            if tuple(bounds) in (tuple(before), result[2:]):
                return True


def _checked(answer: object, method: str) -> bool:
    if answer is None:
        raise InputError(f"the store's {method}() returned None; it must return True, or False on a conflict")
    return bool(answer)
