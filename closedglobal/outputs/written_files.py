"""Parses a file of results that we wrote, in any format, into itemsets and columns of numbers."""

import contextlib
import csv
import io
import json
import math
import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import chain
from typing import Any

from closedglobal.base.optional import load
from closedglobal.errors import FormatError
from closedglobal.inputs.detection.vocabulary import TOTAL
from closedglobal.inputs.text import Source, decode, read_content
from closedglobal.outputs.parquet_writer import VERSION
from closedglobal.outputs.writers import PATTERNS, RULES, FileSchema

Labels = tuple[Hashable, ...]
# Where a result stands in its file, and its fields by name.
_Record = tuple[int, dict[str, Any]]

_WORD = re.compile(r'"(?:[^"\\]|\\.)*"|\S+')
_PLAIN_LINE = re.compile(r"(.*)\(([^()\s]*)\)((?:\s+[-+.\w]+)*)")
_NUMBER = re.compile(r"(?i)[-+]?([.,]?\d[-+\d.,e]*|inf|nan)")
_HEADER_LINES = 10
_RULE_NUMBERS = ("support", "confidence", "lift", "antecedent_support", "consequent_support")
_NAMED_VALUES = {"True": True, "False": False, "inf": math.inf, "-inf": -math.inf}


@dataclass
class WrittenResults:
    """The content of a file. `itemsets` has those of each result in turn, and `numbers` a list for each column."""

    itemsets: list[Labels] = field(default_factory=list)
    numbers: dict[str, list[float]] = field(default_factory=dict)
    places: list[int] = field(default_factory=list)  # each result's line, or its row in Parquet
    unit: str = "line"
    about: dict[str, Any] = field(default_factory=dict)  # Parquet's metadata

    def place(self, result: int) -> str:
        return f"{self.unit} {self.places[result]}"


def read_written(source: Source, schema: FileSchema, encoding: str | None) -> WrittenResults:
    """Read results of this kind. The format is told from the content."""
    content = read_content(source)
    if content.data[:4] == b"PAR1" and b"\0" in content.data[:4096]:
        return _from_parquet(content.data[:], schema)
    lines = decode(content, encoding).content.split("\n")
    first = next(filter(str.strip, lines), "").lstrip()
    if first.startswith("{"):
        return _collect(_json_records(lines), schema, _from_json)
    for skipped, line in enumerate(lines[:_HEADER_LINES]):
        for delimiter in ",;\t|":
            names = [name.strip(' "').lower() for name in line.split(delimiter)]
            if "support" in names and any(each.itemsets[0] in names for each in (PATTERNS, RULES)):
                _check_fields(names, schema)
                records = _without_total(list(_csv_records(lines, skipped, delimiter, names)), schema)
                names = [name for name in names if name in _RULE_NUMBERS or not _has_only_notes(records, name)]
                return _collect(records, schema, cache(_from_words), names)
    return _collect(_plain_records(lines, schema), schema, cache(_from_words))


def _collect(
    records: Iterable[_Record],
    schema: FileSchema,
    labels_of: Callable[[Any], Labels],
    names: Sequence[str] = (),
    unit: str = "line",
) -> WrittenResults:
    """Gather the records. Without the `names` of the columns, the first record tells them."""
    written = WrittenResults(numbers=_number_columns(names, schema), unit=unit)
    for place, record in records:
        if not written.places and not names:
            _check_fields(list(record), schema)
            written.numbers = _number_columns(record, schema)
        written.places.append(place)
        try:
            for name in schema.itemsets:
                written.itemsets.append(labels_of(record[name]))
            for name, column in written.numbers.items():
                column.append(_number(record[name], math.inf if record["support"] else math.nan))
        except KeyError:
            raise FormatError(f"{unit} {place} has no {name}") from None
        except (ValueError, TypeError, OverflowError, RecursionError):
            wanted = "a list of items" if name in schema.itemsets else "a number"
            raise FormatError(f"{unit} {place} has {record[name]!r:.60} as its {name}, which is not {wanted}") from None
    return written


def _number_columns(names: Iterable[str], schema: FileSchema) -> dict[str, list[float]]:
    """An empty list for each column to read. A rule's other measures follow from its counts."""
    if schema is RULES:
        return {name: [] for name in names if name in _RULE_NUMBERS}
    return {name: [] for name in names if name.isidentifier() and name not in schema.itemsets}


def _check_fields(names: Sequence[str], schema: FileSchema) -> None:
    for other in (PATTERNS, RULES):
        if schema.itemsets[0] not in names and other.itemsets[0] in names:
            raise FormatError(f"it holds {other.name}, not {schema.name}")
    for name in (*schema.itemsets, "support"):
        if name not in names:
            raise FormatError(f"it has no column {name!r}, so it holds no {schema.name} that closedglobal wrote")


def _json_records(lines: list[str]) -> Iterator[_Record]:
    for place, line in enumerate(lines, 1):
        if line.strip():
            try:
                yield place, {**json.loads(line)}
            except (ValueError, TypeError, RecursionError):
                raise FormatError(f"line {place} is not a JSON object") from None


def _csv_records(lines: list[str], header: int, delimiter: str, names: list[str]) -> Iterator[_Record]:
    """No cell that we write has a line break, so each line is a row."""
    for place, line in enumerate(lines[header + 1 :], header + 2):
        if line.count('"') % 2:
            raise FormatError(f"line {place} has a quote that is not closed")
        cells = _cells(line, delimiter)
        if any(map(str.strip, cells[len(names) :])):
            raise FormatError(f"line {place} has more cells than the header")
        if any(map(str.strip, cells)):
            yield place, dict(zip(names, cells, strict=False))


def _without_total(records: list[_Record], schema: FileSchema) -> list[_Record]:
    """Drop a last row that a spreadsheet has added: it is named like a total, and sums the supports above it."""
    *above, last = [record for _, record in records] or [{}]
    name = last.get(schema.itemsets[0], "").strip()
    if not above or not TOTAL.fullmatch(name) or any(name in row.get(schema.itemsets[0], "").split() for row in above):
        return records
    with contextlib.suppress(KeyError, ValueError):
        if _number(last["support"], 0) == sum(_number(row["support"], 0) for row in above):
            return records[:-1]
    return records


def _has_only_notes(records: list[_Record], name: str) -> bool:
    """Whether a column has text and no number, as one of remarks that a reader has added."""
    cells = (cell for _, record in records if (cell := record.get(name, "").strip()))
    first = next(cells, None)
    return first is not None and not any(map(_NUMBER.fullmatch, chain([first], cells)))


def _cells(line: str, delimiter: str) -> list[str]:
    if len(line) > csv.field_size_limit():  # the limit is the whole process's, so it is not ours to raise
        quoted_or_bare = re.findall(rf'(?:^|[{delimiter}])(?:"((?:[^"]+|"")*+)"|([^{delimiter}]*))', line)
        return [quoted.replace('""', '"') or bare for quoted, bare in quoted_or_bare]
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])


def _plain_records(lines: list[str], schema: FileSchema) -> Iterator[_Record]:
    """Lines such as `a b (3)` or `a => b (3) 1.0 1.25`. They do not name the numbers after the support."""
    example = "a => b (3) 0.75 1.2" if schema is RULES else "a b (3)"
    for place, line in enumerate(map(str.strip, lines), 1):
        if not line:
            continue
        if not (found := _PLAIN_LINE.fullmatch(line)):
            raise FormatError(f"line {place} is not like {example!r}: expected {schema.name} that closedglobal wrote")
        words, values = _WORD.findall(found[1]), found[3].split()
        if "=>" in words:
            arrow = words.index("=>")
            itemsets = {"antecedent": " ".join(words[:arrow]), "consequent": " ".join(words[arrow + 1 :])}
            names = ["confidence", "lift"]
        else:
            itemsets = {"items": found[1]}
            names = ["score"] if len(values) == 1 else [f"measure_{number + 1}" for number in range(len(values))]
        _check_fields([*itemsets, "support"], schema)
        yield place, {**itemsets, "support": found[2], **dict(zip(names, values, strict=False))}


def _from_parquet(data: bytes, schema: FileSchema) -> WrittenResults:
    arrow, parquet = load("pyarrow", "arrow"), load("pyarrow.parquet", "arrow")
    try:
        table = parquet.ParquetFile(io.BytesIO(data)).read()
        about = {**json.loads((table.schema.metadata or {}).get(b"closedglobal", b"{}"))}
    except (arrow.ArrowException, OSError, ValueError, TypeError) as cause:
        raise FormatError(f"this Parquet file is damaged: {' '.join(str(cause).split())}") from None
    if about.get("version", VERSION) != VERSION:
        raise FormatError(f"it was written in version {about['version']!r}: upgrade closedglobal to read it")
    _check_fields(table.column_names, schema)
    loads = cache(json.loads) if about.get("labels") == "json" else lambda label: label
    records = enumerate((row for batch in table.to_batches(1 << 12) for row in batch.to_pylist()), 1)
    written = _collect(records, schema, lambda labels: _from_json(labels, loads), table.column_names, "row")
    written.about = about
    return written


def _from_json(labels: object, loads: Callable[[Any], Any] = lambda label: label) -> Labels:
    """The labels in a JSON array, in which an array stands for a tuple."""
    if not isinstance(labels, list):
        raise TypeError(labels)
    found = tuple(_from_json(label) if isinstance(label, list) else label for label in map(loads, labels))
    hash(found)
    return found


def _from_words(text: str) -> Labels:
    """The inverse of `as_word` and `as_csv_word`, for words that are separated by spaces."""
    return tuple(map(_from_word, _WORD.findall(text)))


def _from_word(word: str) -> Hashable:
    if word.startswith('"'):
        text: str = json.loads(word)
        return _from_word(text) if word.startswith('"\\u002d') else text
    if word == "=>" or '"' in word or "," in word:
        raise ValueError(word)
    if word[0] in "-0123456789":
        for number_type in (int, float):
            try:
                if repr(number := number_type(word)) == word:
                    return number
            except ValueError:
                continue
    return _NAMED_VALUES.get(word, word)


def _number(value: Any, null: float) -> float:
    """A spreadsheet may have written a decimal comma, or left a NaN empty.

    JSON has null for both NaN and infinity. Only a result that never occurs has a NaN, so the caller can tell which.
    """
    if isinstance(value, str):
        return float(value.replace(",", ".").strip() or "nan")
    return null if value is None else float(value)
