"""What all plots share."""

from collections.abc import Hashable, Iterable
from itertools import islice
from typing import Any, TypeVar

from closedglobal.base.optional import load
from closedglobal.errors import LimitError

_Shown = TypeVar("_Shown")

# Distinct under the common kinds of colour blindness; each column also says its state in words.
COLOURS = {
    "free": "#8c8c8c",
    "present": "#0072b2",
    "absent": "#222222",
    "rule 1": "#009e73",
    "rule 2": "#e69f00",
    "rule 3": "#cc79a7",
}


def at_most(results: Iterable[_Shown], limit: int, plot: str, what: str) -> list[_Shown]:
    shown = list(islice(results, limit + 1))
    if len(shown) > limit:
        raise LimitError(f"{plot} shows at most {limit:,} {what}")
    return shown


def listed(labels: Iterable[Hashable], width: int = 80) -> str:
    """The labels on one line, cut to so many characters."""
    text = " ".join(", ".join(map(str, labels)).splitlines())
    return text if len(text) <= width else text[: width - 1] + "…"


def new_axes(width: float, height: float, layout: str | None = None) -> Any:
    return load("matplotlib.pyplot", "plot").subplots(figsize=(width, height), layout=layout)[1]
