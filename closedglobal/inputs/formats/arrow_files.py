"""Parquet and Feather (Arrow's own files and streams), through PyArrow. Only the columns in use are read."""

import contextlib
import dataclasses
from collections.abc import Iterator, Sequence
from typing import Any

from closedglobal.base import limits, optional
from closedglobal.base.progress import Progress
from closedglobal.errors import ClosedGlobalError, FormatError
from closedglobal.inputs.item_labels import text_of
from closedglobal.inputs.tables.arrow_columns import Encoder
from closedglobal.inputs.tables.cell_text import grid_of_columns, is_index_of_ids
from closedglobal.inputs.tables.coded import Coded
from closedglobal.inputs.tables.grid import Grid, Row
from closedglobal.inputs.text import Content

_HEAD_ROWS, _BATCH_ROWS = 1000, 1 << 20
_HEAD_WEIGHT = 1 << 18
_CODES_PER_CELL = 10  # that cost as much as one Python object
_INDEX = "__index_level_"  # how pandas calls an index without a name


class ArrowFile:
    """`grid` has the first rows, and this object as its rest. A table with records in it is read whole."""

    def __init__(self, content: Content, format: str, progress: bool | None) -> None:
        self._arrow, self._data, self._format = optional.load("pyarrow", "arrow"), content.data, format
        self._progress = progress
        with self._reporting_damage():
            schema, batches = self._open(None, _HEAD_ROWS)
            self._schema, lists = schema, [field.name for field in schema if _is_list(field.type)]
            is_flat = len(set(schema.names)) == len(schema) and len(lists) == sum(
                each.num_fields > 0 for each in schema.types
            )
            first, n_rows = [], 0
            while (n_rows <= _HEAD_ROWS or not is_flat) and (batch := next(batches, None)):
                first.append(batch)
                n_rows += len(batch)
            head = self._arrow.Table.from_batches(first, schema).slice(0, _HEAD_ROWS if is_flat else n_rows)
            while is_flat and len(head) > 4 and sum(map(_weight, head.columns)) > _HEAD_WEIGHT:
                head = head.slice(0, len(head) // 2)
            self._fields, self._n_first = _fields_of(head), len(head)
            self.grid = self._as_grid(head, self._fields, 1).noting({"stored as": format.capitalize()})
        if len(head) < n_rows:
            list_columns = tuple(at for at, field in enumerate(self._fields) if schema.names[field] in lists)
            self.grid = dataclasses.replace(self.grid, rest=self, list_columns=list_columns)

    def columns(self, head: Grid, positions: Sequence[int]) -> list[Coded]:
        if head.lines != list(range(1, self._n_first + 1)):  # detection has dropped or added rows
            return head.whole().columns(positions)
        fields = [self._schema.field(self._fields[at]) for at in positions]
        encoders, n_rows = [Encoder() for _ in fields], 0
        with self._reporting_damage(), contextlib.closing(Progress(self._progress, task="reading", unit="rows")) as bar:
            for batch in self._open([field.name for field in fields], _BATCH_ROWS)[1]:
                for encoder, field in zip(encoders, fields, strict=True):
                    part = batch.select([field.name])
                    encoder.add(self._as_grid(part, [0], 1).column(0)[1:] if _is_list(field.type) else part.column(0))
                bar.show(n_rows := n_rows + len(batch))
            columns = [encoders.pop(0).finish() for _ in fields]
        for at, column in zip(positions, columns, strict=True):
            if column.codes.min() < 0 and not any(isinstance(value, str) for value in column.values[:1]):
                head.missing.setdefault(at, column.first_row(-1) + 1)
        return list(map(_as_text, columns))

    def rows(self) -> Grid:
        with self._reporting_damage():
            table = self._arrow.Table.from_batches(self._open(None, _BATCH_ROWS)[1], self._schema)
            return self._as_grid(table.slice(self._n_first), self._fields, self._n_first + 1).part(1)

    def last_row(self) -> Row:
        """The last row, if it could be one of totals, which needs a column of text."""
        if "string" not in "".join(map(str, self._schema.types)):
            return []
        with self._reporting_damage():
            last = [batch.slice(len(batch) - 1) for batch in self._open(None, _BATCH_ROWS, is_last_only=True)[1]]
            return self._as_grid(self._arrow.Table.from_batches(last, self._schema), self._fields, 1).rows[-1]

    def line(self, row: int) -> int:
        return self._n_first + row + 1

    def _as_grid(self, table: Any, fields: list[int], first_line: int) -> Grid:
        """These columns as text, under their names."""
        limits.check_unpacked(sum(map(_weight, table.columns)), len(self._data))
        names = ["index" if name.startswith(_INDEX) else name for name in table.schema.names]
        columns = [(names[at], _values(table.column(at))) for at in fields]
        return grid_of_columns(columns, range(first_line, first_line + len(table)), "row", len(self._data))

    def _open(self, names: list[str] | None, n_rows: int, *, is_last_only: bool = False) -> tuple[Any, Iterator[Any]]:
        """The schema, and batches that have at least these columns. Text stays dictionary-encoded."""
        data, ipc = self._data, optional.load("pyarrow.ipc", "arrow")
        source = self._arrow.BufferReader(data) if isinstance(data, bytes) else self._arrow.OSFile(data.path)
        if self._format == "parquet":
            parquet = optional.load("pyarrow.parquet", "arrow")
            meta = parquet.read_metadata(source)
            groups = [meta.row_group(at) for at in range(meta.num_row_groups)]
            chunks = [group.column(at) for group in groups for at in range(group.num_columns)]
            limits.check_bytes(sum(group.total_byte_size for group in groups))
            limits.check_table(meta.num_rows, 0)
            n_nested = sum(chunk.num_values for chunk in chunks if "." in chunk.path_in_schema)
            limits.check_unpacked(n_nested // _CODES_PER_CELL, len(data))
            texts = {chunk.path_in_schema for chunk in chunks if chunk.has_dictionary_page}
            texts -= {chunk.path_in_schema for chunk in chunks if "DELTA" in "".join(chunk.encodings)}
            file = parquet.ParquetFile(source, metadata=meta, read_dictionary=sorted(texts), pre_buffer=False)
            chosen = [at for at, group in enumerate(groups) if group.num_rows][-1 if is_last_only else 0 :]
            batches = (each for at in chosen for each in file.iter_batches(n_rows, [at], names))
            return file.schema_arrow, self._checked(batches)
        if data[:4] == b"FEA1":
            table = optional.load("pyarrow.feather", "arrow").read_table(source)  # this version is never compressed
            return table.schema, self._checked(iter(table.to_batches()))
        wanted = ipc.IpcReadOptions(included_fields=[self._schema.get_field_index(name) for name in names or ()])
        if data[:6] == b"ARROW1":
            file = ipc.open_file(source, options=wanted)
            return file.schema, self._checked(map(file.get_batch, range(file.num_record_batches)[-is_last_only:]))
        stream = ipc.open_stream(source, options=wanted)
        return stream.schema, self._checked(iter(stream))

    def _checked(self, batches: Iterator[Any]) -> Iterator[Any]:
        n_rows = 0
        for batch in filter(len, batches):
            n_rows += len(batch)
            limits.check_bytes(batch.get_total_buffer_size())
            limits.check_table(n_rows, n_rows * batch.num_columns)
            limits.check_unpacked(n_rows * batch.num_columns // _CODES_PER_CELL, len(self._data))
            batch.validate(full=True)  # Arrow trusts the offsets of what it has read
            yield batch

    @contextlib.contextmanager
    def _reporting_damage(self) -> Iterator[None]:
        try:
            yield
        except (MemoryError, ClosedGlobalError):
            raise
        except (self._arrow.ArrowException, OSError, ValueError, OverflowError, LookupError) as cause:
            problem = f"the {self._format.capitalize()} file is damaged or unsupported"
            raise FormatError(f"{problem}: {' '.join(str(cause).split()):.200}") from cause


def _is_list(kind: Any) -> bool:
    """Whether each cell lists plain values."""
    return str(kind).startswith(("list<", "large_list<")) and not kind.value_type.num_fields


def _fields_of(head: Any) -> list[int]:
    """The columns to offer. pandas stores an index as the last ones: it leads, unless it only numbers the rows."""
    names, stored = head.schema.names, (head.schema.pandas_metadata or {}).get("index_columns", [])
    others = [name for name in names if not name.startswith(_INDEX)]
    fields = sorted(range(len(names)), key=lambda at: names[at] not in stored)
    return [
        at for at in fields if names[at] in others or is_index_of_ids(head.column(at)[:_HEAD_ROWS].to_pylist(), others)
    ]


def _weight(array: Any) -> int:
    """About how many cells the array takes as Python objects. Sixteen bytes of text count as one."""
    if hasattr(array, "chunks"):
        return sum(map(_weight, array.chunks))
    if hasattr(array, "dictionary"):
        with contextlib.suppress(NotImplementedError):
            lengths = optional.load("pyarrow.compute", "arrow").binary_length(array.dictionary)
            return len(array) + (lengths.take(array.indices).sum().as_py() or 0) // 16
    if _is_list(array.type):
        return len(array) + _weight(array.flatten())
    if array.type.num_fields:
        return len(array) + sum(map(_weight, [array.values] if hasattr(array, "values") else array.flatten()))
    return len(array) + array.nbytes // 16


def _values(column: Any) -> list[Any]:
    """A float32 becomes the text that it prints as, and not 0.10000000149011612."""
    if str(column.type) == "float":
        return [value and float(value) for value in column.cast("string").to_pylist()]
    if _is_list(column.type) and str(column.type.value_type) == "float":
        arrow = optional.load("pyarrow", "arrow")
        column = column.cast(arrow.large_list(arrow.string()))
    return column.to_pylist()


def _as_text(column: Coded) -> Coded:
    """Label the cells as CSV would. Numbers stay an array until their text is needed."""
    if not isinstance(column.values, list):
        return dataclasses.replace(column, is_text=True)
    texts = list(map(text_of, column.values))
    column = column if texts == column.values else column.mapped(texts)
    return dataclasses.replace(column, is_text=True, is_category=False)
