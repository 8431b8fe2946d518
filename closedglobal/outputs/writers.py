"""Patterns as LCM's lines, CSV, JSON Lines or Parquet."""

import os
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from closedglobal.base.thresholds import one_of
from closedglobal.errors import InputError
from closedglobal.outputs.atomic import COMPRESSORS, Target, writer_to
from closedglobal.outputs.printing import Printer
from closedglobal.outputs.styles import STYLES, filled, header
from closedglobal.search.batch import Batch

Columns = Mapping[str, Sequence[float]]

FORMATS = (*STYLES, "parquet")
_SUFFIXES = {".csv": "csv", ".jsonl": "jsonl", ".ndjson": "jsonl", ".parquet": "parquet", ".pq": "parquet"}
_NOT_WRITTEN = {".json", ".tsv", ".xls", ".xlsx", ".feather", ".html", ".xml", ".zip"}


def write(
    batches: Iterable[Batch], labels: Sequence[Hashable], target: Target, format: str | None, columns: Columns | None
) -> int:
    """Patterns, each with its support and with its value in any further columns."""
    format, columns = format_of(target, format), columns or {}
    parts = _with_columns(batches, columns)
    if format == "parquet":
        from closedglobal.outputs import parquet_writer

        numbers = {"support": int} | dict.fromkeys(columns, float)
        supported = ((batch, [batch.supports, *values]) for batch, values in parts)
        return parquet_writer.write_itemsets(["items"], numbers, supported, labels, target, "patterns")
    style = STYLES[format]
    words = [style.word(label).encode() for label in labels]
    closing = style.ending + (b"\n" if columns else style.closing)
    printer = Printer(words, style.opening, style.separator, style.middle, closing)
    count = 0
    with writer_to(target) as put:
        put(header(format, ["items", "support", *columns]))
        for batch, values in parts:
            lines = printer.lines(batch)
            put(filled(b"%s" + style.columns(columns), [lines.splitlines()], values, format) if columns else lines)
            count += batch.count
    return count


def _with_columns(batches: Iterable[Batch], columns: Columns) -> Iterator[tuple[Batch, list[Any]]]:
    start = 0
    for batch in batches:
        yield batch, [values[start : start + batch.count] for values in columns.values()]
        start += batch.count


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
