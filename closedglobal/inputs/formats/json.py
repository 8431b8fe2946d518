"""JSON and JSON lines: lists of lists, records, or a mapping of columns or of baskets."""

import json
import re
from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

from closedglobal.base import limits
from closedglobal.errors import FormatError
from closedglobal.inputs.detection.readings import AmbiguousError, Reading
from closedglobal.inputs.detection.vocabulary import IDENTIFIER, MISSING_WORDS, is_column_name, is_mark
from closedglobal.inputs.formats.json_columns import JsonTable, NamedColumn, columns_of_records
from closedglobal.inputs.item_labels import check_distinct, text_of
from closedglobal.inputs.read_options import ReadOptions, listing
from closedglobal.inputs.tables.grid import Grid, trimmed
from closedglobal.inputs.tables.typed_tables import is_index_of_ids, lists_of, text_column
from closedglobal.inputs.text import Text

_SPACE = re.compile(r"\s*")


def read_grid(text: Text, options: ReadOptions) -> Grid:
    values, lines = _documents(text.content)
    tables = _Tables(options, len(text.content))
    is_document = len(values) == 1 and not (text.suffix in (".jsonl", ".ndjson") and _is_one_row(values[0]))
    grid = tables.of_document(values[0]) if is_document else tables.of_rows(values, lines, "line")
    return grid.noting({"stored as": "JSON"})


def _documents(content: str) -> tuple[list[Any], list[int]]:
    """The values that follow one another in the text, and the line of each."""
    decoder = json.JSONDecoder(
        object_pairs_hook=_object, parse_constant=lambda word: None if word == "NaN" else float(word)
    )
    may_split_pairs = "\\ud" in content or "\\uD" in content
    values, lines = [], []
    line, last, at = 1, 0, 0
    while (at := _SPACE.match(content, at).end()) < len(content):  # type: ignore[union-attr]
        line, last = line + content.count("\n", last, at), at
        try:
            value, at = decoder.raw_decode(content, at)
            if may_split_pairs and "\\ud" in content[last:at].lower():  # half of a surrogate pair is no text
                json.dumps(value, ensure_ascii=False).encode()
        except json.JSONDecodeError as cause:
            raise FormatError(f"line {cause.lineno}, column {cause.colno} is not valid JSON: {cause.msg}") from None
        except RecursionError:
            raise FormatError(f"line {line}: the JSON is nested too deeply") from None
        except ValueError as cause:
            raise FormatError(f"line {line}: {cause}") from None
        values.append(value)
        lines.append(line)
    return values, lines


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        check_distinct((key for key, _ in pairs), "key", FormatError)
    return found


def _is_one_row(value: Any) -> bool:
    return isinstance(value, dict) or not _holds_rows(value)


def _holds_rows(value: Any) -> bool:
    return isinstance(value, list) and (not value or any(isinstance(row, list | dict) for row in value))


class _Tables(NamedTuple):
    """Finds the table in each shape of JSON."""

    options: ReadOptions
    file_size: int

    def of_document(self, value: Any) -> Grid:
        if _holds_rows(value):
            return self.of_rows(value, range(1, len(value) + 1), "row")
        if isinstance(value, dict) and value:
            return self.of_mapping(value)
        if isinstance(value, list):
            raise FormatError("this is one flat list: each transaction must be a list or a record of its own")
        raise FormatError("expected a list of transactions, each a list or a record")

    def of_rows(self, rows: list[Any], lines: Sequence[int], unit: str) -> Grid:
        limits.check_table(len(rows), 0)
        kind = dict if rows and isinstance(rows[0], dict) else list
        for line, row in zip(lines, rows, strict=True):
            if not isinstance(row, kind):
                raise FormatError(
                    f"{unit} {line} is {json.dumps(row):.40}, not a {'record' if kind is dict else 'list'}"
                )
        if kind is dict:
            return JsonTable(columns_of_records(rows, self.file_size), lines, unit, self.file_size).grid
        if dict in set(map(type, chain.from_iterable(rows))):  # as in [[{"sku": 1}, {"sku": 2}], ...]
            return JsonTable([("items", rows)], lines, unit, self.file_size).grid
        if rows and all(len(row) == 2 and isinstance(row[1], list) and not isinstance(row[0], list) for row in rows):
            ids, baskets = zip(*rows, strict=True)
            return JsonTable([("id", ids), ("items", baskets)], lines, unit, self.file_size).grid
        cells = list(map(trimmed, lists_of(text_column(list(chain.from_iterable(rows))), list(map(len, rows)))))
        gaps = ((line, row) for line, row in zip(reversed(lines), reversed(rows), strict=True) if None in row)
        missing = {at: line for line, row in gaps for at, cell in enumerate(row) if cell is None}
        return Grid(cells, list(lines), unit=unit, has_list_rows=True, missing=missing, literal=MISSING_WORDS)

    def of_mapping(self, mapping: dict[str, Any]) -> Grid:
        names, values = list(mapping), list(mapping.values())
        if isinstance(mapping.get("columns"), list) and _holds_rows(mapping.get("data")):
            return self.of_split(mapping["columns"], mapping["data"], mapping.get("index"))
        are_lists = all(isinstance(value, list) for value in values)
        if are_lists and len(values) > 1 and len(set(map(len, values))) == 1 and _are_columns(mapping, self.options):
            return self.of_columns(list(mapping.items()))
        tables = [name for name, value in mapping.items() if value and _holds_rows(value)]
        if len(tables) == 1:  # the other keys only describe it
            return self.of_document(mapping[tables[0]]).noting({"key": repr(tables[0])})
        if are_lists:
            return self.of_columns([("id", names), ("items", values)])
        if all(isinstance(value, dict) for value in values):
            return self.of_nested_mappings(mapping)
        if not tables and any(isinstance(value, list) for value in values):
            return self.of_document([mapping])
        raise FormatError(f"expected one list of transactions, but this is a record with the keys {listing(names)}")

    def of_columns(self, columns: list[NamedColumn]) -> Grid:
        n_rows = len(columns[0][1]) if columns else 0
        return JsonTable(columns, range(1, n_rows + 1), "row", self.file_size).grid

    def of_split(self, names: list[Any], rows: list[Any], index: Any) -> Grid:
        """The table that pandas writes with orient="split"."""
        if not all(isinstance(row, list) and len(row) == len(names) for row in rows):
            raise FormatError('each row of "data" must have a value for each of the "columns"')
        columns = [(text_of(name), [row[at] for row in rows]) for at, name in enumerate(names)]
        if isinstance(index, list) and len(index) == len(rows):
            levels = zip(*index, strict=False) if all(isinstance(each, list) for each in index) else [index]
            columns[:0] = [
                ("index", list(each)) for each in levels if is_index_of_ids(each, [name for name, _ in columns])
            ]
        return self.of_columns([*columns])

    def of_nested_mappings(self, mapping: dict[str, dict[str, Any]]) -> Grid:
        """The table of {column: {row number: value}}, as pandas writes it, or of {id: record}."""
        inner = list(next(iter(mapping.values())))
        is_regular = all(list(value) == inner for value in mapping.values())
        if len(mapping) == 1 and not all(map(str.isdecimal, inner)):
            return self.of_document(next(iter(mapping.values())))
        tables = [
            name for name, value in mapping.items() if value and all(type(x) in (list, dict) for x in value.values())
        ]
        keys = [key for value in mapping.values() for key in value] if len(tables) == 1 else []
        if keys and len(set(keys)) == len(keys) and all(mapping.values()):  # no records, so the others describe it
            return self.of_document(mapping[tables[0]]).noting({"key": repr(tables[0])})
        inside, outside = _row_likeness(inner), _row_likeness(list(mapping))
        if is_regular and (inside > outside or inside == outside == 2):
            return self.of_columns([(name, list(value.values())) for name, value in mapping.items()])
        if is_regular and inside == outside:
            raise FormatError("either level of keys could name the columns: write a list with a record for each row")
        return self.of_columns([("", list(mapping)), *columns_of_records(list(mapping.values()), self.file_size)])


def _row_likeness(keys: list[str]) -> int:
    """2 for numbers, 1 for ids such as T1, and 0 for names."""
    return all(map(str.isdecimal, keys)) + all(map(IDENTIFIER.fullmatch, keys))


def are_keys_columns(options: ReadOptions) -> bool | None:
    """What the options say of a mapping of lists. Nothing else in them changes the grid."""
    return options.format != "baskets" if options.format is not None or options.table_options() else None


def _are_columns(mapping: dict[str, list[Any]], options: ReadOptions) -> bool:
    """Whether lists of one length are a table's columns, and not baskets that happen to have one size."""
    if (said := are_keys_columns(options)) is not None:
        return said or any(map(_holds_rows, mapping.values()))
    if all(map(IDENTIFIER.fullmatch, mapping)):
        return False
    cells = [cell for column in mapping.values() for cell in column[:200] if not isinstance(cell, list | dict)]
    are_repeating = (len(set(map(str, column))) < len(column) for column in mapping.values())
    if any(map(is_column_name, mapping)) or all(is_mark(text_of(cell)) for cell in cells) or any(are_repeating):
        return True
    readings = [
        Reading("a basket for each key", {"format": "baskets"}),
        Reading("a column for each key, with column=value items", {"format": "categorical"}),
    ]
    raise AmbiguousError(f"the keys {listing(list(mapping))} could name columns or transactions", readings)
