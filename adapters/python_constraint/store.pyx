"""python-constraint's domains and assignments as a store. Compiled, since a stock solver asks at every node."""

cimport cython
from libc.string cimport memset

from closedglobal.common.buffers cimport IntVector

cdef enum:
    UNASSIGNED = -1


@cython.final
cdef class Binding:
    """`names` has the item variables in the order of db.items, then any support variable."""

    cdef list names
    cdef Py_ssize_t n_items
    cdef dict slot_of            # items that share a variable share a slot
    cdef IntVector slots, values
    # The latest keys of `assignments` with their slots. Nearly all recur in the same place, and need no hashing.
    cdef list keys
    cdef IntVector key_slots
    cdef bint is_in_use

    def __cinit__(self, list names not None, Py_ssize_t n_items):
        self.names = names
        self.n_items = min(n_items, len(names))
        self.slot_of = {}
        self.slots, self.values, self.key_slots = IntVector(), IntVector(), IntVector()
        self.keys = []
        for name in names[:n_items]:
            self.slots.push(self.slot_of.setdefault(name, len(self.slot_of) + 1))
        self.values.reserve(len(self.slot_of) + 1)   # slot 0 is for all other variables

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


cdef object ZERO = 0, ONE = 1


cdef inline bint is_one(value) except -1:
    return value is not ZERO and (value is ONE or bool(value))


@cython.final
cdef class HostStore:
    """Values may be hidden only while the solver forward checks: at other times it would never restore them."""

    cdef Binding binding
    cdef list names
    cdef object domains, assignments
    cdef bint may_hide

    def __cinit__(self, Binding binding not None, domains, assignments, forwardcheck):
        self.binding = binding
        self.names = binding.names
        self.domains = domains
        self.assignments = assignments
        self.may_hide = forwardcheck

    def fixed(self):
        cdef Binding binding = self.binding
        cdef list ones = [], zeros = []
        cdef Py_ssize_t item
        cdef int value
        # Names and values written in Python could hand the GIL to another thread in the middle of a read.
        if binding.is_in_use:
            binding = Binding(self.names, binding.n_items)
        binding.is_in_use = True
        try:
            binding.read(self.assignments if type(self.assignments) is dict else dict(self.assignments))
            for item in range(binding.n_items):
                value = binding.values.data[binding.slots.data[item]]
                if value == UNASSIGNED:
                    domain = self.domains[self.names[item]]
                    if len(domain) != 1:
                        continue
                    value = is_one(domain[0])
                if value:
                    ones.append(item)
                else:
                    zeros.append(item)
        finally:
            binding.is_in_use = False
        return ones, zeros

    def fix(self, list ones, list zeros):
        return not self.may_hide or (self.leave_only(ones, 1) and self.leave_only(zeros, 0))

    cdef bint leave_only(self, list items, kept) except -1:
        for item in items:
            domain = self.domains[self.names[item]]
            if kept not in domain:
                return False
            for value in domain[:]:
                if value != kept:
                    domain.hideValue(value)
        return True

    def support_bounds(self):
        values = self.supports()
        return int(min(values)), int(max(values))

    def narrow_support(self, low, high):
        values = self.supports()
        kept = [value for value in values if low <= value <= high]
        if kept and self.may_hide and self.names[-1] not in self.assignments:
            # hideValue searches the list each time, which is quadratic on a domain of every possible support.
            values._hidden.extend([value for value in values if not low <= value <= high])
            values[:] = kept
        return bool(kept)

    cdef object supports(self):
        name = self.names[-1]
        return [self.assignments[name]] if name in self.assignments else self.domains[name]
