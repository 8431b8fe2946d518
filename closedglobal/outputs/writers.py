"""Writes patterns and rules as plain lines, CSV, JSON Lines or Parquet."""

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple

from closedglobal.base.thresholds import one_of
from closedglobal.errors import InputError
from closedglobal.outputs.atomic import COMPRESSORS, Target, writer_to
from closedglobal.outputs.printing import Printer
from closedglobal.outputs.spelling import as_csv_word, as_json, as_word
from closedglobal.search.batch import Batch


class FileSchema(NamedTuple):
    """What files call a kind of result, its itemsets, and its formats. The first format is the plain lines."""

    name: str
    itemsets: tuple[str, ...]
    formats: tuple[str, ...]


FORMATS = ("lcm", "csv", "jsonl", "parquet")
PATTERNS = FileSchema("patterns", ("items",), FORMATS)
RULES = FileSchema("rules", ("antecedent", "consequent"), ("text", *FORMATS[1:]))
RECOMMENDATIONS = FileSchema("recommendations", RULES.itemsets, RULES.formats[:-1])

_SUFFIXES = {".csv": "csv", ".jsonl": "jsonl", ".ndjson": "jsonl", ".parquet": "parquet", ".pq": "parquet"}
_NOT_WRITTEN = {".json", ".tsv", ".xls", ".xlsx", ".feather", ".html", ".xml", ".zip"}
_LINES_AT_ONCE = 1 << 13


def write(
    batches: Iterable[Batch],
    labels: Sequence[Hashable],
    target: Target,
    format: str | None,
    columns: Sequence[str] | None = None,
    schema: FileSchema = PATTERNS,
    metadata: Mapping[str, object] | None = None,
) -> int:
    """Write each result's itemsets, its support, and its values in these columns. Returns the number of results.

    Only Parquet has a place for `metadata`.
    """
    format, columns = format_of(target, format, schema), columns or ()
    if format == "parquet":
        from closedglobal.outputs.parquet_writer import write_parquet

        about = {"format": schema.name, **(metadata or {})}
        return write_parquet(batches, labels, target, schema.itemsets, columns, about)
    printer = _printer(format, labels, schema.itemsets, columns)
    count = 0
    with writer_to(target) as put:
        if format == "csv":
            put(f"{','.join([*schema.itemsets, 'support', *columns])}\n".encode())
        for batch in batches:
            numbers = [batch.supports, *(batch.columns[name] for name in columns)]
            for start in range(0, batch.count, _LINES_AT_ONCE):
                stop = start + _LINES_AT_ONCE
                offsets = batch.offsets[batch.width * start : batch.width * stop + 1]
                put(printer.lines(offsets, batch.cells, [column[start:stop] for column in numbers]))
            count += batch.count
    return count


def _printer(format: str, labels: Sequence[Hashable], itemsets: Sequence[str], columns: Sequence[str]) -> Printer:
    """Each format is the spelling of its labels, their separator, and a line in which @ stands for each field."""
    if format == "jsonl":
        fields = [f'"{name}": [@]' for name in itemsets] + [f'"{name}": @' for name in ("support", *columns)]
        words, separator, line = map(as_json, labels), ", ", f"{{{', '.join(fields)}}}"
    elif format == "csv":
        words, separator, line = map(as_csv_word, labels), " ", '"@",' * len(itemsets) + "@" + ",@" * len(columns)
    else:
        words, separator = map("{} ".format, map(as_word, labels)), ""
        line = "=> ".join("@" * len(itemsets)) + "(@)" + " @" * len(columns)
    frame = f"{line}\n".encode().split(b"@")
    return Printer([word.encode() for word in words], separator.encode(), frame, b"null" if format == "jsonl" else None)


def format_of(target: Target, format: str | None, schema: FileSchema = PATTERNS) -> str:
    """The format that is given, else the one that a path's suffix implies, else plain lines."""
    if format is not None:
        return one_of(format, "format", schema.formats)
    stem, suffix = os.path.splitext(os.fspath(target).lower() if isinstance(target, str | os.PathLike) else "")
    suffix = os.path.splitext(stem)[1] if suffix in COMPRESSORS else suffix
    if suffix in _NOT_WRITTEN:
        raise InputError(
            f"{suffix} files are not written: use .csv, .jsonl, .parquet or .txt, or give format= (--output-format)"
        )
    return _SUFFIXES.get(suffix, schema.formats[0])
