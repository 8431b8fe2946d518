"""The one propagator of a PySAT solver, which runs all our constraints on it."""

import copy
import signal
import weakref
from typing import Any, NoReturn

from pysat import solvers
from pysat.engines import Propagator

from closedglobal.errors import ClosedGlobalError, InputError
from closedglobal.filtering.description import Description

from .ipasir import IpasirCallbacks

_BACKENDS: Any = (solvers.Cadical195, solvers.Cadical300)


class SatPropagator(IpasirCallbacks, Propagator):
    """`backend` is a solver such as `Cadical195`. A `Solver` holds one."""

    def __init__(self, backend: Any) -> None:
        IpasirCallbacks.__init__(self)
        Propagator.__init__(self)
        self._backend = weakref.ref(backend)  # the solver's C++ side holds us, unseen by the garbage collector
        backend.connect_propagator(self)

    def __bool__(self) -> bool:
        """PySAT's `delete` asks this before it disconnects us, which aborts the process once its own Ctrl-C handler
        has jumped out of a search. Such a jump leaves the signal blocked."""
        return not hasattr(signal, "pthread_sigmask") or signal.SIGINT not in signal.pthread_sigmask(
            signal.SIG_BLOCK, ()
        )

    def abandon(self, error: BaseException) -> None:
        """The search is about to get the empty clause, after which every answer would be "unsatisfiable". So the
        user's object is given a new solver that only raises an error."""
        backend: Any = self._backend()
        refusal = _Refusal(error, copy.copy(backend))
        type(backend).__init__(backend)
        backend.connect_propagator(refusal)


class _Refusal(Propagator):
    """Holds the abandoned solver, which is still running and must not be freed yet."""

    def __init__(self, error: BaseException, abandoned: Any) -> None:
        super().__init__()
        self._cause, self._abandoned = repr(error), abandoned

    def refuse(self, *_: object) -> NoReturn:
        raise ClosedGlobalError(f"a search of this solver was cut short by {self._cause}: build the solver again")

    propagate = check_model = refuse


def connect(solver: object, description: Description, literals: list[int]) -> None:
    """Add a constraint to the solver's propagator, which is made on first use."""
    backend = _backend_of(solver)
    propagator = backend.pengine
    if isinstance(propagator, _Refusal):
        propagator.refuse()
    if propagator is not None and not isinstance(propagator, SatPropagator):
        raise InputError(
            "a PySAT solver takes one propagator, and this one has another. If that is for native_card=True, "
            "encode the cardinality constraints with pysat.card instead"
        )
    variables = set(map(abs, literals))
    # An earlier search may have eliminated some, and observing one of those aborts. `propagate` brings them back,
    # unless the clauses are contradictory already: then one more constraint changes nothing.
    has_new = propagator is None or not variables <= propagator.observed
    if has_new and backend.nof_vars() > 0 and not backend.propagate(assumptions=[])[0]:
        return
    propagator = SatPropagator(backend) if propagator is None else propagator
    propagator.deducer.add(description, literals)
    for variable in sorted(variables - propagator.observed):
        backend.observe(variable)
    propagator.observed.update(variables)


def _backend_of(solver: object) -> Any:
    backend: Any = solver.solver if isinstance(solver, solvers.Solver) else solver
    if hasattr(solver, "oracle"):
        raise InputError(f"attach the constraint to the SAT solver inside this {type(solver).__name__}: its .oracle")
    if backend is not None and not isinstance(backend, _BACKENDS):
        # MinisatEP takes a propagator, but can leave it with an assignment that it has undone, and then loops.
        flaw = "does not keep a propagator informed" if hasattr(backend, "pengine") else "takes no propagator"
        raise InputError(
            f'a {type(backend).__name__} {flaw}: use pysat.solvers.Solver(name="cadical195"), or "cadical300"'
        )
    if backend is None or backend.nof_vars() is None:
        raise InputError("the solver is None, or has been deleted")
    return backend
