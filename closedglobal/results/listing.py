"""The base classes of all result lists and streams. They hold flat batches, and make objects as they are read."""

import dataclasses
import operator
from bisect import bisect_right
from collections.abc import Callable, Generator, Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate, chain
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar, cast, overload

import numpy as np
from numpy.typing import NDArray

from closedglobal.base import stored
from closedglobal.base.optional import load
from closedglobal.base.transactions import Transactions
from closedglobal.database import Database, is_one_transaction
from closedglobal.errors import InputError
from closedglobal.outputs import display, writers
from closedglobal.outputs.atomic import Target
from closedglobal.search.batch import Batch
from closedglobal.search.stats import Stats

if TYPE_CHECKING:
    from closedglobal.results.matches import ItemsetCovers
    from closedglobal.running.run import Run

Result = TypeVar("Result")
# A hint that takes a search to work out is a function, which is called when the hint is first read.
Hint = str | Callable[[], str | None] | None
ExplainCount = Callable[[int], Hint]
Batches = Generator[Batch, None, None]

_OBJECTS_AT_ONCE = 1024


class SearchReport:
    """Base class of whatever a query returns. It tells how the search went."""

    stats: Stats
    """The nodes, failures, propagations and seconds of the search."""
    stopped_by: str | None
    """What cut the search short: "limit", "timeout" or None."""
    _hint: Hint = None

    @property
    def partial(self) -> bool:
        """Whether `limit` or `timeout` cut the search short."""
        return self.stopped_by is not None

    @cached_property
    def hint(self) -> str | None:
        """Why nothing was found, where that is plain; else None."""
        return self._hint() if callable(self._hint) else self._hint


class ResultList(SearchReport, Sequence[Result]):
    """Base class of the read-only result lists, which print, slice, pickle, write and convert in one way.

    A subclass says how a batch becomes objects, rows of a table, and columns of a file or a frame. The attributes that
    it names in `stored_attributes` are pickled.
    """

    noun: ClassVar[str]
    _schema: ClassVar[writers.FileSchema]
    stored_attributes: ClassVar[tuple[str, ...]] = ()

    def __init__(
        self, db: Database, batches: Sequence[Batch], stats: Stats, stopped_by: str | None, hint: Hint = None
    ) -> None:
        self.stats = stats
        self.stopped_by = stopped_by
        self._hint = hint
        self._hold(db, batches)

    def _hold(self, db: Database, batches: Sequence[Batch]) -> None:
        self.db = db
        # There is always a batch, since it names the columns.
        self._batches = list(batches) or [self._empty_batch()]
        self._starts = list(accumulate((batch.count for batch in self._batches), initial=0))

    def _derived(self, db: Database, batches: Sequence[Batch]) -> "ResultList[Result]":
        """A list like this one with other results, for a slice or for `evaluate`."""
        derived = object.__new__(type(self))
        vars(derived).update(vars(self))
        derived._hold(db, batches)
        return derived

    @property
    def _labels(self) -> tuple[Hashable, ...]:
        """The label of each item number in the batches."""
        return self.db.items

    def _empty_batch(self) -> Batch:
        return Batch.of([], [])

    def _objects(self, batch: Batch, start: int, stop: int) -> list[Result]:
        raise NotImplementedError

    def _cells(self, first: Sequence[Result]) -> display.Cells:
        raise NotImplementedError

    def _column_names(self, format: str) -> list[str]:
        """The numbers that follow the support in a file of this format."""
        raise NotImplementedError

    def _with_columns(self, batch: Batch, names: Sequence[str]) -> Batch:
        """The batch with these columns, where it does not store them all."""
        return batch

    def _frame_columns(self) -> dict[str, Any]:
        raise NotImplementedError

    def _recounted(self, batch: Batch, db: Database) -> Batch:
        """The batch's itemsets with their supports, and any further columns, in other data over the same items."""
        raise NotImplementedError

    def __len__(self) -> int:
        return self._starts[-1]

    def __iter__(self) -> Iterator[Result]:
        return self._iterate(self._batches)

    def _iterate(self, batches: Iterable[Batch]) -> Iterator[Result]:
        return chain.from_iterable(
            self._objects(batch, start, start + _OBJECTS_AT_ONCE)
            for batch in batches
            for start in range(0, batch.count, _OBJECTS_AT_ONCE)
        )

    @overload
    def __getitem__(self, index: int) -> Result: ...
    @overload
    def __getitem__(self, index: slice) -> Self: ...
    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(index, slice):
            return self._slice(range(len(self))[index])
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"there is no {self.noun} {index} among {len(self)}")
        position = int(index) % len(self)
        number = bisect_right(self._starts, position) - 1
        within = position - self._starts[number]
        return self._objects(self._batches[number], within, within + 1)[0]

    def _slice(self, wanted: range) -> "ResultList[Result]":
        positions = np.fromiter(wanted, np.intp, len(wanted))
        numbers = np.searchsorted(self._starts, positions, "right") - 1
        firsts = np.flatnonzero(np.diff(numbers, prepend=-1))
        parts = zip(numbers[firsts], np.split(positions, firsts)[1:], strict=True)
        batches = [self._batches[number].take(part - self._starts[number]) for number, part in parts]
        return self._derived(self.db, batches or [self._batches[0].head(0)])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ResultList | list):
            return NotImplemented
        return len(self) == len(other) and all(map(operator.eq, self, other))

    def _title(self) -> str:
        count = f"{len(self):,} {self.noun}{'' if len(self) == 1 else 's'}"
        return count + display.partial_note(self.stopped_by) + (f" ({self.hint})" if self.hint else "")

    def __repr__(self) -> str:
        return display.as_text(self._title(), self._cells(self[: display.SHOWN]), len(self))

    def _repr_html_(self) -> str:
        return display.as_html(self._title(), self._cells(self[: display.SHOWN]), len(self))

    def __getstate__(self) -> stored.State:
        return stored.state_of(
            db=self.db,
            batches=[batch.packed() for batch in self._batches],
            stats=dataclasses.asdict(self.stats),
            stopped_by=self.stopped_by,
            hint=self.hint,
            **{name.lstrip("_"): getattr(self, name) for name in self.stored_attributes},
        )

    def __setstate__(self, state: stored.State) -> None:
        stored.check_version(state, type(self).__name__)
        vars(self).update({name: state[name.lstrip("_")] for name in self.stored_attributes}, db=state["db"])
        batches = [Batch.unpacked(each, len(self._labels), len(self._schema.itemsets)) for each in state["batches"]]
        ResultList.__init__(self, self.db, batches, Stats(**state["stats"]), state["stopped_by"], state.get("hint"))

    def match(self, baskets: Any, *, sparse: bool = False) -> Any:
        """Find which baskets hold which patterns, or the antecedents of which rules.

        Parameters
        ----------
        baskets : data, or one basket
            Anything that `Database` takes, a file, or one basket or row. The rows of a table are cut by the bins of the
            data that was mined. Items that it did not have are ignored.
        sparse : bool, default False
            Return a SciPy CSR array, whose size follows the number of matches.

        Returns
        -------
        numpy.ndarray or scipy.sparse.csr_array
            Booleans, with a row for each basket and a column for each result. Its attribute `ids` has the baskets' ids,
            or None. For one basket, a dense result has one dimension.
        """
        is_one = is_one_transaction(baskets, self.db.items)
        db, whole = self._encoded(baskets), Batch.joined(self._batches)
        covers = self._covers(db.transactions, *whole.itemsets(np.arange(whole.count) * whole.width))
        matrix = covers.sparse() if sparse else covers.dense()
        matrix.ids = db.ids
        return np.asarray(matrix)[0] if is_one and not sparse else matrix

    def evaluate(self, data: Any) -> Self:
        """Count the same results in other data, such as rows that were held out.

        Parameters
        ----------
        data : data
            As for `match`. Rules that conclude a class need a database with classes.

        Returns
        -------
        list of results
            The same itemsets in the same order, with the supports and the measures that they have in `data`, which is
            their `db`. A result that does not occur there stays, with a support of 0.
        """
        db = self._encoded(data)
        return cast(Self, self._derived(db, [self._recounted(Batch.joined(self._batches), db)]))

    def _encoded(self, data: Any) -> Database:
        """New data over our items. Results from a file have only some of the mined items, and not their order."""
        from closedglobal.inputs.new_data import is_unnamed_matrix

        if len(self.db) or not is_unnamed_matrix(data):
            return self.db.encode(data)
        if not set(self.db.items) <= set(range(data.shape[-1])):
            raise InputError("results from a file do not know a matrix's columns: pass Database(matrix, items=...)")
        return self.db.encode(Database(data if data.ndim > 1 else data[None]))

    @staticmethod
    def _covers(transactions: Transactions, offsets: NDArray[np.int32], cells: NDArray[np.int32]) -> "ItemsetCovers":
        from closedglobal.results.matches import ItemsetCovers  # mining alone never needs it

        return ItemsetCovers(transactions, offsets, cells)

    def to_pandas(self) -> Any:
        """The results as a data frame with mlxtend's columns. Needs the extra `pandas`.

        Returns
        -------
        pandas.DataFrame
            Itemsets are frozensets and supports are shares. `count` is the support as a number of transactions, and any
            further numbers follow it. `frame.attrs["partial"]` says whether the search was cut short.
        """
        pandas = load("pandas", "pandas")
        columns = self._frame_columns()
        frame = pandas.DataFrame(
            {name: pandas.Series(each, dtype=getattr(each, "dtype", object)) for name, each in columns.items()}
        )
        frame.attrs["partial"] = self.partial
        return frame

    def write(self, target: Target, *, format: str | None = None) -> int:
        """Write the results to a file.

        Parameters
        ----------
        target : path or open file
            A path is replaced only once all is written. The suffixes .gz, .bz2, .xz and .lzma compress.
        format : str, optional
            "csv", "jsonl", "parquet", or plain lines: "lcm" for patterns and "text" for rules. By default a path's
            suffix decides, and else it is plain lines.

        Returns
        -------
        int
            The number of results.
        """
        return self._write(self._batches, target, format)

    def _write(self, batches: Iterable[Batch], target: Target, format: str | None) -> int:
        format = writers.format_of(target, format, self._schema)
        names = self._column_names(format)
        complete = (self._with_columns(batch, names) for batch in batches)
        return writers.write(complete, self._labels, target, format, names, self._schema, self._metadata())

    def _metadata(self) -> dict[str, object]:
        """What a file should keep, if it can, for its results to be applied to new data."""
        return {} if self.db.scheme is None else {"scheme": self.db.scheme}


class ResultStream(Iterator[Result]):
    """Base class of the iterators that search as they are read.

    `empty` is a list without results of the same query, which knows how to make and write them. `explain_count` gives
    the hint for a number of results.
    """

    noun: ClassVar[str]

    def __init__(self, empty: ResultList[Result], run: "Run", batches: Batches, explain_count: ExplainCount) -> None:
        self.db = empty.db
        self._empty = empty
        self._explain_count = explain_count
        self._run = run
        self._batches = batches
        self._results = empty._iterate(self._batches)
        self._is_unread = True

    @property
    def stats(self) -> Stats:
        """The counts of the search so far."""
        return self._run.stats

    @property
    def stopped_by(self) -> str | None:
        """What cut the search short: "limit", "timeout" or None. It is final once the stream is exhausted."""
        return self._run.stopped_by

    @property
    def partial(self) -> bool:
        """Whether `limit` or `timeout` cut the search short."""
        return self.stopped_by is not None

    @property
    def hint(self) -> str | None:
        """Why nothing was found, where that is plain; else None. It is final once the stream is exhausted."""
        hint = self._explain_count(self._run.count)
        return hint() if callable(hint) else hint

    def __next__(self) -> Result:
        self._is_unread = False
        return next(self._results)

    def close(self) -> None:
        """Stop the search and its threads. Dropping the stream does the same."""
        self._batches.close()
        self._results = chain()

    def write(self, target: Target, *, format: str | None = None) -> int:
        """Write all results to a file, in constant memory. That uses up the stream, which must be unread.

        Parameters
        ----------
        target, format
            As for `write` on a list of results.

        Returns
        -------
        int
            The number of results.
        """
        if not self._is_unread:
            raise InputError(f"this stream has been read from, so {self.noun}s would be missing: make a new one")
        self._is_unread = False
        return self._empty._write(self._batches, target, format)
