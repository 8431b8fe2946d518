"""Integer variables as intervals that can be narrowed, and restored in reverse order."""

import cython
from cython.cimports.closedglobal.base.buffers import IntVector
from cython.cimports.closedglobal.filtering.bounds import RECORD


class Bounds:
    """The least and greatest value of each variable, with a history of the changes."""

    def __init__(self) -> None:
        self.lows = IntVector()
        self.highs = IntVector()
        self.history = IntVector()

    def add(self, low: cython.int, high: cython.int) -> int:
        """Make a variable, and return its number."""
        self.lows.push(low)
        self.highs.push(high)
        return self.lows.size - 1

    def low(self, variable: cython.int) -> int:
        return self.lows.data[variable]

    def high(self, variable: cython.int) -> int:
        return self.highs.data[variable]

    def narrow(self, variable: cython.int, low: cython.int, high: cython.int) -> bool:
        """Remove the values outside low to high. Returns False, and changes nothing, if none would remain."""
        low = max(low, self.low(variable))
        high = min(high, self.high(variable))
        if low > high:
            return False
        if low != self.low(variable) or high != self.high(variable):
            self.history.push(variable)
            self.history.push(self.low(variable))
            self.history.push(self.high(variable))
            self.lows.data[variable] = low
            self.highs.data[variable] = high
        return True

    def undo_to(self, history_size: cython.Py_ssize_t) -> None:
        record: cython.p_int
        while self.history.size > history_size:
            self.history.size -= RECORD
            record = self.history.data + self.history.size
            self.lows.data[record[0]] = record[1]
            self.highs.data[record[0]] = record[2]
