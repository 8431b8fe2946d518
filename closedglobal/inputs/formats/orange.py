"""Orange's tables, whose header gives each column a type and a role: in three rows, or in names such as cD#sold."""

import dataclasses
import re
from typing import NamedTuple

from closedglobal.errors import FormatError
from closedglobal.inputs import doubts
from closedglobal.inputs.detection.layout import Layout
from closedglobal.inputs.read_options import ReadOptions, listing
from closedglobal.inputs.tables.cells import LIST_MARK
from closedglobal.inputs.tables.coded import Coded, Table
from closedglobal.inputs.tables.grid import Grid

_TYPES = {
    **dict.fromkeys(("d", "discrete", "categorical"), "discrete"),
    **dict.fromkeys(("c", "continuous", "n", "numeric"), "continuous"),
    **dict.fromkeys(("s", "string", "text", "t", "time", "python"), "text"),
    "basket": "basket",
}
_ROLES = {
    **dict.fromkeys(("c", "class", "multiclass"), "class"),
    **dict.fromkeys(("m", "meta", "i", "ignore"), "unused"),
    **dict.fromkeys(("w", "weight"), "weight"),
}
_PREFIXED = re.compile(r"([cimw][CNDST]?|[CNDST][cimw]?)#(.+)")
_MOST_TITLE_ROWS = 3
_MISSING = frozenset({"?", "~", ".", "NA", "nan"})


class Declared(NamedTuple):
    name: str
    type: str  # "" if the values must tell
    role: str  # "" if it is mined


class Header(NamedTuple):
    columns: list[Declared]
    n_rows: int
    start: int = 0  # the rows before it are a title


def header_of(grid: Grid, *, is_expected: bool) -> Header | None:
    """Find Orange's header. Rows such as "c,d" could be baskets, so it takes more evidence unless it is expected."""
    if len(grid.rows) < 2 or not grid.rows[0] or grid.has_ids or grid.has_list_rows:
        return None
    grid = grid.head()
    for start in range(min(_MOST_TITLE_ROWS + 1, len(grid.rows) - 1)):
        part = grid.part(start)
        if part.rows[0] and (header := _three_rows(part, is_expected and not start) or _one_row(part, is_expected)):
            return header._replace(start=start)
        if sum(map(bool, part.rows[0])) > 2:  # no title
            break
    types = [cell for cell in grid.rows[1] if cell in _TYPES]
    if (
        is_expected
        and len(set(types)) < len(types)
        and not any(cell in _TYPES for row in grid.rows[3:] for cell in row)
    ):
        doubts.warn(f"{grid.where(1)} is read as data: if it has Orange's types, mend it or the row of flags below it")
    return None


def _three_rows(grid: Grid, is_expected: bool) -> Header | None:
    names, types = grid.rows[:2]
    keywords = [each for each in types if each in _TYPES]
    # The other types are lists of values, and hardly ever of just one.
    are_types = all(not each or each in _TYPES or " " in each for each in types) or (is_expected and len(keywords) > 1)
    if not are_types or len(types) > len(names) or grid.lines[1] != grid.lines[0] + 1:
        return None
    is_third_blank = len(grid.rows) == 2 or grid.lines[2] > grid.lines[1] + 1
    third = grid.rows[2] if len(grid.rows) > 2 else []
    has_words = not {"class", "meta", "ignore"}.isdisjoint(" ".join(third).split())
    has_flags = (has_words or not is_third_blank) and len(third) <= len(names) and all(map(_are_flags, third))
    flags = third if has_flags else []
    body = grid.part(2 + has_flags)
    is_apart = not any(cell in body.column(at) for row in (names, types) for at, cell in enumerate(row) if cell)
    is_spelled_out = not {"discrete", "continuous"}.isdisjoint(types) or (has_flags and has_words)
    is_typical = len(types) == len(names) and len(set(keywords)) < len(keywords)
    if is_expected:
        is_clear = bool(keywords or flags) and (has_flags or is_third_blank or (is_typical and is_apart))
    else:
        is_clear = is_typical and is_apart and (is_third_blank or (has_flags and sum(map(bool, flags)) < len(names)))
    if not (is_clear or (is_spelled_out and (is_apart or (has_flags and bool(keywords))))):
        return None
    padded = [row + [""] * (len(names) - len(row)) for row in (types, flags)]
    return Header([_column(*cells) for cells in zip(names, *padded, strict=True)], 2 + has_flags)


def _one_row(grid: Grid, is_expected: bool) -> Header | None:
    names = grid.rows[0]
    matches = [_PREFIXED.fullmatch(name) for name in names]
    prefixes = [match[1] for match in matches if match]
    # C#m and D#7 are chords.
    is_clear = is_expected or any(len(prefix) == 2 or prefix in "im" for prefix in prefixes)
    is_clear = is_clear or any(len(match[2]) > 3 for match in matches if match)
    if not (prefixes and is_clear) or any(not set(names).isdisjoint(row) for row in grid.rows[1:] if "" not in row):
        return None
    return Header([_prefixed_column(match, name) for match, name in zip(matches, names, strict=True)], 1)


def as_plain_table(grid: Grid, header: Header) -> Grid:
    """The same table with only the names above the data."""
    return grid.headed([column.name for column in header.columns], header.start, header.start + header.n_rows)


def _are_flags(cell: str) -> bool:
    return cell.startswith("-dc") or all(word in _ROLES or "=" in word for word in re.split(r"(?<!\\) +", cell) if word)


def _column(name: str, type: str, flags: str) -> Declared:
    words = [] if flags.startswith("-dc") else flags.split()
    kind = _TYPES.get(type, "discrete" if type else "")  # any other type lists the values
    if kind == "basket":  # its items are meta attributes to Orange, whatever the flag
        words = [word for word in words if word in ("i", "ignore")]
    role = next((_ROLES[word] for word in words if word in _ROLES), "unused" if kind == "text" else "")
    return Declared(name, kind, role)


def _prefixed_column(match: re.Match[str] | None, name: str) -> Declared:
    if match is None:
        return Declared(name, "", "")
    return _column(match[2], "".join(filter(str.isupper, match[1])).lower(), "".join(filter(str.islower, match[1])))


def layout_of(grid: Grid, header: Header, options: ReadOptions) -> Layout:
    """The table's layout. A discrete cell gives "name=value", a continuous 1 "name", and a basket's cell its atoms."""
    declared, names = header.columns, [column.name for column in header.columns]
    body = dataclasses.replace(grid.part(header.start + header.n_rows), n_columns=len(names))
    body.check_width(len(names))
    loaded = body.columns(range(len(names)))
    columns = [_typed(column, each) for column, each in zip(loaded, declared, strict=True)]
    notes = {"format": "orange", **{name: note for name, note in grid.notes.items() if name != "blank lines"}}
    table = Table(columns.__getitem__, len(loaded[0].codes), body.where, notes)
    layout = Layout.by_options("categorical", table, names, options)
    classes = [at for at in layout.mined if declared[at].role == "class"]
    classes = classes if layout.class_at is None else [layout.class_at]
    kept, ignored = [at for at in layout.mined if at not in classes], list(layout.ignored)
    kinds = {at: "numeric" for at in kept if not columns[at].is_category and not declared[at].role}
    measures = [at for at in kinds if not set(columns[at].value_numbers.tolist()) <= {0, 1} and options.bins is None]
    kinds |= {at: "basket" for at in kept if declared[at].type == "basket"}
    if measures and "basket" in kinds.values():
        doubts.warn(f"the baskets are mined without the continuous {listing([names[at] for at in measures])}")
        ignored, measures = ignored + measures, []
    unused = [at for at, each in enumerate(declared) if each.role and at in kept] + classes * (len(classes) > 1)
    class_at = classes[0] if len(classes) == 1 else None
    layout = dataclasses.replace(layout, class_at=class_at, ignored=(*ignored, *unused), kinds=kinds)
    weights = [at for at in kept if declared[at].role == "weight" and set(loaded[at].labels()) - {"1", "1.0"}]
    unclassed = [at for at in classes if at == class_at and -1 in columns[at].codes]
    for faulty, fault in (
        (weights, "holds weights: name it as count_column if they are whole numbers"),
        (unclassed, "is the class, but some rows have none: fill them in"),
    ):
        if faulty:
            way = layout.leaving_out([*measures, *weights, *unclassed])
            raise FormatError(f"the column {names[faulty[0]]!r} {fault}, or {way}")
    return layout


def _typed(column: Coded, declared: Declared) -> Coded:
    """The column without Orange's marks for a missing value, as categories unless it is continuous."""
    from closedglobal.inputs.formats.orange_basket import is_positive

    cells = ["" if cell in _MISSING else cell for cell in column.labels()]
    for code, cell in enumerate(cells) if declared.type == "basket" else ():
        atoms, where = [atom.partition("=") for atom in cell.split()], f"column {declared.name!r}"
        cells[code] = LIST_MARK.join(item for item, equals, value in atoms if not equals or is_positive(value, where))
    column = column.mapped(cells)
    is_measured = not declared.type and len(column.values) > 2 and column.is_numeric
    return dataclasses.replace(column, is_category=not (declared.type == "continuous" or is_measured))
