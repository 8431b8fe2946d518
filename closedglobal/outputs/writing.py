"""The output formats: LCM's lines, the like for rules, CSV, JSON Lines and Parquet."""

import math
import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from closedglobal.association_rule import MEASURES
from closedglobal.common.thresholds import one_of
from closedglobal.errors import InputError
from closedglobal.outputs import parquet
from closedglobal.outputs.atomic import COMPRESSORS, Target, writer_to
from closedglobal.outputs.labels import as_json, as_word, quoted
from closedglobal.outputs.printing import Printer
from closedglobal.search.batch import Batch
from closedglobal.search.rule_batch import RuleBatch

Columns = Mapping[str, Sequence[float]]

_RULE_NUMBERS = (
    {"support": int} | dict.fromkeys(MEASURES[1:], float) | {"antecedent_support": int, "consequent_support": int}
)


@dataclass(frozen=True)
class _Format:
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


_FORMATS = {
    "lcm": _Format(lambda label: as_word(label) + " ", b"", b"", b"(", b")", " %s", b"\n"),
    "csv": _Format(_csv_word, b'"', b" ", b'",', b"", ",%s", b"\n"),
    "jsonl": _Format(as_json, b'{"items": [', b", ", b'], "support": ', b"", ', "{}": %s', b"}\n"),
}
FORMATS = (*_FORMATS, "parquet")
RULE_FORMATS = ("text", *FORMATS[1:])
_SUFFIXES = {".csv": "csv", ".jsonl": "jsonl", ".ndjson": "jsonl", ".parquet": "parquet", ".pq": "parquet"}
_NOT_WRITTEN = {".json", ".tsv", ".xls", ".xlsx", ".feather", ".html", ".xml", ".zip"}


def write(
    batches: Iterable[Batch], labels: Sequence[Hashable], target: Target, format: str | None, columns: Columns | None
) -> int:
    """Patterns, each with its support and with its value in any further columns."""
    format, columns = format_of(target, format), columns or {}
    parts = _with_columns(batches, columns)
    if format == "parquet":
        numbers = {"support": int} | dict.fromkeys(columns, float)
        supported = ((batch, [batch.supports, *values]) for batch, values in parts)
        return parquet.write_itemsets(["items"], numbers, supported, labels, target, "patterns")
    style = _FORMATS[format]
    words = [style.word(label).encode() for label in labels]
    closing = style.ending + (b"\n" if columns else style.closing)
    printer = Printer(words, style.opening, style.separator, style.middle, closing)
    count = 0
    with writer_to(target) as put:
        put(_header(format, ["items", "support", *columns]))
        for batch, values in parts:
            lines = printer.lines(batch)
            put(_filled(b"%s" + style.columns(columns), [lines.splitlines()], values, format) if columns else lines)
            count += batch.count
    return count


def _with_columns(batches: Iterable[Batch], columns: Columns) -> Iterator[tuple[Batch, list[Any]]]:
    start = 0
    for batch in batches:
        yield batch, [values[start : start + batch.count] for values in columns.values()]
        start += batch.count


def write_rules(
    batches: Iterable[RuleBatch], labels: Sequence[Hashable], n_transactions: int, target: Target, format: str | None
) -> int:
    format = format_of(target, format, RULE_FORMATS)
    sides = ["antecedent", "consequent"]
    parts = ((batch.sides, list(batch.numbers(n_transactions).values())) for batch in batches)
    if format == "parquet":
        return parquet.write_itemsets(sides, _RULE_NUMBERS, parts, labels, target, "rules")
    style = _FORMATS["lcm" if format == "text" else format]
    line = {
        "text": b"%s=> %s(%s) %s %s\n",
        "csv": b'"%s","%s"' + style.columns(_RULE_NUMBERS),
        "jsonl": b'{"antecedent": [%s], "consequent": [%s]' + style.columns(_RULE_NUMBERS),
    }[format]
    # Each side's words come out on one line, and its support on the next.
    printer = Printer([style.word(label).encode() for label in labels], b"", style.separator, b"\n", b"\n")
    count = 0
    with writer_to(target) as put:
        put(_header(format, [*sides, *_RULE_NUMBERS]))
        for batch, values in parts:
            words = printer.lines(batch).splitlines()
            put(_filled(line, [words[::4], words[2::4]], values[: line.count(b"%s") - 2], format))
            count += batch.count // 2
    return count


def _header(format: str, names: list[str]) -> bytes:
    return f"{','.join(names)}\n".encode() if format == "csv" else b""


def _filled(line: bytes, texts: list[list[bytes]], numbers: list[Any], format: str) -> bytes:
    return b"".join(map(line.__mod__, zip(*texts, *(_spelled(column, format) for column in numbers), strict=True)))


def _spelled(numbers: Sequence[float], format: str) -> list[bytes]:
    """Measures repeat, and a float is slow to print, so each value is printed once. JSON has no infinity."""
    distinct, places = np.unique(numbers, return_inverse=True)
    words = [b"null" if format == "jsonl" and not math.isfinite(each) else b"%r" % each for each in distinct.tolist()]
    return np.array(words, object)[places].tolist()


def format_of(target: Target, format: str | None, formats: tuple[str, ...] = FORMATS) -> str:
    """The one that is given, else the one that a path's suffix implies, else the first."""
    if format is not None:
        return one_of(format, "format", formats)
    path = Path(target if isinstance(target, str | os.PathLike) else "")
    suffix = (Path(path.stem) if path.suffix.lower() in COMPRESSORS else path).suffix.lower()
    if suffix in _NOT_WRITTEN:
        raise InputError(
            f"{suffix} files are not written: use .csv, .jsonl, .parquet or .txt, or give format= (--output-format)"
        )
    return _SUFFIXES.get(suffix, formats[0])
