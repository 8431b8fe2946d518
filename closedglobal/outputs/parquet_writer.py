"""Parquet files, written a batch at a time. Needs the extra `arrow`."""

import io
import json
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import starmap
from typing import Any

from closedglobal.base.optional import load
from closedglobal.errors import InputError
from closedglobal.outputs.atomic import Target, Write, is_text, writer_to
from closedglobal.outputs.spelling import as_json
from closedglobal.search.batch import Batch

VERSION = 1


def write_itemsets(
    sides: Sequence[str],
    numbers: Mapping[str, type],
    parts: Iterable[tuple[Batch, Sequence[Any]]],
    labels: Sequence[Hashable],
    target: Target,
    what: str,
) -> int:
    """A row takes as many of a batch's itemsets in turn as it has sides, and one of each of the part's numbers."""
    arrow = load("pyarrow", "arrow")
    words, spelling = label_array(labels)
    columns = dict.fromkeys(sides, arrow.list_(words.type))
    columns |= {name: arrow.int64() if kind is int else arrow.float64() for name, kind in numbers.items()}

    def arrays(batch: Batch, values: Sequence[Any]) -> list[Any]:
        itemsets = arrow.ListArray.from_arrays(batch.offsets, words.take(batch.cells))
        return [*(itemsets[side :: len(sides)] for side in range(len(sides))), *values]

    return write_table(columns, starmap(arrays, parts), target, {"format": what, "labels": spelling})


def label_array(labels: Sequence[Hashable]) -> tuple[Any, str]:
    """A column has one type, so labels of several stand as JSON, in which 1 and "1" still differ."""
    arrow = load("pyarrow", "arrow")
    if all(type(label) is str and not _has_surrogate(label) for label in labels):
        return arrow.array(labels, arrow.string()), "plain"
    if all(type(label) is int and -(2**63) <= label < 2**63 for label in labels):
        return arrow.array(labels, arrow.int64()), "plain"
    return arrow.array([as_json(label) for label in labels], arrow.string()), "json"


def write_table(columns: dict[str, Any], parts: Iterable[list[Any]], target: Target, about: dict[str, str]) -> int:
    """`columns` has each one's Arrow type, and a part has some values for each. Returns the number of rows."""
    if is_text(target):
        raise InputError("Parquet is not text: give a path, or a file opened with 'wb'")
    arrow, parquet = load("pyarrow", "arrow"), load("pyarrow.parquet", "arrow")
    schema = arrow.schema(columns, metadata={"closedglobal": json.dumps(about | {"version": VERSION})})
    count = 0
    with writer_to(target) as put, parquet.ParquetWriter(_Sink(put), schema) as file:
        for part in parts:
            file.write_table(table := arrow.table(part, schema=schema))
            count += len(table)
    return count


def _has_surrogate(text: str) -> bool:
    return not text.isascii() and any("\ud800" <= character <= "\udfff" for character in text)


class _Sink(io.RawIOBase):
    def __init__(self, put: Write) -> None:
        self._put = put

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self._put(bytes(data))
        return len(data)
