"""What mining returns: a list, a stream or a count, each with its statistics."""

import dataclasses
import math
import operator
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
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
_ITEMSETS = (Pattern, set, frozenset, list, tuple)


class Outcome:
    """What every result tells of its search."""

    stats: Stats
    stopped_by: str | None  # "limit", "timeout" or None
    hint: str | None = None  # why nothing was found, where that is plain

    @property
    def partial(self) -> bool:
        """Whether `limit` or `timeout` cut the search short."""
        return self.stopped_by is not None

    def _note(self) -> str:
        return display.partial_note(self.stopped_by) + (f" ({self.hint})" if self.hint else "")


class Patterns(Outcome, Sequence[Pattern]):
    """A read-only list of patterns. They are stored flat, and become objects when they are read.

    `in`, `index` and `count` take a pattern, or just its items.
    """

    def __init__(
        self,
        db: Database,
        batches: list[Batch],
        stats: Stats,
        stopped_by: str | None,
        scores: list[float] | None = None,
        *,
        hint: str | None = None,
    ) -> None:
        self.hint = hint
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
    def __getitem__(self, index: slice) -> "PatternList": ...
    def __getitem__(self, index: int | slice) -> "Pattern | PatternList":
        if isinstance(index, slice):
            return PatternList((self[position] for position in range(len(self))[index]), self)
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"there is no pattern {index} among {len(self)}")
        position = int(index) % len(self)
        number = bisect_right(self._starts, position) - 1
        within = position - self._starts[number]
        (pattern,) = patterns_of(self._batches[number], self.db.items, within, within + 1)
        if self._scores is None:
            return pattern
        return Pattern(pattern.labels, pattern.support, score=self._scores[position])

    def __contains__(self, wanted: object) -> bool:
        return bool(self._find(wanted))

    def count(self, value: object) -> int:
        return len(self._find(value))

    def index(self, value: object, start: Any = 0, stop: Any = None) -> int:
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

    def _flat(self) -> tuple[list[Batch], list[float] | None]:
        return self._batches, self._scores

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Patterns | list):
            return NotImplemented
        return len(self) == len(other) and all(map(operator.eq, self, other))

    def __getstate__(self) -> stored.State:
        batches, scores = self._flat()
        return stored.state_of(
            db=self.db,
            batches=[stored.packed(offsets=b.offsets, cells=b.cells, supports=b.supports) for b in batches],
            stats=dataclasses.asdict(self.stats),
            stopped_by=self.stopped_by,
            scores=scores,
            hint=self.hint,
        )

    def __setstate__(self, state: stored.State) -> None:
        if "version" in state:
            stored.check_version(state, "Patterns")
            batches = [Batch.unpacked(arrays, len(state["db"].items)) for arrays in state["batches"]]
            stats, scores = Stats(**state["stats"]), state["scores"]
        else:
            batches, stats, scores = state["_batches"], state["stats"], state["_scores"]
        Patterns.__init__(self, state["db"], batches, stats, state["stopped_by"], scores, hint=state.get("hint"))

    def __repr__(self) -> str:
        return display.as_text(self[: display.SHOWN], len(self), self._note())

    def _repr_html_(self) -> str:
        return display.as_html(self[: display.SHOWN], len(self), self._note())

    def to_pandas(self) -> Any:
        """A frame as mlxtend's: `support` is a share and `itemsets` holds frozensets. `count` is the support as
        a number of transactions; a ranking adds `score`. `frame.attrs["partial"]` says if patterns are missing."""
        pandas = load("pandas", "pandas")
        counts = pandas.Series([pattern.support for pattern in self], dtype="int64")
        itemsets = pandas.Series([pattern.items for pattern in self], dtype=object)
        frame = pandas.DataFrame({"support": counts / len(self.db), "itemsets": itemsets, "count": counts})
        if (scores := self._flat()[1]) is not None:
            frame["score"] = pandas.Series(scores, dtype=float)
        frame.attrs["partial"] = self.partial
        return frame

    def write(self, target: Target, *, format: str | None = None) -> int:
        """Write to a path or an open file, and return the number of patterns.

        `format` is "lcm", "csv", "jsonl" or "parquet"; by default a path's suffix decides, else it is "lcm".
        """
        batches, scores = self._flat()
        return writing.write(batches, self.db.items, target, format, scores)


class PatternList(list[Pattern], Patterns):
    """A slice of `Patterns`: a list like any other, whose `write` and `to_pandas` give what it now holds."""

    def __init__(self, patterns: Iterable[Pattern], source: Patterns) -> None:
        list.__init__(self, patterns)
        self.db, self.stats, self.stopped_by = source.db, source.stats, source.stopped_by
        self._scores = None if source._scores is None else []

    def __getitem__(self, index: Any) -> Any:
        found = list.__getitem__(self, index)
        return PatternList(found, self) if isinstance(index, slice) else found

    __contains__ = Patterns.__contains__
    count = Patterns.count
    index = Patterns.index

    def _find(self, wanted: object) -> list[int]:
        return [position for position, each in enumerate(self) if _is_match(each, wanted)]

    def _flat(self) -> tuple[list[Batch], list[float] | None]:
        batch = Batch.of([self.db.positions(each) for each in self], [each.support for each in self])
        return [batch], None if self._scores is None else [
            math.nan if each.score is None else each.score for each in self
        ]

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        """As the same slice of an empty result, so that it needs no stored format of its own."""
        empty = Patterns(self.db, [], self.stats, self.stopped_by, self._scores)
        return operator.getitem, (empty, slice(0)), None, iter(self)


class PatternStream(Iterator[Pattern]):
    """An iterator over patterns. `stats` and `partial` are final once it is exhausted."""

    def __init__(self, db: Database, run: Run, *, explain_count: Callable[[int], str | None]) -> None:
        self.db = db
        self._explain_count = explain_count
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

    @property
    def hint(self) -> str | None:
        return self._explain_count(self._run.count)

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


class PatternCount(Outcome, int):
    """An int with `stats` and `partial`."""

    def __new__(cls, count: int, stats: Stats, stopped_by: str | None, hint: str | None = None) -> Self:
        self = int.__new__(cls, count)
        self.hint = hint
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


def _in_parts(batch: Batch, db: Database) -> Iterator[list[Pattern]]:
    for start in range(0, batch.count, _OBJECTS_AT_ONCE):
        yield patterns_of(batch, db.items, start, start + _OBJECTS_AT_ONCE)
