"""python-constraint's domains and assignments as a store. Compiled, since a stock solver asks at every node."""

cimport cython


@cython.final
cdef class HostStore:
    """`names` has the item variables in the order of db.items, then any support variable.

    Values may be hidden only while the solver forward checks: at other times it would never restore them.
    """

    cdef list names
    cdef Py_ssize_t n_items
    cdef object domains, assignments
    cdef bint may_hide

    def __cinit__(self, list names not None, Py_ssize_t n_items, domains, assignments, forwardcheck):
        self.names = names
        self.n_items = n_items
        self.domains = domains
        self.assignments = assignments
        self.may_hide = forwardcheck

    def fixed(self):
        cdef list ones = [], zeros = []
        cdef dict assignments = self.assignments if type(self.assignments) is dict else dict(self.assignments)
        cdef Py_ssize_t item
        for item in range(self.n_items):
            value = assignments.get(self.names[item])
            if value is None:
                domain = self.domains[self.names[item]]
                if len(domain) != 1:
                    continue
                value = domain[0]
            (ones if value else zeros).append(item)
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
