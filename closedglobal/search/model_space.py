"""The search space of a general model: any finite domains and constraints, propagated to a fixpoint."""

from collections.abc import Hashable
from itertools import chain

import cython
import numpy as np
from cython.cimports.closedglobal.common.buffers import IntVector, chars_of, ints_of
from cython.cimports.closedglobal.search.depth_first import Space
from cython.cimports.closedglobal.search.domains import Domains
from cython.cimports.closedglobal.search.model_constraints import ModelConstraint, PatternConstraint
from cython.cimports.libc.string import memcmp, memset


class ModelSpace(Space):
    """The next choice gives a variable its last value. Of the constraints due to run, the earliest goes first,
    so that one may guard a later one against values that it cannot take. Solutions gather in `solutions`."""

    def __init__(self, domains: Domains, constraints: list[ModelConstraint]) -> None:
        self.needs_python = True
        self.spent = self.propagations = 0
        self.effort = cython.address(self.spent)
        self.domains = domains
        self.constraints = constraints
        self.advisers = [each for each in constraints if isinstance(each, PatternConstraint)]
        watchers: list[list[int]] = [[] for _ in domains.names]
        constraint: ModelConstraint
        for number, constraint in enumerate(constraints):
            for variable in constraint.variable_array.tolist():
                watchers[variable].append(2 * number + constraint.waits_for_assignment)
        self.memory = [
            np.cumsum([0, *map(len, watchers)], dtype=np.int32),
            np.fromiter(chain.from_iterable(watchers), np.int32),
            np.zeros(len(constraints), np.int8),
            np.full(len(watchers), -1, np.int32),
        ]
        self.first_watcher = ints_of(self.memory[0])
        self.watchers = ints_of(self.memory[1])
        self.is_pending = chars_of(self.memory[2])
        self.shown = ints_of(self.memory[3])
        self.first_pending = 0
        self.solution: dict[Hashable, object] = dict.fromkeys(domains.names)
        self.solutions: list[dict[Hashable, object]] = []
        self.choices = IntVector()
        self.variable = -1

    def start(self) -> bool:
        variable: cython.int
        with cython.gil:
            for variable in range(self.domains.n_variables):
                self.domains.changed.push(variable)
            return self.propagate()

    def is_solved(self) -> bool:
        with cython.gil:
            self.variable = self.choose_variable()
        return self.variable < 0

    def record(self) -> int:
        variable: cython.int
        low: cython.p_int = self.domains.low
        shown: cython.p_int = self.shown
        with cython.gil:
            # Neighbouring solutions differ in few variables, and copying a dict is far cheaper than filling one.
            for variable in range(self.domains.n_variables):
                if shown[variable] != low[variable]:
                    shown[variable] = low[variable]
                    self.solution[self.domains.names[variable]] = self.domains.values[variable][low[variable]]
            self.solutions.append(self.solution.copy())
        self.spent += 4 * self.domains.n_variables
        return 0

    def accept(self) -> bool:
        last: cython.int = self.domains.high[self.variable]
        self.choices.push(self.variable)
        self.choices.push(self.domains.history.size)
        with cython.gil:
            return self.domains.narrow(self.variable, last, last) and self.propagate()

    def backtrack(self) -> int:
        self.choices.size -= 2
        self.variable = self.choices.data[self.choices.size]
        with cython.gil:
            self.domains.undo_to(self.choices.data[self.choices.size + 1])
            for adviser in self.advisers:
                cython.cast(PatternConstraint, adviser).backtrack()
        return 0

    def reject(self) -> bool:
        with cython.gil:
            return self.domains.remove(self.variable, self.domains.high[self.variable]) and self.propagate()

    def count_propagations(self) -> int:
        return self.propagations

    def choose_variable(self) -> int:
        """A pattern constraint's suggestion, else the smallest domain with the most constraints, else -1."""
        adviser: ModelConstraint
        variable: cython.int
        if not memcmp(self.domains.low, self.domains.high, self.domains.n_variables * cython.sizeof(cython.int)):
            return -1
        for adviser in self.advisers:
            variable = adviser.suggest_variable()
            if variable >= 0:
                return variable
        best: cython.int = -1
        best_rank: cython.longlong = 0
        rank: cython.longlong
        for variable in range(self.domains.n_variables):
            if self.domains.low[variable] != self.domains.high[variable]:
                rank = self.domains.size(variable)
                rank = (rank << 32) - (self.first_watcher[variable + 1] - self.first_watcher[variable])
                if best < 0 or rank < best_rank:
                    best, best_rank = variable, rank
        self.spent += 32 + 2 * self.domains.n_variables
        return best

    def wake_watchers(self) -> int:
        i: cython.int
        position: cython.int
        variable: cython.int
        watcher: cython.int
        for i in range(self.domains.changed.size):
            variable = self.domains.changed.data[i]
            for position in range(self.first_watcher[variable], self.first_watcher[variable + 1]):
                watcher = self.watchers[position]
                if not watcher & 1 or self.domains.low[variable] == self.domains.high[variable]:
                    self.is_pending[watcher >> 1] = True
                    self.first_pending = min(self.first_pending, watcher >> 1)
        self.domains.changed.size = 0
        return 0

    def propagate(self) -> bool:
        constraint: ModelConstraint
        number: cython.int
        self.wake_watchers()
        while self.first_pending < len(self.constraints):
            number = self.first_pending
            self.first_pending += 1
            if not self.is_pending[number]:
                continue
            self.is_pending[number] = False
            constraint = self.constraints[number]
            self.propagations += 1
            self.spent += 256 + 8 * constraint.arity
            if not constraint.propagate():
                memset(self.is_pending, 0, len(self.constraints))
                return False
            self.wake_watchers()
            if constraint.is_idempotent:
                self.is_pending[number] = False
        return True
