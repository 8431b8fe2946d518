"""What mining returns: a list, a stream or a count, each with its statistics."""

import dataclasses
import operator
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain
from typing import Any, Self, overload

from closedglobal.common import stored
from closedglobal.common.optional import load
from closedglobal.database import Database
from closedglobal.errors import InputError
from closedglobal.outputs import display, writing
from closedglobal.outputs.atomic import Target
from closedglobal.pattern import Pattern, patterns_of
from closedglobal.running.run import Run
from closedglobal.search.batch import Batch
from closedglobal.search.stats import Stats

__all__ = ["PatternCount", "PatternStream", "Patterns"]

_OBJECTS_AT_ONCE = 1024


class _Outcome:
    stats: Stats
    stopped_by: str | None  # "limit", "timeout" or None

    @property
    def partial(self) -> bool:
        """Whether `limit` or `timeout` cut the search short."""
        return self.stopped_by is not None


class Patterns(_Outcome, Sequence[Pattern]):
    """A read-only list of patterns. They are stored flat, and become objects when they are read."""

    def __init__(
        self,
        db: Database,
        batches: list[Batch],
        stats: Stats,
        stopped_by: str | None,
        scores: list[float] | None = None,
    ) -> None:
        self.db = db
        self.stats = stats
        self.stopped_by = stopped_by
        self._batches = batches
        self._starts = list(accumulate((batch.count for batch in batches), initial=0))
        self._scores = scores

    def __len__(self) -> int:
        return self._starts[-1]

    def __iter__(self) -> Iterator[Pattern]:
        if self._scores is not None:
            return map(self.__getitem__, range(len(self)))
        return chain.from_iterable(part for batch in self._batches for part in _in_parts(batch, self.db))

    @overload
    def __getitem__(self, index: int) -> Pattern: ...
    @overload
    def __getitem__(self, index: slice) -> list[Pattern]: ...
    def __getitem__(self, index: int | slice) -> Pattern | list[Pattern]:
        if isinstance(index, slice):
            return [self[position] for position in range(len(self))[index]]
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"there is no pattern {index} among {len(self)}")
        position = int(index) % len(self)
        number = bisect_right(self._starts, position) - 1
        within = position - self._starts[number]
        (pattern,) = patterns_of(self._batches[number], self.db.items, within, within + 1)
        if self._scores is None:
            return pattern
        return Pattern(pattern.labels, pattern.support, score=self._scores[position])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Patterns | list):
            return NotImplemented
        return len(self) == len(other) and all(map(operator.eq, self, other))

    def __getstate__(self) -> stored.State:
        return stored.state_of(
            db=self.db,
            batches=[stored.packed(offsets=b.offsets, cells=b.cells, supports=b.supports) for b in self._batches],
            stats=dataclasses.asdict(self.stats),
            stopped_by=self.stopped_by,
            scores=self._scores,
        )

    def __setstate__(self, state: stored.State) -> None:
        if "version" in state:
            stored.check_version(state, "Patterns")
            batches = [Batch.unpacked(arrays, len(state["db"].items)) for arrays in state["batches"]]
            stats, scores = Stats(**state["stats"]), state["scores"]
        else:
            batches, stats, scores = state["_batches"], state["stats"], state["_scores"]
        Patterns.__init__(self, state["db"], batches, stats, state["stopped_by"], scores)

    def __repr__(self) -> str:
        return display.as_text(self[: display.SHOWN], len(self), self.stopped_by)

    def _repr_html_(self) -> str:
        return display.as_html(self[: display.SHOWN], len(self), self.stopped_by)

    def to_pandas(self) -> Any:
        """A frame as mlxtend's: `support` is a share and `itemsets` holds frozensets. `count` is the support as
        a number of transactions; `top_k` adds `score`. `frame.attrs["partial"]` says if patterns are missing."""
        pandas = load("pandas", "pandas")
        counts = pandas.Series([pattern.support for pattern in self], dtype="int64")
        itemsets = pandas.Series([pattern.items for pattern in self], dtype=object)
        frame = pandas.DataFrame({"support": counts / len(self.db), "itemsets": itemsets, "count": counts})
        if self._scores is not None:
            frame["score"] = pandas.Series(self._scores, dtype=float)
        frame.attrs["partial"] = self.partial
        return frame

    def write(self, target: Target, *, format: str | None = None) -> int:
        """Write to a path or an open file, and return the number of patterns.

        `format` is "lcm", "csv" or "jsonl"; by default a path's suffix decides, else it is "lcm".
        """
        return writing.write(self._batches, self.db.items, target, format, self._scores)


class PatternStream(Iterator[Pattern]):
    """An iterator over patterns. `stats` and `partial` are final once it is exhausted."""

    def __init__(self, db: Database, run: Run) -> None:
        self.db = db
        self._run = run
        self._batches = run.batches()
        self._patterns = chain.from_iterable(part for batch in self._batches for part in _in_parts(batch, db))
        self._is_fresh = True

    @property
    def stats(self) -> Stats:
        return self._run.stats

    @property
    def stopped_by(self) -> str | None:
        return self._run.stopped_by

    @property
    def partial(self) -> bool:
        """Whether `limit` or `timeout` cut the search short."""
        return self.stopped_by is not None

    def __next__(self) -> Pattern:
        self._is_fresh = False
        return next(self._patterns)

    def close(self) -> None:
        """Stop the search and its threads. Dropping the stream does the same."""
        self._batches.close()
        self._patterns = chain()

    def write(self, target: Target, *, format: str | None = None) -> int:
        """As `Patterns.write`, in constant memory. It uses up the stream, which must be unread."""
        if not self._is_fresh:
            raise InputError("this stream has been read from, so patterns would be missing: make a new one")
        self._is_fresh = False
        return writing.write(self._batches, self.db.items, target, format, None)


class PatternCount(_Outcome, int):
    """An int with `stats` and `partial`."""

    def __new__(cls, count: int, stats: Stats, stopped_by: str | None) -> Self:
        self = int.__new__(cls, count)
        self.stats = stats
        self.stopped_by = stopped_by
        return self

    def __reduce__(self) -> tuple[type[Self], tuple[int, Stats, str | None]]:
        return type(self), (int(self), self.stats, self.stopped_by)

    def __str__(self) -> str:
        return str(int(self))

    def __repr__(self) -> str:
        return f"{self}{display.partial_note(self.stopped_by)}"


def _in_parts(batch: Batch, db: Database) -> Iterator[list[Pattern]]:
    for start in range(0, batch.count, _OBJECTS_AT_ONCE):
        yield patterns_of(batch, db.items, start, start + _OBJECTS_AT_ONCE)
