"""The callbacks of IPASIR-UP, the interface by which PySAT's solvers run a propagator.

They are compiled so that no signal handler runs in them unasked. An exception at a wrong moment would leave the
solver with a literal that has no reason, and it would read the missing reason as the empty clause.
"""

from cpython.exc cimport PyErr_CheckSignals, PyErr_SetInterrupt
from libc.signal cimport SIGINT

from closedglobal.base.buffers cimport IntVector
from closedglobal.propagation.reasons cimport Deducer

from threading import get_ident, main_thread
from time import monotonic

from closedglobal.errors import ClosedGlobalError

cdef extern from "Python.h":
    void* PyOS_setsig(int, void (*)(int) noexcept)

# Signals wait this long for the search to end by itself, which leaves the solver fit for more.
cdef double SECONDS_BETWEEN_SIGNAL_CHECKS = 0.1


cdef void note_interrupt(int number) noexcept:
    PyErr_SetInterrupt()


cdef class IpasirCallbacks:
    """Passes a solver's assignment to `deducer`, and its literals and clauses back.

    A propagator can stop a search in one way only: with the empty clause. So after an exception it calls `abandon`,
    and gives that clause together with the exception.
    """

    cdef readonly Deducer deducer
    cdef readonly set observed
    cdef list permanent   # literals that became facts above level 0, and are not reported again after a backtrack
    cdef list clause
    cdef object error
    cdef object main_thread_id
    cdef double next_signal_check
    cdef int level

    def __init__(self):
        self.deducer = Deducer()
        self.observed = set()
        self.permanent = []
        self.main_thread_id = main_thread().ident

    def on_assignment(self, int literal, bint fixed=False):
        self.deducer.assign(literal)
        if fixed and self.level:
            self.permanent.append(literal)

    def on_new_level(self):
        self.level += 1
        self.deducer.open_level()

    def on_backtrack(self, int to):
        if to < self.level:
            self.level = to
            self.deducer.undo_above(to)
            for literal in self.permanent:
                self.deducer.assign(literal)
            if not to:
                self.permanent.clear()

    def decide(self):
        return 0

    def propagate(self):
        return self.deducer.implied_literals() if self.filter() else []

    def provide_reason(self, literal):
        try:
            return self.deducer.clause_for(literal) or self.all_before(literal)
        except BaseException as error:
            self.abandon(error)
            raise

    def check_model(self, list model):
        """Reads the model and not the assignment, which a solver does not report after `disable_propagator()`."""
        if len(model) < len(self.observed):
            raise ClosedGlobalError("the solver no longer observes all variables of a pattern constraint")
        self.deducer.open_level()
        for literal in model:
            self.deducer.assign(literal)
        is_solution = self.filter()
        self.deducer.undo_above(self.level)
        if is_solution:
            self.next_signal_check = <double>monotonic() + SECONDS_BETWEEN_SIGNAL_CHECKS
        return is_solution

    def has_clause(self):
        return self.clause is not None or self.error is not None

    def add_clause(self):
        clause, error, self.clause, self.error = self.clause, self.error, None, None
        if error is not None:
            raise error   # the solver takes this for the empty clause
        return clause

    cdef list all_before(self, int literal):
        """A reason for a literal whose own is lost. Under the option ilb, CaDiCaL 3 reports a backtrack that it has
        not made, and then its whole assignment again, in order."""
        cdef IntVector assigned = self.deducer.assigned
        in_order = [assigned.data[at] for at in range(assigned.size)]
        return [literal, *{-earlier for earlier in in_order[:in_order.index(literal)]}]

    cdef bint filter(self) except -1:
        """Run the constraints. After a failure or an exception, return False and have a clause ready."""
        try:
            if self.error is None:
                self.heed_signals()
                if self.deducer.run():
                    return True
                self.clause = self.deducer.conflict
        except BaseException as error:
            self.error = error
            self.abandon(error)
        return False

    cdef int heed_signals(self) except -1:
        """While it solves, PySAT answers Ctrl-C with a longjmp, which must not leave a Python function. So Python
        gets the signal back. PySAT restores the caller's handler when it returns."""
        if get_ident() != self.main_thread_id:
            return 0
        PyOS_setsig(SIGINT, note_interrupt)
        cdef double now = monotonic()
        if now > self.next_signal_check:
            self.next_signal_check = now + SECONDS_BETWEEN_SIGNAL_CHECKS
            PyErr_CheckSignals()
        return 0
