"""What the search for association rules returns: a list or a stream of rules."""

import math
from collections.abc import Hashable, Mapping, Sequence, Set
from dataclasses import replace
from typing import TYPE_CHECKING, Any, cast, overload

import numpy as np

from closedglobal.base import stored
from closedglobal.base.classes import Classes
from closedglobal.base.thresholds import one_of, whole_number
from closedglobal.base.transactions import Transactions
from closedglobal.database import Database, encoded, is_one_transaction
from closedglobal.errors import InputError
from closedglobal.inputs import doubts
from closedglobal.outputs import display, writers
from closedglobal.results.association_rule import MEASURES, AssociationRule, frozensets_in, measures_of, rules_in
from closedglobal.results.listing import Batches, ExplainCount, Hint, ResultList, ResultStream
from closedglobal.search.batch import Batch
from closedglobal.search.stats import Stats

if TYPE_CHECKING:
    from closedglobal.inputs.text import Source
    from closedglobal.results.recommendations import Recommendation, Recommendations
    from closedglobal.running.run import Run

__all__ = ["AssociationRuleStream", "AssociationRules"]

Labels = tuple[Hashable, ...]
OneBasket = list[str] | list[int] | tuple[str | int, ...] | Set[str | int] | Mapping[Any, Any]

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
    _last_ranking: tuple[str, Batch] | None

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

    @staticmethod
    def read(source: "Source", *, classes: bool = False, encoding: str | None = None) -> "AssociationRules":
        """Read rules that `write`, or the command, wrote.

        Parameters
        ----------
        source : path or open file
            In any format, compressed or not; "-" is standard input.
        classes : bool, default False
            The consequents are classes, not items. Only Parquet records that by itself.
        encoding : str, optional
            The text's encoding, if the file has been saved again in one that is not detected.

        Returns
        -------
        AssociationRules
            Their `db` has their items, and no transactions. If the file does not tell the number of transactions, as
            plain lines may not, the measures other than support, confidence and lift are NaN.
        """
        from closedglobal.inputs.text import naming
        from closedglobal.outputs.written_files import read_written
        from closedglobal.results.restoring import restored_rules

        with naming(source):
            written = read_written(source, writers.RULES, encoding)
            items, class_labels, batch, n = restored_rules(written, classes or "classes" in written.about)
            db = encoded([], items, written.about.get("scheme"))
        rules = AssociationRules(db, items + class_labels, [batch], Stats(), None, None)
        rules._n_transactions = n
        return rules

    @overload
    def recommend(self, baskets: OneBasket, k: int | None = 5, *, by: str = "confidence") -> "list[Recommendation]": ...  # type: ignore[overload-overlap]
    @overload
    def recommend(self, baskets: object, k: int | None = 5, *, by: str = "confidence") -> "Recommendations": ...
    def recommend(
        self, baskets: Any, k: int | None = 5, *, by: str = "confidence"
    ) -> "Recommendations | list[Recommendation]":
        """Recommend items that a basket lacks, from the consequents of the rules whose antecedents it holds.

        Parameters
        ----------
        baskets : data, or one basket
            As for `match`.
        k : int or None, default 5
            The most items for one basket. None gives all.
        by : str, default "confidence"
            The measure that ranks the rules. Ties go to the higher support, then to the rule with fewer items, then to
            the earlier rule. The items of one consequent come in their order.

        Returns
        -------
        Recommendations
            For each basket a list of pairs (item, rule), the best first. Each item comes once, with its best rule. For
            one basket, it is just that list.
        """
        from closedglobal.results.recommendations import Recommendations, recommended

        most = len(self._labels) if k is None else whole_number(k, "k", 1)
        ranked = self._best_first(one_of(by, "by", tuple(MEASURES)))
        is_one, db = is_one_transaction(baskets, self.db.items), self._encoded(baskets)
        lists = recommended(db.transactions, ranked, self._labels, most, lambda used: list(self._iterate([used])))
        return next(lists) if is_one else Recommendations(lists, db.ids, by)

    def _best_first(self, by: str) -> Batch:
        """All rules in the order of `recommend`. The last order is kept, for baskets that come one at a time."""
        if (known := self._last_ranking) is not None and known[0] == by:
            return known[1]
        if self._n_transactions is None and by not in ("support", *_IN_PLAIN_LINES):
            raise InputError(f"the file of these rules does not tell their {by}: write them as CSV, or use evaluate")
        whole = Batch.joined(self._batches)
        scores = whole.columns[by] if by in whole.columns else MEASURES[by].scores(whole, self._n_transactions or 0)
        # NaN sorts last, which suits a rule whose antecedent never occurred.
        ranked = whole.take(np.lexsort([whole.sizes(), -whole.supports, -scores]))
        self._last_ranking = by, ranked
        return ranked

    def _hold(self, db: Database, batches: Sequence[Batch]) -> None:
        super()._hold(db, batches)
        self._last_ranking = None

    def _derived(self, db: Database, batches: Sequence[Batch]) -> ResultList[AssociationRule]:
        derived = cast(AssociationRules, super()._derived(db, batches))
        derived._n_transactions = self._n_transactions if db is self.db else len(db)
        return derived

    def _recounted(self, batch: Batch, db: Database) -> Batch:
        transactions = self._with_classes(db) if self._class_labels else db.transactions
        each = self._covers(transactions, batch.offsets, batch.cells).supports()
        # A rule's two itemsets lie next to each other, so every other offset spans their union.
        supports = self._covers(transactions, batch.offsets[::2], batch.cells).supports()
        if db.classes and not len(self.db) and batch.count and not each[1::2].any():
            concluded = {self._labels[item] for item in batch.cells[batch.offsets[1::2]].tolist()}
            if not self._class_labels and concluded <= set(db.classes):
                raise InputError("these rules conclude classes, not items: read them with classes=True")
        return replace(batch, supports=supports, columns=dict(zip(_COUNTS, each.reshape(-1, 2).T.copy(), strict=True)))

    def _with_classes(self, db: Database) -> Transactions:
        """The transactions, each with its class as a further item if the rules know that class."""
        classes, rows = Classes.of(db.classes, "a rule to a class"), db.transactions
        known = list(enumerate(self._class_labels, rows.n_items))
        # One file may have the class 1 where another has "1".
        item_of = {str(label): item for item, label in known} | {label: item for item, label in known}
        items = np.array([item_of.get(each, item_of.get(str(each), -1)) for each in classes.labels], np.int32)
        if len(items) and items.max() < 0:
            doubts.warn(f"no rule concludes a class of this data, which has {classes.listed()}")
        having = np.flatnonzero(items[classes.numbers] >= 0)
        cells = np.concatenate([rows.cells, items[classes.numbers[having]]])
        return Transactions.from_pairs(
            np.concatenate([rows.row_of_cells(), having]), cells, len(rows), len(self._labels)
        )

    def _metadata(self) -> dict[str, object]:
        return super()._metadata() | ({"classes": True} if self._class_labels else {})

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
        itemsets, n = frozensets_in(whole, self._labels), self._n_transactions or math.nan
        columns = {
            "antecedents": itemsets[::2],
            "consequents": itemsets[1::2],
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


def _from_second_release(packed: stored.State) -> stored.State:
    """A batch as 0.2.0 pickled it, with the supports of antecedents and consequents in turn, in today's form."""
    in_turn = stored.unpacked(packed["supports"]).astype("<i4")
    columns = {name: ("<i4", in_turn[place::2].tobytes()) for place, name in enumerate(_COUNTS)}
    return packed | {"supports": packed["rule_supports"], "columns": columns}
