"""Warnings about data that can be read, but perhaps not as it was meant."""

import contextlib
import contextvars
import inspect
import os
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

# What str() and exports make of a missing value. NA and none are left out, being common labels.
_LOST_VALUES = frozenset({"nan", "NaN", "<NA>", "NaT", "None", "null", "NULL", "N/A", "n/a", "#N/A", "\\N"})
_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep
_is_muted = contextvars.ContextVar("is_muted", default=False)


def warn(message: str) -> None:
    """Warns at the user's own line, however deep the reader is."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    if not _is_muted.get():
        warnings.warn(message, stacklevel=level)


@contextlib.contextmanager
def muted() -> Iterator[None]:
    """For a trial reading. Unlike warnings.catch_warnings, it leaves other threads alone."""
    token = _is_muted.set(True)
    try:
        yield
    finally:
        _is_muted.reset(token)


def about_labels(labels: Sequence[Any]) -> None:
    kinds = set(map(type, labels))
    if kinds <= {int}:
        return
    words = list(labels) if kinds == {str} else [label for label in labels if isinstance(label, str)]
    if lost := _LOST_VALUES.intersection(words):
        warn(f"the text {min(lost)!r} is mined as an item: if it stands for a missing value, leave it empty")
    # All labels are tested at once, since most data has nothing to find.
    joined = "|".join(["", *words, ""])
    if "=nan|" in joined and (word := next((word for word in words if word.endswith("=nan")), None)):
        warn(f"{word!r} is mined as an item: if nan stands for a missing value, leave it empty")
    if joined.isascii() and joined.isprintable() and not any(spaces in joined for spaces in ("  ", "| ", " |")):
        return
    import unicodedata

    seen: dict[str, str] = {}
    for word in words:
        first = seen.setdefault(" ".join(unicodedata.normalize("NFC", word).split()), word)
        if first != word:
            warn(f"{first!a} and {word!a} look alike, but are different items")
            return
    if spaced := next((word for word in words if word != word.strip()), None):
        warn(f"the item {spaced!a} has a stray space, which is part of its label: strip() removes it")
