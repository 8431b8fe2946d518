"""Writes results as a Parquet file, a batch at a time. Needs the extra `arrow`."""

import io
import json
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from closedglobal.base.optional import load
from closedglobal.errors import InputError
from closedglobal.outputs.atomic import Target, Write, is_text, writer_to
from closedglobal.outputs.spelling import as_json
from closedglobal.search.batch import Batch

VERSION = 1


def write_parquet(
    batches: Iterable[Batch],
    labels: Sequence[Hashable],
    target: Target,
    itemsets: Sequence[str],
    columns: Sequence[str],
    about: dict[str, object],
) -> int:
    """Write a row for each result: a list for each of `itemsets`, its support and its `columns`. Returns the count."""
    if is_text(target):
        raise InputError("Parquet is not text: give a path, or a file opened with 'wb'")
    arrow, parquet = load("pyarrow", "arrow"), load("pyarrow.parquet", "arrow")
    words, spelling = _label_array(arrow, labels)
    types = dict.fromkeys(itemsets, arrow.list_(words.type))
    types |= {name: arrow.int64() if name.endswith("support") else arrow.float64() for name in ("support", *columns)}
    about = {**about, "labels": spelling, "version": VERSION}
    schema = arrow.schema(types, metadata={"closedglobal": json.dumps(about)})
    count = 0
    # Floats seldom repeat enough to pay for the time that a dictionary takes.
    repeating = [f"{name}.list.element" for name in itemsets] + [name for name in types if name.endswith("support")]
    with writer_to(target) as put, parquet.ParquetWriter(_Sink(put), schema, use_dictionary=repeating) as file:
        for batch in batches:
            lists = arrow.ListArray.from_arrays(batch.offsets, words.take(batch.cells))
            arrays = [*(lists[place :: batch.width] for place in range(batch.width)), batch.supports]
            file.write_table(arrow.table(arrays + [batch.columns[name] for name in columns], schema=schema))
            count += batch.count
    return count


def _label_array(arrow: Any, labels: Sequence[Hashable]) -> tuple[Any, str]:
    """The labels, and how they are spelled. A column has one type, so a mix is JSON, in which 1 and "1" differ."""
    if all(type(label) is str and not _has_surrogate(label) for label in labels):
        return arrow.array(labels, arrow.string()), "plain"
    if all(type(label) is int and -(2**63) <= label < 2**63 for label in labels):
        return arrow.array(labels, arrow.int64()), "plain"
    return arrow.array([as_json(label) for label in labels], arrow.string()), "json"


def _has_surrogate(text: str) -> bool:
    return not text.isascii() and any("\ud800" <= character <= "\udfff" for character in text)


class _Sink(io.RawIOBase):
    """A file object for PyArrow, over a function that writes."""

    def __init__(self, put: Write) -> None:
        self._put = put

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self._put(bytes(data))
        return len(data)
