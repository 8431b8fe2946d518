"""The items that association rules recommend for new baskets."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import pairwise
from math import isfinite
from typing import Any

import numpy as np

from closedglobal.base.optional import load
from closedglobal.base.transactions import Transactions
from closedglobal.conditional.matching import BLOCK_ROWS, Matcher
from closedglobal.errors import InputError
from closedglobal.outputs import writers
from closedglobal.outputs.atomic import Target, writer_to
from closedglobal.outputs.spelling import as_csv_word, as_json, as_word
from closedglobal.results.association_rule import AssociationRule
from closedglobal.search.batch import Batch

__all__ = ["Recommendations"]

Recommendation = tuple[Hashable, AssociationRule]


class Recommendations(list[list[Recommendation]]):
    """A list with an entry for each basket: its pairs (item, rule), the best first."""

    ids: tuple[Hashable, ...] | None
    """The id of each basket, if they have any."""

    def __init__(self, baskets: Iterable[list[Recommendation]], ids: tuple[Hashable, ...] | None, by: str) -> None:
        super().__init__(baskets)
        self.ids = ids
        self._measures = list(dict.fromkeys(["support", "confidence", "lift", by]))

    def to_pandas(self) -> Any:
        """The recommendations as a data frame. Needs the extra `pandas`.

        Returns
        -------
        pandas.DataFrame
            A row for each recommendation: `basket` (its id, or else its position from 0), `rank` (from 1), `item`, and
            the rule's `antecedent`, `consequent`, `support`, `confidence`, `lift` and the measure that ranked it.
        """
        names = ["antecedent", "consequent", *self._measures]
        rows = [(*head, *(getattr(rule, name) for name in names)) for *head, rule in self._rows(0)]
        return load("pandas", "pandas").DataFrame(rows, columns=["basket", "rank", "item", *names])

    def write(self, target: Target, *, format: str | None = None) -> int:
        """Write the recommendations to a file. Baskets without ids are numbered from 1, as lines are.

        Parameters
        ----------
        target : path or open file
            As for `write` on a list of results.
        format : str, optional
            "text" has a line for each basket, with its items. "csv" and "jsonl" have the rows of `to_pandas`. By
            default a path's suffix decides, and else it is "text".

        Returns
        -------
        int
            The number of recommendations.
        """
        format = writers.format_of(target, format, writers.RECOMMENDATIONS)
        if format not in writers.RECOMMENDATIONS.formats:
            raise InputError(f"recommendations are not written as {format}: use .csv, .jsonl or .txt")
        with writer_to(target) as put:
            for line in {"text": self._text_lines, "csv": self._csv_lines, "jsonl": self._json_lines}[format]():
                put(f"{line}\n".encode())
        return sum(map(len, self))

    def _named(self, first: int) -> Iterator[tuple[Hashable, list[Recommendation]]]:
        """Each basket's id, or its number from `first`, with its recommendations."""
        return zip(range(first, first + len(self)) if self.ids is None else self.ids, self, strict=True)

    def _rows(self, first: int) -> Iterator[tuple[Hashable, int, Hashable, AssociationRule]]:
        for basket, pairs in self._named(first):
            for rank, (item, rule) in enumerate(pairs, 1):
                yield basket, rank, item, rule

    def _text_lines(self) -> Iterator[str]:
        for basket, pairs in self._named(1):
            yield " ".join([f"{as_word(basket)}:", *(as_word(item) for item, _ in pairs)])

    def _csv_lines(self) -> Iterator[str]:
        def cell(*labels: Hashable) -> str:
            return f'"{" ".join(map(as_csv_word, labels))}"'

        yield ",".join(["basket", "rank", "item", "antecedent", "consequent", *self._measures])
        for basket, rank, item, rule in self._rows(1):
            itemsets = cell(*rule.antecedent_labels), cell(*rule.consequent_labels)
            numbers = (repr(getattr(rule, name)) for name in self._measures)
            yield ",".join([cell(basket), str(rank), cell(item), *itemsets, *numbers])

    def _json_lines(self) -> Iterator[str]:
        for basket, rank, item, rule in self._rows(1):
            labels = {"basket": basket, "rank": rank, "item": item}
            labels |= {"antecedent": rule.antecedent_labels, "consequent": rule.consequent_labels}
            fields = {name: as_json(label) for name, label in labels.items()}
            fields |= {name: repr(v) if isfinite(v := getattr(rule, name)) else "null" for name in self._measures}
            yield "{" + ", ".join(f'"{name}": {text}' for name, text in fields.items()) + "}"


def recommended(
    baskets: Transactions,
    ranked: Batch,
    labels: Sequence[Hashable],
    k: int,
    rules_of: Callable[[Batch], list[AssociationRule]],
) -> Iterator[list[Recommendation]]:
    """The first k recommendations for each basket, from a batch of rules with the best first."""
    matcher = Matcher(baskets, ranked.offsets, ranked.cells, len(labels))
    blocks = [matcher.offers(start, min(k, len(labels))) for start in range(0, len(baskets), BLOCK_ROWS)]
    offers = np.concatenate([np.zeros((0, 3), np.int32), *blocks])
    rows, items, positions = offers[np.argsort(offers[:, 0], kind="stable")].T
    # Only the rules that are given become objects, and each only once.
    used, places = np.unique(positions, return_inverse=True)
    rules = rules_of(ranked.take(used))
    pairs = list(zip(map(labels.__getitem__, items.tolist()), map(rules.__getitem__, places.tolist()), strict=True))
    return (pairs[start:stop] for start, stop in pairwise(np.searchsorted(rows, range(len(baskets) + 1)).tolist()))
