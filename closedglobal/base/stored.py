"""The versioned state that `Database`, `Pattern` and `Patterns` pickle through. It holds only built-in types."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from closedglobal.errors import FormatError

VERSION = 1

State = dict[str, Any]


def state_of(**fields: Any) -> State:
    return {"version": VERSION, **fields}


def check_version(state: State, what: str) -> None:
    if state["version"] != VERSION:
        raise FormatError(f"this {what} was pickled in version {state['version']!r}: upgrade closedglobal to read it")


def packed(**arrays: NDArray[np.int32]) -> dict[str, bytes]:
    return {name: array.astype("<i4", copy=False).tobytes() for name, array in arrays.items()}


def unpacked(data: bytes) -> NDArray[np.int32]:
    return np.frombuffer(data, "<i4", len(data) // 4).astype(np.int32, copy=False)


def unpacked_rows(arrays: dict[str, bytes], n_items: int) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """Offsets and cells. Compiled code indexes by both, so they are checked."""
    offsets, cells = unpacked(arrays["offsets"]), unpacked(arrays["cells"])
    is_spanned = len(offsets) and offsets[0] == 0 and offsets[-1] == len(cells) and (offsets[1:] >= offsets[:-1]).all()
    if not is_spanned or cells.min(initial=0) < 0 or cells.max(initial=-1) >= n_items:
        raise FormatError("the pickle is damaged: its rows do not fit its items")
    return offsets, cells
