"""The constraints for pychoco: one binding to a Choco propagator, and a public class for each constraint."""

import copy
import itertools
from typing import Any, Self

from pychoco.exceptions import Contradiction
from pychoco.propagator import Propagator
from pychoco.variables.intvar import IntVar

from closedglobal.errors import InputError, LimitError
from closedglobal.filtering.description import Description
from closedglobal.propagation.sharing import grouped

from ..common.scope import check_boolean, zero_one_variables
from ..common.signatures import (
    CoverSignature,
    CoverSizeSignature,
    KindSignature,
    OverlapSignature,
    PartitionSignature,
    UnionAreaSignature,
    UnionSizeSignature,
    VariablesFirst,
)
from .driver import Driver
from .patches import SteadyEntailment, Watch, learns_clauses

# pychoco 0.4.0 has 4,096 slots for Python propagators, never frees one, and does not check. Some are left for
# the user's own.
MAX_POSTS = 4000
_posts = itertools.count()


class ChocoConstraint(VariablesFirst, SteadyEntailment, Propagator):
    """Base class of the constraints for pychoco. Call `post()` to add one to its variables' model."""

    _host, _variable_type = "pychoco", IntVar

    @classmethod
    def of(cls, description: Description, scope: list[Any]) -> Self:
        """Make the propagator for a host that is built on pychoco, as CPMpy's Choco interface is.

        Parameters
        ----------
        description : Description
            The constraint, with its checked arguments.
        scope : list of variables
            All its variables, the item variables first.

        Returns
        -------
        ChocoConstraint
            A constraint that is not yet posted.
        """
        self = cls.__new__(cls)
        self._bind(copy.copy(description), scope)  # a copy, since its identity stands for this use of it
        return self

    def _bind(self, description: Description, scope: list[Any]) -> None:
        self._description, self._scope = description, scope
        if not self._scope:
            raise InputError("the database has no items, and a Choco propagator needs a variable")
        if any(variable.model is not self._scope[0].model for variable in self._scope):
            raise InputError("the variables belong to different models")
        for variable in zero_one_variables(description, scope):
            check_boolean(variable.name, (variable.get_lb(), variable.get_ub()))
        super().__init__(self._scope)
        self._watch = Watch.of(self._scope[0].model)
        self._driver: Driver | None = None

    def post(self) -> None:
        """Add the constraint to the model of its variables.

        Constraints on the same database and item variables share an engine, which the last of them runs for all.
        """
        model = self._scope[0].model
        if self in self._watch.posted:
            super().post()  # raises the host's own error
        if not self._watch.posted and learns_clauses(model):
            raise InputError(
                "a Model(lcg=True) learns from reasons, which pychoco lets no Python propagator give, and would "
                "lose solutions: use a Model() without lcg"
            )
        if next(_posts) >= MAX_POSTS:
            raise LimitError(
                f"this process has posted {MAX_POSTS:,} propagators, and pychoco would soon crash it: "
                "reuse a model, or solve in new processes"
            )
        is_searching = model.get_solver().get_search_state() != "NEW"
        self._watch.add(self)
        # A subclass with a `propagate` of its own decides when its filter runs, so it can share with no other.
        sharing = [each for each in self._watch.posted if type(each).propagate is ChocoConstraint.propagate]
        sharing = sharing if self in sharing and not is_searching else [self]
        groups = grouped(((each._description, each._scope) for each in sharing), key=id)
        group = next(each for each in groups if self._description in each.descriptions)
        for other in sharing:
            if other._description in group.descriptions:
                other._driver = None
        # An integer that is made in the middle of a search is not restored above that point.
        self._driver = Driver(group, None if is_searching else model.make_state_int(0))
        own: list[Any] = self.vars
        self.vars: list[Any] = group.variables if len(group.descriptions) > 1 else own  # those that wake it
        super().post()
        self.vars = own

    def propagate(self) -> None:
        """Filter the domains, or raise pychoco's `Contradiction`. Choco calls this."""
        try:
            if not self._watch.has_failed() and (self._driver is None or self._driver.propagate()):
                return
        except Contradiction:
            raise
        except BaseException as error:
            self._watch.errors.append(error)  # pychoco would print it, and go on as if nothing had happened
        if self._watch.has_failed():
            self._scope[0].model.get_solver().limit_time("1")  # milliseconds; Choco crashes on "0s"
        raise Contradiction

    def raise_if_interrupted(self) -> None:
        """Raise the exception, such as KeyboardInterrupt, that cut a search short. Solving has raised it already."""
        self._watch.raise_any()


class ClosedPattern(KindSignature, ChocoConstraint):
    """The pattern reaches min_support, and no other item is in all its transactions. Domain consistent."""


class FrequentPattern(KindSignature, ChocoConstraint):
    """The pattern reaches min_support. Domain consistent."""


class MaximalPattern(KindSignature, ChocoConstraint):
    """The pattern reaches min_support, and no superset does. It prunes at least as `ClosedPattern` does."""


class GeneratorPattern(KindSignature, ChocoConstraint):
    """The pattern reaches min_support, and no subset has the same support. Domain consistent."""


class MinimalRarePattern(KindSignature, ChocoConstraint):
    """The pattern does not reach min_support, but every proper subset does. Weaker than domain consistent."""


class CoverSize(CoverSizeSignature, ChocoConstraint):
    """The support variable equals the number of transactions that hold the pattern."""


class Cover(CoverSignature, ChocoConstraint):
    """A transaction's variable is 1 exactly when that transaction holds the pattern."""


class Overlap(OverlapSignature, ChocoConstraint):
    """The pattern's cover has a Jaccard index of at most max_jaccard with the cover of each given pattern."""


class Partition(PartitionSignature, ChocoConstraint):
    """Each transaction holds exactly one of the k patterns."""


class UnionSize(UnionSizeSignature, ChocoConstraint):
    """The size variable equals the number of transactions that hold at least one of the k patterns."""


class UnionArea(UnionAreaSignature, ChocoConstraint):
    """The area variable equals the number of cells (transaction, item) that lie in the tile of some pattern."""
