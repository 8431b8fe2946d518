"""Says in words why ClosedPattern removes a value, from the reason that it would give a solver."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass

from closedglobal.base.thresholds import Threshold
from closedglobal.constraints.closed import ClosedPattern
from closedglobal.database import Database
from closedglobal.errors import InputError
from closedglobal.filtering.description import Data
from closedglobal.propagation.reasoner import Reasoner

__all__ = ["Explanation", "Removal", "explain"]


@dataclass(frozen=True, kw_only=True)
class Removal:
    """One value that an item's variable loses, with the rule that removes it.

    Attributes
    ----------
    item : hashable
        The item's label.
    value : int
        The value that it loses: 0 under rule 1, and 1 under rules 2 and 3.
    rule : int
        The paper's rule: 1, 2 or 3.
    support : int
        The support of the present items together with this one.
    witness : hashable or None
        For rule 3, the absent item that all those transactions hold.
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
    """The result of `explain`. It prints as one line for each removal.

    Attributes
    ----------
    is_consistent : bool
        Whether some closed pattern agrees with the assignment.
    support : int
        The support of the present items.
    removals : tuple of Removal
        The values that free items lose, in the order of `db.items`. Empty if the assignment has no solution.
    conflict : Removal or None
        If it has none, the removal that it contradicts. None if the database has fewer transactions than min_support.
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
    db: Data, min_support: Threshold, *, present: Iterable[Hashable] = (), absent: Iterable[Hashable] = ()
) -> Explanation:
    """Show which values `ClosedPattern` removes under a partial assignment, and by which rule.

    Parameters
    ----------
    db : Database
        The transactions, or anything that `Database` accepts.
    min_support : int, float or str
        As for `mine`.
    present, absent : iterable of hashable
        The items that are fixed to 1, and those fixed to 0.

    Returns
    -------
    Explanation
        The removals, or the conflict if the assignment has no solution.
    """
    constraint = ClosedPattern(db, min_support)
    database = constraint.db
    ones, zeros = database.positions(present), database.positions(absent)
    for item in set(ones) & set(zeros):
        raise InputError(f"the item {database.items[item]!r} is given as both present and absent")
    support = len(database.transactions.cover(ones))

    # Item i is variable i + 1. A reason prefers a later witness, so the first absent item goes last.
    reasoner = Reasoner()
    reasoner.add(constraint, range(1, len(database.items) + 1))
    reasoner.assign([item + 1 for item in ones] + [-item - 1 for item in reversed(zeros)])
    implied = reasoner.propagate()
    if implied is None:
        # The clause has at most one absent item, which rule 1 makes present. If it has none, rule 2 is broken.
        clause = sorted(reasoner.conflict, key=lambda literal: (literal > 0, abs(literal)), reverse=True)
        conflict = _removal(database, ones, clause) if clause else None
        return Explanation(is_consistent=False, support=support, conflict=conflict)
    removals = tuple(_removal(database, ones, reasoner.reason(literal)) for literal in sorted(implied, key=abs))
    return Explanation(is_consistent=True, support=support, removals=removals)


def _removal(db: Database, ones: list[int], clause: list[int]) -> Removal:
    """Read the rule off a reason, whose first literal is the forced one. Any other positive literal is a witness."""
    forced, *others = clause
    item, witnesses = abs(forced) - 1, [db.items[literal - 1] for literal in others if literal > 0]
    return Removal(
        item=db.items[item],
        value=int(forced < 0),
        rule=1 if forced > 0 else 3 if witnesses else 2,
        support=len(db.transactions.cover([*ones, item])),
        witness=witnesses[0] if witnesses else None,
    )
