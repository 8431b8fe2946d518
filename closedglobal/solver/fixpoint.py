"""Runs a model's constraints until none has more to do."""

from collections.abc import Container

import cython
import numpy as np
from cython.cimports.closedglobal.base.buffers import IntVector, ints_of, longs_of
from cython.cimports.closedglobal.solver.domains import Change, Domains
from cython.cimports.closedglobal.solver.fixpoint import Watcher
from cython.cimports.closedglobal.solver.model_constraints import ModelConstraint, check_deadline
from cython.cimports.cpython.time import perf_counter_ns

from closedglobal.base.deadline import Deadline


class Fixpoint:
    """A queue of the constraints that have something to do.

    Of the constraints that are due, the earliest in the list runs first, so that it can guard a later one against
    values that this cannot take. Those in `tightening` grow stricter during the search, and are due after each
    backtrack.
    """

    def __init__(
        self,
        domains: Domains,
        constraints: list[ModelConstraint],
        tightening: Container[ModelConstraint],
        deadline: Deadline,
    ) -> None:
        self.domains = domains
        self.constraints = constraints
        self.ends_ns = deadline.ends_ns
        self.now_ns = perf_counter_ns()
        self.tightening = IntVector()
        self.n_due = self.n_noticed = self.propagations = 0
        constraint: ModelConstraint
        number: cython.int
        place: cython.int
        variable: cython.int
        self.memory = [np.zeros(domains.n_variables + 1, np.int64), np.zeros(2 * len(constraints), np.int32)]
        self.first_watcher = longs_of(self.memory[0])
        self.is_due = ints_of(self.memory[1])
        self.heap = self.is_due + len(constraints)
        for number, constraint in enumerate(constraints):
            if constraint in tightening:
                self.tightening.push(number)
            for place in range(constraint.arity):
                self.first_watcher[constraint.variables[place]] += 1
        for variable in range(domains.n_variables):
            self.first_watcher[variable + 1] += self.first_watcher[variable]
        self.memory.append(np.zeros(2 * self.first_watcher[domains.n_variables], np.int32))
        self.watchers = cython.cast(cython.pointer[Watcher], ints_of(self.memory[2]))
        for number in range(len(constraints) - 1, -1, -1):
            constraint = constraints[number]
            for place in range(constraint.arity):
                variable = constraint.variables[place]
                self.first_watcher[variable] -= 1
                self.watchers[self.first_watcher[variable]] = Watcher(number, place)

    def start(self) -> bool:
        constraint: ModelConstraint
        for number, constraint in enumerate(self.constraints):
            if constraint.is_due_at_start():
                self.make_due(number)
        return self.reach()

    def resume(self) -> int:
        """Go on from an earlier fixpoint, to which the domains have been restored."""
        i: cython.int
        for i in range(self.n_due):
            self.is_due[self.heap[i]] = False
        self.n_due = 0
        self.n_noticed = self.domains.n_changes
        for i in range(self.tightening.size):
            self.make_due(self.tightening.data[i])
        return 0

    def reach(self) -> bool:
        """Returns False if a constraint fails."""
        self.now_ns = check_deadline(self.ends_ns)
        self.show_changes(-1)
        while self.n_due:
            number: cython.int = self.take_earliest()
            constraint: ModelConstraint = self.constraints[number]
            self.propagations += 1
            if not constraint.propagate():
                return False
            self.show_changes(number if constraint.is_idempotent else -1)
            if self.n_due:
                self.now_ns = check_deadline(self.ends_ns)
        return True

    def show_changes(self, skipped: cython.int) -> int:
        at: cython.longlong
        while self.n_noticed < self.domains.n_changes:
            change: cython.pointer[Change] = self.domains.change(self.n_noticed)
            self.n_noticed += 1
            for at in range(self.first_watcher[change.variable], self.first_watcher[change.variable + 1]):
                number: cython.int = self.watchers[at].constraint
                if number != skipped and cython.cast(ModelConstraint, self.constraints[number]).notice(
                    self.watchers[at].place, change
                ):
                    self.make_due(number)
        return 0

    def make_due(self, number: cython.int) -> None:
        if self.is_due[number]:
            return
        self.is_due[number] = True
        at: cython.int = self.n_due
        self.n_due += 1
        while at and self.heap[(at - 1) // 2] > number:
            self.heap[at] = self.heap[(at - 1) // 2]
            at = (at - 1) // 2
        self.heap[at] = number

    def take_earliest(self) -> int:
        earliest: cython.int = self.heap[0]
        self.is_due[earliest] = False
        self.n_due -= 1
        last: cython.int = self.heap[self.n_due]
        at: cython.int = 0
        while 2 * at + 1 < self.n_due:
            child: cython.int = 2 * at + 1
            child += child + 1 < self.n_due and self.heap[child + 1] < self.heap[child]
            if last <= self.heap[child]:
                break
            self.heap[at] = self.heap[child]
            at = child
        self.heap[at] = last
        return earliest
