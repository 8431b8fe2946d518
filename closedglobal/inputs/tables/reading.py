"""The transactions of a table whose layout is known."""

import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import NoReturn

from closedglobal.errors import FormatError
from closedglobal.inputs.detection.layout import Layout
from closedglobal.inputs.detection.vocabulary import MISSING_WORDS, is_present
from closedglobal.inputs.interning import intern_rows
from closedglobal.inputs.labels import check_distinct, integers_if_all
from closedglobal.inputs.loaded import Loaded
from closedglobal.inputs.options import column_called, spelled
from closedglobal.inputs.tables import columns, slips
from closedglobal.inputs.tables.cells import split_list
from closedglobal.inputs.tables.grid import Row, filled_down

_WHOLE_FLOAT = re.compile(r"(0|[1-9][0-9]*)(\.0)?")


def read(layout: Layout) -> Loaded:
    body = layout.body
    if layout.name != "baskets" or layout.item is not None:
        body.check_width(len(layout.names))
    classes = None if layout.class_at is None else body.column(layout.class_at)
    if layout.name == "long":
        return _long(layout, classes).noting(layout.notes)
    loaded = {"baskets": _baskets, "onehot": _onehot, "categorical": _categorical}[layout.name](layout)
    return columns.with_class_column(loaded, classes, body.where).noting(layout.notes)


def _long(layout: Layout, classes: list[str] | None) -> Loaded:
    assert layout.item is not None
    body = layout.body
    items = body.column(layout.item)
    rows: Sequence[int] = range(len(items))
    keys = [body.column(key) for key in layout.keys]
    if len(keys) == 1 and (ids := filled_down(keys[0])) is not keys[0]:
        slips.about_filled_ids(layout)
        keys = [ids]
    if layout.item_separator is not None:
        lists = [split_list(cell, layout.item_separator) for cell in items]
        items = [part for parts in lists for part in parts]
        rows = [row for row, parts in enumerate(lists) for _ in parts]
        keys = [[column[row] for row in rows] for column in keys]
        classes = classes and [classes[row] for row in rows]
    loaded = _with_integer_labels(columns.from_long(keys, items, classes, lambda at: body.where(rows[at])))
    slips.about_long_table(layout, loaded)
    return loaded


def _baskets(layout: Layout) -> Loaded:
    rows = layout.body.rows
    if layout.item is not None:
        rows = [[cell] for cell in layout.body.column(layout.item)]
    elif unmined := layout.unmined:
        rows = [[cell for at, cell in enumerate(row) if at not in unmined] for row in rows]
    baskets: Iterable[Row] = rows
    if (separator := layout.item_separator) is not None:
        baskets = ([part for cell in row for part in split_list(cell, separator)] for row in rows)
    else:
        slips.about_baskets(layout, rows[: len(layout.body.head().rows)])
    loaded = intern_rows(baskets)[0]
    if layout.padding:
        loaded = loaded.relabelled(["" if label == layout.padding else label for label in loaded.items])
    return _with_integer_labels(loaded.tidied())


def _with_integer_labels(loaded: Loaded) -> Loaded:
    # pandas writes the same item as 7 in a full column, and as 7.0 in one with gaps.
    labels = [str(label) for label in loaded.items]
    if all(map(_WHOLE_FLOAT.fullmatch, labels)) and not all(label.endswith(".0") for label in labels):
        labels = [label.removesuffix(".0") for label in labels]
    converted = integers_if_all(labels)
    return loaded if converted == loaded.items else loaded.relabelled(converted).tidied()


def _categorical(layout: Layout) -> Loaded:
    body = layout.body
    cells = [["" if cell == "?" else cell for cell in body.column(position)] for position in layout.mined]
    loaded = columns.from_categorical([layout.names[position] for position in layout.mined], cells, len(body.rows))
    slips.about_categories(layout, loaded)
    return loaded


def _onehot(layout: Layout) -> Loaded:
    body = layout.body
    labels = integers_if_all([layout.names[position] for position in layout.mined])
    if "" in labels:
        unnamed = [position for position in layout.mined if layout.names[position] == ""]
        raise FormatError(f"column {unnamed[0] + 1} has no name: name it, or {_leaving_out(layout, unnamed)}")
    check_distinct(labels, "column name", FormatError)
    label_at = dict(zip(layout.mined, labels, strict=True))
    meaning = {cell: is_present(cell) for cell in set().union(*body.rows)}
    # Beside a mark for absence a missing value is unknown, but alone it is that mark.
    noes = {cell for cell, is_there in meaning.items() if cell and is_there is False}
    if not any(row[at] in noes for row in body.rows if not noes.isdisjoint(row) for at in label_at if at < len(row)):
        meaning |= dict.fromkeys(MISSING_WORDS.intersection(meaning) if _are_common(layout) else (), False)
    elif gaps := sorted((line, at) for at, line in body.missing.items() if at in label_at):
        _refuse_cell(layout, f"{body.unit} {gaps[0][0]}", gaps[0][1], "the missing value")

    def rows() -> Iterator[list[Hashable]]:
        for number, row in enumerate(body.rows):
            marked = [at for at, cell in enumerate(row) if meaning[cell] is not False and at in label_at]
            for at in marked:
                if meaning[row[at]] is None:
                    _refuse_cell(layout, body.where(number), at, repr(row[at][:40]))
            yield [label_at[at] for at in marked]

    return intern_rows(rows())[0].over(labels)


def _are_common(layout: Layout) -> bool:
    """Whether words for a missing value outnumber the empty cells, as they do if they are the mark for absence."""
    head = layout.body.head()
    cells = [cell for position in layout.mined for cell in head.column(position)]
    return sum(cell in MISSING_WORDS for cell in cells) > cells.count("")


def _refuse_cell(layout: Layout, where: str, position: int, what: str) -> NoReturn:
    name = layout.names[position]
    column = f"column {position + 1}" + (f" ({name!r})" if isinstance(name, str) else "")
    raise FormatError(
        f"{where}, {column}: {what} is not 0, 1, a quantity, true, false, yes, no or x: correct it, "
        f"or {_leaving_out(layout, [position])}, or mine column=value items with {spelled({'format': 'categorical'})}"
    )


def _leaving_out(layout: Layout, positions: list[int]) -> str:
    left_out = sorted({*positions, *layout.unused})
    return f"leave it out with {spelled({'ignore_columns': [column_called(at, layout.names) for at in left_out]})}"
