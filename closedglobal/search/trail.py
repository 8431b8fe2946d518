"""Brings a constraint's rules to any partial assignment, redoing only what differs from the last one."""

from collections.abc import Iterable

import cython
from cython.cimports.closedglobal.common.buffers import IntVector, chars_of, small_natural
from cython.cimports.closedglobal.conditional.database import Node, exclude, item_at
from cython.cimports.closedglobal.rules.base import Rules
from cython.cimports.closedglobal.rules.cover_size import CoverSizeRules
from cython.cimports.closedglobal.search.trail import FREE, Step
from cython.cimports.libc.string import memcmp, memset

from closedglobal.errors import InputError


class Trail:
    """Write each item's 0, 1 or FREE to `values` and call `propagate`. It fixes more of them, and lists those
    in `changed`. For CoverSize, `min_support` and `max_support` are read and narrowed in the same way.

    A step is one item fixed to 1, a batch of items fixed to 0, or new bounds on the support.
    """

    def __init__(self, rules: Rules, n_items: int) -> None:
        self.rules = rules
        self.cover_size = rules if isinstance(rules, CoverSizeRules) else None
        self.n_items = n_items
        self.memory = bytearray(2 * (n_items + 8))  # padded, to be compared eight bytes at a time
        self.values = chars_of(self.memory)
        self.derived = self.values + self.n_items + 8
        self.changed = IntVector()
        self.steps = IntVector()
        self.n_steps = 0
        self.literals = IntVector()
        self.is_busy = False
        with cython.nogil:
            self.is_satisfiable = self.rules.start()

    def filter(
        self, ones: list[int], zeros: list[int], min_support: int = 0, max_support: int = 0
    ) -> tuple[list[int], list[int], int, int] | None:
        """The items newly fixed to 1 and to 0 and the bounds of the support, or None on failure."""
        new_ones: list[int] = []
        new_zeros: list[int] = []
        memset(self.values, FREE, self.n_items)
        self.min_support = min_support
        self.max_support = max_support
        if not (self.assign(ones, 1) and self.assign(zeros, 0) and self.propagate()):
            return None
        i: cython.int
        for i in range(self.changed.size):
            (new_ones if self.values[self.changed.data[i]] else new_zeros).append(self.changed.data[i])
        return new_ones, new_zeros, self.min_support, self.max_support

    def assign(self, positions: Iterable[int], value: cython.int) -> bool:
        values: cython.p_schar = self.values
        item: cython.long
        for position in positions:
            item = small_natural(position)
            if not 0 <= item < self.n_items:
                raise InputError(
                    f"{position!r} is not the position of an item: db.items has positions 0 to {self.n_items - 1}"
                )
            if values[item] == 1 - value:
                return False
            values[item] = value
        return True

    def propagate(self) -> bool:
        if self.is_busy:
            raise MemoryError("this propagator ran out of memory earlier: make a new one")
        if not self.is_satisfiable:
            return False
        self.is_busy = True
        self.rewind()
        holds: cython.bint = self.replay() and self.conclude()
        self.is_busy = False
        return holds

    def rewind(self) -> int:
        """Undo from the first step that `values` no longer agrees with."""
        index: cython.int = self.n_steps
        agreed: cython.int = 0
        literals: cython.p_int = self.literals.data
        values: cython.p_schar = self.values
        while agreed < self.literals.size and values[literals[agreed] >> 1] == literals[agreed] & 1:
            agreed += 1
        if agreed < self.literals.size:
            index -= 1
            while self.step(index).first_literal > agreed:
                index -= 1
            self.undo_from(index)
        while self.cover_size is not None and self.n_steps:
            if self.min_support >= self.rules.min_support and self.max_support <= self.cover_size.max_support:
                break
            self.undo_from(self.n_steps - 1)
        return 0

    def replay(self) -> bool:
        """Take a step for everything that `values` fixes and the rules still hold free."""
        if self.cover_size is not None and (
            self.min_support > self.rules.min_support or self.max_support < self.cover_size.max_support
        ):
            self.begin_step()
            if not self.end_step(self.cover_size.narrow(self.min_support, self.max_support)):
                return False

        # Rarest first, as it shrinks the cover most.
        j: cython.int = self.rules.node.n_free - 1
        while j >= 0:
            if self.values[item_at(self.rules.node, j)] == 1:
                self.begin_step()
                self.literals.push(2 * item_at(self.rules.node, j) + 1)
                if not self.end_step(self.rules.include_item(j)):
                    return False
                j = self.rules.node.n_free
            j -= 1

        node: Node = self.rules.node
        n_literals: cython.Py_ssize_t = self.literals.size
        for j in range(node.n_free):
            if self.values[item_at(node, j)] == 0:
                if self.literals.size == n_literals:
                    self.begin_step()
                self.literals.push(2 * item_at(node, j))
                exclude(node, j)
        return self.literals.size == n_literals or self.end_step(self.rules.apply_exclusions())

    def conclude(self) -> bool:
        """Copy what the rules derived to `values`. Fails where that has the opposite."""
        node: Node = self.rules.node
        values: cython.p_schar = self.values
        derived: cython.p_schar = self.derived
        i: cython.int
        block: cython.int
        memset(derived, 0, self.n_items)
        for i in range(node.n_present):
            derived[node.work.present[i]] = 1
        for i in range(node.n_free):
            derived[item_at(node, i)] = FREE
        self.changed.size = 0
        for block in range(0, self.n_items, 8):
            if memcmp(values + block, derived + block, 8):
                for i in range(block, block + 8):
                    if values[i] != derived[i]:
                        if values[i] != FREE:
                            return False
                        values[i] = derived[i]
                        self.changed.push(i)
        if self.cover_size is not None:
            self.min_support = max(self.min_support, self.cover_size.least_support())
            self.max_support = min(self.max_support, node.support)
        return True

    def step(self, index: cython.int) -> "cython.pointer[Step]":
        return cython.cast(cython.pointer[Step], self.steps.data) + index

    def begin_step(self) -> int:
        self.steps.reserve((self.n_steps + 1) * cython.sizeof(Step) // cython.sizeof(cython.int))
        step: cython.pointer[Step] = self.step(self.n_steps)
        step.first_literal = self.literals.size
        step.depth = self.rules.node.depth
        step.n_free = self.rules.node.n_free
        step.min_support = self.rules.min_support
        step.max_support = 0 if self.cover_size is None else self.cover_size.max_support
        self.n_steps += 1
        return 0

    def end_step(self, succeeded: cython.bint) -> bool:
        if not succeeded:
            self.undo_from(self.n_steps - 1)
        return succeeded

    def undo_from(self, index: cython.int) -> int:
        step: cython.pointer[Step] = self.step(index)
        self.rules.rewind(step.depth, step.n_free)
        self.rules.min_support = step.min_support
        if self.cover_size is not None:
            self.cover_size.max_support = step.max_support
        self.literals.size = step.first_literal
        self.n_steps = index
        return 0
