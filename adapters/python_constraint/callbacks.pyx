"""Calls the host's own constraints from the compiled search, by the host's protocol."""

cimport cython

from closedglobal.common.buffers cimport longs_of
from closedglobal.search.domains cimport Domains
from closedglobal.search.model_constraints cimport ModelConstraint

import numpy as np
from constraint import Domain


@cython.final
cdef class Mirror:
    """The search's domains as the host's `domains` and `assignments`. A variable with one value is assigned.

    A variable is copied only when a constraint is about to look at it, and only if it has changed.
    """

    cdef Domains source
    cdef dict domains, assignments
    cdef list by_number
    cdef object memory
    cdef long long* stamps
    cdef long long* sizes

    def __cinit__(self, Domains source not None):
        self.source = source
        self.by_number = [Domain(values) for values in source.values]
        self.domains = dict(zip(source.names, self.by_number))
        self.assignments = {}
        self.memory = np.full(2 * source.n_variables, -1, np.int64)
        self.stamps = longs_of(self.memory)
        self.sizes = self.stamps + source.n_variables

    cdef int show(self, int variable) except -1:
        cdef Domains source = self.source
        cdef int index
        if self.stamps[variable] == source.stamps[variable]:
            return 0
        cdef tuple values = source.values[variable]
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

    cdef bint take_back(self, int variable, bint holds) except -1:
        """Remove the values that a constraint hid, if it holds. Returns whether it still does."""
        cdef Domains source = self.source
        cdef int index
        domain = self.by_number[variable]
        if len(domain) == self.sizes[variable]:
            return holds
        self.stamps[variable] = -1
        del domain._hidden[:]
        if not holds:
            return False
        try:
            left = set(domain)
        except TypeError:
            left = domain
        cdef tuple values = source.values[variable]
        for index in range(source.low[variable], source.high[variable] + 1):
            if source.has(variable, index) and values[index] not in left and not source.remove(variable, index):
                return False
        return True


cdef class Callback(ModelConstraint):
    """Runs when one of its variables is assigned. Unless `is_local`, it may look at any variable of the model."""

    cdef Mirror mirror
    cdef object constraint, names
    cdef bint is_local

    def __init__(self, Mirror mirror not None, constraint, names, variables, bint is_local):
        ModelConstraint.__init__(self, mirror.source, variables)
        self.waits_for_assignment = True
        self.mirror = mirror
        self.constraint = constraint
        self.names = names
        self.is_local = is_local

    cdef bint propagate(self) except -1:
        cdef int i, n_seen = self.arity if self.is_local else self.domains.n_variables
        for i in range(n_seen):
            self.mirror.show(self.variables[i] if self.is_local else i)
        cdef bint holds = self.constraint(self.names, self.mirror.domains, self.mirror.assignments, True)
        for i in range(n_seen):
            holds = self.mirror.take_back(self.variables[i] if self.is_local else i, holds)
        return holds
