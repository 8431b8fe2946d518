"""The pattern constraints as `constraint.Constraint`s."""

import importlib
import numbers
import warnings
from collections.abc import Collection, Hashable
from typing import Any, ClassVar

from constraint import Constraint

from closedglobal.database import Database
from closedglobal.errors import InputError
from closedglobal.filtering.description import Description
from closedglobal.propagation.sharing import Group, engine_for, grouped

from ..common.naming import NAMES
from ..common.scope import check_boolean, check_count
from .patches import HostDomains, Posted
from .store import Binding


class ItemsetConstraint(Constraint):
    """Variables named exactly as the items bind by name, in any order; any others bind by position to `db.items`.
    A support variable, or one for each transaction, comes after them.
    """

    described: ClassVar[type[Description]]

    def __init__(self, *arguments: Any, **options: Any) -> None:
        self._pattern_description = self.described(*arguments, **options)
        # By the id of a list of variables, which is held so that the id stays its own.
        self._pattern_engines: dict[int, tuple[object, OnOneEngine]] = {}

    @property
    def db(self) -> Database:
        return self._pattern_description.db

    def __call__(
        self,
        variables: Collection[Hashable],
        domains: HostDomains,
        assignments: dict[Hashable, Any],
        forwardcheck: object = False,
    ) -> bool:
        _, bound = self._pattern_engines.get(id(variables)) or self._bind(variables, domains)
        return bound(variables, domains, assignments, forwardcheck)

    def preProcess(
        self, variables: Collection[Hashable], domains: HostDomains, constraints: Posted, vconstraints: object
    ) -> None:
        """Unlike the host's, it leaves a constraint on one variable in the model."""
        self._pattern_engines = {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_pattern_engines": {}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        if "_pattern_description" not in state:  # the first release stored a propagator instead
            stored = self.__dict__.pop("_propagator")
            ItemsetConstraint.__init__(self, stored.db, *([] if self.described.role else [stored.min_support]))

    def _bind(self, variables: Collection[Hashable], domains: HostDomains) -> tuple[object, "OnOneEngine"]:
        group = Group([self._pattern_description], self.bound_names(variables, domains))
        # A caller that makes a new list for each call gets the same engine again.
        alike = next((each for _, each in list(self._pattern_engines.values()) if each.group == group), None)
        entry = variables, alike or OnOneEngine(group)
        if alike is None:
            self._pattern_engines[id(variables)] = entry
        return entry

    def bound_names(self, variables: Collection[Hashable], domains: HostDomains) -> list[Hashable]:
        """The item variables in the order of db.items, then any others."""
        check_count(len(variables), self.db, self._pattern_description.role)
        names, n_items, has_support = list(variables), len(self.db.items), self._pattern_description.role == "support"
        if set(names[:n_items]) == set(self.db.items):
            names[:n_items] = self.db.items
        elif isinstance(variables, set | frozenset):
            raise InputError("variables that are not named as the items bind by position, and a set has no order")
        else:
            _question_order(names, self.db)
        for name in names[: len(names) - has_support]:
            check_boolean(name, domains[name])
        for value in domains[names[-1]] if has_support else ():
            if not isinstance(value, numbers.Integral):
                raise InputError(f"the support variable {names[-1]!r} has the value {value!r}, which is no integer")
        return names


class OnOneEngine(Constraint):
    """The pattern constraints of one group, as one constraint on all their variables."""

    def __init__(self, group: Group[Hashable]) -> None:
        self.group = group
        self._binding = Binding(group.variables, engine_for(group.descriptions))

    def __call__(
        self, variables: object, domains: HostDomains, assignments: dict[Hashable, Any], forwardcheck: object = False
    ) -> bool:
        return self._binding.propagate(domains, assignments, forwardcheck)

    def __reduce__(self) -> tuple[Any, ...]:
        return OnOneEngine, (self.group,)


def pattern_groups(constraints: Posted, domains: HostDomains) -> tuple[list[Group[Hashable]], Posted]:
    """The pattern constraints by engine, and the other constraints, which include subclasses with their own call."""
    patterns, others = [], []
    for constraint, variables in constraints:
        if type(constraint).__call__ is ItemsetConstraint.__call__:
            patterns.append((constraint._pattern_description, constraint.bound_names(variables, domains)))
        else:
            others.append((constraint, variables))
    return grouped(patterns), others


def _question_order(names: list[Hashable], db: Database) -> None:
    """A variable that is called after one item and stands for another is likely a slip. Numbers often are not."""
    position_of = {str(item): position for position, item in enumerate(db.items)}
    n_items = len(db.items)
    if len(names) > n_items + 1 and set(names[-n_items:]) == set(db.items):
        warnings.warn("the variables that are named as the items come last, but must come first", stacklevel=1)
        return
    for position, name in enumerate(names[:n_items]):
        if isinstance(name, str) and position_of.get(name, position) != position:
            warnings.warn(
                f"the variables are not named exactly as the items, so they bind by position, and {name!r} stands "
                f"for the item {db.items[position]!r}",
                stacklevel=1,
            )
            return


def __getattr__(name: str) -> Any:
    """The first release's pickles look for the public classes in this module."""
    if name not in NAMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(__package__), name)
