"""A constraint's propagator on clingo's C API. Through clingo's Python classes a search takes three times as long."""

from cpython.exc cimport PyErr_CheckSignals
from cpython.ref cimport Py_DECREF, Py_INCREF
from libc.stdint cimport uint32_t

from closedglobal.base.buffers cimport IntVector
from closedglobal.propagation.reasons cimport Deducer

from closedglobal.errors import ClosedGlobalError

cdef extern from "Python.h":
    void* PyEval_GetFrame()
    int Py_AddPendingCall(int (*)(void*) except -1, void* argument)

cdef extern from "stdbool.h":
    ctypedef bint cbool "bool"

# These declarations follow clingo.h. A function that returns false has set clingo's error.
cdef enum:
    RUNTIME_ERROR = 1
    LEARNT_CLAUSE = 0
    VOLATILE_CLAUSE = 2
    CHECK_FIXPOINTS = 2

ctypedef struct Callbacks:
    cbool (*init)(void*, void*) noexcept nogil
    cbool (*propagate)(void*, const int*, size_t, void*) noexcept nogil
    void* undo
    cbool (*check)(void*, void*) noexcept nogil
    void* decide

cdef cbool (*register_propagator)(void* control, const Callbacks*, void* data, cbool is_sequential) noexcept
cdef void (*interrupt)(void* control) noexcept nogil
cdef cbool (*add_watch)(void* init, int literal) noexcept
cdef void (*set_check_mode)(void* init, int mode) noexcept
cdef uint32_t (*thread_id)(void* control) noexcept
cdef void* (*assignment_of)(void* control) noexcept
cdef cbool (*is_true)(void* assignment, int literal, cbool* answer) noexcept
cdef cbool (*add_clause)(void* control, const int*, size_t, int clause_type, cbool* may_go_on) noexcept nogil
cdef void (*set_error)(int code, const char* message) noexcept


def link(address_of):
    """Look up clingo's functions. `address_of` takes a function's name."""
    set_address(&register_propagator, address_of("clingo_control_register_propagator"))
    set_address(&interrupt, address_of("clingo_control_interrupt"))
    set_address(&add_watch, address_of("clingo_propagate_init_add_watch"))
    set_address(&set_check_mode, address_of("clingo_propagate_init_set_check_mode"))
    set_address(&thread_id, address_of("clingo_propagate_control_thread_id"))
    set_address(&assignment_of, address_of("clingo_propagate_control_assignment"))
    set_address(&add_clause, address_of("clingo_propagate_control_add_clause"))
    set_address(&is_true, address_of("clingo_assignment_is_true"))
    set_address(&set_error, address_of("clingo_set_error"))


cdef void set_address(void* function_pointer, size_t address) noexcept:
    (<void**>function_pointer)[0] = <void*>address


cdef class SolverThread:
    """The constraint in one of clingo's threads. Each call of `propagate` is a level of the deducer."""

    cdef Deducer deducer
    cdef IntVector firsts   # for each level, one of the literals that it began with; empty at the start of a step
    cdef IntVector clause

    def __init__(self, description, literals):
        self.deducer, self.firsts, self.clause = Deducer(), IntVector(), IntVector()
        self.deducer.add(description, literals)

    cdef int start(self, void* assignment, list watched) except -1:
        """Read the top level, since clingo does not report again what an earlier step has fixed."""
        self.deducer.undo_above(0)
        self.deducer.open_level()
        for literal in watched:
            if holds(assignment, literal):
                self.deducer.assign(literal)
        return self.firsts.push(0)

    cdef int follow(self, void* assignment, const int* changes, size_t n_changes) except -1:
        """Drop the levels that clingo has undone, and add one for the changes."""
        cdef size_t at
        cdef IntVector firsts = self.firsts
        while firsts.size > 1 and was_undone(firsts.data[firsts.size - 1], assignment, changes, n_changes):
            firsts.size -= 1
        self.deducer.undo_above(self.firsts.size)
        self.deducer.open_level()
        for at in range(n_changes):
            self.deducer.assign(changes[at])
        return self.firsts.push(changes[0])

    cdef int filter(self, void* control, int clause_type) except -1:
        if not self.deducer.run():
            return self.give(control, self.deducer.conflict, clause_type)
        for literal in self.deducer.implied.data[:self.deducer.implied.size]:
            if not self.give(control, self.deducer.clause_for(literal), clause_type):
                break
        return 0

    cdef bint give(self, void* control, list clause, int clause_type) except -1:
        """Add a clause, and return whether the propagation may go on."""
        cdef cbool is_added, may_go_on = False
        self.clause.size = 0
        for literal in clause:
            self.clause.push(literal)
        with nogil:   # clingo may wait for another thread, which may wait for the GIL
            is_added = add_clause(control, self.clause.data, self.clause.size, clause_type, &may_go_on)
        if not is_added:
            raise MemoryError("clingo could not add a clause")
        return may_go_on


cdef bint holds(void* assignment, int literal) noexcept:
    cdef cbool answer = False
    return is_true(assignment, literal, &answer) and answer


cdef bint was_undone(int literal, void* assignment, const int* changes, size_t n_changes) noexcept:
    """A literal that was undone is no longer true, or else is among the changes once more."""
    cdef size_t at
    for at in range(n_changes):
        if changes[at] == literal:
            return True
    return not holds(assignment, literal)


cdef class SolverThreads:
    """The propagator. clingo holds no reference to it, so its owner must live as long as the control object."""

    cdef void* control
    cdef object description
    cdef str failure
    cdef list literals
    cdef list watched
    cdef list threads
    cdef int clause_type

    def __init__(self, description):
        self.description, self.literals, self.watched, self.threads = description, [], [], []

    def register(self, size_t control):
        """Register with the control object at this address. Returns False if clingo has set an error."""
        cdef Callbacks callbacks = Callbacks(on_init, on_propagate, NULL, on_fixpoint, NULL)
        self.control = <void*>control
        return register_propagator(self.control, &callbacks, <void*>self, False)

    def prepare(self, list literals, int new_fact, int n_threads, bint is_provisional):
        """Begin a solving step. Watching the new fact gets each thread a call at the top level. Provisional clauses
        last for this step only."""
        if self.failure is not None:
            raise ClosedGlobalError(f"a search of this control was cut short by {self.failure}: build it again")
        if literals != self.literals:
            self.literals, self.threads = literals, []
        while len(self.threads) < n_threads:
            self.threads.append(SolverThread(self.description, literals))
        for thread in self.threads:
            (<SolverThread>thread).firsts.size = 0
        self.watched = sorted({new_fact, *literals, *[-literal for literal in literals]})
        self.clause_type = VOLATILE_CLAUSE if is_provisional else LEARNT_CLAUSE


cdef cbool on_init(void* init, void* data) noexcept with gil:
    set_check_mode(init, CHECK_FIXPOINTS)
    for literal in (<SolverThreads>data).watched:
        if not add_watch(init, literal):
            return False
    return True


cdef cbool on_propagate(void* control, const int* changes, size_t n_changes, void* data) noexcept with gil:
    cdef SolverThreads self = <SolverThreads>data
    cdef SolverThread thread
    try:
        thread = self.threads[thread_id(control)]
        if thread.firsts.size:
            thread.follow(assignment_of(control), changes, n_changes)
        else:
            thread.start(assignment_of(control), self.watched)
        thread.filter(control, self.clause_type)
    except BaseException as error:
        # clingo raises a RuntimeError with this text. With several threads it may then miss models.
        self.failure = repr(error)
        set_error(RUNTIME_ERROR, self.failure.encode())
        return False
    heed_signals(self)
    return True


cdef unsigned n_fixpoints = 0   # of all threads, roughly
cdef enum:
    FIXPOINTS_BETWEEN_SIGNAL_CHECKS = 256


cdef cbool on_fixpoint(void* control, void* data) noexcept nogil:
    """Gives Ctrl-C a chance in a search that seldom touches our atoms."""
    global n_fixpoints
    n_fixpoints += 1
    if n_fixpoints % FIXPOINTS_BETWEEN_SIGNAL_CHECKS == 0:
        with gil:
            heed_signals(<SolverThreads>data)
    return True


cdef void heed_signals(SolverThreads threads) noexcept:
    try:
        PyErr_CheckSignals()   # which runs handlers in the main thread only
    except BaseException as error:
        with nogil:
            interrupt(threads.control)
        pending = error, current_frame()
        Py_INCREF(pending)
        Py_AddPendingCall(raise_in_caller, <void*>pending)


cdef int raise_in_caller(void* pending) except -1:
    """Raise a signal handler's exception once the frame that called clingo runs again. Until then clingo runs Python
    code for the end of the search, and an exception in that would end the process."""
    error, caller = <object>pending
    frame = current_frame()
    while frame is not None:
        frame = frame.f_back
        if frame is caller is not None:
            Py_AddPendingCall(raise_in_caller, pending)
            return 0
    Py_DECREF(<object>pending)
    raise error


cdef object current_frame():
    return <object>PyEval_GetFrame() if PyEval_GetFrame() != NULL else None
