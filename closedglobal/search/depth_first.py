"""Binary depth-first search that can pause, resume and hand over its unexplored parts. It uses no recursion."""

from typing import NamedTuple

import cython
from cython.cimports.closedglobal.base.buffers import IntVector
from cython.cimports.libc.limits import INT_MAX

from closedglobal.search.stats import Stats

# Roughly a few milliseconds: how long one call runs before Python can see Ctrl-C or a deadline.
EFFORT_PER_RUN = 4_000_000


class Subproblem(NamedTuple):
    """A stretch of the tree, in the order of the search.

    At each depth the search accepts a choice, backtracks, rejects it, and goes on to the next choice. `path`
    has, for each depth, the number of choices rejected before going down. The stretch starts at the end of
    the path and holds the choices of that last depth up to, but without, number `stop`.
    """

    path: tuple[int, ...] = (0,)
    stop: int = INT_MAX


class Space:
    """Base class of the search spaces. `start`, `accept` and `reject` propagate, and return False on failure."""

    needs_python: bool
    effort: "cython.p_longlong"  # grows roughly with the time spent

    def start(self) -> bool:
        """Go to the root."""
        raise NotImplementedError

    def is_solved(self) -> bool:
        raise NotImplementedError

    def record(self) -> int:
        """Keep the current solution."""
        raise NotImplementedError

    def accept(self) -> bool:
        """Remember the current state, then take its next choice."""
        raise NotImplementedError

    def backtrack(self) -> int:
        """Return to the state before the last `accept`."""
        raise NotImplementedError

    def reject(self) -> bool:
        """Rule out the current state's next choice."""
        raise NotImplementedError

    def count_propagations(self) -> int:
        return 0


class Search:
    """One search of a space, or of a subproblem of it. `rejections` is the path to its current node."""

    def __init__(self, space: Space, subproblem: Subproblem | None = None) -> None:
        path, self.stop = subproblem or Subproblem()
        self.space = space
        self.rejections = IntVector()
        for count in path:
            self.rejections.push(count)
        self.first_depth = len(path) - 1
        self.nodes = self.failures = 0
        self.is_finished = False
        if space.needs_python:
            self.replay()
        else:
            with cython.nogil:
                self.replay()

    def replay(self) -> int:
        """Walk down the path. Only its last node belongs to this search and is counted."""
        depth: cython.int
        turn: cython.int
        self.uncounted_propagations = self.space.count_propagations()
        self.is_consistent = self.space.start()
        for depth in range(self.first_depth + 1):
            for turn in range(self.rejections.data[depth] + (depth < self.first_depth)):
                if not self.is_consistent or self.space.is_solved():
                    # The depth had fewer choices than was foreseen when it was split.
                    self.uncounted_propagations = self.space.count_propagations()
                    self.is_finished = True
                    return 0
                self.uncounted_propagations = self.space.count_propagations()
                rejects: cython.bint = turn < self.rejections.data[depth]
                self.is_consistent = self.space.reject() if rejects else self.space.accept()
        self.nodes = 1
        self.failures = not self.is_consistent
        return 0

    def take_stats(self) -> Stats:
        """The counts since the last call."""
        propagations = self.space.count_propagations() - self.uncounted_propagations
        stats = Stats(nodes=self.nodes, failures=self.failures, propagations=propagations)
        self.nodes = self.failures = 0
        self.uncounted_propagations += propagations
        return stats

    def run(self, max_solutions: int) -> int:
        """Search for a short while, and return the number of solutions recorded."""
        wanted: cython.longlong = max_solutions
        effort: cython.longlong = EFFORT_PER_RUN
        found: cython.longlong
        if self.space.needs_python:
            return self.explore(wanted, effort)
        with cython.nogil:
            found = self.explore(wanted, effort)
        return found

    def explore(self, max_solutions: cython.longlong, effort: cython.longlong) -> int:
        found: cython.longlong = 0
        pause: cython.longlong = self.space.effort[0] + effort
        depth: cython.Py_ssize_t
        while not self.is_finished and found < max_solutions and self.space.effort[0] < pause:
            if not self.is_consistent:
                depth = self.rejections.size - 2
                if depth < self.first_depth or (
                    depth == self.first_depth and self.rejections.data[depth] + 1 == self.stop
                ):
                    self.is_finished = True
                    break
                self.rejections.size = depth + 1
                self.rejections.data[depth] = self.rejections.data[depth] + 1
                self.space.backtrack()
                self.is_consistent = self.space.reject()
            elif self.space.is_solved():
                self.space.record()
                self.is_consistent = False
                found += 1
                continue
            else:
                self.rejections.push(0)
                self.is_consistent = self.space.accept()
            self.nodes += 1
            self.failures += not self.is_consistent
        return found

    def hand_over(self) -> list[Subproblem]:
        """Finish, and return what is still unexplored, in the order of the search."""
        if self.is_finished:
            return []
        while self.is_consistent and not self.is_finished:
            self.explore(1, 1)  # reach a leaf, so that no node is counted by two searches
        self.is_finished = True
        path = [self.rejections.data[depth] for depth in range(self.rejections.size)]
        rest = [
            Subproblem((*path[:depth], path[depth] + 1), self.stop if depth == self.first_depth else INT_MAX)
            for depth in range(len(path) - 2, self.first_depth - 1, -1)
        ]
        return [part for part in rest if part.path[-1] < part.stop]
