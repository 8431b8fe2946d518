"""The progress bar. The total is not known in advance, so it shows a count and its rate."""

import sys
import time
import warnings
from typing import Any

_DELAY_SECONDS = 1.0


class Progress:
    """A bar that appears after a second, if it is `wanted`. None wants it in a terminal or a notebook."""

    def __init__(self, wanted: bool | None, *, task: str = "mining", unit: str = "patterns") -> None:
        self._style = {"desc": task, "unit": f" {unit}", "unit_scale": True, "leave": False}
        self._is_wanted = _is_watched() if wanted is None else wanted
        self._due = time.perf_counter() + _DELAY_SECONDS
        self._bar: Any = None

    def show(self, count: int, note: str = "") -> None:
        count = min(count, 10**30)  # tqdm computes in floats
        if self._bar is not None:
            self._bar.set_postfix_str(note, refresh=False)
            self._bar.update(count - self._bar.n)
        elif self._is_wanted and time.perf_counter() > self._due:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # without ipywidgets, tqdm warns and falls back to text
                from tqdm.auto import tqdm
            self._bar = tqdm(initial=count, postfix=note or None, **self._style)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None


def _is_watched() -> bool:
    return type(sys.stderr).__module__.startswith("ipykernel") or _is_terminal(sys.stderr)


def _is_terminal(stream: Any) -> bool:
    return hasattr(stream, "isatty") and not getattr(stream, "closed", False) and stream.isatty()
