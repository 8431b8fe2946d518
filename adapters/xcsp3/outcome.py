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
    """Stands for a `Pattern` when neither the instance nor `db` can give its support."""

    items: frozenset[Hashable]
    labels: tuple[Hashable, ...] = field(compare=False)
    support: None = None

    def __repr__(self) -> str:
        return f"Itemset({{{', '.join(map(repr, self.labels))}}})"


@dataclass(frozen=True, kw_only=True, eq=False)
class Outcome(Sequence[Pattern | Itemset]):
    """The distinct patterns in the order that ACE found them, and its verdict.

    `bound` is the objective's best value. `stats.failures` counts ACE's wrong decisions.
    """

    patterns: list[Pattern | Itemset]
    status: Status
    bound: int | None
    stopped_by: str | None  # "limit", "timeout" or None
    stats: Stats

    @property
    def partial(self) -> bool:
        """Whether `limit` or `timeout` cut the search short."""
        return self.stopped_by is not None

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
