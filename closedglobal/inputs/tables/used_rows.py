"""The columns that a layout uses, with only the rows that count."""

import dataclasses
from collections.abc import Callable, Hashable, Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from closedglobal.errors import FormatError
from closedglobal.inputs import doubts
from closedglobal.inputs.detection.layout import Layout
from closedglobal.inputs.read_options import spelled
from closedglobal.inputs.tables.coded import Coded, Table, combined
from closedglobal.inputs.tables.grid import Grid, are_filled_down


class UsedRows:
    """Loads the columns, and drops a last row of totals, repeats of the header, rows that fail the filters and rows
    with a count of 0. `rows` lists the rows that are left, or is None if all are."""

    def __init__(self, layout: Layout) -> None:
        self._layout, body = layout, layout.body
        if isinstance(body, Grid):
            body.check_width(body.n_columns)
        self.columns = dict(zip(layout.needed, body.columns(layout.needed), strict=True))
        self.rows: NDArray[np.intp] | None = None
        self.n_rows = len(self.columns[layout.needed[0]].codes) if layout.needed else body.n_rows
        if isinstance(body, Grid):
            self._drop_margins(body)
        if groups := layout.options.conditions():
            from closedglobal.inputs.tables.row_filters import passing

            def meets(group: Sequence[tuple[Hashable, str, object]]) -> NDArray[np.bool_]:
                columns = [self.columns[layout.position(name)] for name, _, _ in group]
                return np.all([passing(*each, self.where) for each in zip(group, columns, strict=True)], axis=0)

            for name, _, _ in chain.from_iterable(groups):
                if layout.position(name) in body.list_columns:
                    raise FormatError(f"the column {name!r} holds lists, but a filter compares one value in each row")
            self._keep(np.any([meets(group) for group in groups], axis=0))
            if not self.n_rows:
                doubts.warn("no row passes the filters")
        if (counts := self.counts()) is not None:
            self._keep(counts > 0)

    def where(self, row: int) -> str:
        """How an error names one of the rows that are left."""
        return self._layout.body.where(row if self.rows is None else int(self.rows[row]))

    def filled(self, position: int, what: str, advice: str = "") -> Coded:
        """A column that must have a value in every row."""
        column = self.columns[position]
        if column.codes.min(initial=0) < 0:
            raise FormatError(f"{self.where(column.first_row(-1))}: the {what} is missing{advice}")
        return column

    def counts(self) -> NDArray[np.float64] | None:
        """How many equal transactions each row stands for, if a column says so."""
        if self._layout.count_at is None:
            return None
        column = self.filled(self._layout.count_at, "count")
        values = column.value_numbers
        for code in np.flatnonzero(~(values >= 0) | (values != np.floor(values)) | np.isinf(values))[:1]:
            place = self.where(column.first_row(code))
            raise FormatError(f"{place}: the count {column.labels()[code]!r:.50} is not a whole number, 0 or more")
        return column.numbers()

    def lazy_ids(self, rows: NDArray[np.intp] | slice = slice(None)) -> Callable[[], Sequence[Hashable]] | None:
        """A function that lists the ids of these rows: the key's values, or tuples if several columns make the key."""
        keys = [
            dataclasses.replace(key, codes=key.codes[rows]) for key in map(self.columns.get, self._layout.keys) if key
        ]
        if len(keys) > 1:
            return lambda: list(zip(*(key.tolist(as_ids=True) for key in keys), strict=True))
        if keys:
            return lambda: keys[0].tolist(as_ids=True)
        index = self._layout.body.make_ids if isinstance(self._layout.body, Table) else None
        kept = index and (np.arange(self.n_rows) if self.rows is None else self.rows)[rows]
        return index and (lambda: list(map(index().__getitem__, kept.tolist())))  # type: ignore[union-attr]

    def groups(self) -> Coded:
        """Each row's transaction in a long table."""
        layout, advice = self._layout, "; fill it in, perhaps from the row above, or drop such rows"
        filters = [(name, "!=", "") for at in layout.keys[:1] if isinstance(name := layout.names[at], str)]
        advice += f" with {spelled({'filters': filters})}" if len(filters) == len(layout.keys) else ""
        return combined([self.filled(at, "transaction key", advice) for at in layout.keys])

    def _keep(self, is_kept: NDArray[np.bool_]) -> None:
        if not is_kept.all():
            kept = np.flatnonzero(is_kept)
            self.columns = {position: column.take(kept) for position, column in self.columns.items()}
            self.rows, self.n_rows = kept if self.rows is None else self.rows[kept], len(kept)

    def _drop_margins(self, body: Grid) -> None:
        """What detection saw in the first rows of a file is applied to all of them."""
        layout, is_kept = self._layout, np.ones(self.n_rows, bool)
        is_kept[-1:] = not body.ends_in_total
        if layout.name == "long" and body.rest:
            named = [(self.columns[at], layout.names[at]) for at in (layout.item, *layout.keys) if at is not None]
            if all(isinstance(column.values, list) and name in column.values for column, name in named):
                is_kept &= ~np.all([column.codes == column.values.index(name) for column, name in named], axis=0)
        self._keep(is_kept)
        for at in filter(lambda at: at in self.columns and len(self.columns[at].values), layout.blank):
            raise FormatError(f"{self.where(self.columns[at].first_row(0))}: column {at + 1} has a value, but no name")
        if layout.name == "long" and len(layout.keys) == 1 and are_filled_down(ids := self.columns[layout.keys[0]]):
            gaps = f"{np.count_nonzero(ids.codes < 0):,} rows, from {self.where(ids.first_row(-1))} on, have no id"
            doubts.warn(f"{gaps}: each is read as part of the transaction above it")
            self.columns[layout.keys[0]] = dataclasses.replace(ids, codes=np.maximum.accumulate(ids.codes))
