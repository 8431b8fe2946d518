"""Why ClosedPattern removes a value, found by watching its rules fire."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

from closedglobal.base.thresholds import Threshold
from closedglobal.constraints.closed import ClosedPattern
from closedglobal.database import Database
from closedglobal.errors import InputError
from closedglobal.propagation.engine import Engine

__all__ = ["Explanation", "Removal", "explain"]


@dataclass(frozen=True, kw_only=True)
class Removal:
    """`item` loses `value` by `rule` (1, 2 or 3). `support` is that of the present items with it.

    For rule 3, `witness` is the absent item that all those transactions hold.
    """

    item: Hashable
    value: int
    rule: int
    support: int
    witness: Hashable | None = None

    def __str__(self) -> str:
        reasons = {
            1: f"it is in every covered transaction ({self.support})",
            2: f"with it the support is only {self.support}",
            3: f"every covered transaction with it has {self.witness}, which is absent",
        }
        return f"{self.item} cannot be {self.value} (rule {self.rule}): {reasons[self.rule]}"


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """The removals under an assignment whose present items have this `support`.

    If the assignment has no solution, `removals` is empty and `conflict` is the removal that it contradicts, or
    None if the database has fewer transactions than the threshold.
    """

    is_consistent: bool
    support: int
    removals: tuple[Removal, ...] = ()
    conflict: Removal | None = None

    def __str__(self) -> str:
        if not self.is_consistent:
            return f"no solution: {self.conflict or 'the database has fewer transactions than min_support'}"
        return "\n".join(map(str, self.removals)) or "nothing is removed"


def explain(
    db: Any, min_support: Threshold, *, present: Iterable[Hashable] = (), absent: Iterable[Hashable] = ()
) -> Explanation:
    """Which values ClosedPattern removes once these items are fixed to 1 and to 0, each with its rule."""
    constraint = ClosedPattern(db, min_support)
    db, engine = constraint.db, Engine(constraint.new_filter())
    ones, zeros = db.positions(present), db.positions(absent)
    for item in set(ones) & set(zeros):
        raise InputError(f"the item {db.items[item]!r} is given as both present and absent")
    support = len(db.transactions.cover(ones))

    # With no item absent only rules 1 and 2 can fire; what an absent item then adds is rule 3's doing.
    found: dict[int, Removal] = {}
    for count in range(len(ones) + 1):
        result = engine.filter(ones[:count], [])
        if result is None:
            conflict = _removal(db, ones, ones[count - 1], 2) if count else None
            return Explanation(is_consistent=False, support=support, conflict=conflict)
    assert result is not None
    found |= {item: _removal(db, ones, item, 1) for item in result[0]}
    found |= {item: _removal(db, ones, item, 2) for item in result[1]}
    for witness in zeros:
        result = engine.filter(ones, [witness])
        if result is None:
            return Explanation(is_consistent=False, support=support, conflict=found[witness])
        found |= {item: _removal(db, ones, item, 3, witness) for item in result[1] if item not in found}
    removals = tuple(found[item] for item in sorted(found.keys() - set(zeros)))
    return Explanation(is_consistent=True, support=support, removals=removals)


def _removal(db: Database, ones: list[int], item: int, rule: int, witness: int | None = None) -> Removal:
    return Removal(
        item=db.items[item],
        value=0 if rule == 1 else 1,
        rule=rule,
        support=len(db.transactions.cover([*ones, item])),
        witness=None if witness is None else db.items[witness],
    )
