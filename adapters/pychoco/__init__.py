"""The pattern constraints as Choco propagators. Make one over a list of 0/1 variables, and call `post()`."""

import itertools
import warnings
from collections.abc import Iterable
from typing import Any, ClassVar

from closedglobal.common.optional import require
from closedglobal.common.thresholds import Threshold
from closedglobal.errors import InputError, LimitError
from closedglobal.propagator import CoverSizePropagator, Propagator
from closedglobal.rules.catalogue import Kind

from ..scope import check_boolean, check_count, listed

require("pychoco", "pychoco")

import pychoco
from pychoco.exceptions import Contradiction
from pychoco.variables.intvar import IntVar

__all__ = ["ClosedPattern", "CoverSize", "FrequentPattern", "GeneratorPattern", "MaximalPattern"]

# pychoco 0.4.0 has 4,096 slots for Python propagators, never frees one, and does not check. Some are left for
# the user's own.
MAX_POSTS = 4000
_posts = itertools.count()


class _Store:
    """Choco's variables. A change that empties a domain raises Contradiction, which Choco takes as failure."""

    def __init__(self, variables: list[Any], n_items: int) -> None:
        self._items = variables[:n_items]
        self._support = variables[-1]
        self.has_changed = False

    def fixed(self) -> tuple[list[int], list[int]]:
        ones = [item for item, variable in enumerate(self._items) if variable.get_lb() == 1]
        zeros = [item for item, variable in enumerate(self._items) if variable.get_ub() == 0]
        return ones, zeros

    def fix(self, ones: list[int], zeros: list[int]) -> bool:
        for value, items in ((1, ones), (0, zeros)):
            for item in items:
                self._items[item].instantiate_to(value)
        self.has_changed = True
        return True

    def support_bounds(self) -> tuple[int, int]:
        return self._support.get_lb(), self._support.get_ub()

    def narrow_support(self, low: int, high: int) -> bool:
        self._support.update_lb(low)
        self._support.update_ub(high)
        self.has_changed = True
        return True


class _ChocoPropagator(pychoco.Propagator):
    def __init__(self, x: Iterable[Any], core: Propagator | CoverSizePropagator) -> None:
        variables, n_items = listed(x, IntVar, "pychoco"), len(core.db.items)
        check_count(len(variables), core.db, "support" if isinstance(core, CoverSizePropagator) else None)
        if not variables:
            raise InputError("the database has no items, and a Choco propagator needs a variable")
        if any(variable.model is not variables[0].model for variable in variables):
            raise InputError("the variables belong to different models")
        for variable in variables[:n_items]:
            check_boolean(variable.name, (variable.get_lb(), variable.get_ub()))
        super().__init__(variables)
        self._core = core
        self._store = _Store(variables, n_items)
        self._error: BaseException | None = None

    def post(self) -> None:
        if next(_posts) >= MAX_POSTS:
            raise LimitError(
                f"this process has posted {MAX_POSTS:,} propagators, and pychoco would soon crash it: "
                "reuse a model, or solve in new processes"
            )
        super().post()

    def propagate(self) -> None:
        try:
            # Choco does not call back for our own changes, which matter if two items share a variable.
            while self._error is None:
                self._store.has_changed = False
                if not self._core.propagate(self._store):
                    break
                if not self._store.has_changed:
                    return
        except Contradiction:
            raise
        except BaseException as error:
            # pychoco would ignore it and report a solution. Failing every node from here on ends the search.
            self._error = error
            try:
                warnings.warn(f"the search was cut short by {error!r}", RuntimeWarning, stacklevel=1)
            finally:
                raise Contradiction from error
        raise Contradiction

    def raise_if_interrupted(self) -> None:
        """Raise the exception, such as KeyboardInterrupt, that cut the search short. It cannot cross Choco."""
        if self._error is not None:
            raise self._error


class PatternOfKind(_ChocoPropagator):
    kind: ClassVar[Kind]

    def __init__(self, x: Iterable[Any], db: Any, min_support: Threshold) -> None:
        super().__init__(x, Propagator(db, min_support, kind=self.kind))


class ClosedPattern(PatternOfKind):
    """The items with x[i] = 1 form a closed pattern that reaches min_support. x follows `db.items`.

    Domain consistent, by the rules of `closedglobal.rules.closed`.
    """

    kind = "closed"


class FrequentPattern(PatternOfKind):
    """The items with x[i] = 1 reach min_support. Domain consistent; see `closedglobal.rules.frequent`."""

    kind = "frequent"


class MaximalPattern(PatternOfKind):
    """The items with x[i] = 1 reach min_support, and no superset does.

    Weaker than domain consistent; see `closedglobal.rules.maximal`.
    """

    kind = "maximal"


class GeneratorPattern(PatternOfKind):
    """The items with x[i] = 1 reach min_support, and no subset has their support.

    Domain consistent; see `closedglobal.rules.generator`.
    """

    kind = "generator"


class CoverSize(_ChocoPropagator):
    """`support`, or else the last variable of x, equals the support of the items with x[i] = 1.

    Domain consistent on the items while only one bound binds; see `closedglobal.rules.cover_size`.
    """

    def __init__(self, x: Iterable[Any], db: Any, *, support: Any = None) -> None:
        super().__init__(listed(x, IntVar, "pychoco", support), CoverSizePropagator(db))
