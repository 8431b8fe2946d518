"""The base class of the solver's constraints, and pattern constraints and functions in that form."""

from collections.abc import Callable, Sequence

import cython
from cython.cimports.closedglobal.base.buffers import IntVector, small_natural
from cython.cimports.closedglobal.conditional.database import Node, item_at
from cython.cimports.closedglobal.filtering.bounds import RECORD
from cython.cimports.closedglobal.propagation.engine import Engine
from cython.cimports.closedglobal.solver.domains import Change, Domains
from cython.cimports.closedglobal.solver.model_constraints import Arguments, PyObject_Vectorcall, Visit
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.cpython.object import PyObject
from cython.cimports.cpython.time import perf_counter_ns

from closedglobal.base.deadline import Deadline, Stopped


def check_deadline(ends_ns: cython.longlong) -> int:
    """`Deadline.check` without a Python call, and a chance for Ctrl-C. Returns the time."""
    PyErr_CheckSignals()
    now: cython.longlong = perf_counter_ns()
    if now > ends_ns:
        raise Stopped
    return now


class ModelConstraint:
    """Base class of the solver's constraints. A host may add its own kinds.

    Each change to one of its variables goes to `notice`, which says whether `propagate` should run. One that
    `is_idempotent` is not shown its own changes. Backtracking restores whatever it gave to `Domains.keep`.
    """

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
    """Runs an engine's pattern constraints in the solver. Its variables have rising integer values."""

    def __init__(self, domains: Domains, variables: Sequence[int], engine: Engine) -> None:
        ModelConstraint.__init__(self, domains, variables)
        if len(variables) != engine.n_variables:
            raise ValueError("a pattern constraint has the wrong number of variables")
        self.engine = engine
        self.is_idempotent = not engine.integers and len(set(variables)) == len(variables)
        self.values = IntVector()
        self.first_value = IntVector()
        self.noticed = IntVector()  # places, of which the engine has been told the first `visit.n_told`
        place: cython.int
        for place in range(self.arity):
            self.noticed.push(place)
            self.first_value.push(self.values.size)
            for value in domains.values[self.variables[place]]:
                self.values.push(small_natural(int(value)))  # clipped to just outside what can occur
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
        self.engine.undo(self.visit.engine_mark)
        while self.visit.n_told < self.visit.n_noticed:
            if not self.tell(self.noticed.data[self.visit.n_told]):
                return False
            self.visit.n_told += 1
        if not (self.engine.propagate() and self.apply_changes()):
            return False
        self.visit.engine_mark = self.engine.mark
        return True

    def tell(self, place: cython.int) -> bool:
        values: cython.p_int = self.values.data + self.first_value.data[place]
        variable: cython.int = self.variables[place]
        low: cython.int = values[self.domains.low[variable]]
        if low and place >= self.engine.n_items and not self.engine.is_integer[place]:
            self.visit.is_anchored = True
        return self.engine.tell(place, low, values[self.domains.high[variable]])

    def apply_changes(self) -> bool:
        history: IntVector = self.engine.bounds.history
        at: cython.Py_ssize_t = self.engine.first_derived if self.visit.engine_mark else 0
        while at < history.size:
            if history.data[at] < self.arity and not self.apply(history.data[at]):
                return False
            at += RECORD
        for place in self.engine.integers:  # noqa: SIM110
            if not self.apply(place):
                return False
        return True

    def apply(self, place: cython.int) -> bool:
        low: cython.int = self.first_index_from(place, self.engine.bounds.low(place))
        high: cython.int = self.first_index_from(place, self.engine.bounds.high(place) + 1) - 1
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
            self.engine.undo(self.visit.engine_mark)
        return self.engine.pattern_filter.node.n_free

    def rarest_free_item(self) -> int:
        """The variable of the rarest free item. Call it only after `count_free_items` has found one."""
        node: Node = self.engine.pattern_filter.node
        return self.variables[item_at(node, node.n_free - 1)]


class Predicate(ModelConstraint):
    """A function of the variables' values. When one variable is left open, it is tried on each of that one's."""

    def __init__(
        self, domains: Domains, variables: Sequence[int], function: Callable[..., object], deadline: Deadline
    ) -> None:
        ModelConstraint.__init__(self, domains, variables)
        self.function = function
        self.values = [tuple(domains.values[variable]) for variable in variables]  # which keep the arguments alive
        self.ends_ns = deadline.ends_ns
        self.arguments = IntVector()
        self.arguments.reserve(self.arity * cython.sizeof(Arguments) // cython.sizeof(cython.int))
        self.n_open = 0
        place: cython.int
        for place in range(self.arity):
            self.n_open += domains.size[self.variables[place]] > 1

    def is_due_at_start(self) -> bool:
        return self.n_open <= 1

    def notice(self, place: cython.int, change: "cython.pointer[Change]") -> bool:
        if change.low != change.high:
            return False
        self.domains.keep(cython.address(self.n_open), cython.sizeof(cython.int))
        self.n_open -= 1
        return self.n_open <= 1

    def propagate(self) -> bool:
        domains: Domains = self.domains
        arguments: Arguments = cython.cast(Arguments, self.arguments.data)
        open_place: cython.int = -1
        place: cython.int
        index: cython.int
        for place in range(self.arity):
            variable: cython.int = self.variables[place]
            value = cython.cast(tuple, self.values[place])[domains.low[variable]]
            arguments[place] = cython.cast(cython.pointer[PyObject], value)
            if domains.size[variable] > 1:
                open_place = place
        if open_place < 0:
            return PyObject_Vectorcall(self.function, arguments, self.arity, cython.NULL)
        variable = self.variables[open_place]
        for index in range(domains.low[variable], domains.high[variable] + 1):
            if domains.has(variable, index):
                check_deadline(self.ends_ns)
                value = cython.cast(tuple, self.values[open_place])[index]
                arguments[open_place] = cython.cast(cython.pointer[PyObject], value)
                holds = PyObject_Vectorcall(self.function, arguments, self.arity, cython.NULL)
                if not (holds or domains.remove(variable, index)):
                    return False
        return True
