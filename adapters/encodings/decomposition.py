"""Each constraint as sums over the variables of `Rows`, after the CP4IM model. It enumerates nothing.

A new constraint needs one function here, which `tests` finds by the class of its description.
"""

from collections.abc import Iterable, Iterator
from functools import singledispatch

import numpy as np

from closedglobal.base.ratios import rounded_down
from closedglobal.constraints.closed import ClosedPattern
from closedglobal.constraints.cover import Cover
from closedglobal.constraints.cover_size import CoverSize
from closedglobal.constraints.frequent import FrequentPattern
from closedglobal.constraints.generator import GeneratorPattern
from closedglobal.constraints.maximal import MaximalPattern
from closedglobal.constraints.minimal_rare import MinimalRarePattern
from closedglobal.constraints.overlap import Overlap
from closedglobal.errors import InputError, LimitError
from closedglobal.filtering.description import Description, PatternOfKind

from .model import LARGEST_INTEGER, Compare, Constraint, Encoding, Integers, Sum, linear
from .request import Member
from .rows import Rows


def decomposition(members: list[Member], rows: Rows, max_support: int | None) -> Encoding:
    def all_tests() -> Iterator[Constraint]:
        for item in np.setdiff1d(np.arange(rows.transactions.n_items), rows.x).tolist():
            yield Compare(item, "eq", 0)
        for member in members:
            yield from tests(member.description, member.own, rows)
        if max_support is not None:
            yield from linear(rows.t, rows.w, "le", max_support)

    # Measuring the tests also shows which auxiliary variables they use.
    n_bytes = _n_bytes(all_tests(), len(f"t[{2 * len(rows.t) // 3}] ")) + rows.n_bytes()
    return Encoding("decomposition", all_tests(), n_bytes, rows.definitions(), rows.n_auxiliaries)


@singledispatch
def tests(constraint: Description, own: Integers, rows: Rows) -> Iterator[Constraint]:
    """What holds of the items, the constraint's `own` variables and the rows iff the constraint does."""
    raise InputError(f"{type(constraint).__name__} has no decomposition")


@tests.register(FrequentPattern)
def _frequent(constraint: PatternOfKind, own: Integers, rows: Rows) -> Iterator[Constraint]:
    """sum(w t) >= θ, and for each item sum(w t over its rows) >= θ x[i], which prunes sooner."""
    theta = _theta(constraint)
    yield from linear(rows.t, rows.w, "ge", theta)
    for item, holders in rows.by_item():
        yield from linear(np.append(rows.t[holders], item), np.append(rows.w[holders], -theta), "ge", 0)


@tests.register
def _closed(constraint: ClosedPattern, own: Integers, rows: Rows) -> Iterator[Constraint]:
    """x[i] = 1 unless a row without i is covered."""
    yield from _frequent(constraint, own, rows)
    for item, holders in rows.by_item():
        yield from linear(np.append(np.delete(rows.t, holders), item), 1, "ge", 1)


@tests.register
def _maximal(constraint: MaximalPattern, own: Integers, rows: Rows) -> Iterator[Constraint]:
    """x[i] = 1 unless sum(w t over its rows) < θ."""
    yield from _frequent(constraint, own, rows)
    most = _theta(constraint) - 1
    for item, holders in rows.by_item():
        weights = rows.w[holders]
        if weights.sum() > most:
            yield from linear(np.append(rows.t[holders], item), np.append(weights, most - weights.sum()), "le", most)


@tests.register
def _generator(constraint: GeneratorPattern, own: Integers, rows: Rows) -> Iterator[Constraint]:
    """x[i] = 1 only if some row lacks i and no other item of the pattern."""
    yield from _frequent(constraint, own, rows)
    for item, holders in rows.by_item():
        others = np.delete(rows.u, holders)
        yield from linear(np.append(others, item), np.append(np.ones_like(others), -1), "ge", 0)


@tests.register
def _minimal_rare(constraint: MinimalRarePattern, own: Integers, rows: Rows) -> Iterator[Constraint]:
    """sum(w t) < θ, and x[i] = 1 only if the covered rows and those that lack only i reach θ."""
    theta = _theta(constraint)
    yield from linear(rows.t, rows.w, "le", theta - 1)
    for item, holders in rows.by_item():
        flags = rows.u
        flags[holders] = rows.t[holders]
        yield from linear(np.append(flags, item), np.append(rows.w, -theta), "ge", 0)


@tests.register
def _cover_size(constraint: CoverSize, own: Integers, rows: Rows) -> Iterator[Constraint]:
    """s = sum(w t)."""
    yield from linear(np.append(rows.t, own), np.append(rows.w, -1), "eq", 0)


@tests.register
def _cover(constraint: Cover, own: Integers, rows: Rows) -> Iterator[Constraint]:
    """Each transaction's variable equals that of its row."""
    for pair in np.column_stack([own, rows.t[rows.row_of]]):
        yield Sum(pair, np.array([1, -1]), "eq", 0)


@tests.register
def _overlap(constraint: Overlap, own: Integers, rows: Rows) -> Iterator[Constraint]:
    """For each pattern H, with a / b the greatest index: b |covered inside H| <= a (s(H) + |covered outside H|)."""
    n_transactions = len(rows.transactions)
    a, b = rounded_down(constraint.max_jaccard, n_transactions).as_integer_ratio()
    if b * n_transactions > LARGEST_INTEGER:
        raise LimitError("on so many transactions max_jaccard passes the solvers' 32 bits: use fewer digits")
    for itemset in constraint.itemsets:
        inside = rows.weights_of(rows.transactions.cover(itemset))
        yield from linear(rows.t, b * inside - a * (rows.w - inside), "le", a * int(inside.sum()))


def _theta(constraint: PatternOfKind) -> int:
    """All thresholds above the number of transactions mean the same, and this one fits the solvers' integers."""
    return min(constraint.min_support, len(constraint.db) + 1)


def _n_bytes(constraints: Iterable[Constraint], name_bytes: int) -> int:
    total = 0
    for each in constraints:
        if isinstance(each, Sum):
            total += 40 + len(each.variables) * (name_bytes + 2 * bool((each.coefficients != 1).any()))
        total += 40
    return total
