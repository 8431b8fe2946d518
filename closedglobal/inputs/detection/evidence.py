"""All that is known of a table before its layout is: from the user's options, which always win, and from its cells."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from closedglobal.inputs import doubts
from closedglobal.inputs.detection import header, margins, padding, pivots
from closedglobal.inputs.detection.ids import are_serial, named_ids
from closedglobal.inputs.detection.layout import Layout
from closedglobal.inputs.detection.sample import Sample
from closedglobal.inputs.read_options import Column, ReadOptions, as_list, column_called, find_optional, spelled
from closedglobal.inputs.tables.grid import Grid


class Evidence:
    """What the options and the first rows say about a table.

    The samples have ever fewer columns: `whole` has all, `kept` lacks those that are `idle`, ignored, or hold classes
    or counts, `free` also lacks `ids`, and `values` lacks `row_ids`. `header` is None if the rows do not tell whether
    there is one, and `is_header_sure` if the options, the format or the header's own words do.
    """

    def __init__(self, grid: Grid, options: ReadOptions, suffix: str) -> None:
        self.options, self.suffix = options, suffix
        self._untouched = grid
        said = _header_given(options)
        grid = grid if said is False else pivots.with_one_header(grid)
        grid = grid if said is False else margins.with_header_rows_joined(grid, options.header_rows)
        self.n_title_rows = margins.count_title_rows(grid)
        grid = grid.part(self.n_title_rows)
        if said is not False:
            grid = margins.without_margins(margins.with_row_names_headed(grid))
        self.grid = grid  # from the possible header on

        self.padding, self.whole = padding.unpadded(grid)

        said = grid.has_header if said is None else said
        self.is_header_sure = said is not None or header.is_named(self.whole)
        self.header = said if said is not None else self.is_header_sure or header.judge(self.whole)

        self._width = max(map(len, grid.rows), default=0)
        names = self.names(self.header is not False)
        self.keys, self.item, self.class_at, self.ignored = options.roles(names)
        unfilled = [at for at, column in enumerate(self.whole.columns) if not column and not self.whole.name(at)]
        filled = {at for row in grid.rows for at, cell in enumerate(row) if cell} if unfilled else set()
        self._blank = tuple(at for at in unfilled if at not in filled)
        self.idle = self._blank  # and any column of totals
        has_totals = grid.has_row_totals or (self.header is not False and pivots.has_row_totals(self.whole))
        last = len(self.whole.first) - 1
        self.count_at = find_optional(options.count_column, names)
        if has_totals and last not in (*self.keys, self.item, self.class_at, self.count_at, *self.ignored):
            self.idle += (last,)
        set_aside = {at for at in (*self.ignored, *self.idle, self.class_at, self.count_at) if at is not None}
        self.kept = self.whole.without(set_aside)

    @cached_property
    def ids(self) -> tuple[int, ...]:
        """The columns that the options, the format or the header give as ids."""
        if self.options.transaction_column is not None:
            return self.keys
        found = (0,) if self.grid.has_ids else named_ids(self.kept) if self.header is not False else ()
        return tuple(at for at in found if at in self.kept.positions and at != self.item)

    @cached_property
    def row_ids(self) -> tuple[int, ...]:
        """`ids` or, failing that, a first column that is not headed as one but only numbers the rows."""
        sample = self.kept
        if self.ids or self.options.transaction_column is not None or sample.width < 2:
            return self.ids
        others = {cell for column in sample.columns[1:] for cell in column}
        is_serial = len(sample.columns[0]) == len(sample.below) and are_serial(self.cells(sample, 0), others)
        return (sample.positions[0],) if is_serial and sample.positions[0] != self.item else ()

    @cached_property
    def free(self) -> Sample:
        return self.kept.without(self.ids)

    @cached_property
    def values(self) -> Sample:
        return self.free.without(self.row_ids)

    def cells(self, sample: Sample, at: int) -> list[str]:
        """A column's values, with the first row's if that is known to be data."""
        return [sample.name(at)] * (self.header is False and bool(sample.name(at))) + sample.columns[at]

    def names(self, has_header: bool) -> Sequence[Hashable]:
        return self.grid.rows[0] if has_header else range(self._width)

    def headers(self) -> list[bool]:
        """The values of `header` that a reading may have."""
        return [True, False] if self.header is None else [self.header]

    def called(self, positions: Sequence[int], has_header: bool) -> list[Column]:
        """The names or positions by which options can refer to these columns."""
        names = self.names(has_header)
        return [column_called(at, names) if at < len(names) else at for at in positions]

    def question_first_row(self, *, is_header: bool) -> None:
        """Warn that the first row could also have been taken the other way."""
        role, other = ("a header", "data") if is_header else ("a basket", "a header")
        doubts.warn(
            f"{self.grid.where(0)} is taken for {role}: if it is {other}, give {spelled({'header': not is_header})}"
        )

    def layout(self, name: str, has_header: bool, **roles: Any) -> Layout:
        """Make the Layout. Rows that look like a title are skipped, unless they could be transactions."""
        keys = roles.get("keys", ())
        is_title_data = not has_header and (name == "categorical" or (name == "baskets" and not keys))
        grid = self._untouched if is_title_data else self.grid
        notes = {"header": "none" if not has_header else grid.where(0) if grid.lines[0] else "the columns' names"}
        if self.n_title_rows and not is_title_data:
            notes["title"] = f"{next(filter(None, self._untouched.rows[0]))!r}, skipped"
        names, is_open_ended = self.names(has_header), name == "baskets" and roles.get("item") is None
        body = replace(grid.part(has_header).noting(notes), n_columns=None if is_open_ended else len(names))
        ignored = (*self.ignored, *self.idle, *roles.pop("ignored", ()))
        class_at = roles.pop("class_at", self.class_at)
        filler = self.padding if name == "baskets" else None
        roles |= {"class_at": class_at, "ignored": ignored, "blank": self._blank, "padding": filler}
        return Layout(name, body, names, self.options, **roles)


def _header_given(options: ReadOptions) -> bool | None:
    """Whether the options say that there is a header. Calling a column by its name does."""
    columns = (options.transaction_column, options.ignore_columns, options.item_column, options.class_column)
    called = [column for each in (*columns, options.count_column) for column in as_list(each)]
    called += [name for group in options.conditions() for name, _, _ in group]
    called += list(options.bins) if isinstance(options.bins, Mapping) else []
    is_implied = options.header_rows is not None or any(isinstance(column, str) for column in called)
    return options.header if options.header is not None else is_implied or None
