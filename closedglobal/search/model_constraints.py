"""The constraints that a general model runs in compiled code. A host adds others by subclassing."""

from collections.abc import Sequence
from itertools import chain

import cython
import numpy as np
from cython.cimports.closedglobal.common.bounds import RECORD
from cython.cimports.closedglobal.common.buffers import IntVector, doubles_of, ints_of
from cython.cimports.closedglobal.conditional.database import Node, item_at
from cython.cimports.closedglobal.search.domains import Domains
from cython.cimports.closedglobal.search.trail import Trail
from numpy.typing import NDArray


class ModelConstraint:
    """Runs when one of its variables is narrowed or, if it `waits_for_assignment`, is left with one value."""

    def __init__(self, domains: Domains, variables: Sequence[int]) -> None:
        if not all(0 <= variable < len(domains.names) for variable in variables):
            raise ValueError("a constraint names a variable that the model lacks")
        self.domains = domains
        self.variable_array = np.array(variables, np.int32)
        self.variables = ints_of(self.variable_array)
        self.arity = len(variables)
        self.waits_for_assignment = False
        self.is_idempotent = False

    def propagate(self) -> bool:
        raise NotImplementedError

    def suggest_variable(self) -> int:
        """A good variable to branch on, or -1."""
        return -1


class PatternConstraint(ModelConstraint):
    """The constraints of one trail, with a variable of rising integer values for each of the trail's.

    It reads the domains' history from where it last stopped, so a call costs only what changed.
    """

    def __init__(self, domains: Domains, variables: Sequence[int], trail: Trail) -> None:
        ModelConstraint.__init__(self, domains, variables)
        if len(variables) != trail.n_variables:
            raise ValueError("a pattern constraint has the wrong number of variables")
        self.trail = trail
        self.is_idempotent = not trail.integers and len(set(variables)) == len(variables)
        self.calls = IntVector()  # after each: the size of the domains' history, and the trail's mark
        # Values are clipped to just outside what can occur.
        beyond = max(trail.rules.database.origin.support, 1) + 1
        values = [[min(max(int(value), -1), beyond) for value in domains.values[variable]] for variable in variables]
        self.memory = [
            np.fromiter(chain.from_iterable(values), np.int32),
            np.cumsum([0, *map(len, values)], dtype=np.int32),
            np.full(domains.n_variables, -1, np.int32),
            np.zeros(len(variables), np.int32),
        ]
        self.values = ints_of(self.memory[0])
        self.first_value = ints_of(self.memory[1])
        self.first_place = ints_of(self.memory[2])
        self.next_place = ints_of(self.memory[3])
        place: cython.int
        for place in range(self.arity):
            self.next_place[place] = self.first_place[self.variables[place]]
            self.first_place[self.variables[place]] = place

    def backtrack(self) -> int:
        """Forget the calls that the domains have been restored past."""
        while self.calls.size and self.calls.data[self.calls.size - 2] > self.domains.history.size:
            self.calls.size -= 2
        return self.trail.undo(self.calls.data[self.calls.size - 1] if self.calls.size else 0)

    def propagate(self) -> bool:
        history_size: cython.Py_ssize_t = self.domains.history.size
        if not (self.tell_changes() and self.trail.propagate() and self.apply_changes()):
            return False
        self.calls.push(self.domains.history.size if self.is_idempotent else history_size)
        self.calls.push(self.trail.mark)
        return True

    def tell_changes(self) -> bool:
        place: cython.int
        if not self.calls.size:
            place = 0
            while place < self.arity and self.tell(place):
                place += 1
            return place == self.arity
        at: cython.Py_ssize_t = self.calls.data[self.calls.size - 2]
        while at < self.domains.history.size:
            place = self.first_place[self.domains.history.data[at]]
            while place >= 0:
                if not self.tell(place):
                    return False
                place = self.next_place[place]
            at += 4
        return True

    def tell(self, place: cython.int) -> bool:
        values: cython.p_int = self.values + self.first_value[place]
        variable: cython.int = self.variables[place]
        return self.trail.tell(place, values[self.domains.low[variable]], values[self.domains.high[variable]])

    def apply_changes(self) -> bool:
        history: IntVector = self.trail.bounds.history
        at: cython.Py_ssize_t = self.trail.first_derived if self.calls.size else 0
        while at < history.size:
            if history.data[at] < self.arity and not self.apply(history.data[at]):
                return False
            at += RECORD
        for place in self.trail.integers:  # noqa: SIM110
            if not self.apply(place):
                return False
        return True

    def apply(self, place: cython.int) -> bool:
        low: cython.int = self.first_index_from(place, self.trail.bounds.low(place))
        high: cython.int = self.first_index_from(place, self.trail.bounds.high(place) + 1) - 1
        return self.domains.narrow(self.variables[place], low, high)

    def first_index_from(self, place: cython.int, value: cython.int) -> int:
        """The first index within the variable's bounds whose value is at least this."""
        begin: cython.int = self.domains.low[self.variables[place]]
        end: cython.int = self.domains.high[self.variables[place]] + 1
        middle: cython.int
        while begin < end:
            middle = begin + (end - begin) // 2
            if self.values[self.first_value[place] + middle] < value:
                begin = middle + 1
            else:
                end = middle
        return begin

    def suggest_variable(self) -> int:
        """The free item of least support."""
        node: Node = self.trail.rules.node
        return self.variables[item_at(node, node.n_free - 1)] if node.n_free else -1


class LinearConstraint(ModelConstraint):
    """least <= sum of factor * value <= most, by bounds. `numbers` has every variable's values as floats, one
    variable after another, and those of our variables rise.

    Sums are trusted only to `tolerance`. A complete assignment that close to a bound goes to the `arbiter`,
    so that it is the host's own rounding that decides.
    """

    def __init__(
        self,
        domains: Domains,
        variables: Sequence[int],
        factors: Sequence[float],
        numbers: NDArray[np.float64],
        least: float,
        most: float,
        tolerance: float,
        arbiter: ModelConstraint,
    ) -> None:
        ModelConstraint.__init__(self, domains, variables)
        if len(factors) != len(variables) or len(numbers) != domains.n_values:
            raise ValueError("a sum needs a factor for each variable and a number for each value")
        self.memory = [np.array(factors, np.float64), numbers]
        self.factors = doubles_of(self.memory[0])
        self.numbers = doubles_of(numbers)
        self.least = least
        self.most = most
        self.tolerance = tolerance
        self.arbiter = arbiter

    def propagate(self) -> bool:
        low: cython.p_int = self.domains.low
        high: cython.p_int = self.domains.high
        smallest: cython.double = 0
        largest: cython.double = 0
        widest: cython.double = 0
        n_unfixed: cython.int = 0
        first: cython.double
        last: cython.double
        i: cython.int
        for i in range(self.arity):
            first = self.term(i, low[self.variables[i]])
            last = self.term(i, high[self.variables[i]])
            smallest += min(first, last)
            largest += max(first, last)
            widest = max(widest, first - last, last - first)
            n_unfixed += low[self.variables[i]] != high[self.variables[i]]
        room_above: cython.double = self.most + self.tolerance - smallest
        room_below: cython.double = largest - self.least + self.tolerance
        room: cython.double = min(room_above, room_below)
        if room < 0:
            return False
        if n_unfixed == 0:
            return room >= 2 * self.tolerance or self.arbiter.propagate()
        for i in range(self.arity if widest > room else 0):
            first = self.term(i, low[self.variables[i]])
            last = self.term(i, high[self.variables[i]])
            if not self.keep_terms(i, max(first, last) - room_below, min(first, last) + room_above):
                return False
        return True

    def term(self, i: cython.int, index: cython.int) -> float:
        return self.factors[i] * self.numbers[self.domains.first_value[self.variables[i]] + index]

    def keep_terms(self, i: cython.int, least: cython.double, most: cython.double) -> bool:
        low: cython.int = self.domains.low[self.variables[i]]
        high: cython.int = self.domains.high[self.variables[i]]
        while low <= high and not least <= self.term(i, low) <= most:
            low += 1
        while low <= high and not least <= self.term(i, high) <= most:
            high -= 1
        return self.domains.narrow(self.variables[i], low, high)
