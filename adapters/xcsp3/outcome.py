"""What `solve` returns."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Literal, overload

from closedglobal.outputs.display import SHOWN, partial_note
from closedglobal.results.pattern import Pattern
from closedglobal.search.stats import Stats

Status = Literal["optimum", "satisfiable", "unsatisfiable", "unknown"]


@dataclass(frozen=True)
class Itemset:
    """A pattern whose support is unknown, because neither the instance nor `db` gives it.

    Attributes
    ----------
    items : frozenset
        Its items.
    labels : tuple
        The same, in the order of the database.
    support : None
    """

    items: frozenset[Hashable]
    labels: tuple[Hashable, ...] = field(compare=False)
    support: None = None

    def __repr__(self) -> str:
        return f"Itemset({{{', '.join(map(repr, self.labels))}}})"


@dataclass(frozen=True, kw_only=True, eq=False)
class Outcome(Sequence[Pattern | Itemset]):
    """The patterns of the distinct solutions, in the order that ACE found them, and its verdict.

    Attributes
    ----------
    patterns : list of Pattern or Itemset
        The same patterns, as a list.
    status : {"optimum", "satisfiable", "unsatisfiable", "unknown"}
        The verdict.
    bound : int or None
        The objective's best value.
    stopped_by : {"limit", "timeout", "options"} or None
        Why the result may be incomplete. "options" means that ACE was given untested ones.
    stats : Stats
        The work done. Its `failures` are ACE's wrong decisions.
    k : int
        The number of patterns in one solution, which stand in a row.
    """

    patterns: list[Pattern | Itemset]
    status: Status
    bound: int | None
    stopped_by: str | None
    stats: Stats
    k: int = 1

    @property
    def partial(self) -> bool:
        """Whether solutions, or better ones, may be missing."""
        return self.stopped_by is not None

    @property
    def solutions(self) -> list[tuple[Pattern | Itemset, ...]]:
        """The k patterns of each solution."""
        return [tuple(self.patterns[start : start + self.k]) for start in range(0, len(self), self.k)]

    def __len__(self) -> int:
        return len(self.patterns)

    @overload
    def __getitem__(self, index: int) -> Pattern | Itemset: ...
    @overload
    def __getitem__(self, index: slice) -> list[Pattern | Itemset]: ...
    def __getitem__(self, index: int | slice) -> Pattern | Itemset | list[Pattern | Itemset]:
        return self.patterns[index]

    def __eq__(self, other: object) -> bool:
        return self.patterns == list(other) if isinstance(other, Outcome | list) else NotImplemented

    def __repr__(self) -> str:
        bound = "" if self.bound is None else f", objective {self.bound:,}"
        note = " (partial: untested options)" if self.stopped_by == "options" else partial_note(self.stopped_by)
        title = f"{self.status}{bound}: {len(self):,} pattern{'s' * (len(self) != 1)}{note}"
        more = [f"... and {len(self) - SHOWN:,} more"] if len(self) > SHOWN else []
        return "\n".join([title, *map(repr, self[:SHOWN]), *more])
