"""Orange's tables, whose header gives each column a type and a role: in three rows, or in names such as cD#sold."""

import dataclasses
import re
from collections.abc import Iterator
from typing import NamedTuple

from closedglobal.errors import FormatError
from closedglobal.inputs import slips
from closedglobal.inputs.detection.vocabulary import NUMBER
from closedglobal.inputs.formats.orange_basket import is_positive
from closedglobal.inputs.interning import intern_rows
from closedglobal.inputs.labels import check_distinct
from closedglobal.inputs.loaded import Loaded
from closedglobal.inputs.options import ReadOptions, column_called, find_column, find_columns, listing, spelled
from closedglobal.inputs.tables.columns import with_class_column
from closedglobal.inputs.tables.grid import Grid, Row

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
_MISSING = frozenset({"", "?", "~", ".", "NA", "nan"})
_BINARY = re.compile(r"[01](\.0*)?")


class Column(NamedTuple):
    name: str
    type: str  # "" if the values must tell
    role: str  # "" if it is mined


class Header(NamedTuple):
    columns: list[Column]
    n_rows: int
    start: int = 0  # the rows before it are a title


def header_of(grid: Grid, *, is_expected: bool) -> Header | None:
    """Rows such as "c,d" could be baskets, so unless the name or the options expect Orange, more must point to it."""
    if len(grid.rows) < 2 or not grid.rows[0] or grid.has_ids or grid.has_list_rows:
        return None
    grid = grid.head()
    for start in range(min(_MOST_TITLE_ROWS + 1, len(grid.rows) - 1)):
        part = grid.part(start)
        if part.rows[0] and (header := _three_rows(part, is_expected and not start) or _one_row(part, is_expected)):
            return header._replace(start=start)
        if sum(map(bool, part.rows[0])) > 2:  # no title
            break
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
    """With only the names above the data."""
    grid = grid.part(header.start)
    rows = [[column.name for column in header.columns], *grid.rows[header.n_rows :]]
    return dataclasses.replace(grid, rows=rows, lines=[grid.lines[0], *grid.lines[header.n_rows :]], has_header=True)


def _are_flags(cell: str) -> bool:
    return cell.startswith("-dc") or all(word in _ROLES or "=" in word for word in re.split(r"(?<!\\) +", cell) if word)


def _column(name: str, type: str, flags: str) -> Column:
    words = [] if flags.startswith("-dc") else flags.split()
    kind = _TYPES.get(type, "discrete" if type else "")  # any other type lists the values
    if kind == "basket":  # its items are meta attributes to Orange, whatever the flag
        words = [word for word in words if word in ("i", "ignore")]
    role = next((_ROLES[word] for word in words if word in _ROLES), "unused" if kind == "text" else "")
    return Column(name, kind, role)


def _prefixed_column(match: re.Match[str] | None, name: str) -> Column:
    if match is None:
        return Column(name, "", "")
    return _column(match[2], "".join(filter(str.isupper, match[1])).lower(), "".join(filter(str.islower, match[1])))


def read_table(grid: Grid, header: Header, options: ReadOptions) -> Loaded:
    """A discrete cell gives "name=value", a continuous 1 gives "name", and a basket's cell its atoms."""
    body, names = grid.part(header.start + header.n_rows), [column.name for column in header.columns]
    body.check_width(len(names))
    ignored = find_columns(options.ignore_columns, names)
    left_out = {*ignored, *find_columns(options.transaction_column, names)}
    classes = [at for at, column in enumerate(header.columns) if column.role == "class" and at not in left_out]
    if options.class_column is not None:
        classes = [find_column(options.class_column, names)]
    cells_of = {at: ["" if cell in _MISSING else cell for cell in body.column(at)] for at in range(len(names))}
    kept = [at for at in range(len(names)) if at not in left_out and at not in classes]
    types = {at: header.columns[at].type or _type_of(cells_of[at]) for at in kept if not header.columns[at].role}

    weights = [at for at in kept if header.columns[at].role == "weight" and not set(cells_of[at]) <= {"1", "1.0"}]
    measures = [
        at for at in types if types[at] == "continuous" and not all(map(_BINARY.fullmatch, set(cells_of[at]) - {""}))
    ]
    if measures and "basket" in types.values():
        slips.warn(f"the baskets are mined without the continuous {listing([names[at] for at in measures])}")
        types, measures = {at: kind for at, kind in types.items() if at not in measures}, []
    unclassed = [at for at in classes if len(classes) == 1 and "" in cells_of[at]]
    for faulty, fault in (
        (measures, "is continuous, and not only 0 and 1: discretise it, or"),
        (weights, "holds weights, which transactions cannot have:"),
        (unclassed, "is the class, but some rows have none: fill them in, or"),
    ):
        if faulty:
            all_faulty = sorted({*ignored, *measures, *weights, *unclassed})
            way = spelled({"ignore_columns": [column_called(at, names) for at in all_faulty]})
            raise FormatError(f"the column {names[faulty[0]]!r} {fault} leave out all such with {way}")

    check_distinct((names[at] for at, kind in types.items() if kind != "basket"), "column name", FormatError)
    columns = [list(_items(body, names[at], kind, cells_of[at])) for at, kind in types.items()]
    loaded = intern_rows([item for column in columns for item in column[row]] for row in range(len(body.rows)))[0]
    notes = {"format": "orange", **{name: note for name, note in grid.notes.items() if name != "blank lines"}}
    if unused := [names[at] for at in range(len(names)) if at not in types and [at] != classes]:
        notes["unused columns"] = listing(unused)
    if len(classes) == 1:
        loaded = with_class_column(loaded, cells_of[classes[0]], body.where)
        notes["class column"] = repr(names[classes[0]])
    return loaded.tidied().noting(notes)


def _type_of(cells: list[str]) -> str:
    values = set(cells) - {""}
    return "continuous" if len(values) > 2 and all(map(NUMBER.fullmatch, values)) else "discrete"


def _items(body: Grid, name: str, type: str, cells: list[str]) -> Iterator[Row]:
    for row, cell in enumerate(cells):
        if type == "basket":
            atoms = (atom.partition("=") for atom in cell.split())
            yield [item for item, equals, value in atoms if not equals or is_positive(value, body.where(row))]
        else:
            yield [] if not cell else [f"{name}={cell}"] if type == "discrete" else [name] * (cell[0] == "1")
