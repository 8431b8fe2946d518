"""The engine, which runs the filters of some constraints on a host's partial assignments."""

from collections.abc import Iterable, Sequence

import cython
import numpy as np
from cython.cimports.closedglobal.base.buffers import IntVector, ints_of, small_natural
from cython.cimports.closedglobal.conditional.database import Node, exclude, has_flags, item_at
from cython.cimports.closedglobal.filtering.bounds import RECORD, Bounds
from cython.cimports.closedglobal.filtering.pattern_filter import PatternFilter
from cython.cimports.closedglobal.filtering.side_constraint import SideConstraint
from cython.cimports.closedglobal.propagation.engine import Checkpoint
from cython.cimports.libc.limits import INT_MAX

from closedglobal.errors import InputError

Ranges = Iterable[tuple[int, int, int]]  # an integer variable, with its least and greatest value
# The 0/1 variables newly fixed to 1 and to 0, and the range of every integer variable.
Changes = tuple[list[int], list[int], list[tuple[int, int, int]]]
# A side constraint, the bounds of its own variables, and whether those are integer rather than 0/1 variables.
Attachment = tuple[SideConstraint, Sequence[tuple[int, int]], bool]


class Engine:
    """Runs a pattern filter and any side constraints to their fixpoint, redoing only what changed since the last call.

    Variables are numbers: the item variables, then each side constraint's own. The pattern filter follows the first
    `n_items` of them. That is all the item variables of one pattern, and none of a set of patterns.

    A host that knows only its present state calls `filter`. One that can tell what changed keeps `mark` where
    backtracking restores it, starting from 0, and calls `advance`. Each is one call that holds the GIL throughout.
    Compiled code calls `undo`, `tell` and `propagate`, and reads the history of `bounds` from `first_derived`.
    """

    def __init__(
        self, pattern_filter: PatternFilter, attached: Sequence[Attachment] = (), n_item_variables: int = 0
    ) -> None:
        self.pattern_filter = pattern_filter
        self.n_items = pattern_filter.database.origin.n_free
        self.n_item_variables = max(n_item_variables, self.n_items)
        self.bounds = Bounds()
        self.integers: list[int] = []
        self.checkpoints = IntVector()
        self.told = IntVector()
        self.mark = 0
        self.is_busy = False
        self.side = None
        for _ in range(self.n_item_variables):
            self.bounds.add(0, 1)
        firsts = []
        for _, own_bounds, is_integer in attached:
            firsts.append(self.bounds.lows.size)
            own = [self.bounds.add(low, high) for low, high in own_bounds]
            self.integers += own if is_integer else []
        self.n_variables = self.bounds.lows.size
        side: SideConstraint
        for (side, _, _), first in reversed(list(zip(attached, firsts, strict=True))):
            side.attach(pattern_filter, self.bounds, first)
            side.following = self.side
            self.side = side

        self.memory = np.zeros((4, self.n_variables), np.int32)
        self.memory[2, self.integers] = True
        self.host_low = ints_of(self.memory)
        self.host_high = self.host_low + self.n_variables
        self.is_integer = self.host_high + self.n_variables
        self.is_kept = self.is_integer + self.n_variables
        with cython.nogil:
            self.is_satisfiable = (
                pattern_filter.start()
                and self.conclude(cython.address(pattern_filter.database.origin), self.n_items)
                and self.reach_fixpoint(-1)
            )
        self.save()

    def filter(self, ones: Iterable[int], zeros: Iterable[int], ranges: Ranges = ()) -> Changes | None:
        """Filter a host's whole state. Returns what follows from it, or None on failure."""
        variable: cython.int
        low: cython.p_int = self.host_low
        high: cython.p_int = self.host_high
        for variable in range(self.n_variables):
            low[variable] = 0
            high[variable] = INT_MAX if self.is_integer[variable] else 1
        if not (self.read(ones, 1, True) and self.read(zeros, 0, True) and self.read_ranges(ranges, True)):
            return None
        self.undo(self.last_agreeing_mark())
        lows: cython.p_int = self.bounds.lows.data
        highs: cython.p_int = self.bounds.highs.data
        for variable in range(self.n_variables):
            is_news: cython.bint = (low[variable] > lows[variable]) | (high[variable] < highs[variable])
            if is_news and not self.tell(variable, low[variable], high[variable]):
                return None
        if not self.propagate():
            return None
        fixed: tuple[list[int], list[int]] = [], []
        for variable in range(self.n_variables):
            if (lows[variable] == highs[variable]) & (low[variable] != high[variable]) & ~self.is_integer[variable]:
                fixed[lows[variable]].append(variable)
        return fixed[1], fixed[0], self.integer_bounds()

    def advance(self, mark: int, ones: Iterable[int], zeros: Iterable[int], ranges: Ranges = ()) -> Changes | None:
        """Filter the changes since `mark`, which may repeat the engine's own. Returns as `filter` does."""
        self.undo(mark)
        if not (self.read(ones, 1, False) and self.read(zeros, 0, False) and self.read_ranges(ranges, False)):
            return None
        if not self.propagate():
            return None
        new_ones: list[int] = []
        new_zeros: list[int] = []
        variable: cython.int
        at: cython.Py_ssize_t = self.first_derived if mark else 0
        while at < self.bounds.history.size:
            variable = self.bounds.history.data[at]
            if variable < self.n_variables and not self.is_integer[variable]:
                (new_ones if self.bounds.low(variable) else new_zeros).append(variable)
            at += RECORD
        return new_ones, new_zeros, self.integer_bounds()

    def accepts(self, values: Sequence[int]) -> bool:
        """Whether a value for each variable is a solution. Like `filter`, it makes earlier marks invalid."""
        fixed: tuple[list[int], list[int]] = [], []
        for variable in self.unfixed(0):
            fixed[values[variable]].append(variable)
        ranges = [(variable, values[variable], values[variable]) for variable in self.integers]
        return self.filter(fixed[1], fixed[0], ranges) is not None

    def unfixed(self, mark: int) -> list[int]:
        """Return to `mark`, and list the 0/1 variables that were free there. Only those can have changed since."""
        self.undo(mark)
        i: cython.int
        if not mark or not self.is_satisfiable:
            return [i for i in range(self.n_variables) if not self.is_integer[i]]
        found: list[int] = [item_at(self.pattern_filter.node, i) for i in range(self.pattern_filter.node.n_free)]
        for i in range(self.n_items, self.n_variables):
            if self.bounds.low(i) != self.bounds.high(i) and not self.is_integer[i]:
                found.append(i)
        return found

    def read(self, positions: Iterable[int], value: cython.int, is_whole_state: cython.bint) -> bool:
        variable: cython.Py_ssize_t
        for position in positions:
            variable = small_natural(position)
            if not 0 <= variable < self.n_variables or self.is_integer[variable]:
                last = self.n_variables - len(self.integers) - 1
                what = "an item: db.items has" if last < self.n_items else "a 0/1 variable: the constraint has"
                raise InputError(f"{position!r} is not the position of {what} positions 0 to {last}")
            if not self.take(variable, value, value, is_whole_state):
                return False
        return True

    def read_ranges(self, ranges: Ranges, is_whole_state: cython.bint) -> bool:
        for variable, low, high in ranges:
            if variable not in self.integers:
                raise InputError(f"{variable!r} is not the number of an integer variable")
            if not self.take(variable, min(max(low, -1), INT_MAX), min(max(high, -1), INT_MAX), is_whole_state):
                return False
        return True

    def take(self, variable: cython.int, low: cython.int, high: cython.int, is_whole_state: cython.bint) -> bool:
        if not is_whole_state:
            return self.tell(variable, low, high)
        self.host_low[variable] = max(low, self.host_low[variable])
        self.host_high[variable] = min(high, self.host_high[variable])
        return self.host_low[variable] <= self.host_high[variable]

    def last_agreeing_mark(self) -> int:
        """The latest mark whose changes all still hold in the host's state."""
        told: cython.p_int = self.told.data
        at: cython.Py_ssize_t = 0
        while at < self.told.size:
            if self.host_low[told[at]] < told[at + 1] or self.host_high[told[at]] > told[at + 2]:
                break
            at += RECORD
        mark: cython.int = self.mark
        while self.checkpoint(mark).told_size > at:
            mark -= 1
        return mark

    def integer_bounds(self) -> list:  # type: ignore[type-arg]
        return [(variable, self.bounds.low(variable), self.bounds.high(variable)) for variable in self.integers]

    def undo(self, mark: cython.int) -> int:
        """Return to the state in which a `propagate` left this mark. 0 and 1 are both the root."""
        if self.is_busy:
            raise MemoryError("this propagator ran out of memory earlier: make a new one")
        if not 0 <= mark <= self.mark:
            raise InputError(f"the host returned to the mark {mark}, which it had already left")
        self.mark = max(mark, 1)
        saved: cython.pointer[Checkpoint] = self.checkpoint(self.mark)
        self.bounds.undo_to(saved.history_size)
        self.told.size = saved.told_size
        self.pattern_filter.min_support = saved.min_support
        if self.is_satisfiable:
            self.pattern_filter.rewind(saved.depth, saved.n_free)
        return 0

    def tell(self, variable: cython.int, low: cython.int, high: cython.int) -> bool:
        """Narrow a variable as the host did. After a failure, here or in `propagate`, the next call must be `undo`."""
        if low > self.bounds.low(variable) or high < self.bounds.high(variable):
            self.told.push(variable)
            self.told.push(low)
            self.told.push(high)
        return self.bounds.narrow(variable, low, high)

    def propagate(self) -> bool:
        self.first_derived = self.bounds.history.size
        if not self.is_satisfiable or self.told.size == self.checkpoint(self.mark).told_size:
            return self.is_satisfiable
        self.is_busy = True
        holds: cython.bint = self.reach_fixpoint(self.pattern_filter.node.depth)
        if holds:
            self.save()
        self.is_busy = False
        return holds

    def reach_fixpoint(self, known_depth: cython.int) -> bool:
        """Alternate the pattern filter with the side constraints, which last saw a node at known_depth."""
        history_size: cython.Py_ssize_t
        min_support: cython.int
        while self.follow_items():
            if self.side is None:
                return True
            history_size = self.bounds.history.size
            min_support = self.pattern_filter.min_support
            if not self.side.filter_all(self.pattern_filter.node, self.pattern_filter.node.depth != known_depth):
                return False
            # One side constraint may raise the threshold, and another prune by it as if the node were new.
            has_risen: cython.bint = self.pattern_filter.min_support > min_support and self.side.following is not None
            if not (has_risen or has_flags(self.pattern_filter.node) or self.has_fixed_items(history_size)):
                return True
            known_depth = -1 if has_risen else self.pattern_filter.node.depth
        return False

    def follow_items(self) -> bool:
        """Fix in the pattern filter each item that is fixed in `bounds` and still free in its node."""
        start: Node = self.pattern_filter.node
        n_free: cython.int = start.n_free
        low: cython.p_int = self.bounds.lows.data
        high: cython.p_int = self.bounds.highs.data
        if has_flags(start) and not self.pattern_filter.apply_exclusions():
            return False
        # Rarest first, as it shrinks the cover most.
        j: cython.int = self.pattern_filter.node.n_free - 1
        while j >= 0:
            if low[item_at(self.pattern_filter.node, j)]:
                if not self.pattern_filter.include_item(j):
                    return False
                j = self.pattern_filter.node.n_free
            j -= 1
        node: Node = self.pattern_filter.node
        for j in range(node.n_free):
            if not high[item_at(node, j)]:
                exclude(node, j)
        return (not has_flags(node) or self.pattern_filter.apply_exclusions()) and self.conclude(start, n_free)

    def conclude(self, start: Node, n_free: cython.int) -> bool:
        """Copy to `bounds` the items that the pattern filter fixed since `start`. Fails if `bounds` disagrees."""
        node: Node = self.pattern_filter.node
        holds: cython.bint = True
        item: cython.int
        j: cython.int
        for j in range(start.n_present, node.n_present):
            holds &= self.bounds.narrow(node.work.present[j], 1, 1)
            self.is_kept[node.work.present[j]] = True
        for j in range(0 if node == start else node.n_free):
            self.is_kept[item_at(node, j)] = True
        for j in range(node.n_free if node == start else 0, n_free):
            item = item_at(start, j)
            if not self.is_kept[item]:
                holds &= self.bounds.narrow(item, 0, 0)
            self.is_kept[item] = False
        return holds

    def has_fixed_items(self, history_size: cython.Py_ssize_t) -> bool:
        variables: cython.p_int = self.bounds.history.data
        while history_size < self.bounds.history.size and variables[history_size] >= self.n_item_variables:
            history_size += RECORD
        return history_size < self.bounds.history.size

    def checkpoint(self, mark: cython.int) -> "cython.pointer[Checkpoint]":
        return cython.cast(cython.pointer[Checkpoint], self.checkpoints.data) + mark - 1

    def save(self) -> int:
        self.mark += 1
        self.checkpoints.reserve(self.mark * cython.sizeof(Checkpoint) // cython.sizeof(cython.int))
        saved: cython.pointer[Checkpoint] = self.checkpoint(self.mark)
        saved.history_size = self.bounds.history.size
        saved.told_size = self.told.size
        saved.depth = self.pattern_filter.node.depth
        saved.n_free = self.pattern_filter.node.n_free
        saved.min_support = self.pattern_filter.min_support
        return 0
