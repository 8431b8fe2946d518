"""Prepares a model with pattern constraints for one of python-constraint's own (stock) solvers."""

import math
import warnings
from collections.abc import Hashable
from typing import Any

import constraint as host

from closedglobal.base.deadline import Deadline

from .constraints import ItemsetConstraint, OnOneEngine, pattern_groups
from .patches import IS_VERSION_1, Arguments, HostDomains, Posted
from .preparation import by_variable, prepared

# A stock solver's descent is quadratic in the number of variables: about a tenth of a second at this many.
_MANY_ITEMS = 1000


def stock_arguments(solver: Any, stated: HostDomains, posted: Posted) -> Arguments:
    """The domains, constraints and constraints by variable that the host passes to a solver."""
    model = prepared(stated, posted, Deadline(math.inf), restates_all_sums=False)
    if model is None:
        return None, None, None
    domains, constraints = model
    groups, others = pattern_groups(constraints, domains)
    widths = [len(each.db.items) for each, _ in others if isinstance(each, ItemsetConstraint)]
    _warn_if_wide(max([0, *widths, *(group.descriptions[0].n_item_variables for group in groups)]))
    constraints = [(OnOneEngine(group), list(dict.fromkeys(group.variables))) for group in groups] + others
    for group in groups:
        # The solvers take first the variables that have most constraints, and the items should keep that place.
        items = group.variables[: group.descriptions[0].n_item_variables]
        constraints += [(host.Constraint(), items)] * (len(group.descriptions) - 1)
    vconstraints = by_variable(domains, constraints)
    if IS_VERSION_1 and isinstance(solver, host.BacktrackingSolver | host.RecursiveBacktrackingSolver):
        vconstraints = _without_ties_between_kinds(vconstraints)
    return domains, constraints, vconstraints


def _warn_if_wide(n_items: int) -> None:
    if n_items >= _MANY_ITEMS:
        warnings.warn(
            f"python-constraint's own solvers assign {n_items:,} item variables one at a time, which can "
            "take minutes for each solution: use Problem(PropagatingSolver()), or keep only the items of "
            "db.frequent(min_support)",
            RuntimeWarning,
            stacklevel=1,
        )


class _Ranked(list[Any]):
    """A list that gives `rank` as its length."""

    def __init__(self, constraints: Posted, rank: int) -> None:
        super().__init__(constraints)
        self._rank = rank

    def __len__(self) -> int:
        return self._rank


def _without_ties_between_kinds(vconstraints: dict[Hashable, Posted]) -> dict[Hashable, Posted]:
    """Keep the solvers of 1.4.0 from comparing names such as 1 and "support", which raises TypeError.

    They rank variables by the lengths of these lists, and break ties by name. So such names get different lengths.
    """
    if _can_be_sorted(list(vconstraints)):
        return vconstraints
    by_type: dict[type, list[Hashable]] = {}
    for name in vconstraints:
        by_type.setdefault(type(name), []).append(name)
    kinds = [kind for names in by_type.values() for kind in ([names] if _can_be_sorted(names) else zip(names))]
    return {
        name: _Ranked(vconstraints[name], (len(vconstraints[name]) + 1) * len(kinds) - number)
        for number, kind in enumerate(kinds)
        for name in kind
    }


def _can_be_sorted(names: list[Any]) -> bool:
    try:
        sorted(names)
    except TypeError:
        return False
    return True
