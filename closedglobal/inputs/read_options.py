"""The options of `Database.read`, and how an error spells them."""

import codecs
import numbers
import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import IO, Any

from closedglobal.base.thresholds import one_of
from closedglobal.errors import FormatError, InputError

Source = str | os.PathLike[str] | IO[Any]
Column = Hashable
Columns = Column | Sequence[Column]
Condition = tuple[Column, str, Any]
Filters = Sequence[Condition] | Sequence[Sequence[Condition]]
Bins = int | Mapping[Any, int | Iterable[float]]

LAYOUTS = ("baskets", "onehot", "long", "categorical")
FORMATS = ("fimi", "spmf", "spmf-utility", "cp4im", "arff", "cxt", "orange", "orange-basket", *LAYOUTS)
SEPARATOR_NAMES = {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar", " ": "space", "\n": "newline"}
SIGNS = ("==", "=", "!=", "<=", ">=", "<", ">", "not in", "in")

# The options beyond `encoding` and `sheet` that each format can honour.
_OF_ANY_COLUMNS = {"transaction_column", "class_column", "count_column", "ignore_columns", "filters"}
_OF_ANY_TABLE = {*_OF_ANY_COLUMNS, "separator", "header", "header_rows"}
_USES = {
    "arff": {*_OF_ANY_COLUMNS, "bins", "item_separator"},
    "orange": {*_OF_ANY_COLUMNS, "separator", "header", "bins", "item_separator"},
    "onehot": _OF_ANY_TABLE,
    "categorical": {*_OF_ANY_TABLE, "bins", "item_separator"},
    "baskets": {*_OF_ANY_TABLE, "item_separator", "item_column"},
    "long": {*_OF_ANY_TABLE, "item_separator", "item_column"},
}


@dataclass(eq=False, repr=False)
class ReadOptions:
    """The checked options of `Database.read`, which documents them. None leaves one to detection."""

    format: str | None = None
    encoding: str | None = None
    separator: str | None = None
    header: bool | None = None
    transaction_column: Columns | None = None
    item_column: Column | None = None
    class_column: Column | None = None
    ignore_columns: Columns | None = None
    item_separator: str | None = None
    sheet: str | int | None = None
    header_rows: int | None = None
    count_column: Column | None = None
    filters: Filters | None = None
    bins: Bins | None = None
    progress: bool | None = None

    def __post_init__(self) -> None:
        if self.format is not None:
            one_of(self.format, "format", FORMATS)
        if self.header is not None and not isinstance(self.header, bool):
            raise InputError(f"header is {self.header!r}; it must be True, False or None")
        if isinstance(self.sheet, bool) or not isinstance(self.sheet, str | numbers.Integral | None):
            raise InputError(f"sheet is {self.sheet!r}; it must be a name or a position")
        if self.header_rows is not None and (
            type(self.header_rows) is not int or self.header_rows < 1 or self.header is False
        ):
            raise InputError(f"header_rows is {self.header_rows!r}; it must be 1 or more, and needs a header")
        within_cells = None if self.item_separator == "\n" else self.item_separator  # a quoted cell may span lines
        for name, mark in (("separator", self.separator), ("item_separator", within_cells)):
            if mark is not None and not (isinstance(mark, str) and mark and set(mark).isdisjoint('"\r\n\0')):
                raise InputError(f"{name} is {mark!r}; it must be one or more characters, and no quote or line break")
            if mark and len(mark) > 1 and (any(map(str.isalnum, mark.strip())) and mark == mark.strip()):
                raise InputError(f"{name} is {mark!r}; write the character itself, and not its name or a pattern")
        self.conditions()
        try:
            b"".join(codecs.iterencode("a", "utf-8" if self.encoding is None else self.encoding))
        except (LookupError, TypeError, ValueError):
            raise InputError(f"encoding is {self.encoding!r}, which is not a known text encoding") from None

    def conditions(self) -> list[list[Condition]]:
        """The filters as groups. A row is kept if it meets all conditions of some group."""

        def is_condition(each: object) -> bool:
            return isinstance(each, list | tuple) and len(each) == 3 and isinstance(each[1], str) and each[1] in SIGNS

        filters: Any = [] if self.filters is None else self.filters
        groups = [filters] if not isinstance(filters, list | tuple) or any(map(is_condition, filters)) else filters
        if not all(isinstance(group, list | tuple) and group and all(map(is_condition, group)) for group in groups):
            raise InputError(
                f"filters is {filters!r:.200}; it must be a list of (column, operator, value), or of such lists, "
                f"and the operators are {', '.join(SIGNS)}"
            )
        return [list(map(tuple, group)) for group in groups]

    def roles(self, names: Sequence[Hashable]) -> tuple[tuple[int, ...], int | None, int | None, tuple[int, ...]]:
        """The positions of the transaction columns, the item column, the class column and the ignored columns."""
        keys, ignored = (
            tuple(find_column(column, names) for column in as_list(columns))
            for columns in (self.transaction_column, self.ignore_columns)
        )
        return keys, find_optional(self.item_column, names), find_optional(self.class_column, names), ignored

    def table_options(self) -> list[str]:
        """The names of the given options that only tables have."""
        return sorted(name for name in {"bins", *_USES["long"]} if getattr(self, name) is not None)

    def check_usable_with(self, format: str) -> None:
        for name in self.table_options():
            if name not in _USES.get(format, ()):
                raise FormatError(f"{option(name)} does not apply to the format {format}")


def is_source(data: object) -> bool:
    """Whether this is a path or an open file."""
    return isinstance(data, str | os.PathLike) or hasattr(type(data), "readline")


def option(name: str) -> str:
    """An option's name in Python and on the command line."""
    return f"{name}= ({_flag(name)})"


def spelled(options: Mapping[str, Any]) -> str:
    """Options with their values, to be pasted into a call or a shell."""
    keywords = ", ".join(f"{name}={_in_python(value)}" for name, value in options.items())
    return f"{keywords} ({' '.join(_in_shell(name, value) for name, value in options.items())})"


def _flag(name: str) -> str:
    return {"encoding": "--text-encoding", "filters": "--where"}.get(name, "--" + name.replace("_", "-"))


def _in_python(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ("[{}]" if isinstance(value, list) else "({})").format(", ".join(map(_in_python, value)))
    return f'"{repr(value)[1:-1]}"' if isinstance(value, str) and '"' not in value else repr(value)


def _in_shell(name: str, value: Any) -> str:
    import shlex

    if name == "header":
        return "--header" if value else "--no-header"
    if name in ("filters", "bins", "header_rows"):
        value = "".join(str(part) or '""' for part in value[0]) if name == "filters" else str(value)
    if name.endswith("separator"):
        value = SEPARATOR_NAMES.get(value, value)
    words = ",".join(str(each + 1) if isinstance(each, int) else str(each) for each in as_list(value))
    return f"{_flag(name)}{'=' if words.startswith('-') else ' '}{shlex.quote(words)}"


def column_called(position: int, names: Sequence[Hashable]) -> Column:
    """The column's name if that is short and means the same in Python and as a flag, else its position."""
    name = names[position]
    is_plain = isinstance(name, str) and 0 < len(name) <= 30 and name.isprintable() and name == name.strip()
    is_clear = is_plain and "," not in str(name) and not str(name).isdecimal() and names.count(name) == 1
    return name if is_clear else position


def as_list(columns: Columns | None) -> list[Column]:
    return [] if columns is None else list(columns) if isinstance(columns, list | tuple) else [columns]


def find_column(column: Column, names: Sequence[Hashable]) -> int:
    """A column's position, from its name or, failing that, its position."""
    matches = [position for position, name in enumerate(names) if name == column]
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise FormatError(f"{len(matches)} columns are named {column!r}: give a position instead")
    if isinstance(column, numbers.Integral) and not isinstance(column, bool):
        if -len(names) <= int(column) < len(names):
            return int(column) % len(names)
        raise FormatError(f"a column's position is out of range: there are only {len(names)} columns")
    raise FormatError(f"there is no column {column!r}; the columns are {listing(names)}")


def find_optional(column: Column | None, names: Sequence[Hashable]) -> int | None:
    return None if column is None else find_column(column, names)


def listing(cells: Sequence[Hashable], most: int = 10) -> str:
    shown = (cell[:40] + "..." if isinstance(cell, str) and len(cell) > 43 else cell for cell in cells[:most])
    return ", ".join(f"{cell!r:.80}" for cell in shown) + (", ..." if len(cells) > most else "")
