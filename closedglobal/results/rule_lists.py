"""What the search for association rules returns: a list or a stream."""

import dataclasses
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any, overload

import numpy as np

from closedglobal.base import stored
from closedglobal.base.optional import load
from closedglobal.database import Database
from closedglobal.outputs import display
from closedglobal.outputs.atomic import Target
from closedglobal.outputs.rule_writing import write_rules
from closedglobal.results.association_rule import AssociationRule, rules_in
from closedglobal.results.listing import Listing, Stream
from closedglobal.running.run import Run
from closedglobal.search.batch import Batch
from closedglobal.search.rule_batch import RuleBatch
from closedglobal.search.stats import Stats

__all__ = ["AssociationRuleStream", "AssociationRules"]

Labels = tuple[Hashable, ...]

_NO_RULES = RuleBatch(Batch.of([], []), np.zeros(0, np.int32))


class AssociationRules(Listing[AssociationRule]):
    """A read-only list of rules. They are stored flat, and become objects when they are read.

    Its labels are those of the database's items, and then those of any classes that conclude.
    """

    noun = "rule"

    def __init__(
        self,
        db: Database,
        labels: Labels,
        batches: list[RuleBatch],
        stats: Stats,
        stopped_by: str | None,
        hint: str | None,
        *,
        ranked_by: str | None = None,
    ) -> None:
        super().__init__(db, batches, stats, stopped_by, hint)
        self._labels = labels
        self._ranked_by = ranked_by

    def _unpack(self, batch: RuleBatch, start: int, stop: int) -> list[AssociationRule]:
        return rules_in(self._labels, len(self.db), batch, start, stop)

    def _table(self, first: Sequence[AssociationRule]) -> display.Table:
        return display.table_of_rules(first, self._ranked_by)

    @overload
    def __getitem__(self, index: int) -> AssociationRule: ...
    @overload
    def __getitem__(self, index: slice) -> "AssociationRules": ...
    def __getitem__(self, index: int | slice) -> "AssociationRule | AssociationRules":
        if not isinstance(index, slice):
            return self._at(index)
        wanted = range(len(self))[index]
        positions = np.fromiter(wanted, np.intp, len(wanted))
        numbers = np.searchsorted(self._starts, positions, "right") - 1
        firsts = np.flatnonzero(np.diff(numbers, prepend=-1))
        runs = zip(numbers[firsts], np.split(positions, firsts)[1:], strict=True)
        batches = [self._batches[number].take(run - self._starts[number]) for number, run in runs]
        outcome = self.stats, self.stopped_by, self.hint
        return AssociationRules(self.db, self._labels, batches, *outcome, ranked_by=self._ranked_by)

    def __getstate__(self) -> stored.State:
        return stored.state_of(
            db=self.db,
            class_labels=self._labels[len(self.db.items) :],
            batches=[batch.packed() for batch in self._batches],
            stats=dataclasses.asdict(self.stats),
            stopped_by=self.stopped_by,
            hint=self.hint,
            ranked_by=self._ranked_by,
        )

    def __setstate__(self, state: stored.State) -> None:
        stored.check_version(state, "AssociationRules")
        labels = state["db"].items + state["class_labels"]
        batches = [RuleBatch.unpacked(arrays, len(labels)) for arrays in state["batches"]]
        outcome = Stats(**state["stats"]), state["stopped_by"], state["hint"]
        AssociationRules.__init__(self, state["db"], labels, batches, *outcome, ranked_by=state["ranked_by"])

    def to_pandas(self) -> Any:
        """A frame with the columns of mlxtend's `association_rules`, in which supports are shares. `count` is the
        support as a number of transactions. `frame.attrs["partial"]` says if rules are missing."""
        pandas = load("pandas", "pandas")
        parts = [batch.numbers(len(self.db)) for batch in (_NO_RULES, *self._batches)]
        numbers = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        rules = list(self)
        frame = pandas.DataFrame(
            {
                "antecedents": pandas.Series(_sets([rule.antecedent_labels for rule in rules]), dtype=object),
                "consequents": pandas.Series(_sets([rule.consequent_labels for rule in rules]), dtype=object),
                "antecedent support": numbers["antecedent_support"] / len(self.db),
                "consequent support": numbers["consequent_support"] / len(self.db),
                "support": numbers["support"] / len(self.db),
                **{name: numbers[name] for name in ("confidence", "lift")},
                "representativity": np.ones(len(self)),  # mlxtend's share of transactions without missing values
                **{name: numbers[name] for name in ("leverage", "conviction", "zhangs_metric", "jaccard")},
                **{name: numbers[name] for name in ("certainty", "kulczynski")},
                "count": numbers["support"].astype(np.int64),
            }
        )
        frame.attrs["partial"] = self.partial
        return frame

    def write(self, target: Target, *, format: str | None = None) -> int:
        """Write to a path or an open file, and return the number of rules.

        `format` is "text", "csv", "jsonl" or "parquet"; by default a path's suffix decides, else it is "text".
        """
        return write_rules(self._batches, self._labels, len(self.db), target, format)


class AssociationRuleStream(Stream[AssociationRule]):
    """An iterator over rules. `stats` and `partial` are final once it is exhausted."""

    noun = "rule"

    def __init__(self, db: Database, labels: Labels, run: Run, explain_count: Callable[[int], str | None]) -> None:
        super().__init__(db, run, partial(rules_in, labels, len(db)), explain_count)
        self._labels = labels

    def write(self, target: Target, *, format: str | None = None) -> int:
        """As `AssociationRules.write`, in constant memory. It uses up the stream, which must be unread."""
        return write_rules(self._whole(), self._labels, len(self.db), target, format)


def _sets(sides: list[Labels]) -> list[frozenset[Hashable]]:
    """Sides recur, and a set is slow to make, so equal ones share theirs."""
    set_of = {side: frozenset(side) for side in set(sides)}
    return [set_of[side] for side in sides]
