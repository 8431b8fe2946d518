"""What lists and streams of patterns and of rules share. They hold flat batches, and make objects when read."""

import operator
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, chain
from typing import Any, ClassVar, TypeVar

from closedglobal.database import Database
from closedglobal.errors import InputError
from closedglobal.outputs import display
from closedglobal.running.run import Run
from closedglobal.search.stats import Stats

Result = TypeVar("Result")
# The objects of a batch, from one position up to another.
Unpacker = Callable[[Any, int, int], list[Result]]

_OBJECTS_AT_ONCE = 1024


class SearchReport:
    """What every result tells of its search."""

    stats: Stats
    stopped_by: str | None  # "limit", "timeout" or None
    hint: str | None = None  # why nothing was found, where that is plain

    @property
    def partial(self) -> bool:
        """Whether `limit` or `timeout` cut the search short."""
        return self.stopped_by is not None


class Listing(SearchReport, Sequence[Result]):
    """A subclass adds slices."""

    noun: ClassVar[str]

    def __init__(
        self, db: Database, batches: list[Any], stats: Stats, stopped_by: str | None, hint: str | None
    ) -> None:
        self.db = db
        self.stats = stats
        self.stopped_by = stopped_by
        self.hint = hint
        self._batches = batches
        self._starts = list(accumulate((batch.count for batch in batches), initial=0))

    def _unpack(self, batch: Any, start: int, stop: int) -> list[Result]:
        raise NotImplementedError

    def _table(self, first: Sequence[Result]) -> display.Table:
        raise NotImplementedError

    def __len__(self) -> int:
        return self._starts[-1]

    def __iter__(self) -> Iterator[Result]:
        return _unpacked(self._batches, self._unpack)

    def _at(self, index: int) -> Result:
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"there is no {self.noun} {index} among {len(self)}")
        position = int(index) % len(self)
        number = bisect_right(self._starts, position) - 1
        within = position - self._starts[number]
        return self._unpack(self._batches[number], within, within + 1)[0]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Listing | list):
            return NotImplemented
        return len(self) == len(other) and all(map(operator.eq, self, other))

    def _title(self) -> str:
        count = f"{len(self):,} {self.noun}{'' if len(self) == 1 else 's'}"
        return count + display.partial_note(self.stopped_by) + (f" ({self.hint})" if self.hint else "")

    def __repr__(self) -> str:
        return display.as_text(self._title(), self._table(self[: display.SHOWN]), len(self))

    def _repr_html_(self) -> str:
        return display.as_html(self._title(), self._table(self[: display.SHOWN]), len(self))


class Stream(Iterator[Result]):
    """`stats` and `partial` are final once it is exhausted."""

    noun: ClassVar[str]

    def __init__(
        self, db: Database, run: Run, unpack: Unpacker[Result], explain_count: Callable[[int], str | None]
    ) -> None:
        self.db = db
        self._explain_count = explain_count
        self._run = run
        self._batches = run.batches()
        self._results = _unpacked(self._batches, unpack)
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

    def __next__(self) -> Result:
        self._is_fresh = False
        return next(self._results)

    def close(self) -> None:
        """Stop the search and its threads. Dropping the stream does the same."""
        self._batches.close()
        self._results = chain()

    def _whole(self) -> Iterator[Any]:
        """All the batches, which uses the stream up."""
        if not self._is_fresh:
            raise InputError(f"this stream has been read from, so {self.noun}s would be missing: make a new one")
        self._is_fresh = False
        return self._batches


def _unpacked(batches: Iterable[Any], unpack: Unpacker[Result]) -> Iterator[Result]:
    return chain.from_iterable(
        unpack(batch, start, start + _OBJECTS_AT_ONCE)
        for batch in batches
        for start in range(0, batch.count, _OBJECTS_AT_ONCE)
    )
