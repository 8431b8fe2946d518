"""Warnings about data that can be read, but perhaps not as it was meant."""

import contextlib
import contextvars
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

from closedglobal.errors import FormatError

# These stand for cells that cannot be read. They are an error only in a column that is used.
UNCOMPUTED, NESTED = "#UNCOMPUTED!", "#NESTED!"
_UNREADABLE = {
    UNCOMPUTED: "a formula in use has no stored value: open the workbook in a spreadsheet program and save it",
    NESTED: "a column in use holds maps, or lists of lists as in sequences, which are not read: leave it out",
}
# What str(), exports and spreadsheets make of a missing value. NA and none are left out, being common labels.
_LOST_VALUES = frozenset({"nan", "NaN", "<NA>", "NaT", "None", "null", "NULL", "N/A", "n/a", "\\N"})
SHEET_ERRORS = {42: "#N/A", 23: "#REF!", 15: "#VALUE!", 7: "#DIV/0!", 29: "#NAME?", 36: "#NUM!", 0: "#NULL!"}  # by code
_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep
_is_muted = contextvars.ContextVar("is_muted", default=False)


def warn(message: str) -> None:
    """Issue a warning that points at the user's own line, however deep the reader is."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith((_PACKAGE, contextlib.__file__)):
        frame, level = frame.f_back, level + 1
    if not _is_muted.get():
        warnings.warn(message, stacklevel=level)


@contextlib.contextmanager
def muted() -> Iterator[None]:
    """Drop the warnings of a trial reading. Unlike warnings.catch_warnings, it leaves other threads alone."""
    token = _is_muted.set(True)
    try:
        yield
    finally:
        _is_muted.reset(token)


def refuse_unreadable(values: Any) -> None:
    """Raise an error if one of the values marks an unreadable cell. An array of numbers has no such mark."""
    for mark, problem in _UNREADABLE.items():
        if isinstance(values, list) and mark in values:
            raise FormatError(problem)


def about_labels(labels: Sequence[Any]) -> None:
    kinds = set(map(type, labels))
    if kinds <= {int}:
        return
    words = list(labels) if kinds == {str} else [label for label in labels if isinstance(label, str)]
    refuse_unreadable(words)
    if lost := _LOST_VALUES.union(SHEET_ERRORS.values()).intersection(words):
        warn(f"the text {min(lost)!r} is mined as an item: if it stands for a missing value, leave it empty")
    # All labels are tested at once, since most data has nothing to find.
    joined = "|".join(["", *words, ""])
    suspects = ("nan", *SHEET_ERRORS.values()) if "=" in joined else ()
    for value in filter(lambda value: f"={value}|" in joined, suspects):
        word = next(word for word in words if f"={value}|" in f"{word}|")
        warn(f"{word!r} is mined as an item: if {value} stands for a missing value, leave it empty")
    is_plain = (
        joined.isascii() and joined.isprintable() and not any(mark in joined for mark in ("  ", "| ", " |", ".|"))
    )
    if is_plain and len(set(map(str.lower, words))) == len(words):
        return
    import unicodedata

    seen: dict[str, str] = {}
    for word in words:
        first = seen.setdefault(" ".join(unicodedata.normalize("NFKC", word).casefold().split()).rstrip("."), word)
        if first != word:
            warn(f"{first!a} and {word!a} look alike, but are different items")
            return
    if spaced := next((word for word in words if word != word.strip()), None):
        warn(f"the item {spaced!a} has a stray space, which is part of its label: only a file's cells are trimmed")
