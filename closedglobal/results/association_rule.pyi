from collections.abc import Hashable, Iterable
from typing import Final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from closedglobal.search.batch import Batch

__all__ = ["AssociationRule"]

class RuleMeasure:
    name: Final[str]
    def scores(self, batch: Batch, n_transactions: int) -> NDArray[np.float64]: ...

MEASURES: dict[str, RuleMeasure]

class AssociationRule:
    """A rule from an antecedent to a consequent, with its counts and its measures.

    Two rules are equal if their itemsets, supports and confidences are. Rules sort by confidence, then support, then
    antecedent, then consequent.

    Parameters
    ----------
    antecedent, consequent : iterable of labels
        The two itemsets.
    support : int
        The number of transactions that hold both.
    antecedent_support, consequent_support : int
        The number of transactions that hold each.
    n_transactions : int
        The number of all transactions.
    """

    def __init__(
        self,
        antecedent: Iterable[Hashable],
        consequent: Iterable[Hashable],
        support: int,
        *,
        antecedent_support: int,
        consequent_support: int,
        n_transactions: int,
    ) -> None: ...

    antecedent: Final[frozenset[Hashable]]
    """The items that the rule starts from."""
    consequent: Final[frozenset[Hashable]]
    """The items, or the class, that it concludes."""
    antecedent_labels: Final[tuple[Hashable, ...]]
    """The antecedent in the order of `db.items`."""
    consequent_labels: Final[tuple[Hashable, ...]]
    """The consequent in the order of `db.items`."""
    support: Final[int]
    """The number of transactions that hold the antecedent and the consequent."""
    antecedent_support: Final[int]
    """The number of transactions that hold the antecedent."""
    consequent_support: Final[int]
    """The number of transactions that hold the consequent. None if it was read from lines that do not tell."""
    n_transactions: Final[int]
    """The number of all transactions. None if it was read from lines that do not tell."""
    confidence: Final[float]
    """The share of the antecedent's transactions that hold the consequent."""
    lift: Final[float]
    """The confidence over the consequent's share of all transactions: 1 if the two itemsets are independent."""
    leverage: Final[float]
    """The rule's share of the transactions, less the share that it would have under independence."""
    conviction: Final[float]
    """How many times more often the rule would fail under independence; infinite if it never fails."""
    jaccard: Final[float]
    """Of the transactions with the antecedent or the consequent, the share with both."""
    kulczynski: Final[float]
    """The mean of the confidences of the rule and its converse."""
    zhangs_metric: Final[float]
    """From -1 to 1, as the antecedent makes the consequent less or more likely than its absence does."""
    certainty: Final[float]
    """The share of the way from the consequent's own frequency to 1 that the confidence goes."""
    p_value: Final[float]
    """The chance of so high a support under independence, by Fisher's one-sided exact test."""
    log_p_value: Final[float]
    """The natural logarithm of `p_value`. It stays exact where that is too small for a float."""

    def __lt__(self, other: AssociationRule) -> bool: ...
    def __le__(self, other: AssociationRule) -> bool: ...
    def __gt__(self, other: AssociationRule) -> bool: ...
    def __ge__(self, other: AssociationRule) -> bool: ...

def measures_of(batch: Batch, names: Iterable[str], n_transactions: int) -> dict[str, NDArray[np.float64]]: ...
def log_p_values(both: ArrayLike, left: ArrayLike, right: ArrayLike, n_transactions: int) -> NDArray[np.float64]: ...
def frozensets_in(batch: Batch, labels: tuple[Hashable, ...]) -> list[frozenset[Hashable]]: ...
def rules_in(
    batch: Batch, labels: tuple[Hashable, ...], n_transactions: int | None, start: int, stop: int
) -> list[AssociationRule]: ...
