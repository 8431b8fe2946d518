"""Parquet and Feather (Arrow's own files and streams), through PyArrow. Only the columns in use are read."""

import contextlib
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from closedglobal.base import limits, optional
from closedglobal.base.progress import Progress
from closedglobal.errors import ClosedGlobalError, FormatError
from closedglobal.inputs.doubts import NESTED
from closedglobal.inputs.tables.arrow_columns import Encoder
from closedglobal.inputs.tables.cells import LIST_MARK
from closedglobal.inputs.tables.coded import Coded
from closedglobal.inputs.tables.grid import Row, sample_size
from closedglobal.inputs.tables.typed_tables import TypedRest, as_text, is_index_of_ids, lists_of, rows_of
from closedglobal.inputs.text import Content

_HEAD_ROWS, _BATCH_ROWS = sample_size(1), 1 << 20
_CODES_PER_CELL, _LETTERS_PER_CELL = 10, 16  # that cost as much as one Python object
_INDEX = "__index_level_"  # how pandas calls an index without a name


class _Leaf(NamedTuple):
    """A column of plain values, or of lists of them. A column of records has one for each field."""

    name: str
    values: Any  # None if they are nested too deeply
    lists: Any = None  # the array of lists that holds the values


class ArrowFile(TypedRest):
    """A table that stays in its file until columns are asked for. `grid` has its first rows."""

    def __init__(self, content: Content, format: str, progress: bool | None) -> None:
        super().__init__(len(content.data), range(1, limits.MAX_TRANSACTIONS + 1))
        self._arrow, self._data, self._format = optional.load("pyarrow", "arrow"), content.data, format
        self._progress = progress
        with self._reporting_damage():
            self._schema, batches = self._open(None, _HEAD_ROWS)
            n_first, first = sample_size(len(self._schema)), list[Any]()
            while sum(map(len, first)) <= n_first and (batch := next(batches, None)):
                first.append(batch.slice(0, n_first + 1))
            head = self._arrow.Table.from_batches(first, self._schema)
            leaves = {
                (field, at): leaf
                for field in _fields_of(head)
                for at, leaf in enumerate(_leaves(head.field(field).name, self._arrow.nulls(0, head.field(field).type)))
            }
            self._places = list(leaves)  # each column's field, and its place among that field's leaves
            rows = self._rows(head.slice(0, n_first).to_batches(), self.missing)
        if not leaves and len(head) > n_first:
            raise FormatError("the table has no column")
        names = ["index" if leaf.name.startswith(_INDEX) else leaf.name for leaf in leaves.values()]
        list_columns = [at for at, leaf in enumerate(leaves.values()) if leaf.lists is not None]
        self.grid = self.grid_of(names, rows, list_columns, has_more=len(head) > n_first)
        self.grid.notes["stored as"] = format.capitalize()

    def load(self, positions: Sequence[int]) -> list[Coded]:
        names = list(dict.fromkeys(self._schema.field(self._places[at][0]).name for at in positions))
        are_distinct = len(set(self._schema.names)) == len(self._schema)
        with self._reporting_damage(), contextlib.closing(Progress(self._progress, task="reading", unit="rows")) as bar:
            _, batches = self._open(names if are_distinct else None, _BATCH_ROWS)
            return self._encoded(batches, positions, self.missing, bar)

    def last_row(self) -> Row:
        """The last row, if it could be one of totals, which needs a column of text."""
        if "string" not in "".join(map(str, self._schema.types)):
            return []
        with self._reporting_damage():
            last = [batch.slice(len(batch) - 1) for batch in self._open(None, _BATCH_ROWS, is_last_only=True)[1]]
            return self._rows(last[-1:], {})[0] if last else []

    def _rows(self, batches: list[Any], missing: dict[int, int]) -> list[Row]:
        return rows_of(self._encoded(batches, range(len(self._places)), missing), sum(map(len, batches)))

    def _encoded(
        self, batches: Iterable[Any], positions: Sequence[int], missing: dict[int, int], bar: Progress | None = None
    ) -> list[Coded]:
        """These columns of the batches, as text. `missing` gets the first row of each that holds a null."""
        encoders, places, n_rows = [Encoder() for _ in positions], [self._places[at] for at in positions], 0
        names = {field: self._schema.field(field).name for field, _ in places}
        self._n_unpacked = 0  # the cells of lists, in all batches
        for batch in batches:
            is_whole = batch.schema.names == self._schema.names
            leaves = {at: list(_leaves(name, batch.column(at if is_whole else name))) for at, name in names.items()}
            for encoder, leaf in zip(encoders, (leaves[field][at] for field, at in places), strict=True):
                encoder.add([NESTED] * len(batch) if leaf.values is None else self._cells(leaf))
            if bar:
                bar.show(n_rows := n_rows + len(batch))
        columns = [encoders.pop(0).finish() for _ in positions]
        for at, column in zip(positions, columns, strict=True):
            if column.codes.min(initial=0) < 0:
                missing.setdefault(at, column.first_row(-1) + 1)
        return list(map(as_text, columns))

    def _cells(self, leaf: _Leaf) -> Any:
        """The leaf's values or, if it has lists, each of those joined into one text."""
        if leaf.lists is None:
            return leaf.values
        self._count_unpacked(len(leaf.values))
        cells = as_text(Encoder([leaf.values]).finish())
        if isinstance(cells.values, list):  # joining copies each text, however often a dictionary repeats it
            self._count_unpacked(sum(map(len, cells.tolist(missing=""))) // _LETTERS_PER_CELL)
        lengths = optional.load("pyarrow.compute", "arrow").list_value_length(leaf.lists).to_pylist()
        return list(map(LIST_MARK.join, lists_of(cells, [length or 0 for length in lengths])))

    def _count_unpacked(self, n_cells: int) -> None:
        self._n_unpacked += n_cells
        limits.check_unpacked(self._n_unpacked, self.file_size)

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
        except (self._arrow.ArrowException, OSError, ValueError, OverflowError, LookupError, TypeError) as cause:
            problem = f"the {self._format.capitalize()} file is damaged or unsupported"
            raise FormatError(f"{problem}: {' '.join(str(cause).split()):.200}") from cause


def _leaves(name: str, array: Any, lists: Any = None) -> Iterator[_Leaf]:
    kind, _, inside = str(array.type).partition("<")
    if kind == "extension" and array.storage.type.num_fields:
        yield from _leaves(name, array.storage, lists)
    elif kind == "struct":
        for field, values in zip(array.type, array.flatten(), strict=True):
            yield from _leaves(f"{name}.{field.name}", values, lists)
    elif "list" in kind and lists is None:
        yield from _leaves(name, array.flatten(), array)
    elif kind == "dictionary" and "<" in inside:  # of records, as pandas stores intervals
        for each in _leaves(name, array.dictionary, array):
            yield (
                each
                if each.values is None
                else _Leaf(each.name, type(array).from_arrays(array.indices, each.values), lists)
            )
    else:
        yield _Leaf(name, None) if re.search("list|struct<|map<", str(array.type)) else _Leaf(name, array, lists)


def _fields_of(head: Any) -> list[int]:
    """The columns to offer. pandas stores an index as the last ones: it leads, unless it only numbers the rows."""
    names, stored = head.schema.names, (head.schema.pandas_metadata or {}).get("index_columns", [])
    others = [name for name in names if not name.startswith(_INDEX)]
    fields = sorted(range(len(names)), key=lambda at: names[at] not in stored)
    return [
        at for at in fields if names[at] in others or is_index_of_ids(head.column(at)[:_HEAD_ROWS].to_pylist(), others)
    ]
