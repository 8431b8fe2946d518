"""How a table is to be read."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from closedglobal.inputs.options import SEPARATOR_NAMES
from closedglobal.inputs.tables.cells import LIST_MARK
from closedglobal.inputs.tables.grid import Grid


@dataclass(frozen=True)
class Layout:
    name: str
    body: Grid  # the rows of data
    names: Sequence[Hashable]  # the header's cells; without one, the columns' positions
    keys: tuple[int, ...] = ()  # the columns that identify a transaction
    item: int | None = None  # the one column that holds the items, if there is such
    class_at: int | None = None
    ignored: tuple[int, ...] = ()
    item_separator: str | None = None
    padding: str | None = None  # a word that fills up short baskets

    @property
    def unmined(self) -> set[int]:
        return {*self.keys, *self.unused} | (set() if self.class_at is None else {self.class_at})

    @property
    def mined(self) -> list[int]:
        return sorted(set(range(len(self.names))) - self.unmined)

    @property
    def unused(self) -> list[int]:
        if self.item is None:
            return sorted(self.ignored)
        return [at for at in range(len(self.names)) if at not in (*self.keys, self.item, self.class_at)]

    @property
    def notes(self) -> dict[str, str]:
        notes = {"format": self.name, **self.body.notes}
        roles = {"transaction column": self.keys, "item column": [self.item], "class column": [self.class_at]}
        for role, positions in (roles | {"unused columns": self.unused}).items():
            if described := ", ".join(self._described(at) for at in positions if at is not None):
                notes[role] = described
        if self.item_separator not in (None, LIST_MARK):
            notes["item separator"] = SEPARATOR_NAMES.get(str(self.item_separator), repr(self.item_separator))
        return notes | ({"padding": f"{self.padding}, not an item"} if self.padding else {})

    def _described(self, position: int) -> str:
        name = self.names[position] if position < len(self.names) else ""
        return repr(name) if name and isinstance(name, str) else f"number {position + 1}"
