"""What the model search asks of a constraint, and the pattern constraints in that form. A host may add others."""

from collections.abc import Sequence

import cython
from cython.cimports.closedglobal.common.bounds import RECORD
from cython.cimports.closedglobal.common.buffers import IntVector
from cython.cimports.closedglobal.conditional.database import Node, item_at
from cython.cimports.closedglobal.search.models.constraints import Visit
from cython.cimports.closedglobal.search.models.domains import Change, Domains
from cython.cimports.closedglobal.search.trail import Trail


class ModelConstraint:
    """It notices each change to its variables, and then runs if it asked to. Backtracking restores what it gave to
    `Domains.keep`. One that `is_idempotent` is not shown its own changes."""

    def __init__(self, domains: Domains, variables: Sequence[int]) -> None:
        self.domains = domains
        self.scope = IntVector()
        variable: cython.int
        for variable in variables:
            if not 0 <= variable < domains.n_variables:
                raise ValueError("a constraint names a variable that the model lacks")
            self.scope.push(variable)
        self.variables = self.scope.data
        self.arity = self.scope.size
        self.is_idempotent = False

    def is_due_at_start(self) -> bool:
        return True

    def notice(self, place: cython.int, change: "cython.pointer[Change]") -> bool:
        """Take in a change to the variable at this place, and return whether to run."""
        return True

    def propagate(self) -> bool:
        raise NotImplementedError


class PatternConstraint(ModelConstraint):
    """The constraints of one trail, with a variable of rising integer values for each of the trail's."""

    def __init__(self, domains: Domains, variables: Sequence[int], trail: Trail) -> None:
        ModelConstraint.__init__(self, domains, variables)
        if len(variables) != trail.n_variables:
            raise ValueError("a pattern constraint has the wrong number of variables")
        self.trail = trail
        self.is_idempotent = not trail.integers and len(set(variables)) == len(variables)
        self.values = IntVector()
        self.first_value = IntVector()
        self.noticed = IntVector()  # places, of which the trail has been told the first `visit.n_told`
        # Values are clipped to just outside what can occur.
        beyond = max(trail.rules.database.origin.support, 1) + 1
        place: cython.int
        for place in range(self.arity):
            self.noticed.push(place)
            self.first_value.push(self.values.size)
            for value in domains.values[self.variables[place]]:
                self.values.push(min(max(int(value), -1), beyond))
        self.visit = Visit(0, 0, self.arity, False)
        self.kept_in = -1

    def keep_visit(self) -> int:
        if self.kept_in != self.domains.epoch:
            self.kept_in = self.domains.epoch
            self.domains.keep(cython.address(self.visit), cython.sizeof(Visit))
        return 0

    def notice(self, place: cython.int, change: "cython.pointer[Change]") -> bool:
        if change.hole >= 0:
            return False
        self.keep_visit()
        self.noticed.size = self.visit.n_noticed
        self.noticed.push(place)
        self.visit.n_noticed += 1
        return True

    def propagate(self) -> bool:
        self.keep_visit()
        self.trail.undo(self.visit.trail_mark)
        while self.visit.n_told < self.visit.n_noticed:
            if not self.tell(self.noticed.data[self.visit.n_told]):
                return False
            self.visit.n_told += 1
        if not (self.trail.propagate() and self.apply_changes()):
            return False
        self.visit.trail_mark = self.trail.mark
        return True

    def tell(self, place: cython.int) -> bool:
        values: cython.p_int = self.values.data + self.first_value.data[place]
        variable: cython.int = self.variables[place]
        low: cython.int = values[self.domains.low[variable]]
        if low and place >= self.trail.n_items and not self.trail.is_integer[place]:
            self.visit.is_anchored = True
        return self.trail.tell(place, low, values[self.domains.high[variable]])

    def apply_changes(self) -> bool:
        history: IntVector = self.trail.bounds.history
        at: cython.Py_ssize_t = self.trail.first_derived if self.visit.trail_mark else 0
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
        values: cython.p_int = self.values.data + self.first_value.data[place]
        begin: cython.int = self.domains.low[self.variables[place]]
        end: cython.int = self.domains.high[self.variables[place]] + 1
        middle: cython.int
        while begin < end:
            middle = begin + (end - begin) // 2
            if values[middle] < value:
                begin = middle + 1
            else:
                end = middle
        return begin

    def count_free_items(self) -> int:
        if self.kept_in != self.domains.epoch:
            self.trail.undo(self.visit.trail_mark)
        return self.trail.rules.node.n_free

    def rarest_free_item(self) -> int:
        """Its variable, once `count_free_items` has found one."""
        node: Node = self.trail.rules.node
        return self.variables[item_at(node, node.n_free - 1)]
