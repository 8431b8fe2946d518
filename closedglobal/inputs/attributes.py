"""A frame or a file as typed columns, for queries that make their own conditions on them."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from closedglobal.base.limits import check_table
from closedglobal.errors import FormatError
from closedglobal.inputs import files
from closedglobal.inputs.detection.layout import Layout
from closedglobal.inputs.objects import frames
from closedglobal.inputs.read_options import ReadOptions, is_source
from closedglobal.inputs.tables.coded import Coded
from closedglobal.inputs.tables.recipes import attributes
from closedglobal.inputs.tables.used_rows import UsedRows


class Attributes(NamedTuple):
    columns: dict[Hashable, Coded]
    n_rows: int
    make_ids: Callable[[], Sequence[Hashable]] | None


def attributes_of(data: Any, options: ReadOptions | None = None) -> Attributes:
    """All columns but the ids, the counts and the ignored ones. Filters and counts are applied; bins are not."""
    options = options or ReadOptions()
    if not is_source(data):
        return _of_layout(frames.layout_of(data, "categorical", options))
    with files.opened(data, options, lambda given, _: replace(given, format=given.format or "categorical")) as found:
        if not isinstance(found, Layout) or found.name != "categorical":
            raise FormatError("expected a table with a column for each attribute, but this holds transactions")
        return _of_layout(found)


def _of_layout(layout: Layout) -> Attributes:
    layout = replace(layout, class_at=None)
    rows = UsedRows(layout)
    columns, make_ids = attributes(layout, rows), rows.lazy_ids()
    if (counts := rows.counts()) is None:
        return Attributes(columns, rows.n_rows, make_ids)
    check_table(int(counts.sum()), int(counts.sum()) * len(columns))
    repeats = np.repeat(np.arange(rows.n_rows), counts.astype(np.int64))
    columns = {name: column.take(repeats) for name, column in columns.items()}
    return Attributes(columns, len(repeats), rows.lazy_ids(repeats))
