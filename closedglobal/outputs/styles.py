"""How each text format spells labels, numbers and a line."""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from closedglobal.outputs.spelling import as_json, as_word, quoted


class Style(NamedTuple):
    """A pattern's line is: opening, its words, middle, its support, ending, a `column` for each number, closing."""

    word: Callable[[Hashable], str]
    opening: bytes
    separator: bytes
    middle: bytes
    ending: bytes
    column: str
    closing: bytes

    def columns(self, names: Iterable[str]) -> bytes:
        """The rest of a line, with a place for each number."""
        return "".join(self.column.format(name) for name in names).encode() + self.closing


def _csv_word(label: Hashable) -> str:
    word = as_word(label)
    # After a negative number, a spreadsheet would read the other items as a formula.
    return (quoted(word) if word.startswith("-") else word).replace('"', '""')


STYLES = {
    "lcm": Style(lambda label: as_word(label) + " ", b"", b"", b"(", b")", " %s", b"\n"),
    "csv": Style(_csv_word, b'"', b" ", b'",', b"", ",%s", b"\n"),
    "jsonl": Style(as_json, b'{"items": [', b", ", b'], "support": ', b"", ', "{}": %s', b"}\n"),
}


def header(format: str, names: list[str]) -> bytes:
    return f"{','.join(names)}\n".encode() if format == "csv" else b""


def filled(line: bytes, texts: list[list[bytes]], numbers: list[Any], format: str) -> bytes:
    """The line once for each row of these columns."""
    return b"".join(map(line.__mod__, zip(*texts, *(_spelled(column, format) for column in numbers), strict=True)))


def _spelled(numbers: Sequence[float], format: str) -> list[bytes]:
    """Measures repeat, and a float is slow to print, so each value is printed once. JSON has no infinity."""
    distinct, places = np.unique(numbers, return_inverse=True)
    words = [b"null" if format == "jsonl" and not math.isfinite(each) else b"%r" % each for each in distinct.tolist()]
    return np.array(words, object)[places].tolist()
