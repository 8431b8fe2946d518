"""Searching in rounds of falling support.

The search meets the rarest results first, and they are seldom the best. So rounds at higher thresholds go before it,
and what they find prunes the later ones.
"""

import math
from collections.abc import Callable
from contextlib import closing
from typing import Any

from closedglobal.running.worker import PAUSE, Pieces, Worker


class FallingThreshold:
    """The supports that each round searches: from `threshold` up to `unseen`, above which all have been searched.

    The first round is aimed at `first`, and each later one `divisor` times lower. A round that takes more than
    `max_nodes` is given up for one that goes all the way down.
    """

    def __init__(self, highest: int, first: int | None = None, divisor: int = 2, max_nodes: float = math.inf) -> None:
        self.unseen = highest
        self.lowest = 1
        self.aim = (highest + 1) // divisor if first is None else first
        self.max_nodes = max_nodes
        self._divisor = divisor

    @property
    def threshold(self) -> int:
        return max(min(self.aim, self.unseen), self.lowest)

    def rounds(self, search: Callable[[int, int], Pieces], least_support: Callable[[], int]) -> Pieces:
        """The steps of `search(threshold, unseen)` for each round, until all down to `least_support()` is searched."""
        self.lowest = least_support()
        while self.unseen >= self.lowest:
            yield PAUSE
            n_nodes = 0
            with closing(search(self.threshold, self.unseen)) as pieces:
                for piece in pieces:
                    n_nodes += piece.stats.nodes
                    yield piece
                    if not piece.is_last and n_nodes > self.max_nodes and self.aim_again():
                        break
                else:
                    self.complete(n_nodes)
            self.lowest = max(self.lowest, least_support())

    def aim_again(self) -> bool:
        """Choose another round in place of one that is too large. Returns False if there is none."""
        if self.threshold == self.lowest:
            return False
        self.aim = self.lowest
        return True

    def complete(self, n_nodes: int) -> None:
        """Note that the round has ended after so many nodes, and aim the next."""
        self.unseen, self.aim = self.threshold - 1, self.threshold // self._divisor


def search_into(admit: Callable[[Any], None], space: Any) -> Pieces:
    """The steps of a search on this thread that hands each batch to `admit` before it goes on."""
    for piece in Worker(lambda: space).solve_all():
        if piece.batch.count:
            admit(piece.batch)
        yield piece
