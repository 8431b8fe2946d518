"""The one binding of a description to a Choco propagator."""

import copy
import itertools
from collections.abc import Iterable
from typing import Any, ClassVar, Self

import pychoco
from pychoco.exceptions import Contradiction
from pychoco.variables.intvar import IntVar

from closedglobal.errors import InputError, LimitError
from closedglobal.filtering.description import Description
from closedglobal.propagation.sharing import grouped

from ..common.scope import check_boolean, described_scope, zero_one_variables
from .patches import Watch, learns_clauses
from .store import Store

# pychoco 0.4.0 has 4,096 slots for Python propagators, never frees one, and does not check. Some are left for
# the user's own.
MAX_POSTS = 4000
_posts = itertools.count()


class ChocoConstraint(pychoco.Propagator):
    """x has a variable for each of `db.items`, in that order. A support variable, or one for each transaction,
    may end x or be given as `support=` or `cover=`. Call `post()` to add the constraint to the model.
    """

    described: ClassVar[type[Description]]

    def __init__(self, x: Iterable[Any], *arguments: Any, **options: Any) -> None:
        self._bind(*described_scope(self.described, x, arguments, options, IntVar, "pychoco"))

    @classmethod
    def of(cls, description: Description, scope: list[Any]) -> Self:
        """For a host that is built on pychoco, and has the description already."""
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
        self._store: Store | None = None

    def post(self) -> None:
        """Constraints on the same database and items share an engine, which the last of them runs for all."""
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
        self._watch.posted.append(self)
        # A subclass with a `propagate` of its own decides when its rules run, so it can do that for no other.
        sharing = [each for each in self._watch.posted if type(each).propagate is ChocoConstraint.propagate]
        sharing = sharing if self in sharing and not is_searching else [self]
        groups = grouped(((each._description, each._scope) for each in sharing), key=id)
        group = next(each for each in groups if self._description in each.descriptions)
        for other in sharing:
            if other._description in group.descriptions:
                other._store = None
        # An integer that is made in the middle of a search is not restored above that point.
        self._store = Store(group, None if is_searching else model.make_state_int(0))
        own: list[Any] = self.vars
        self.vars: list[Any] = group.variables if len(group.descriptions) > 1 else own  # those that wake it
        super().post()
        self.vars = own

    def propagate(self) -> None:
        try:
            if not self._watch.has_failed() and (self._store is None or self._store.propagate()):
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
