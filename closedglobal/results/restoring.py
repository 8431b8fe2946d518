"""Turns the content of a file of results into a batch, and works out the counts that the file leaves implicit."""

from collections.abc import Hashable, Iterable, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import chain, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from closedglobal.errors import FormatError
from closedglobal.outputs.written_files import Labels, WrittenResults
from closedglobal.search.batch import Batch

_MOST_TRANSACTIONS = 2**31 - 1
# How far a measure may be from the value that its counts give. A spreadsheet keeps about ten digits.
_TOLERANCE = 1e-8


def restored_patterns(written: WrittenResults) -> tuple[Labels, Batch]:
    """The labels, and the patterns with their further columns."""
    labels = _in_written_order(written.itemsets)
    batch = Batch.of(_numbered(written.itemsets, labels, 0), _counts(written, "support").tolist())
    return labels, batch.with_columns(**{name: each for name, each in written.numbers.items() if name != "support"})


def restored_rules(written: WrittenResults, has_classes: bool) -> tuple[Labels, Labels, Batch, int | None]:
    """The labels of the items and of the classes, the rules, and the number of transactions if the file tells it."""
    antecedents, consequents = written.itemsets[::2], written.itemsets[1::2]
    _require(written, [bool(x and y) for x, y in zip(antecedents, consequents, strict=True)], "has an empty itemset")
    # Only a class can equal an item of its own antecedent.
    has_classes = has_classes or any(y[0] in x for x, y in zip(antecedents, consequents, strict=True))
    if has_classes:
        _require(written, [len(y) == 1 for y in consequents], "concludes several items, where others conclude a class")
    items = _in_written_order(antecedents if has_classes else written.itemsets)
    classes = _in_written_order(consequents) if has_classes else ()
    numbered = _numbered(consequents, classes, len(items)) if has_classes else _numbered(consequents, items, 0)
    itemsets = list(chain.from_iterable(zip(_numbered(antecedents, items, 0), numbered, strict=True)))

    both = _counts(written, "support")
    left, lifts = _antecedent_supports(written, both), _column(written, "lift")
    _require(written, both <= left, "has a support above that of its antecedent")
    if "consequent_support" in written.numbers:
        right = _counts(written, "consequent_support")
    else:  # plain lines tell it only for a consequent that is also the antecedent of some rule
        support_of = dict(zip(itemsets[::2], left.tolist(), strict=True))
        right = np.array([support_of.get(itemset, -1) for itemset in itemsets[1::2]], np.int32)
    batch = Batch.of(itemsets, both.tolist(), width=2).with_columns(antecedent_support=left)
    if (totals := _totals(both, left, right, lifts)) is None:
        return items, classes, batch.with_columns(lift=lifts), None
    return items, classes, batch.with_columns(consequent_support=totals[1]), totals[0]


def _antecedent_supports(written: WrittenResults, both: NDArray[np.int32]) -> NDArray[np.int32]:
    if "antecedent_support" in written.numbers:
        return _counts(written, "antecedent_support")
    confidences = _column(written, "confidence")
    _require(written, confidences != 0, "has a confidence of 0, which hides its antecedent's support: write CSV")
    with np.errstate(all="ignore"):
        exact = np.where(both == 0, 0, both / confidences)
        is_count = (exact >= 0) & (exact <= _MOST_TRANSACTIONS) & _are_close(exact, np.rint(exact))
    _require(written, is_count, "has a confidence that is not its support over a whole number")
    return np.rint(exact).astype(np.int32)


def _totals(
    both: NDArray[np.int32], left: NDArray[np.int32], right: NDArray[np.int32], lifts: NDArray[np.float64]
) -> tuple[int, NDArray[np.int32]] | None:
    """The number of transactions and each consequent's support, from the lifts and those supports that are not -1.

    None if they do not tell, or if no one number fits all rules, as when files were joined or numbers were rounded.
    """
    if not len(both):
        return 0, right
    occurs = both > 0
    with np.errstate(all="ignore"):
        ratios = lifts * left / both  # of all transactions to the consequent's
        sizes = (ratios * right)[occurs & (right >= 0)]
        if not len(sizes) or not 1 <= (n := np.rint(sizes[0])) <= _MOST_TRANSACTIONS:
            return None
        found = np.where(right >= 0, right, np.rint(n / ratios))
        fits = (both <= found) & (left + found - both <= n) & (~occurs | _are_close(ratios * found, n))
    return (int(n), found.astype(np.int32)) if fits.all() else None


def _are_close(values: NDArray[Any], wanted: Any) -> NDArray[np.bool_]:
    return np.isclose(values, wanted, rtol=_TOLERANCE, atol=0)


def _column(written: WrittenResults, name: str) -> NDArray[np.float64]:
    if written.places and name not in written.numbers:
        raise FormatError(f"{written.place(0)} has no {name}")
    return np.array(written.numbers.get(name, ()), np.float64)


def _counts(written: WrittenResults, name: str) -> NDArray[np.int32]:
    values = _column(written, name)
    is_count = (values >= 0) & (values <= _MOST_TRANSACTIONS) & (values == np.rint(values))
    _require(written, is_count, f"does not have a number of transactions as its {name}")
    return values.astype(np.int32)


def _require(written: WrittenResults, holds: Sequence[bool] | NDArray[np.bool_], problem: str) -> None:
    for result in np.flatnonzero(np.logical_not(holds))[:1]:
        raise FormatError(f"{written.place(result)} {problem}")


def _in_written_order(itemsets: Iterable[Labels]) -> Labels:
    """The distinct labels, in an order that agrees with that within each itemset if there is one."""
    distinct = dict.fromkeys(itemsets)
    labels = dict.fromkeys(chain.from_iterable(distinct))
    order: TopologicalSorter[Hashable] = TopologicalSorter(dict.fromkeys(labels, ()))
    for before, after in dict.fromkeys(chain.from_iterable(map(pairwise, distinct))):
        order.add(after, before)
    try:
        return tuple(order.static_order())
    except CycleError:
        return tuple(labels)


def _numbered(itemsets: Sequence[Labels], labels: Labels, first: int) -> list[tuple[int, ...]]:
    number_of = {label: number for number, label in enumerate(labels, first)}
    numbered = {itemset: tuple(sorted({number_of[label] for label in itemset})) for itemset in set(itemsets)}
    return [numbered[itemset] for itemset in itemsets]
