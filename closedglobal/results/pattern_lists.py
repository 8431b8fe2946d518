"""What mining returns: a list, a stream or a count of patterns."""

import dataclasses
import math
import operator
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from closedglobal.base import stored
from closedglobal.database import Database, encoded
from closedglobal.errors import FormatError, InputError
from closedglobal.outputs import display, writers
from closedglobal.results.listing import Batches, ExplainCount, Hint, ResultList, ResultStream, SearchReport
from closedglobal.results.pattern import Pattern, patterns_in
from closedglobal.search.batch import Batch
from closedglobal.search.stats import Stats

if TYPE_CHECKING:
    from closedglobal.inputs.text import Source
    from closedglobal.running.run import Run

__all__ = ["PatternCount", "PatternStream", "Patterns"]

_ITEMSETS = (Pattern, set, frozenset, list, tuple)
_FEW = 32  # so many patterns are quicker to pick one by one than as a batch


class Patterns(ResultList[Pattern]):
    """A read-only list of patterns. They are stored flat, and become objects when they are read.

    `in`, `index` and `count` take a pattern, or just its items. A slice is a `list` that keeps this class's methods.
    """

    noun = "pattern"
    # The class of the objects. The batches' column "score" is their `score`, and the others are their `measures`.
    element: ClassVar[type[Pattern]] = Pattern
    _schema = writers.PATTERNS

    def __init__(
        self,
        db: Database,
        batches: Sequence[Batch],
        stats: Stats,
        stopped_by: str | None,
        scores: ArrayLike | None = None,
        *,
        measures: Mapping[str, ArrayLike] | None = None,
        hint: Hint = None,
    ) -> None:
        super().__init__(db, batches, stats, stopped_by, hint)
        self._add_columns(scores, measures)

    def _add_columns(self, scores: ArrayLike | None, measures: Mapping[str, ArrayLike] | None) -> None:
        """Store numbers that are given for the whole list in its batches."""
        for name, values in {**({} if scores is None else {"score": scores}), **(measures or {})}.items():
            if len(column := np.asarray(values)) != len(self):
                raise FormatError(f"the patterns are damaged: there are {len(self)}, but {len(column)} have a {name}")
            parts = zip(self._batches, np.split(column, self._starts[1:-1]), strict=True)
            self._batches = [batch.with_columns(**{name: part}) for batch, part in parts]

    @staticmethod
    def read(source: "Source", *, encoding: str | None = None) -> "Patterns":
        """Read patterns that `write`, or the command, wrote.

        Parameters
        ----------
        source : path or open file
            In any format, compressed or not; "-" is standard input.
        encoding : str, optional
            The text's encoding, if the file has been saved again in one that is not detected.

        Returns
        -------
        Patterns
            With their supports and further numbers. Their `db` has their items, and no transactions.
        """
        from closedglobal.inputs.text import naming
        from closedglobal.outputs.written_files import read_written
        from closedglobal.results.restoring import restored_patterns

        with naming(source):
            written = read_written(source, writers.PATTERNS, encoding)
            labels, batch = restored_patterns(written)
            return Patterns(encoded([], labels, written.about.get("scheme")), [batch], Stats(), None)

    @property
    def measures(self) -> dict[str, list[float]]:
        """For each of the patterns' `measures`, its values in the order of the patterns. It is empty after `mine`."""
        batches = self._batches
        names = [name for name in batches[0].columns if name != "score"]
        return {name: [value for batch in batches for value in batch.columns[name].tolist()] for name in names}

    def _objects(self, batch: Batch, start: int, stop: int) -> list[Pattern]:
        return patterns_in(batch, self.db.items, self.element, start, stop)

    def _cells(self, first: Sequence[Pattern]) -> display.Cells:
        rows = [({"score": p.score, "support": p.support, **(p.measures or {})}, [p.labels]) for p in first]
        return display.cells_of(rows, "items", ".6g")

    def _column_names(self, format: str) -> list[str]:
        return [name for name in self._batches[0].columns if name != "support"]

    def _frame_columns(self) -> dict[str, Any]:
        whole = Batch.joined(self._batches)
        counts = whole.supports.astype(np.int64)
        # Patterns that were read from a file have no transactions to take a share of.
        shares = counts / (len(self.db) or math.nan)
        others = {name: column.astype(float) for name, column in whole.columns.items() if name != "support"}
        return {"support": shares, "itemsets": [pattern.items for pattern in self], "count": counts} | others

    def _recounted(self, batch: Batch, db: Database) -> Batch:
        supports = self._covers(db.transactions, batch.offsets, batch.cells).supports()
        return Batch(batch.count, batch.offsets, batch.cells, supports)

    def _slice(self, wanted: range) -> ResultList[Pattern]:
        if type(self) is Patterns and len(wanted) <= _FEW:
            return PatternList(map(self.__getitem__, wanted), self)
        part = super()._slice(wanted)
        return PatternList(part, part) if type(part) is Patterns else part

    def __contains__(self, wanted: object) -> bool:
        return bool(self._find(wanted))

    def count(self, value: object) -> int:
        """Count the patterns that equal a pattern, or that have exactly some items.

        Parameters
        ----------
        value : Pattern, set, list or tuple
            A pattern, or just its items.

        Returns
        -------
        int
        """
        return len(self._find(value))

    def index(self, value: object, start: Any = 0, stop: Any = None) -> int:
        """Find the first pattern that equals a pattern, or that has exactly some items.

        Parameters
        ----------
        value : Pattern, set, list or tuple
            A pattern, or just its items.
        start, stop : int, optional
            The positions to search, as in a slice.

        Returns
        -------
        int
            Its position. A ValueError is raised if there is none.
        """
        for position in self._find(value):
            if position in range(len(self))[start:stop]:
                return position
        raise ValueError(f"{value!r} is not among the patterns")

    def _find(self, wanted: object) -> list[int]:
        if not isinstance(wanted, _ITEMSETS):
            return []
        try:
            items = self.db.positions(wanted)
        except InputError:
            return []
        found = [
            start + at
            for start, batch in zip(self._starts, self._batches, strict=False)
            for at in batch.find(items).tolist()
        ]
        return [position for position in found if _is_match(self[position], wanted)]

    def __setstate__(self, state: stored.State) -> None:
        if "version" not in state:  # 0.1.0 pickled the attributes as they were
            batches = [Batch(old.count, old.offsets, old.cells, old.supports).packed() for old in state["_batches"]]
            stats = dataclasses.asdict(state["stats"])
            state = state | stored.state_of(batches=batches, stats=stats, scores=state["_scores"])
        super().__setstate__(state)
        self._add_columns(state.get("scores"), state.get("measures"))  # 0.2.0 kept them beside the batches


class PatternList(list[Pattern], Patterns):
    """A slice of `Patterns`: a list like any other, whose further methods work on what it holds at the time."""

    def __init__(self, patterns: Iterable[Pattern], source: Patterns) -> None:
        list.__init__(self, patterns)
        self.db, self.stats, self.stopped_by = source.db, source.stats, source.stopped_by
        self._names: list[str] = source._names if isinstance(source, PatternList) else [*source._batches[0].columns]

    @property
    def _batches(self) -> list[Batch]:  # type: ignore[override]
        numbers = [{"score": each.score, **(each.measures or {})} for each in self]
        columns = {name: [math.nan if row.get(name) is None else row[name] for row in numbers] for name in self._names}
        batch = Batch.of([self.db.positions(each) for each in self], [each.support for each in self])
        return [batch.with_columns(**columns)]  # type: ignore[arg-type]

    def _derived(self, db: Database, batches: Sequence[Batch]) -> Patterns:
        return Patterns(db, batches, self.stats, self.stopped_by)

    def __getitem__(self, index: Any) -> Any:
        found = list.__getitem__(self, index)
        return PatternList(found, self) if isinstance(index, slice) else found

    __contains__ = Patterns.__contains__
    count = Patterns.count
    index = Patterns.index

    def _find(self, wanted: object) -> list[int]:
        return [position for position, each in enumerate(self) if _is_match(each, wanted)]

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        """Pickle as a slice of an empty result, with the patterns appended, which needs no stored format of its own."""
        return operator.getitem, (self._derived(self.db, self[:0]._batches), slice(0)), None, iter(self)


class PatternStream(ResultStream[Pattern]):
    """An iterator over patterns, which searches as it is read. `stats` and `partial` are final once it is exhausted."""

    noun = "pattern"

    def __init__(self, db: Database, run: "Run", batches: Batches, explain_count: ExplainCount) -> None:
        super().__init__(Patterns(db, [], Stats(), None), run, batches, explain_count)


class PatternCount(SearchReport, int):
    """The number of results of a query: an `int` with `stats`, `partial`, `stopped_by` and `hint`."""

    def __new__(cls, count: int, stats: Stats, stopped_by: str | None, hint: Hint = None) -> Self:
        self = int.__new__(cls, count)
        self._hint = hint
        self.stats = stats
        self.stopped_by = stopped_by
        return self

    def __reduce__(self) -> tuple[type[Self], tuple[int, Stats, str | None, str | None]]:
        return type(self), (int(self), self.stats, self.stopped_by, self.hint)

    def __str__(self) -> str:
        return str(int(self))

    def __repr__(self) -> str:
        return f"{self}{display.partial_note(self.stopped_by)}"


def _is_match(pattern: object, wanted: object) -> bool:
    if isinstance(pattern, Pattern) and isinstance(wanted, _ITEMSETS) and not isinstance(wanted, Pattern):
        return all(item in pattern for item in wanted) and all(item in wanted for item in pattern)
    return pattern == wanted
