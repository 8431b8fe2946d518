"""The pattern constraints as `constraint.Constraint`s."""

import copy
import numbers
import warnings
from collections.abc import Collection, Hashable
from typing import Any, ClassVar

from constraint import Constraint, Domain

from closedglobal.database import Database
from closedglobal.errors import InputError
from closedglobal.propagator import StorePropagator
from closedglobal.rules.description import Description

from ..scope import check_boolean, check_count
from .store import Binding, HostStore

HostDomains = dict[Hashable, Any]
Posted = list[tuple[Any, Any]]  # constraints, each with its variables

# A stock solver's descent is quadratic in the number of variables: about a tenth of a second at this many.
_MANY_ITEMS = 1000


class ItemsetConstraint(Constraint):
    """Variables named exactly as the items bind by name, in any order; any others bind by position to `db.items`.
    A support variable, or one for each transaction, comes after them.
    """

    described: ClassVar[type[Description]]

    def __init__(self, *arguments: Any, **options: Any) -> None:
        self.description = self.described(*arguments, **options)
        self._propagator = StorePropagator(self.description)
        self._n_items = len(self.db.items)
        # By the id of a list of variables, which is held so that the id stays its own.
        self._bindings: dict[int, tuple[object, Binding]] = {}
        self._should_warn = False

    @property
    def db(self) -> Database:
        return self._propagator.db

    def __call__(
        self,
        variables: Collection[Hashable],
        domains: HostDomains,
        assignments: dict[Hashable, Any],
        forwardcheck: object = False,
    ) -> bool:
        if self._should_warn:
            self._warn()
        _, binding = self._bindings.get(id(variables)) or self._remember(variables, domains)
        return self._propagator.propagate(HostStore(binding, domains, assignments, forwardcheck))

    def preProcess(
        self, variables: Collection[Hashable], domains: HostDomains, constraints: Posted, vconstraints: object
    ) -> None:
        # An abandoned search leaves values hidden, and the next solve's sum constraints would then prune for
        # good. `domains` is this solve's own dict, so searching on copies keeps the problem's domains whole.
        for name, domain in domains.items():
            domain.resetState()
            domains[name] = Domain(domain) if type(domain) is Domain else copy.deepcopy(domain)
        self._bindings = {}
        self._remember(variables, domains)
        wide = (each for each, _ in constraints if isinstance(each, ItemsetConstraint) and each._is_wide())
        self._should_warn = next(wide, None) is self

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_bindings": {}, "_should_warn": False}

    def _remember(self, variables: Collection[Hashable], domains: HostDomains) -> tuple[object, Binding]:
        names = self.bound_names(variables, domains)
        entry = self._bindings[id(variables)] = variables, Binding(names, len(names) - self._has_support())
        return entry

    def bound_names(self, variables: Collection[Hashable], domains: HostDomains) -> list[Hashable]:
        """The item variables in the order of db.items, then any others."""
        check_count(len(variables), self.db, self.description.role)
        names = list(variables)
        if set(names[: self._n_items]) == set(self.db.items):
            names[: self._n_items] = self.db.items
        elif isinstance(variables, set | frozenset):
            raise InputError("variables that are not named as the items bind by position, and a set has no order")
        else:
            _question_order(names, self.db)
        for name in names[: len(names) - self._has_support()]:
            check_boolean(name, domains[name])
        for value in domains[names[-1]] if self._has_support() else ():
            if not isinstance(value, numbers.Integral):
                raise InputError(f"the support variable {names[-1]!r} has the value {value!r}, which is no integer")
        return names

    def _has_support(self) -> bool:
        return self.description.role == "support"

    def _is_wide(self) -> bool:
        return self._n_items >= _MANY_ITEMS

    def _warn(self) -> None:
        self._should_warn = False
        warnings.warn(
            f"python-constraint's own solvers assign {self._n_items:,} item variables one at a time, which can "
            "take minutes for each solution: use Problem(PropagatingSolver()), or keep only the items of "
            "db.frequent(min_support)",
            RuntimeWarning,
            stacklevel=3,
        )


def _question_order(names: list[Hashable], db: Database) -> None:
    """A variable that is called after one item and stands for another is likely a slip. Numbers often are not."""
    position_of = {str(item): position for position, item in enumerate(db.items)}
    for position, name in enumerate(names[: len(db.items)]):
        if isinstance(name, str) and position_of.get(name, position) != position:
            warnings.warn(
                f"the variables are not named exactly as the items, so they bind by position, and {name!r} stands "
                f"for the item {db.items[position]!r}",
                stacklevel=1,
            )
            return
