"""Weighted sums in the model search."""

from collections.abc import Sequence

import cython
import numpy as np
from cython.cimports.closedglobal.base.buffers import IntVector, doubles_of
from cython.cimports.closedglobal.solver.domains import Change, Domains
from cython.cimports.closedglobal.solver.model_constraints import ModelConstraint
from cython.cimports.closedglobal.solver.sums import Term, Totals
from cython.cimports.libc.math import fabs
from numpy.typing import NDArray


class LinearConstraint(ModelConstraint):
    """least <= sum of factor * value <= most, by bounds. `numbers` has every variable's values as floats, one
    variable after another, and those of our variables rise.

    The totals follow each change, and the terms are visited only when one of them may have to give way. Those of
    open variables come first in `places`.

    Totals are trusted only to `tolerance`. A complete assignment that close to a bound goes to the `arbiter`.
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
        arbiter: ModelConstraint | None,
    ) -> None:
        ModelConstraint.__init__(self, domains, variables)
        if len(factors) != len(variables) or len(numbers) != domains.n_values or (tolerance and arbiter is None):
            raise ValueError("a sum needs a factor for each variable, a number for each value, and exactness")
        self.numbers = numbers
        self.least = least
        self.most = most
        self.tolerance = tolerance
        self.arbiter = arbiter
        self.memory = IntVector()
        self.memory.reserve(self.arity * (cython.sizeof(Term) // cython.sizeof(cython.int) + 1))
        self.terms = cython.cast(cython.pointer[Term], self.memory.data)
        self.places = cython.cast(cython.p_int, self.terms + self.arity)
        self.totals = Totals(0, 0, 0, self.arity)
        self.kept_in = -1
        all_numbers: cython.p_double = doubles_of(numbers)
        place: cython.int
        for place in range(self.arity):
            variable: cython.int = self.variables[place]
            self.terms[place] = Term(factors[place], all_numbers + domains.first_value[variable], place)
            self.places[place] = place
            first: cython.double = self.terms[place].factor * self.terms[place].numbers[domains.low[variable]]
            last: cython.double = self.terms[place].factor * self.terms[place].numbers[domains.high[variable]]
            self.totals.smallest += min(first, last)
            self.totals.largest += max(first, last)
            self.totals.widest = max(self.totals.widest, fabs(last - first))
        for place in range(self.arity):
            if domains.size[self.variables[place]] == 1:
                self.close(place)

    def keep_totals(self) -> int:
        if self.kept_in != self.domains.epoch:
            self.kept_in = self.domains.epoch
            self.domains.keep(cython.address(self.totals), cython.sizeof(Totals))
        return 0

    def room_above(self) -> float:
        """How far the sum may rise from its smallest."""
        return self.most + self.tolerance - self.totals.smallest

    def room_below(self) -> float:
        """How far the sum may fall from its largest."""
        return self.totals.largest - self.least + self.tolerance

    def span(self, place: cython.int) -> float:
        numbers: cython.p_double = self.terms[place].numbers
        variable: cython.int = self.variables[place]
        width: cython.double = numbers[self.domains.high[variable]] - numbers[self.domains.low[variable]]
        return fabs(self.terms[place].factor) * width

    def notice(self, place: cython.int, change: "cython.pointer[Change]") -> bool:
        self.keep_totals()
        term: cython.pointer[Term] = self.terms + place
        at_low: cython.double = term.factor * (term.numbers[change.low] - term.numbers[change.old_low])
        at_high: cython.double = term.factor * (term.numbers[change.high] - term.numbers[change.old_high])
        self.totals.smallest += max(at_low, at_high)
        self.totals.largest += min(at_low, at_high)
        if change.low == change.high:
            self.close(place)
        room: cython.double = min(self.room_above(), self.room_below())
        return room < (self.totals.widest if self.totals.n_open else 2 * self.tolerance)

    def close(self, place: cython.int) -> None:
        self.totals.n_open -= 1
        last: cython.int = self.places[self.totals.n_open]
        self.places[self.terms[place].slot], self.places[self.totals.n_open] = last, place
        self.terms[last].slot = self.terms[place].slot
        self.terms[place].slot = self.totals.n_open

    def propagate(self) -> bool:
        above: cython.double = self.room_above()
        below: cython.double = self.room_below()
        room: cython.double = min(above, below)
        if room < 0:
            return False
        if self.totals.n_open == 0:
            return room >= 2 * self.tolerance or (self.arbiter is not None and self.arbiter.propagate())
        if room >= self.totals.widest:
            return True
        self.keep_totals()
        self.totals.widest = 0
        slot: cython.int
        for slot in range(self.totals.n_open):
            place: cython.int = self.places[slot]
            if self.span(place) > room and not self.give_way(place, above, below):
                return False
            self.totals.widest = max(self.totals.widest, self.span(place))
        return True

    def give_way(self, place: cython.int, rise: cython.double, fall: cython.double) -> bool:
        """Let a term rise only so far above its smallest, and fall only so far below its largest."""
        numbers: cython.p_double = self.terms[place].numbers
        factor: cython.double = fabs(self.terms[place].factor)
        if self.terms[place].factor < 0:
            rise, fall = fall, rise
        variable: cython.int = self.variables[place]
        first: cython.int = self.domains.low[variable]
        last: cython.int = self.domains.high[variable]
        low: cython.int = last - count_within(numbers + last, -1, last - first, factor, fall)
        high: cython.int = first + count_within(numbers + first, 1, last - first, factor, rise)
        return self.domains.narrow(variable, low, high)


def count_within(
    origin: cython.p_double, step: cython.int, count: cython.int, factor: cython.double, room: cython.double
) -> int:
    """How many of the next `count` numbers in this direction, times the factor, are within room of the origin."""
    within: cython.int = 0
    while within < count:
        middle: cython.int = count - (count - within) // 2
        if factor * fabs(origin[step * middle] - origin[0]) <= room:
            within = middle
        else:
            count = middle - 1
    return within
