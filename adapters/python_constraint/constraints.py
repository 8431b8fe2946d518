"""The constraints for python-constraint: one binding to its `Constraint`, and a public class for each constraint."""

import numbers
import warnings
from collections.abc import Collection, Hashable, Iterable
from typing import Any

from constraint import Constraint

from closedglobal.base.ratios import Ratio
from closedglobal.base.thresholds import Threshold
from closedglobal.database import Database, Items
from closedglobal.errors import InputError
from closedglobal.filtering.description import Data, Description
from closedglobal.propagation.sharing import Group, engine_for, grouped

from ..common.naming import NamedConstraint
from ..common.scope import check_boolean, check_count, zero_one_variables
from .patches import HostDomains, Posted
from .stock_driver import StockDriver


class ItemsetConstraint(NamedConstraint, Constraint):
    """Base class of the constraints for python-constraint.

    Item variables that are named exactly as the items bind by name, in any order. Any others bind by position to
    `db.items`. A constraint's other variables come after them.
    """

    def __init__(self, description: Description) -> None:
        self._pattern_description = description
        # By the id of a list of variables, which is held so that the id stays its own.
        self._pattern_engines: dict[int, tuple[object, OnOneEngine]] = {}

    @property
    def db(self) -> Database:
        """The constraint's database."""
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
        """Get ready for a new solve. The host calls this. Its own version would remove a constraint on one variable.

        Parameters
        ----------
        variables, domains, constraints, vconstraints
            As for `constraint.Constraint.preProcess`. None of them is changed.
        """
        self._pattern_engines = {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_pattern_engines": {}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        if "_pattern_description" not in state:  # the first release stored a propagator instead
            stored = self.__dict__.pop("_propagator")
            arguments = [] if self.has_support else [stored.min_support]
            ItemsetConstraint.__init__(self, self.described(stored.db, *arguments))

    def _bind(self, variables: Collection[Hashable], domains: HostDomains) -> tuple[object, "OnOneEngine"]:
        group = Group([self._pattern_description], self.bound_names(variables, domains))
        # A caller that makes a new list for each call gets the same engine again.
        alike = next((each for _, each in list(self._pattern_engines.values()) if each.group == group), None)
        entry = variables, alike or OnOneEngine(group)
        if alike is None:
            self._pattern_engines[id(variables)] = entry
        return entry

    def bound_names(self, variables: Collection[Hashable], domains: HostDomains) -> list[Hashable]:
        """Check the constraint's variables, and put them in the order in which they bind.

        Parameters
        ----------
        variables : collection of names
            As they were given to `addConstraint`.
        domains : dict
            The values of each variable.

        Returns
        -------
        list of names
            Each block of item variables in the order of `db.items`, and then any other variables.
        """
        description, db = self._pattern_description, self.db
        check_count(len(variables), db, description.role, description.k)
        names, n_items = list(variables), len(db.items)
        for start in range(0, description.n_item_variables, max(n_items, 1)):
            if set(names[start : start + n_items]) == set(db.items):
                names[start : start + n_items] = db.items
            elif isinstance(variables, set | frozenset):
                raise InputError("variables that are not named as the items bind by position, and a set has no order")
            elif description.role == "cover" and len(db) > 1 and set(names[-n_items:]) == set(db.items):
                warnings.warn("the variables that are named as the items come last, but must come first", stacklevel=1)
            else:
                _question_order(names[start : start + n_items], db, is_one_of_several=description.k > 1)
        for name in zero_one_variables(description, names):
            check_boolean(name, domains[name])
        values = domains[names[-1]] if description.has_integer else ()  # an area can have millions
        for value in () if set(map(type, values)) == {int} else values:
            if not isinstance(value, numbers.Integral):
                raise InputError(
                    f"the {description.role} variable {names[-1]!r} has the value {value!r}, which is no integer"
                )
        return names


class ItemsetKind(ItemsetConstraint):
    """Base class of the five kinds of pattern."""

    def __init__(self, db: Data, min_support: Threshold) -> None:
        """
        Parameters
        ----------
        db : Database
            The transactions, or anything that `Database` accepts.
        min_support : int, float or str
            A count (812), a share of the transactions (0.1) or a percentage ("10%").
        """
        super().__init__(self.described(db, min_support))


class ClosedPattern(ItemsetKind):
    """The pattern reaches min_support, and no other item is in all its transactions. Domain consistent.

    Its variables are a 0/1 variable for each item.
    """


class FrequentPattern(ItemsetKind):
    """The pattern reaches min_support. Domain consistent.

    Its variables are a 0/1 variable for each item.
    """


class MaximalPattern(ItemsetKind):
    """The pattern reaches min_support, and no superset does. It prunes at least as `ClosedPattern` does.

    Its variables are a 0/1 variable for each item.
    """


class GeneratorPattern(ItemsetKind):
    """The pattern reaches min_support, and no subset has the same support. Domain consistent.

    Its variables are a 0/1 variable for each item.
    """


class MinimalRarePattern(ItemsetKind):
    """The pattern does not reach min_support, but every proper subset does. Weaker than domain consistent.

    Its variables are a 0/1 variable for each item.
    """


class CoverSize(ItemsetConstraint):
    """The support variable equals the number of transactions that hold the pattern.

    Its variables are a 0/1 variable for each item, and then the support variable.
    """

    def __init__(self, db: Data) -> None:
        """
        Parameters
        ----------
        db : Database
            The transactions, or anything that `Database` accepts.
        """
        super().__init__(self.described(db))


class Cover(ItemsetConstraint):
    """A transaction's variable is 1 exactly when that transaction holds the pattern.

    Its variables are a 0/1 variable for each item, and then one for each transaction.
    """

    def __init__(self, db: Data) -> None:
        """
        Parameters
        ----------
        db : Database
            The transactions, or anything that `Database` accepts.
        """
        super().__init__(self.described(db))


class Overlap(ItemsetConstraint):
    """The pattern's cover has a Jaccard index of at most max_jaccard with the cover of each given pattern.

    Its variables are a 0/1 variable for each item.
    """

    def __init__(self, db: Data, patterns: Iterable[Items], max_jaccard: Ratio) -> None:
        """
        Parameters
        ----------
        db : Database
            The transactions, or anything that `Database` accepts.
        patterns : list of patterns
            The patterns to keep away from. Each is a `Pattern` or a collection of items.
        max_jaccard : float or str
            The greatest Jaccard index allowed, from 0 to 1, or a percentage ("25%").
        """
        super().__init__(self.described(db, patterns, max_jaccard))


class Partition(ItemsetConstraint):
    """Each transaction holds exactly one of the k patterns.

    Its variables are k blocks of 0/1 variables, one block after another, each with a variable for each item.
    """

    def __init__(self, db: Data, k: int) -> None:
        """
        Parameters
        ----------
        db : Database
            The transactions, or anything that `Database` accepts.
        k : int
            The number of patterns, and so of blocks of item variables. It is at least 1.
        """
        super().__init__(self.described(db, k))


class UnionSize(ItemsetConstraint):
    """The size variable equals the number of transactions that hold at least one of the k patterns.

    Its variables are k blocks of 0/1 variables, one block after another, each with a variable for each item.
    The size variable comes last.
    """

    def __init__(self, db: Data, k: int) -> None:
        """
        Parameters
        ----------
        db : Database
            The transactions, or anything that `Database` accepts.
        k : int
            The number of patterns, and so of blocks of item variables. It is at least 1.
        """
        super().__init__(self.described(db, k))


class UnionArea(ItemsetConstraint):
    """The area variable equals the number of cells (transaction, item) that lie in the tile of some pattern.

    Its variables are k blocks of 0/1 variables, one block after another, each with a variable for each item.
    The area variable comes last.
    """

    def __init__(self, db: Data, k: int) -> None:
        """
        Parameters
        ----------
        db : Database
            The transactions, or anything that `Database` accepts.
        k : int
            The number of patterns, and so of blocks of item variables. It is at least 1.
        """
        super().__init__(self.described(db, k))


class OnOneEngine(Constraint):
    """The constraints of one group as a single `Constraint` on all their variables, for a stock solver."""

    def __init__(self, group: Group[Hashable]) -> None:
        self.group = group
        self._driver = StockDriver(group.variables, engine_for(group.descriptions))

    def __call__(
        self, variables: object, domains: HostDomains, assignments: dict[Hashable, Any], forwardcheck: object = False
    ) -> bool:
        return self._driver.propagate(domains, assignments, forwardcheck)

    def __reduce__(self) -> tuple[Any, ...]:
        return OnOneEngine, (self.group,)


def pattern_groups(constraints: Posted, domains: HostDomains) -> tuple[list[Group[Hashable]], Posted]:
    """Split constraints into ours, grouped by engine, and the others. A subclass with its own `__call__` is other."""
    patterns, others = [], []
    for constraint, variables in constraints:
        if type(constraint).__call__ is ItemsetConstraint.__call__:
            patterns.append((constraint._pattern_description, constraint.bound_names(variables, domains)))
        else:
            others.append((constraint, variables))
    return grouped(patterns), others


def _question_order(block: list[Hashable], db: Database, *, is_one_of_several: bool) -> None:
    """Warn of a variable that is named after one item but stands for another. Numbers are often meant so.

    In one of several blocks the names are likely tuples such as (1, "milk"), so their last part is looked at too.
    """
    position_of = {str(item): position for position, item in enumerate(db.items)}
    for position, name in enumerate(block):
        label = name[-1] if is_one_of_several and isinstance(name, tuple) and name else name
        if isinstance(label, str) and position_of.get(label, position) != position:
            warnings.warn(
                f"the variables are not named exactly as the items, so they bind by position, and {name!r} stands "
                f"for the item {db.items[position]!r}",
                stacklevel=1,
            )
            return
