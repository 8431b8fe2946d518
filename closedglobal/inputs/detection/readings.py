"""The refusal of a file that could mean several things. Each reading is tried before it is offered."""

import dataclasses
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

from closedglobal.errors import FormatError, InputError, LimitError
from closedglobal.inputs import doubts
from closedglobal.inputs.loaded import Loaded
from closedglobal.inputs.read_options import ReadOptions, listing, spelled

Attempt = Callable[[ReadOptions], Loaded]

_MOST_READINGS = 6
_MOST_STEPS = 3  # a sheet, then a separator, then a layout
_ITEMS_SHOWN = 4


class Reading(NamedTuple):
    meaning: str
    options: dict[str, Any]
    example: tuple[Any, ...] = ()  # the items of its first transaction that has any


class AmbiguousError(FormatError):
    def __init__(self, message: str, readings: Iterable[Reading] = ()) -> None:
        super().__init__(message)
        self.readings = list(readings)


def with_tried_readings(error: AmbiguousError, options: ReadOptions, attempt: Attempt) -> AmbiguousError:
    """The same refusal, which now lists the readings that work, each with all the options to add."""
    branches = [_tried(reading, options, attempt, _MOST_STEPS) for reading in error.readings]
    readings: dict[object, Reading] = {}
    with doubts.muted():
        # Each branch gets its turn, so that every sheet or separator is among the first readings.
        while branches and len(readings) < _MOST_READINGS:
            for reading, loaded in islice(branch := branches.pop(0), 1):
                rows = loaded.transactions
                readings.setdefault((rows.offsets.tobytes(), rows.supports.tobytes(), *loaded.items), reading)
                branches.append(branch)
    offered = list(readings.values())
    if not offered:
        return AmbiguousError(str(error))
    described = (
        f"\n  ({number}) {each.meaning}, as in {{{listing(each.example, _ITEMS_SHOWN)}}}: {spelled(each.options)}"
        for number, each in enumerate(offered, 1)
    )
    return AmbiguousError(f"{error}; it can be read as:{''.join(described)}", offered)


def _tried(reading: Reading, options: ReadOptions, attempt: Attempt, n_steps: int) -> Iterator[tuple[Reading, Loaded]]:
    try:
        loaded = attempt(dataclasses.replace(options, **reading.options))
    except AmbiguousError as error:
        for step in error.readings if n_steps > 1 else ():
            joined = Reading(f"{reading.meaning}, {step.meaning}", reading.options | step.options)
            yield from _tried(joined, options, attempt, n_steps - 1)
        return
    except (InputError, LimitError):
        return
    rows = loaded.transactions
    if len(rows.cells):
        first = sorted(rows.cells[: rows.offsets[(rows.offsets > 0).argmax()]].tolist())
        yield reading._replace(example=tuple(loaded.items[item] for item in first)), loaded
