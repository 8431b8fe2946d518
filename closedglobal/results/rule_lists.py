"""What the search for association rules returns: a list or a stream of rules."""

import math
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from closedglobal.base import stored
from closedglobal.database import Database
from closedglobal.outputs import display, writers
from closedglobal.results.association_rule import MEASURES, AssociationRule, measures_of, rules_in
from closedglobal.results.listing import Batches, ExplainCount, Hint, ResultList, ResultStream
from closedglobal.search.batch import Batch
from closedglobal.search.stats import Stats

if TYPE_CHECKING:
    from closedglobal.running.run import Run

__all__ = ["AssociationRuleStream", "AssociationRules"]

Labels = tuple[Hashable, ...]

_IN_PLAIN_LINES = ["confidence", "lift"]
_COUNTS = ["antecedent_support", "consequent_support"]
# The columns that files had in 0.2.0 keep their places, and newer measures follow them.
_IN_FILES = [*list(MEASURES)[1:9], *_COUNTS, *list(MEASURES)[9:]]
_MLXTEND_COLUMNS = (
    *("antecedents", "consequents", "antecedent support", "consequent support", "support", "confidence", "lift"),
    *("representativity", "leverage", "conviction", "zhangs_metric", "jaccard", "certainty", "kulczynski"),
)


class AssociationRules(ResultList[AssociationRule]):
    """A read-only list of association rules. They are stored flat, and become objects when they are read."""

    noun = "rule"
    stored_attributes = ("_class_labels", "_n_transactions", "_ranked_by")
    _schema = writers.RULES

    def __init__(
        self,
        db: Database,
        labels: Labels,
        batches: Sequence[Batch],
        stats: Stats,
        stopped_by: str | None,
        hint: Hint,
        *,
        ranked_by: str | None = None,
    ) -> None:
        # `labels` has the database's items, and after them the classes if those are the consequents.
        self._class_labels = labels[len(db.items) :]
        self._n_transactions: int | None = len(db)
        self._ranked_by = ranked_by
        super().__init__(db, batches, stats, stopped_by, hint)

    @property
    def _labels(self) -> Labels:
        return self.db.items + self._class_labels

    def _empty_batch(self) -> Batch:
        return Batch.of([], [], width=2).with_columns(**dict.fromkeys(_COUNTS, np.zeros(0, np.int32)))

    def _objects(self, batch: Batch, start: int, stop: int) -> list[AssociationRule]:
        return rules_in(batch, self._labels, self._n_transactions, start, stop)

    def _cells(self, first: Sequence[AssociationRule]) -> display.Cells:
        names = ["support", *_IN_PLAIN_LINES, self._ranked_by or "lift"]
        rows = [({name: getattr(r, name) for name in names}, [r.antecedent_labels, r.consequent_labels]) for r in first]
        return display.cells_of(rows, "rule", "#.4g")

    def _column_names(self, format: str) -> list[str]:
        return _IN_PLAIN_LINES if format == "text" or self._n_transactions is None else _IN_FILES

    def _with_columns(self, batch: Batch, names: Sequence[str]) -> Batch:
        lacking = [name for name in names if name not in batch.columns]
        return batch.with_columns(**measures_of(batch, lacking, self._n_transactions or 0))

    def _frame_columns(self) -> dict[str, Any]:
        whole = self._with_columns(Batch.joined(self._batches), self._column_names("csv"))
        numbers = dict.fromkeys(_IN_FILES, np.full(len(self), math.nan)) | dict(whole.columns)
        rules, n = list(self), self._n_transactions or math.nan
        columns = {
            "antecedents": _frozensets([rule.antecedent_labels for rule in rules]),
            "consequents": _frozensets([rule.consequent_labels for rule in rules]),
            **{name.replace("_", " "): numbers.pop(name) / n for name in _COUNTS},
            "support": whole.supports / n,
            "representativity": np.ones(len(self)),  # mlxtend's share of transactions without missing values
            "count": whole.supports.astype(np.int64),
            **{name: numbers[name] for name in list(MEASURES)[1:]},
        }
        return dict.fromkeys(_MLXTEND_COLUMNS) | columns

    def __setstate__(self, state: stored.State) -> None:
        stored.check_version(state, "AssociationRules")
        batches = [_from_second_release(each) if "rule_supports" in each else each for each in state["batches"]]
        super().__setstate__({"n_transactions": len(state["db"])} | state | {"batches": batches})


class AssociationRuleStream(ResultStream[AssociationRule]):
    """An iterator over rules, which searches as it is read. `stats` and `partial` are final once it is exhausted."""

    noun = "rule"

    def __init__(self, db: Database, labels: Labels, run: "Run", batches: Batches, explain_count: ExplainCount) -> None:
        super().__init__(AssociationRules(db, labels, [], Stats(), None, None), run, batches, explain_count)


def _frozensets(itemsets: list[Labels]) -> list[frozenset[Hashable]]:
    """Each itemset as a frozenset. That is slow to make, so itemsets that recur share one."""
    set_of = {itemset: frozenset(itemset) for itemset in set(itemsets)}
    return [set_of[itemset] for itemset in itemsets]


def _from_second_release(packed: stored.State) -> stored.State:
    """A batch as 0.2.0 pickled it, with the supports of antecedents and consequents in turn, in today's form."""
    in_turn = stored.unpacked(packed["supports"]).astype("<i4")
    columns = {name: ("<i4", in_turn[place::2].tobytes()) for place, name in enumerate(_COUNTS)}
    return packed | {"supports": packed["rule_supports"], "columns": columns}
