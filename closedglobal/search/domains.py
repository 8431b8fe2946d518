"""The variables of a general model. A domain is a set of indices into the variable's tuple of values."""

from collections.abc import Hashable

import cython
import numpy as np
from cython.cimports.closedglobal.common.buffers import IntVector, chars_of, ints_of, longs_of


class Domains:
    """Bounds with holes. `changed` lists the variables narrowed since it was last emptied, and a variable's
    stamp is renewed whenever its domain is narrowed or restored."""

    def __init__(self, names: list[Hashable], values: list[tuple[object, ...]]) -> None:
        if len(names) != len(values) or not all(values):
            raise ValueError("every variable needs a name and at least one value")
        sizes = np.array([len(choices) for choices in values], np.int32)
        self.names = names
        self.values = values
        self.n_variables = len(names)
        self.n_values = sizes.sum(dtype=np.int64)
        self.memory = [
            np.zeros_like(sizes),
            sizes - 1,
            np.cumsum(sizes, dtype=np.int64) - sizes,
            np.zeros(self.n_values, np.int8),
            np.zeros(len(sizes), np.int64),
        ]
        self.low = ints_of(self.memory[0])
        self.high = ints_of(self.memory[1])
        self.first_value = longs_of(self.memory[2])
        self.is_hole = chars_of(self.memory[3])
        self.stamps = longs_of(self.memory[4])
        self.clock = self.backtracks = 0
        self.history = IntVector()
        self.changed = IntVector()

    def has(self, variable: cython.int, index: cython.int) -> bool:
        if not self.low[variable] <= index <= self.high[variable]:
            return False
        return not self.is_hole[self.first_value[variable] + index]

    def size(self, variable: cython.int) -> int:
        """Exact for narrow domains; wide ones are not searched for holes."""
        size: cython.int = self.high[variable] - self.low[variable] + 1
        index: cython.int
        if size <= 128:
            for index in range(self.low[variable] + 1, self.high[variable]):
                size -= self.is_hole[self.first_value[variable] + index]
        return size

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
        if low != self.low[variable] or high != self.high[variable]:
            self.note_change(variable, -1)
            self.low[variable] = low
            self.high[variable] = high
        return True

    def remove(self, variable: cython.int, index: cython.int) -> bool:
        if index == self.low[variable]:
            return self.narrow(variable, index + 1, self.high[variable])
        if index == self.high[variable]:
            return self.narrow(variable, self.low[variable], index - 1)
        if self.has(variable, index):
            self.note_change(variable, index)
            self.is_hole[self.first_value[variable] + index] = True
        return True

    def note_change(self, variable: cython.int, hole: cython.int) -> int:
        self.history.push(variable)
        self.history.push(self.low[variable])
        self.history.push(self.high[variable])
        self.history.push(hole)
        self.changed.push(variable)
        self.clock += 1
        self.stamps[variable] = self.clock
        return 0

    def undo_to(self, history_size: cython.Py_ssize_t) -> None:
        record: cython.p_int
        self.clock += 1
        self.backtracks += 1
        self.changed.size = 0
        while self.history.size > history_size:
            self.history.size -= 4
            record = self.history.data + self.history.size
            self.low[record[0]] = record[1]
            self.high[record[0]] = record[2]
            if record[3] >= 0:
                self.is_hole[self.first_value[record[0]] + record[3]] = False
            self.stamps[record[0]] = self.clock
