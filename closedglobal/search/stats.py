"""The paper's measures of a search."""

from dataclasses import dataclass

__all__ = ["Stats"]


@dataclass(frozen=True, kw_only=True)
class Stats:
    """Nodes of the binary search tree, those that failed, runs of the constraints' rules, and wall time."""

    nodes: int = 0
    failures: int = 0
    propagations: int = 0
    seconds: float = 0.0

    def __add__(self, other: "Stats") -> "Stats":
        return Stats(
            nodes=self.nodes + other.nodes,
            failures=self.failures + other.failures,
            propagations=self.propagations + other.propagations,
            seconds=self.seconds + other.seconds,
        )
