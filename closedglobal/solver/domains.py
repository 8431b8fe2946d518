"""The variables of a general model. A domain is a set of indices into the variable's values."""

from collections.abc import Hashable, Iterable, Sequence

import cython
import numpy as np
from cython.cimports.closedglobal.base.buffers import IntVector, chars_of, ints_of, longs_of
from cython.cimports.closedglobal.solver.domains import Change, Mark
from cython.cimports.libc.string import memcpy


class Domains:
    """The domains of all variables, each as two bounds and the holes between them, with a history to undo changes.

    A variable's stamp is renewed whenever its domain is narrowed or restored. The open variables, which have
    several values, form a ring through the number `n_variables`.
    """

    def __init__(self, names: list[Hashable], values: list[Sequence[object]]) -> None:
        if len(names) != len(values) or not all(values):
            raise ValueError("every variable needs a name and at least one value")
        self.names = names
        self.values = values
        self.n_variables = len(names)
        self.n_values = sum(map(len, values))
        stride: cython.int = self.n_variables + 1
        self.memory = [np.zeros(5 * stride, np.int32), np.zeros(2 * stride, np.int64), np.zeros(self.n_values, np.int8)]
        self.low = ints_of(self.memory[0])
        self.high = self.low + stride
        self.size = self.high + stride
        self.next_open = self.size + stride
        self.previous_open = self.next_open + stride
        self.first_value = longs_of(self.memory[1])
        self.stamps = self.first_value + stride
        self.is_hole = chars_of(self.memory[2])
        variable: cython.int
        for variable in range(self.n_variables):
            self.size[variable] = len(values[variable])
            self.high[variable] = self.size[variable] - 1
            self.first_value[variable + 1] = self.first_value[variable] + self.size[variable]
        self.latest_stamp = self.epoch = self.n_changes = 0
        self.history = IntVector()
        self.kept = IntVector()
        self.link(range(self.n_variables))

    def link(self, order: Iterable[int]) -> int:
        """Put the ring in this order of all variables, before any change."""
        variable: cython.int
        last: cython.int = self.n_variables
        for variable in order:
            if self.size[variable] > 1:
                self.next_open[last], self.previous_open[variable] = variable, last
                last = variable
        self.next_open[last], self.previous_open[self.n_variables] = self.n_variables, last
        return 0

    def bounds(self, variable: int) -> tuple[object, object]:
        """The first and the last value that a variable has left."""
        values = self.values[variable]
        return values[self.low[variable]], values[self.high[variable]]

    def last_index(self, variable: cython.int) -> int:
        """That of the variable's last stated value."""
        return self.first_value[variable + 1] - self.first_value[variable] - 1

    def has(self, variable: cython.int, index: cython.int) -> bool:
        if not self.low[variable] <= index <= self.high[variable]:
            return False
        return not self.is_hole[self.first_value[variable] + index]

    def narrow(self, variable: cython.int, low: cython.int, high: cython.int) -> bool:
        """Keep the indices from low to high. Returns False, and changes nothing, if none would remain."""
        is_hole: cython.p_schar = self.is_hole + self.first_value[variable]
        low = max(low, self.low[variable])
        high = min(high, self.high[variable])
        while low <= high and is_hole[low]:
            low += 1
        while low <= high and is_hole[high]:
            high -= 1
        if low > high:
            return False
        if low == self.low[variable] and high == self.high[variable]:
            return True
        size: cython.int = high - low + 1
        index: cython.int
        if low < high and self.size[variable] <= self.high[variable] - self.low[variable]:
            size = self.size[variable]
            for index in range(self.low[variable], low):
                size -= not is_hole[index]
            for index in range(high + 1, self.high[variable] + 1):
                size -= not is_hole[index]
        self.make_change(variable, low, high, size, -1)
        return True

    def remove(self, variable: cython.int, index: cython.int) -> bool:
        if index == self.low[variable]:
            return self.narrow(variable, index + 1, self.high[variable])
        if index == self.high[variable]:
            return self.narrow(variable, self.low[variable], index - 1)
        if self.has(variable, index):
            self.make_change(variable, self.low[variable], self.high[variable], self.size[variable] - 1, index)
            self.is_hole[self.first_value[variable] + index] = True
        return True

    def make_change(
        self, variable: cython.int, low: cython.int, high: cython.int, size: cython.int, hole: cython.int
    ) -> int:
        n_ints: cython.Py_ssize_t = (self.n_changes + 1) * (cython.sizeof(Change) // cython.sizeof(cython.int))
        if n_ints > self.history.capacity:
            self.history.reserve(n_ints)
        self.change(self.n_changes)[0] = Change(
            variable, self.low[variable], self.high[variable], self.size[variable], low, high, hole
        )
        self.n_changes += 1
        self.low[variable], self.high[variable], self.size[variable] = low, high, size
        self.latest_stamp += 1
        self.stamps[variable] = self.latest_stamp
        if size == 1:
            self.next_open[self.previous_open[variable]] = self.next_open[variable]
            self.previous_open[self.next_open[variable]] = self.previous_open[variable]
        return 0

    def change(self, number: cython.Py_ssize_t) -> "cython.pointer[Change]":
        """An entry of the history. The pointer is valid until the next change is made."""
        return cython.cast(cython.pointer[Change], self.history.data) + number

    def keep(self, address: cython.p_void, n_bytes: cython.int) -> int:
        """Have `undo_to` put back the ints or doubles that are there now. Once in each `epoch` is enough."""
        n_ints: cython.int = (n_bytes + cython.sizeof(address)) // cython.sizeof(cython.int)
        self.kept.reserve(n_ints)
        record: cython.p_int = self.kept.data + self.kept.size
        memcpy(record, cython.address(address), cython.sizeof(address))
        memcpy(cython.cast(cython.p_char, record) + cython.sizeof(address), address, n_bytes)
        self.kept.size += n_ints
        return self.kept.push(n_ints)

    def mark(self) -> Mark:
        self.epoch += 1
        return Mark(self.n_changes, self.kept.size)

    def undo_to(self, mark: Mark) -> None:
        change: cython.pointer[Change]
        variable: cython.int
        self.latest_stamp += 1
        self.epoch += 1
        while self.n_changes > mark.n_changes:
            self.n_changes -= 1
            change = self.change(self.n_changes)
            variable = change.variable
            if change.low == change.high:
                self.next_open[self.previous_open[variable]] = variable
                self.previous_open[self.next_open[variable]] = variable
            if change.hole >= 0:
                self.is_hole[self.first_value[variable] + change.hole] = False
            self.low[variable], self.high[variable] = change.old_low, change.old_high
            self.size[variable] = change.old_size
            self.stamps[variable] = self.latest_stamp
        address: cython.p_void = cython.NULL
        while self.kept.size > mark.n_kept:
            n_ints: cython.int = self.kept.data[self.kept.size - 1]
            self.kept.size -= n_ints + 1
            record: cython.p_char = cython.cast(cython.p_char, self.kept.data + self.kept.size)
            n_bytes: cython.int = n_ints * cython.sizeof(cython.int) - cython.sizeof(address)
            memcpy(cython.address(address), record, cython.sizeof(address))
            memcpy(address, record + cython.sizeof(address), n_bytes)
