"""Runs an engine on python-constraint's domains. It is compiled because a stock solver calls it at every node."""

cimport cython
from libc.string cimport memset

from closedglobal.base.buffers cimport IntVector

from .patches import hide_outside

cdef enum:
    UNASSIGNED = -1


@cython.final
cdef class StockDriver:
    """An engine with the name of the host's variable for each of its own."""

    cdef list names
    cdef object engine
    cdef list integers
    cdef dict slot_of            # of each 0/1 variable; slot 0 is for all others
    cdef IntVector slots, values
    # The latest keys of `assignments` with their slots. Nearly all recur in the same place, and need no hashing.
    cdef list keys
    cdef IntVector key_slots
    cdef bint is_in_use

    def __cinit__(self, list names not None, engine):
        self.names = names
        self.engine = engine
        self.integers = engine.integers
        self.slot_of = {}
        self.slots, self.values, self.key_slots = IntVector(), IntVector(), IntVector()
        self.keys = []
        for variable, name in enumerate(names):
            self.slots.push(0 if variable in self.integers else self.slot_of.setdefault(name, len(self.slot_of) + 1))
        self.values.reserve(len(self.slot_of) + 1)

    def propagate(self, domains, assignments, forwardcheck):
        """Return False if no solution remains. Hide values only under forward checking, or they are never restored."""
        cdef bint may_hide = forwardcheck, is_due = True
        while is_due:
            is_due = False
            ones, zeros = self.fixed(domains, assignments)
            ranges = []
            for variable in self.integers:
                choices = self.choices(variable, domains, assignments)
                ranges.append((variable, int(min(choices)), int(max(choices))))
            changes = self.engine.filter(ones, zeros, ranges)
            if changes is None:
                return False
            ones, zeros, narrowed = changes
            if may_hide and not (self.leave_only(domains, ones, 1) and self.leave_only(domains, zeros, 0)):
                return False
            for variable, low, high in narrowed:
                if (variable, low, high) in ranges:
                    continue
                kept = [value for value in self.choices(variable, domains, assignments) if low <= value <= high]
                if not kept:
                    return False
                if may_hide:
                    hide_outside(domains[self.names[variable]], low, high)
                    # A hole in the domain can carry a bound further than was asked, which may prune more.
                    is_due |= low not in kept or high not in kept
        return True

    cdef object choices(self, variable, domains, assignments):
        name = self.names[variable]
        return [assignments[name]] if name in assignments else domains[name]

    cdef tuple fixed(self, domains, assignments):
        cdef list ones = [], zeros = []
        cdef Py_ssize_t variable
        cdef int value
        # Names and values written in Python could hand the GIL to another thread in the middle of a read.
        if self.is_in_use:
            return StockDriver(self.names, self.engine).fixed(domains, assignments)
        self.is_in_use = True
        try:
            self.read(assignments if type(assignments) is dict else dict(assignments))
            for variable in range(self.slots.size):
                if not self.slots.data[variable]:
                    continue
                value = self.values.data[self.slots.data[variable]]
                if value == UNASSIGNED:
                    domain = domains[self.names[variable]]
                    if len(domain) != 1:
                        continue
                    value = is_one(domain[0])
                if value:
                    ones.append(variable)
                else:
                    zeros.append(variable)
        finally:
            self.is_in_use = False
        return ones, zeros

    cdef int read(self, dict assignments) except -1:
        cdef Py_ssize_t place = 0
        cdef int slot
        memset(self.values.data, UNASSIGNED, self.values.capacity * sizeof(int))
        for key, value in assignments.items():
            if place == len(self.keys) or self.keys[place] is not key:
                slot = self.slot_of.get(key, 0)
                if place == len(self.keys):
                    self.key_slots.push(slot)
                    self.keys.append(key)
                self.keys[place] = key
                self.key_slots.data[place] = slot
            slot = self.key_slots.data[place]
            if slot:
                self.values.data[slot] = is_one(value)
            place += 1
        return 0

    cdef bint leave_only(self, domains, list variables, kept) except -1:
        for variable in variables:
            domain = domains[self.names[variable]]
            if kept not in domain:
                return False
            for value in domain[:]:
                if value != kept:
                    domain.hideValue(value)
        return True


cdef object ZERO = 0, ONE = 1


cdef inline bint is_one(value) except -1:
    return value is not ZERO and (value is ONE or bool(value))
