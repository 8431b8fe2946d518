"""The constraints that a general model runs in compiled code. A host adds others by subclassing."""

from collections.abc import Sequence

import cython
import numpy as np
from cython.cimports.closedglobal.common.buffers import doubles_of, ints_of
from cython.cimports.closedglobal.conditional.database import Node, item_at
from cython.cimports.closedglobal.search.domains import Domains
from cython.cimports.closedglobal.search.trail import FREE, Trail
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
    """Any of the pattern constraints. Item variables have the values (0, 1), (0,) or (1,); the support
    variable of CoverSize comes last and has rising values."""

    def __init__(self, domains: Domains, variables: Sequence[int], trail: Trail) -> None:
        ModelConstraint.__init__(self, domains, variables)
        if len(variables) != trail.n_items + (trail.cover_size is not None):
            raise ValueError("a pattern constraint has the wrong number of variables")
        self.trail = trail
        self.backtracks = -1
        self.is_idempotent = trail.cover_size is None and len(set(variables)) == len(variables)
        # Each item's value at index 0, then the supports, clipped to just outside what can occur.
        values = [int(domains.values[variable][0]) for variable in variables[: trail.n_items]]
        if trail.cover_size is not None:
            beyond = trail.rules.database.origin.support + 1
            values += [min(max(int(value), -1), beyond) for value in domains.values[variables[-1]]]
        self.value_array = np.array(values, np.int32)
        self.first_values = ints_of(self.value_array)
        self.supports = self.first_values + trail.n_items

    def propagate(self) -> bool:
        trail: Trail = self.trail
        low: cython.p_int = self.domains.low
        high: cython.p_int = self.domains.high
        i: cython.int
        item: cython.int
        variable: cython.int
        values: cython.p_schar = trail.values
        variables: cython.p_int = self.variables
        first_values: cython.p_int = self.first_values
        for item in range(trail.n_items):
            variable = variables[item]
            values[item] = (first_values[item] + low[variable]) | FREE * (low[variable] != high[variable])
        if trail.cover_size is not None:
            variable = self.variables[trail.n_items]
            trail.min_support = self.supports[low[variable]]
            trail.max_support = self.supports[high[variable]]
        if not trail.propagate():
            return False
        self.backtracks = self.domains.backtracks
        for i in range(trail.changed.size):
            item = trail.changed.data[i]
            if not self.domains.narrow(self.variables[item], trail.values[item], trail.values[item]):
                return False
        return trail.cover_size is None or self.domains.narrow(
            self.variables[trail.n_items],
            self.first_support_from(trail.min_support),
            self.first_support_from(trail.max_support + 1) - 1,
        )

    def suggest_variable(self) -> int:
        """The free item of least support."""
        if self.backtracks != self.domains.backtracks:
            self.propagate()  # prunes nothing at a fixpoint, but brings the trail back from the branch just left
        node: Node = self.trail.rules.node
        return self.variables[item_at(node, node.n_free - 1)] if node.n_free else -1

    def first_support_from(self, support: cython.int) -> int:
        """The first index within the support variable's bounds whose value is at least `support`."""
        begin: cython.int = self.domains.low[self.variables[self.arity - 1]]
        end: cython.int = self.domains.high[self.variables[self.arity - 1]] + 1
        middle: cython.int
        while begin < end:
            middle = begin + (end - begin) // 2
            if self.supports[middle] < support:
                begin = middle + 1
            else:
                end = middle
        return begin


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
