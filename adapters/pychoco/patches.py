"""Wraps pychoco's solving methods, so that a model with our constraints gives no wrong answer and does not hang.

An exception cannot cross Choco. One that leaves a callback goes to `sys.unraisablehook`, and Choco takes an
arbitrary value for the callback's answer. Ctrl-C can raise one before any `try` of ours is entered. So the
solving methods are wrapped, to catch such an exception and raise it once Choco has returned. Other models are
left alone.
"""

import functools
import sys
import threading
from collections.abc import Callable
from typing import Any
from weakref import WeakKeyDictionary, WeakSet, WeakValueDictionary

from closedglobal.errors import ClosedGlobalError, InputError

from ..common.versions import HostCheck

Method = Callable[..., Any]

_CHECK = HostCheck("pychoco", tested="0.4.0")
_SOLVER, _PORTFOLIO = "pychoco.solver:Solver", "pychoco.parallel_portfolio:ParallelPortfolio"

# Nothing here keeps a model or a portfolio alive, and nothing is stored on them.
_watch_by_model_id: "WeakValueDictionary[int, Watch]" = WeakValueDictionary()
_portfolios_by_model: WeakKeyDictionary[Any, WeakSet[Any]] = WeakKeyDictionary()
_refused_portfolios: WeakSet[Any] = WeakSet()


class SteadyEntailment:
    """A mixin for a propagator, which has Choco's question "is it entailed?" answered without running Python code.

    Ctrl-C on entry to pychoco's own callback leaves an arbitrary answer, and Choco ends the process if that is "no".
    So `post` is given a callback that only calls `int()`, unless a subclass has an `is_entailed` of its own.
    """

    _UNKNOWN = _CHECK.find("pychoco.propagator:_IS_ENTAILED_FN")(int)

    def is_entailed(self) -> int:
        """Tell Choco that it must go on calling `propagate`. pychoco's own answer would let it drop the constraint.

        Returns
        -------
        int
            Always 0, for "unknown". Choco asks at every solution, which `propagate` has judged already.
        """
        return 0

    @property
    def _c_entailed_fn(self) -> Any:
        return self._UNKNOWN if type(self).is_entailed is SteadyEntailment.is_entailed else self._own_callback

    @_c_entailed_fn.setter
    def _c_entailed_fn(self, callback: Any) -> None:
        self._own_callback = callback


class Watch:
    """Our constraints in one model, and the errors of that model's callbacks. It lives as long as those constraints."""

    def __init__(self, model: Any) -> None:
        self.model = model  # held so that its id stays its own
        self.posted: list[Any] = []
        self.errors: list[BaseException] = []
        self.ignored: list[Any] = []  # what sys.unraisablehook was given during a search

    @staticmethod
    def of(model: Any) -> "Watch":
        return _watch_by_model_id.setdefault(id(model), Watch(model))

    def add(self, constraint: Any) -> None:
        self.posted.append(constraint)
        _refused_portfolios.update(_portfolios_by_model.get(self.model, ()))

    def has_failed(self) -> bool:
        if self.ignored and not self.errors:
            self.errors += [each.exc_value for each in self.ignored if _spoils_the_search(each)]
        return bool(self.errors)

    def raise_any(self) -> None:
        if self.has_failed():
            raise self.errors[0]


def _watch_if_ours(model: Any) -> Watch | None:
    """The model's watch if one of our constraints is posted in it."""
    watch = _watch_by_model_id.get(id(model))
    return watch if watch and watch.posted else None


def _spoils_the_search(unraisable: Any) -> bool:
    return "ctypes callback" in (unraisable.err_msg or "") or not isinstance(unraisable.exc_value, Exception)


def learns_clauses(model: Any) -> bool:
    """Whether a model was made with lcg=True. pychoco does not say, but such a model decomposes a `count`."""
    one = model.intvar(1)
    probe = model.count(1, [one], one)
    probe.post()  # it always holds, and Choco complains of a constraint that is left unposted
    return probe.get_name() != "COUNT"


def guard_host() -> None:
    """Check pychoco's methods, and then wrap them."""
    _CHECK.function("pychoco.propagator:Propagator.__init__", "self", "intvars")
    for name in ("post", "propagate", "is_entailed"):
        _CHECK.function(f"pychoco.propagator:Propagator.{name}", "self")
    _CHECK.function("pychoco:Model.make_state_int", "self", "initial_value")
    _CHECK.function(f"{_SOLVER}.limit_time", "self", "time_limit")
    for path in (f"{_SOLVER}.model", "pychoco.exceptions:Contradiction", "pychoco.variables.intvar:IntVar"):
        _CHECK.find(path)
    # Each method's class, name, parameters after self, and wrapper.
    wrappers: list[tuple[str, str, tuple[str, ...], Method]] = [
        (_SOLVER, "solve", (), _search),
        (_SOLVER, "find_solution", (), _search),
        (_SOLVER, "find_all_solutions", (), _search),
        (_SOLVER, "find_optimal_solution", ("objective", "maximize"), _search),
        (_SOLVER, "find_all_optimal_solutions", ("objective", "maximize"), _search),
        (_SOLVER, "is_objective_optimal", (), _unless_failed(False)),
        (_SOLVER, "get_search_state", (), _unless_failed("STOPPED")),
        (_PORTFOLIO, "add_model", ("model",), _add_model),
        (_PORTFOLIO, "solve", (), _search_in_threads),
        (_PORTFOLIO, "find_best_solution", (), _search_in_threads),
    ]
    for owner, name, parameters, _ in wrappers:
        _CHECK.function(f"{owner}.{name}", "self", *parameters)
    for owner, name, _, wrapper in wrappers:
        _wrap(_CHECK.find(owner), name, wrapper)


def _wrap(host_class: type, name: str, wrapper: Method) -> None:
    method = getattr(host_class, name)

    @functools.wraps(method)
    def wrapped(self: Any, *arguments: Any, **options: Any) -> Any:
        return wrapper(self, functools.partial(method, self, *arguments, **options))

    setattr(host_class, name, wrapped)


def _search(solver: Any, run: Callable[[], Any]) -> Any:
    watch = _watch_if_ours(solver.model)
    if watch is None:
        return run()
    if watch.has_failed():
        raise ClosedGlobalError(
            f"a search of this model was cut short by {watch.errors[0]!r}, so it would now miss solutions: "
            "build the model again"
        )
    is_main_thread = threading.current_thread() is threading.main_thread()  # signals reach no other
    hook = sys.unraisablehook
    try:
        if is_main_thread:
            sys.unraisablehook = watch.ignored.append  # not written in Python, so it cannot itself be interrupted
        result = run()
    finally:
        if is_main_thread:
            sys.unraisablehook = hook
    watch.raise_any()
    while watch.ignored:
        hook(watch.ignored.pop(0))
    return result


def _unless_failed(answer: object) -> Method:
    return lambda solver, run: answer if (watch := _watch_if_ours(solver.model)) and watch.has_failed() else run()


def _add_model(portfolio: Any, run: "functools.partial[Any]") -> None:
    run()
    model = run.keywords["model"] if "model" in run.keywords else run.args[1]
    _portfolios_by_model.setdefault(model, WeakSet()).add(portfolio)
    if _watch_if_ours(model):
        _refused_portfolios.add(portfolio)


def _search_in_threads(portfolio: Any, run: Callable[[], Any]) -> Any:
    if portfolio in _refused_portfolios:
        raise InputError(
            "a ParallelPortfolio would hang, since its threads cannot call a Python propagator while pychoco holds "
            "the GIL: solve one model with get_solver(), or each in a process of its own"
        )
    return run()
