"""The paper's measures of a search."""

from dataclasses import dataclass

__all__ = ["Stats"]


@dataclass(frozen=True, kw_only=True)
class Stats:
    """How much work a search did."""

    nodes: int = 0
    """The nodes of the binary search tree."""
    failures: int = 0
    """The nodes that failed."""
    propagations: int = 0
    """How often a constraint's filter ran."""
    seconds: float = 0.0
    """The time on the clock."""

    def __add__(self, other: "Stats") -> "Stats":
        return Stats(
            nodes=self.nodes + other.nodes,
            failures=self.failures + other.failures,
            propagations=self.propagations + other.propagations,
            seconds=self.seconds + other.seconds,
        )
