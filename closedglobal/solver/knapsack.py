"""The bound that a budget puts on an objective, which neither sum can see alone.

Dantzig's bound for the knapsack: spend the budget at the best rates first, and take a part of what no longer fits.
With r the rate of that part, a variable that leaves its value there loses |its rate - r| for each unit of the
budget, so it may move only as far as the objective has room.
"""

import cython
from cython.cimports.closedglobal.base.buffers import IntVector
from cython.cimports.closedglobal.solver.knapsack import Offer
from cython.cimports.closedglobal.solver.model_constraints import ModelConstraint
from cython.cimports.closedglobal.solver.sums import LinearConstraint
from cython.cimports.libc.math import INFINITY, fabs


class KnapsackBound(ModelConstraint):
    """Follows from the lower bound of `gain` and one bound of `budget`. Its offers are the variables on which
    the two pull apart."""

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
