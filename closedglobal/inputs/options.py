"""The options of `Database.read`."""

import codecs
import numbers
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from closedglobal.common.thresholds import one_of
from closedglobal.errors import FormatError, InputError

Column = Hashable
Columns = Column | Sequence[Column]

LAYOUTS = ("baskets", "onehot", "long", "categorical")
FORMATS = ("fimi", "spmf", "cp4im", "arff", "cxt", *LAYOUTS)

# The options beyond `encoding` that each format can honour.
_USES = {
    "arff": {"class_column", "ignore_columns"},
    "baskets": {"separator", "item_separator", "header", "transaction_column", "class_column", "ignore_columns"},
    "onehot": {"separator", "header", "transaction_column", "class_column", "ignore_columns"},
    "categorical": {"separator", "header", "transaction_column", "class_column", "ignore_columns"},
    "long": {
        "separator",
        "item_separator",
        "header",
        "transaction_column",
        "item_column",
        "class_column",
        "ignore_columns",
    },
}


@dataclass(frozen=True)
class ReadOptions:
    format: str | None = None
    encoding: str | None = None
    separator: str | None = None
    header: bool | None = None
    transaction_column: Columns | None = None
    item_column: Column | None = None
    class_column: Column | None = None
    ignore_columns: Columns | None = None
    item_separator: str | None = None

    def __post_init__(self) -> None:
        if self.format is not None:
            one_of(self.format, "format", FORMATS)
        if self.header is not None and not isinstance(self.header, bool):
            raise InputError(f"header is {self.header!r}; it must be True, False or None")
        for name, mark in (("separator", self.separator), ("item_separator", self.item_separator)):
            if mark is not None and not (isinstance(mark, str) and len(mark) == 1 and mark not in '"\r\n'):
                raise InputError(f"{name} is {mark!r}; it must be one character, and no quote or line break")
        try:
            b"".join(codecs.iterencode("a", "utf-8" if self.encoding is None else self.encoding))
        except (LookupError, TypeError, ValueError):
            raise InputError(f"encoding is {self.encoding!r}, which is not a known text encoding") from None

    def table_options(self) -> list[str]:
        """The names of the given options that only tables have."""
        return sorted(name for name in _USES["long"] if getattr(self, name) is not None)

    def check_usable_with(self, format: str) -> None:
        for name in self.table_options():
            if name not in _USES.get(format, ()):
                raise FormatError(f"{option(name)} does not apply to the format {format}")


def option(name: str, value: str | None = None) -> str:
    """How to write an option in Python and on the command line."""
    flag = "--text-encoding" if name == "encoding" else "--" + name.replace("_", "-")
    return f"{name}= ({flag})" if value is None else f'{name}="{value}" ({flag} {value.replace(" ", "space")})'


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


def listing(cells: Sequence[Hashable]) -> str:
    return ", ".join(f"{cell!r:.40}" for cell in cells[:10]) + (", ..." if len(cells) > 10 else "")
