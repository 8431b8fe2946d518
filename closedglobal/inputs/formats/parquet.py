"""Parquet and Feather (Arrow's own files and streams), through PyArrow."""

from collections.abc import Iterator
from typing import Any

from closedglobal.base import limits, optional
from closedglobal.errors import FormatError
from closedglobal.inputs.tables.grid import Grid
from closedglobal.inputs.tables.values import NamedColumn, grid_of_columns


def read_grid(data: bytes, format: str) -> Grid:
    pyarrow = optional.load("pyarrow", "arrow")
    name = format.capitalize()
    try:
        source = pyarrow.BufferReader(data)
        schema, batches = _parquet(source) if format == "parquet" else _feather(source, data)
        table = pyarrow.Table.from_batches(_within_limits(batches), schema)
        table.validate(full=True)  # Arrow trusts the offsets of what it has read
        columns = _columns(table)
    except MemoryError:
        raise
    except (pyarrow.ArrowException, OSError, ValueError, OverflowError, LookupError) as cause:
        raise FormatError(f"the {name} file is damaged or unsupported: {' '.join(str(cause).split()):.200}") from cause
    return grid_of_columns(columns, len(table), range(1, len(table) + 1), "row").noting({"stored as": name})


def _parquet(source: Any) -> tuple[Any, Iterator[Any]]:
    file = optional.load("pyarrow.parquet", "arrow").ParquetFile(source)
    groups = [file.metadata.row_group(at) for at in range(file.metadata.num_row_groups)]
    limits.check_bytes(sum(group.total_byte_size for group in groups))
    limits.check_table(file.metadata.num_rows, file.metadata.num_rows * file.metadata.num_columns)
    return file.schema_arrow, file.iter_batches(batch_size=8192, use_threads=False)


def _feather(source: Any, data: bytes) -> tuple[Any, Iterator[Any]]:
    ipc = optional.load("pyarrow.ipc", "arrow")
    if data.startswith(b"FEA1"):
        table = optional.load("pyarrow.feather", "arrow").read_table(source)  # this first version is never compressed
        return table.schema, iter(table.to_batches())
    if data.startswith(b"ARROW1"):
        file = ipc.open_file(source)
        return file.schema, map(file.get_batch, range(file.num_record_batches))
    stream = ipc.open_stream(source)
    return stream.schema, iter(stream)


def _within_limits(batches: Iterator[Any]) -> Iterator[Any]:
    n_rows = n_bytes = 0
    for batch in batches:
        n_rows, n_bytes = n_rows + batch.num_rows, n_bytes + batch.get_total_buffer_size()
        limits.check_bytes(n_bytes)
        limits.check_table(n_rows, n_rows * batch.num_columns)
        yield batch


def _columns(table: Any) -> list[NamedColumn]:
    """pandas stores a frame's index as the last columns. One without a name is left out, and the others lead."""
    stored = (table.schema.pandas_metadata or {}).get("index_columns", [])
    columns = [(name, column) for name, column in zip(table.schema.names, table.columns, strict=True)]
    columns.sort(key=lambda column: column[0] not in stored)
    return [(name, column.to_pylist()) for name, column in columns if not name.startswith("__index_level_")]
