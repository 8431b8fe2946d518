"""The output formats: LCM's lines, CSV, JSON Lines and Parquet."""

import os
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from closedglobal.common.thresholds import one_of
from closedglobal.errors import InputError
from closedglobal.outputs.atomic import COMPRESSORS, Target, writer_to
from closedglobal.outputs.labels import as_json, as_word, quoted
from closedglobal.outputs.printing import Printer
from closedglobal.search.batch import Batch


@dataclass(frozen=True)
class _Format:
    word: Callable[[Hashable], str]
    opening: bytes
    separator: bytes
    middle: bytes
    closing: bytes
    scored_closing: bytes
    header: bytes = b""
    scored_header: bytes = b""


def _csv_word(label: Hashable) -> str:
    word = as_word(label)
    # After a negative number, a spreadsheet would read the other items as a formula.
    return (quoted(word) if word.startswith("-") else word).replace('"', '""')


_FORMATS = {
    "lcm": _Format(lambda label: as_word(label) + " ", b"", b"", b"(", b")\n", b") %r\n"),
    "csv": _Format(_csv_word, b'"', b" ", b'",', b"\n", b",%r\n", b"items,support\n", b"items,support,score\n"),
    "jsonl": _Format(as_json, b'{"items": [', b", ", b'], "support": ', b"}\n", b', "score": %r}\n'),
}
FORMATS = (*_FORMATS, "parquet")
_SUFFIXES = {".csv": "csv", ".jsonl": "jsonl", ".ndjson": "jsonl", ".parquet": "parquet", ".pq": "parquet"}
_NOT_WRITTEN = {".json", ".tsv", ".xls", ".xlsx", ".feather", ".html", ".xml", ".zip"}


def write(
    batches: Iterable[Batch],
    labels: Sequence[Hashable],
    target: Target,
    format: str | None,
    scores: Sequence[float] | None,
) -> int:
    format = format_of(target, format)
    if format == "parquet":
        from closedglobal.outputs.parquet import write_patterns

        return write_patterns(batches, labels, target, scores)
    style = _FORMATS[format]
    words = [style.word(label).encode() for label in labels]
    printer = Printer(words, style.opening, style.separator, style.middle, style.closing if scores is None else b"\n")
    count = 0
    with writer_to(target) as put:
        put(style.header if scores is None else style.scored_header)
        for batch in batches:
            lines = printer.lines(batch)
            if scores is not None:
                scored = zip(lines.splitlines(), scores[count : count + batch.count], strict=True)
                lines = b"".join(line + style.scored_closing % score for line, score in scored)
            put(lines)
            count += batch.count
    return count


def format_of(target: Target, format: str | None) -> str:
    """The one that is given, else the one that a path's suffix implies."""
    if format is not None:
        return one_of(format, "format", FORMATS)
    path = Path(target if isinstance(target, str | os.PathLike) else "")
    suffix = (Path(path.stem) if path.suffix.lower() in COMPRESSORS else path).suffix.lower()
    if suffix in _NOT_WRITTEN:
        raise InputError(
            f"{suffix} files are not written: use .csv, .jsonl, .parquet or .txt, or give format= (--output-format)"
        )
    return _SUFFIXES.get(suffix, "lcm")
