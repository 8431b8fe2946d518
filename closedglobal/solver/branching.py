"""Which variable the model search decides next, and which of its values it tries first."""

from collections.abc import Mapping, Sequence

import cython
from cython.cimports.closedglobal.base.buffers import IntVector
from cython.cimports.closedglobal.solver.domains import Domains
from cython.cimports.closedglobal.solver.model_constraints import PatternConstraint

# The most variables of one rank whose domains are compared, so that a choice does not cost a pass over all.
MAX_COMPARED = cython.declare(cython.int, 256)


class Branching:
    """The patterns' items, then the rest: the lowest rank first, and within a rank the smallest domain. Variables
    of negative rank come even before the items of a pattern that no transaction is yet bound to hold.

    `preferences` has a variable's indices in the order to try them. The others try their last value first.
    """

    def __init__(
        self,
        domains: Domains,
        patterns: list[PatternConstraint],
        ranks: Sequence[int],
        preferences: Mapping[int, Sequence[int]],
    ) -> None:
        if len(ranks) != domains.n_variables:
            raise ValueError("every variable needs a rank")
        self.domains = domains
        self.patterns = patterns
        self.ranks = IntVector()
        self.preferences = IntVector()
        self.next_preference = IntVector()
        variable: cython.int
        for variable in range(domains.n_variables):
            self.ranks.push(ranks[variable])
            self.next_preference.push(self.preferences.size if variable in preferences else -1)
            for index in preferences.get(variable, ()):
                self.preferences.push(index)
        keys = list(zip(ranks, map(len, domains.values), strict=True))
        domains.link(sorted(range(domains.n_variables), key=keys.__getitem__))

    def choose_variable(self) -> int:
        """-1 if none is open."""
        end: cython.int = self.domains.n_variables
        best: cython.int = self.domains.next_open[end]
        if best == end:
            return -1
        item: cython.int = self.choose_item(self.ranks.data[best] < 0)
        if item >= 0:
            return item
        size: cython.p_int = self.domains.size
        other: cython.int = best
        for _ in range(MAX_COMPARED):
            other = self.domains.next_open[other]
            if size[best] == 2 or other == end or self.ranks.data[other] != self.ranks.data[best]:
                break
            if size[other] < size[best]:
                best = other
        return best

    def choose_item(self, needs_anchor: cython.bint) -> int:
        """The rarest free item of the pattern that has the fewest, or -1."""
        pattern: PatternConstraint
        item: cython.int = -1
        fewest: cython.int = 0
        for pattern in self.patterns:
            n_free: cython.int = pattern.count_free_items()
            if n_free and (item < 0 or n_free < fewest) and (pattern.visit.is_anchored or not needs_anchor):
                item, fewest = pattern.rarest_free_item(), n_free
        return item

    def choose_value(self, variable: cython.int) -> int:
        at: cython.p_int = self.next_preference.data + variable
        if at[0] < 0:
            return self.domains.high[variable]
        self.domains.keep(at, cython.sizeof(cython.int))
        while not self.domains.has(variable, self.preferences.data[at[0]]):
            at[0] += 1
        return self.preferences.data[at[0]]
