"""The callbacks of a z3 user propagator, through z3's C API.

z3's Python class for this would print an exception and go on without the constraint. These callbacks are compiled,
so that not even Ctrl-C can raise outside their `try`. They interrupt the solver, and have the exception raised as
soon as z3 returns to Python.
"""

from cpython.exc cimport PyErr_CheckSignals
from cpython.object cimport PyObject

from closedglobal.propagation.reasons cimport Deducer

import ctypes
import itertools
from threading import get_ident

import z3

from closedglobal.errors import InputError

cdef extern from "Python.h":
    void* PyEval_GetFrame()
    int PyThreadState_SetAsyncExc(unsigned long thread, PyObject* exception_class)

COPY_REFUSAL = (
    "z3 copied a solver that has a pattern constraint, and a copy would answer without it: in place of translate(), "
    "copy() or the option threads, build each solver anew and attach the constraint to it"
)
UNREPORTED_REFUSAL = (
    "z3 did not tell a pattern constraint of every assignment, as happens in consequences(): "
    "use check(), with assumptions"
)

# z3 passes a key to each callback: that of a Listener, or that of a copy of a solver.
cdef dict listeners = {}
cdef dict copies = {}   # the address of its context, the key of its original, and the thread that made it
cdef object keys = itertools.count(1)


cdef class Listener:
    """Passes a solver's assignment to `deducer`, and its clauses back. It lives until `close` is called.

    A variable of the deducer stands for a Boolean constant of z3's. The deducer's levels are z3's scopes, those of
    the user's `push` included.
    """

    cdef Deducer deducer
    cdef readonly long long n_pushes
    cdef bint has_decided
    cdef object key
    cdef object context
    cdef object solver
    cdef object true
    cdef object false
    cdef size_t true_address
    cdef dict variable_at     # by the address of a constant
    cdef dict terms           # by literal
    cdef dict asts            # by literal
    cdef list levels_added    # for each constraint

    def __init__(self, solver):
        self.deducer = Deducer()
        self.context, self.solver = solver.ctx, solver.solver
        self.true, self.false = z3.BoolVal(True, self.context), z3.BoolVal(False, self.context)
        self.true_address = self.true.as_ast().value
        self.variable_at, self.terms, self.asts, self.levels_added = {}, {}, {}, []
        self.key = next(keys)
        listeners[self.key] = self
        owner = self.context.ref(), self.solver
        z3.Z3_solver_propagate_init(
            *owner,
            ctypes.c_void_p(self.key),
            z3.Z3_push_eh(<size_t>on_push),
            z3.Z3_pop_eh(<size_t>on_pop),
            z3.Z3_fresh_eh(<size_t>on_copy),
        )
        z3.Z3_solver_propagate_fixed(*owner, z3.Z3_fixed_eh(<size_t>on_fixed))
        z3.Z3_solver_propagate_final(*owner, z3.Z3_final_eh(<size_t>on_final))
        z3.Z3_solver_propagate_decide(*owner, z3.Z3_decide_eh(<size_t>on_decide))

    def close(self):
        listeners.pop(self.key, None)

    def watch(self, constant):
        """Return the constant's variable. The end of a scope unregisters it, so each constraint asks anew."""
        ast = constant.as_ast()
        variable = self.variable_at.setdefault(ast.value, len(self.variable_at) + 1)
        if variable not in self.terms:
            self.terms[variable], self.terms[-variable] = constant, z3.Not(constant)
            self.asts[variable], self.asts[-variable] = ast, self.terms[-variable].as_ast()
        z3.Z3_solver_propagate_register(self.context.ref(), self.solver, ast)
        return variable

    def add(self, description, literals):
        """Add a constraint until the current scope ends. Returns the terms that it implies in that scope."""
        self.deducer.add(description, literals)
        self.levels_added.append(self.deducer.level)
        return [self.terms[each] for each in self.deducer.implied_literals()] if self.deducer.run() else [self.false]

    cdef int pop(self, unsigned n_scopes) except -1:
        cdef int level = max(self.deducer.level_starts.size - <int>n_scopes, 0)
        self.deducer.undo_above(level)
        while self.levels_added and self.levels_added[-1] > level:
            self.levels_added.pop()
            self.deducer.constraints.pop()
        return 0

    cdef int propagate(self, size_t callback) except -1:
        if not self.deducer.run():
            return self.conclude(callback, self.deducer.conflict, self.false.ast)
        for literal in self.deducer.implied.data[:self.deducer.implied.size]:
            self.conclude(callback, self.deducer.clause_for(literal)[1:], self.asts[literal])
        return 0

    cdef int conclude(self, size_t callback, list false_literals, consequence) except -1:
        premises = (z3.Ast * len(false_literals))(*[self.asts[abs(literal)] for literal in false_literals])
        z3.Z3_solver_propagate_consequence(
            self.context.ref(), ctypes.c_void_p(callback), len(premises), premises, 0, None, None, consequence
        )
        return 0

    cdef void stop(self, error) noexcept:
        """End the search, so that its result is unknown, and raise the error from the call that began it."""
        if isinstance(error, ctypes.ArgumentError) and "KeyboardInterrupt" in str(error):
            error = KeyboardInterrupt()   # as ctypes reports one that comes while it converts an argument
        try:
            z3.Z3_solver_interrupt(self.context.ref(), self.solver)
        except BaseException as later_error:
            error = later_error
        raise_on_return(error, get_ident())


cdef void raise_on_return(error, unsigned long thread) noexcept:
    """Raise the error at the thread's next line of Python, which is when z3 has returned.

    Python takes only a class for this. Calling ours gives the error itself.
    """
    carrier = type("Carrier", (BaseException,), {"__new__": lambda *_: error})
    PyThreadState_SetAsyncExc(thread, <PyObject*>carrier)


cdef void on_push(size_t key, size_t callback) noexcept with gil:
    cdef Listener listener = listeners.get(key)
    if listener is not None:
        listener.n_pushes += 1
        listener.deducer.open_level()


cdef void on_pop(size_t key, size_t callback, unsigned n_scopes) noexcept with gil:
    cdef Listener listener = listeners.get(key)
    if listener is not None:
        listener.pop(n_scopes)


cdef size_t on_copy(size_t key, size_t context) noexcept with gil:
    """z3 also makes copies to check quantifiers. Those watch no variable, and so do no harm."""
    copy_key = next(keys)
    copies[copy_key] = context, key, get_ident()
    return copy_key


cdef void refuse_copy(size_t key) noexcept:
    """A thread that runs no Python is one of z3's own, and works for a search of the original."""
    context, original_key, maker = copies.get(key, (0, 0, 0))
    cdef Listener original = listeners.get(original_key)
    cdef bint is_worker = PyEval_GetFrame() == NULL
    try:
        if is_worker and original is not None:
            z3.Z3_solver_interrupt(original.context.ref(), original.solver)
        elif context:
            z3.Z3_interrupt(ctypes.c_void_p(context))
    except BaseException:   # our own error, from an earlier call
        pass
    raise_on_return(InputError(COPY_REFUSAL), maker if is_worker else get_ident())


cdef void on_fixed(size_t key, size_t callback, size_t constant, size_t value) noexcept with gil:
    cdef Listener listener = listeners.get(key)
    if listener is None:
        refuse_copy(key)
        return
    # z3 reports its literals one at a time, and only a decision shows that it had no more. Filtering then, and not at
    # each literal, spares the reasons that z3 has already.
    try:
        if listener.has_decided:
            listener.has_decided = False
            listener.propagate(callback)
    except BaseException as error:
        listener.stop(error)
    cdef int variable = listener.variable_at.get(constant, 0)
    if variable:
        listener.deducer.assign(variable if value == listener.true_address else -variable)


cdef void on_final(size_t key, size_t callback) noexcept with gil:
    cdef Listener listener = listeners.get(key)
    try:
        if listener is not None:
            if not listener.deducer.is_complete():
                raise InputError(UNREPORTED_REFUSAL)
            listener.propagate(callback)
    except BaseException as error:
        listener.stop(error)


cdef void on_decide(size_t key, size_t callback, size_t term, unsigned bit, int phase) noexcept with gil:
    """Also gives Ctrl-C a chance in a search that seldom touches our variables."""
    cdef Listener listener = listeners.get(key)
    try:
        if listener is not None:
            listener.has_decided = True
            PyErr_CheckSignals()
    except BaseException as error:
        listener.stop(error)
