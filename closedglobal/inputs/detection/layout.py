"""How a table is to be read: its layout, and the role of each column."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from closedglobal.inputs.detection.vocabulary import QUANTITY_NAME
from closedglobal.inputs.read_options import SEPARATOR_NAMES, Column, ReadOptions, column_called, find_column, spelled
from closedglobal.inputs.tables.cells import LIST_MARK

if TYPE_CHECKING:
    from closedglobal.inputs.tables.coded import Table
    from closedglobal.inputs.tables.grid import Grid

SCHEME_VERSION = 1


@dataclass(eq=False, repr=False)
class Layout:
    """A table with the roles of its columns, which are given by position. `name` is one of LAYOUTS."""

    name: str
    body: "Grid | Table"  # the rows of data
    names: Sequence[Hashable]  # the header's cells; without one, the columns' positions
    options: ReadOptions
    keys: tuple[int, ...] = ()  # the columns that identify a transaction
    item: int | None = None  # the one column that holds the items, if there is such
    class_at: int | None = None
    ignored: tuple[int, ...] = ()
    blank: tuple[int, ...] = ()  # those of the ignored that have no name, and are empty in the first rows
    item_separator: str | None = None
    padding: str | None = None  # a word that fills up short baskets
    kinds: dict[int, str] = field(default_factory=dict)  # "numeric" or "basket", where the format declares it
    recipes: list[dict[str, Any]] | None = None  # for each mined column, if a scheme gives them
    file_notes: dict[str, str] = field(default_factory=dict)

    @classmethod
    def by_options(cls, name: str, body: "Table", names: Sequence[Hashable], options: ReadOptions) -> "Layout":
        """A table that needs no detection: its columns have names, and the options give their roles."""
        return cls(name, body, names, options, *options.roles(names), item_separator=options.item_separator)

    def noting(self, notes: dict[str, str]) -> "Layout":
        return replace(self, file_notes=notes)

    def position(self, column: Column) -> int:
        return find_column(column, self.names)

    @cached_property
    def count_at(self) -> int | None:
        return None if self.options.count_column is None else self.position(self.options.count_column)

    @property
    def has_item_cells(self) -> bool:
        """Whether any cell of a row may be an item, so that rows can have any length."""
        return self.name == "baskets" and self.item is None

    @property
    def unmined(self) -> set[int]:
        return {at for at in (*self.keys, *self.unused, self.class_at, self.count_at) if at is not None}

    @cached_property
    def mined(self) -> list[int]:
        return sorted(set(range(len(self.names))) - self.unmined)

    @property
    def unused(self) -> list[int]:
        if self.item is None:
            return sorted(set(self.ignored))
        return [at for at in range(len(self.names)) if at not in (*self.keys, self.item, self.class_at, self.count_at)]

    @property
    def quantities(self) -> list[int]:
        return [at for at in self.unused if self.name == "long" and QUANTITY_NAME.fullmatch(str(self.names[at]))][:1]

    @cached_property
    def needed(self) -> list[int]:
        """The columns to load."""
        filtered = [self.position(name) for group in self.options.conditions() for name, _, _ in group]
        mined = [] if self.has_item_cells else [*self.mined, *(self.blank if self.item is None else ())]
        used = {*self.keys, *mined, *filtered, *self.quantities, self.class_at, self.count_at}
        return sorted(at for at in used if at is not None)

    @property
    def _roles(self) -> dict[str, list[int]]:
        roles = {"transaction": self.keys, "item": [self.item], "class": [self.class_at], "count": [self.count_at]}
        return {role: [at for at in positions if at is not None] for role, positions in roles.items()}

    @property
    def notes(self) -> dict[str, str]:
        notes = self.file_notes | {"format": self.name} | self.body.notes
        roles = {f"{role} column": each for role, each in self._roles.items()} | {"unused columns": self.unused}
        for role, positions in roles.items():
            if described := [self._name(at) or f"number {at + 1}" for at in positions]:
                notes[role] = ", ".join(described)
        if self.item_separator not in (None, LIST_MARK):
            notes["item separator"] = SEPARATOR_NAMES.get(str(self.item_separator), repr(self.item_separator))
        return notes | ({"padding": f"{self.padding}, not an item"} if self.padding else {})

    @property
    def scheme(self) -> dict[str, Any]:
        """The layout as plain data, with columns by name, so that it can be applied to another table."""
        names = {
            role: [str(self.names[at]) for at in each if at < len(self.names)] for role, each in self._roles.items()
        }
        roles = {f"{role}_column": each if role == "transaction" else each[0] for role, each in names.items() if each}
        facts = {
            "layout": self.name,
            "header": not isinstance(self.names, range),
            "item_separator": self.item_separator,
        }
        ignored = [str(self.names[at]) for at in self.unused if self.name == "onehot" and at < len(self.names)]
        return {"version": SCHEME_VERSION, **facts, **roles} | ({"ignore_columns": ignored} if ignored else {})

    def described(self, position: int) -> str:
        return f"column {position + 1}" + (f" ({self._name(position)})" if self._name(position) else "")

    def leaving_out(self, positions: Sequence[int]) -> str:
        """Advice on how to leave out these columns, with those that already are."""
        left_out = [column_called(at, self.names) for at in sorted({*positions, *self.unused})]
        return f"leave {'it' if len(positions) == 1 else 'them'} out with {spelled({'ignore_columns': left_out})}"

    def _name(self, position: int) -> str:
        name = self.names[position] if position < len(self.names) else ""
        return repr(name) if name and isinstance(name, str) else ""
