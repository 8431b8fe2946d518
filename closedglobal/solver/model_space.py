"""The search space of a general model: any finite domains and constraints, propagated to a fixpoint."""

from collections.abc import Hashable

import cython
from cython.cimports.closedglobal.base.buffers import IntVector
from cython.cimports.closedglobal.search.depth_first import Space
from cython.cimports.closedglobal.solver.branching import Branching
from cython.cimports.closedglobal.solver.clock import Clock
from cython.cimports.closedglobal.solver.domains import Domains
from cython.cimports.closedglobal.solver.fixpoint import Fixpoint
from cython.cimports.closedglobal.solver.model_space import Choice


class ModelSpace(Space):
    """A choice gives a variable one of its values. Solutions gather in `solutions`."""

    def __init__(self, domains: Domains, fixpoint: Fixpoint, branching: Branching, clock: Clock) -> None:
        self.needs_python = True
        self.effort = cython.address(clock.nanoseconds)
        self.domains = domains
        self.fixpoint = fixpoint
        self.branching = branching
        self.clock = clock  # held for the sake of `effort`
        self.choices = IntVector()
        self.depth = 0
        # The latest solution, its indices, and how many of the changes that led to it still stand.
        self.solution: dict[Hashable, object] = {}
        self.shown = IntVector()
        self.n_shown = 0
        for name, values in zip(domains.names, domains.values, strict=True):
            self.solution[name] = values[0]
            self.shown.push(0)
        self.solutions: list[dict[Hashable, object]] = []

    def start(self) -> bool:
        with cython.gil:
            return self.fixpoint.start()

    def is_solved(self) -> bool:
        with cython.gil:
            self.choice.variable = self.branching.choose_variable()
            if self.choice.variable < 0:
                return True
            self.choice.index = self.branching.choose_value(self.choice.variable)
            return False

    def record(self) -> int:
        number: cython.Py_ssize_t
        variable: cython.int
        low: cython.p_int = self.domains.low
        with cython.gil:
            # Neighbouring solutions differ in few variables, and copying a dict is far cheaper than filling one.
            for number in range(self.n_shown, self.domains.n_changes):
                variable = self.domains.change(number).variable
                if self.shown.data[variable] != low[variable]:
                    self.shown.data[variable] = low[variable]
                    self.solution[self.domains.names[variable]] = self.domains.values[variable][low[variable]]
            self.n_shown = self.domains.n_changes
            self.solutions.append(self.solution.copy())
        return 0

    def accept(self) -> bool:
        self.choices.reserve((self.depth + 1) * (cython.sizeof(Choice) // cython.sizeof(cython.int)))
        with cython.gil:
            self.choice.before = self.domains.mark()
            cython.cast(cython.pointer[Choice], self.choices.data)[self.depth] = self.choice
            self.depth += 1
            self.domains.narrow(self.choice.variable, self.choice.index, self.choice.index)
            return self.fixpoint.reach()

    def backtrack(self) -> int:
        self.depth -= 1
        self.choice = cython.cast(cython.pointer[Choice], self.choices.data)[self.depth]
        self.n_shown = min(self.n_shown, self.choice.before.n_changes)
        with cython.gil:
            self.domains.undo_to(self.choice.before)
            return self.fixpoint.resume()

    def reject(self) -> bool:
        with cython.gil:
            self.domains.remove(self.choice.variable, self.choice.index)
            return self.fixpoint.reach()

    def count_propagations(self) -> int:
        return self.fixpoint.propagations
