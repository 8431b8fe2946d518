"""Weighted sums in the solver, and the bound that two of them give together."""

from collections.abc import Sequence

import cython
import numpy as np
from cython.cimports.closedglobal.base.buffers import IntVector, doubles_of
from cython.cimports.closedglobal.solver.domains import Change, Domains
from cython.cimports.closedglobal.solver.model_constraints import ModelConstraint
from cython.cimports.closedglobal.solver.sums import Offer, Term, Totals
from cython.cimports.libc.math import INFINITY, fabs
from numpy.typing import NDArray


class LinearConstraint(ModelConstraint):
    """The constraint least <= sum of factor * value <= most. It prunes the variables' bounds.

    `numbers` has the values of all the model's variables as floats, one variable after another. Those of this
    constraint's variables must rise.

    The smallest and largest possible totals are updated at each change, and the terms are visited only when one of
    them may have to be narrowed. The open variables come first in `places`.

    Totals are exact only to within `tolerance`. The `arbiter` judges a complete assignment that is so close to a bound.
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

    @property
    def largest(self) -> float:
        """The sum cannot exceed this with the values that are left."""
        return self.totals.largest + self.tolerance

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


class KnapsackBound(ModelConstraint):
    """The bound that a budget puts on an objective, which neither sum can see alone.

    It follows from the lower bound of `gain` and one bound of `budget`. An offer is a variable that adds to the gain
    and uses up the budget. This is Dantzig's bound for the knapsack: take the offers with the best rates first, and a
    part of the one that no longer fits. With r the rate of that one, a variable that moves from its value in this
    solution loses |its rate - r| for each unit of the budget, so it may move only as far as the gain has room.
    """

    def __init__(self, gain: LinearConstraint, budget: LinearConstraint, is_from_above: bool) -> None:
        in_gain = {gain.variables[place]: place for place in range(gain.arity)}
        in_budget = {budget.variables[place]: place for place in range(budget.arity)}
        ModelConstraint.__init__(self, gain.domains, list(in_gain | in_budget))
        self.gain = gain
        self.budget = budget
        self.is_from_above = is_from_above
        offers = []
        for variable in in_gain.keys() & in_budget.keys():
            first: cython.int = in_gain[variable]
            second: cython.int = in_budget[variable]
            cost: cython.double = budget.terms[second].factor * (1 if is_from_above else -1)
            if cost != 0 and 0 < gain.terms[first].factor / cost < 1e100:
                offers.append((gain.terms[first].factor / cost, first, second))
        self.n_offers = len(offers)
        self.memory = IntVector()
        self.memory.reserve(self.n_offers * cython.sizeof(Offer) // cython.sizeof(cython.int))
        self.offers = cython.cast(cython.pointer[Offer], self.memory.data)
        self.first_open = -1
        number: cython.int
        for number, (rate, first, second) in enumerate(sorted(offers)):
            self.offers[number] = Offer(first, second, self.first_open, rate)
            self.first_open = number
        self.tolerance = 1e-9 * (gain.totals.largest - gain.totals.smallest)

    def propagate(self) -> bool:
        room: cython.double = self.gain.room_below() + self.tolerance
        left: cython.double = self.budget.room_above() if self.is_from_above else self.budget.room_below()
        if room == INFINITY:
            return True
        rate: cython.double = 0
        link: cython.p_int = cython.address(self.first_open)
        while link[0] >= 0:
            offer: cython.pointer[Offer] = self.offers + link[0]
            cost: cython.double = self.budget.span(offer.in_budget)
            if cost == 0:
                self.domains.keep(link, cython.sizeof(cython.int))
                link[0] = offer.next_open
                continue
            if cost > left:
                rate = max(rate, offer.rate)
                room -= (cost - left) * offer.rate
            left = max(left - cost, 0.0)
            link = cython.address(offer.next_open)
        return room >= 0 and (rate == 0 or self.keep_near_relaxation(rate, room))

    def keep_near_relaxation(self, rate: cython.double, room: cython.double) -> bool:
        number: cython.int = self.first_open
        while number >= 0:
            offer: cython.pointer[Offer] = self.offers + number
            loss: cython.double = fabs(offer.rate - rate) / offer.rate  # for each unit that its gain moves
            if loss * self.gain.span(offer.in_gain) > room:
                rise: cython.double = INFINITY if offer.rate > rate else room / loss
                fall: cython.double = room / loss if offer.rate > rate else INFINITY
                if not self.gain.give_way(offer.in_gain, rise, fall):
                    return False
            number = offer.next_open
        return True
