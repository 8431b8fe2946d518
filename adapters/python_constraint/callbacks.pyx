"""Calls the host's constraint objects from the compiled search."""

cimport cython

from closedglobal.base.buffers cimport longs_of
from closedglobal.solver.domains cimport Change, Domains
from closedglobal.solver.model_constraints cimport ModelConstraint, check_deadline

import numpy as np


cdef enum:
    # A constraint that has hidden no value in so many calls is taken to judge assignments instead.
    CALLS_ON_TRIAL = 1000


@cython.final
cdef class Mirror:
    """Shows the search's domains in the host's `domains` and `assignments`. A variable with one value is assigned.

    A variable is copied only when a constraint is about to look at it, and only if it has changed.
    """

    cdef Domains source
    cdef dict domains, assignments
    cdef list by_number
    cdef object memory
    cdef long long* stamps
    cdef long long* sizes

    def __cinit__(self, Domains source not None, dict domains not None):
        self.source = source
        self.by_number = [domains[name] for name in source.names]
        self.domains = domains
        self.assignments = {}
        self.memory = np.full(2 * source.n_variables, -1, np.int64)
        self.stamps = longs_of(self.memory)
        self.sizes = self.stamps + source.n_variables

    cdef int show(self, int variable) except -1:
        cdef Domains source = self.source
        cdef int index
        if self.stamps[variable] == source.stamps[variable]:
            return 0
        values = source.values[variable]
        cdef list left = [
            values[index] for index in range(source.low[variable], source.high[variable] + 1)
            if source.has(variable, index)
        ]
        self.by_number[variable][:] = left
        if len(left) == 1:
            self.assignments[source.names[variable]] = left[0]
        else:
            self.assignments.pop(source.names[variable], None)
        self.stamps[variable] = source.stamps[variable]
        self.sizes[variable] = len(left)
        return 0

    cdef int unassign(self, int variable) except -1:
        """Show a variable with its one value as not yet assigned, until it is next shown."""
        self.assignments.pop(self.source.names[variable], None)
        self.stamps[variable] = -1
        return 0

    cdef bint has_lost_values(self, int variable) except -1:
        return len(self.by_number[variable]) != self.sizes[variable]

    cdef bint take_back(self, int variable, bint holds) except -1:
        """Remove the values that a constraint hid, if it holds. Returns whether it still does."""
        cdef Domains source = self.source
        cdef int index
        domain = self.by_number[variable]
        try:
            left = set(domain)
        except TypeError:
            left = list(domain)
        domain.resetState()
        self.stamps[variable] = -1
        self.sizes[variable] = len(domain)
        values = source.values[variable]
        for index in range(source.low[variable], source.high[variable] + 1):
            if holds and source.has(variable, index) and values[index] not in left:
                holds = source.remove(variable, index)
        return holds


@cython.final
cdef class Callback(ModelConstraint):
    """A host's constraint, called when one of its variables is assigned.

    Unless `is_local`, it may look at any variable of the model. Unless `is_judge`, it may trust that the values
    that it hides are never assigned, so it is shown its variables' assignments one at a time, as the host does.
    """

    cdef Mirror mirror
    cdef object constraint, names
    cdef long long ends_ns
    cdef bint is_local, is_judge, has_hidden
    cdef long long n_calls, last_stamp

    def __init__(
        self, Mirror mirror not None, constraint, names, variables, bint is_local, bint is_judge, deadline
    ):
        ModelConstraint.__init__(self, mirror.source, variables)
        self.mirror = mirror
        self.constraint = constraint
        self.names = names
        self.ends_ns = deadline.ends_ns
        self.is_local = is_local
        self.is_judge = is_judge
        self.last_stamp = -1

    cdef bint is_due_at_start(self) noexcept:
        cdef int place
        for place in range(self.arity):
            if self.domains.size[self.variables[place]] == 1:
                return True
        return False

    cdef bint notice(self, int place, Change* change) except -1:
        return change.low == change.high

    cdef bint propagate(self) except -1:
        cdef list waiting = [] if self.is_judge else self.newly_assigned()
        while len(waiting) > 1 and (self.has_hidden or self.n_calls < CALLS_ON_TRIAL):
            waiting.pop()
            check_deadline(self.ends_ns)
            if not self.call(waiting):
                return False
        return self.call([])

    cdef list newly_assigned(self):
        cdef Domains domains = self.domains
        cdef int place, variable
        cdef list found = []
        for place in range(self.arity - 1, -1, -1):
            variable = self.variables[place]
            if domains.size[variable] == 1 and domains.stamps[variable] > self.last_stamp:
                found.append(variable)
        self.last_stamp = domains.latest_stamp
        return found

    cdef bint call(self, list unassigned) except -1:
        cdef Mirror mirror = self.mirror
        cdef int i, variable, n_seen = self.arity if self.is_local else self.domains.n_variables
        for i in range(n_seen):
            mirror.show(self.variables[i] if self.is_local else i)
        for variable in unassigned:
            mirror.unassign(variable)
        self.n_calls += 1
        cdef bint holds = self.constraint(self.names, mirror.domains, mirror.assignments, True)
        for i in range(n_seen):
            variable = self.variables[i] if self.is_local else i
            if mirror.has_lost_values(variable):
                self.has_hidden = True
                holds = mirror.take_back(variable, holds)
        return holds
