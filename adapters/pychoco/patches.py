"""Keeps pychoco from giving a wrong answer, or none, for a model that holds our constraints.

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

import pychoco
from pychoco.parallel_portfolio import ParallelPortfolio
from pychoco.solver import Solver

from closedglobal.errors import ClosedGlobalError, InputError

Method = Callable[..., Any]

_SEARCHES = ("solve", "find_solution", "find_all_solutions", "find_optimal_solution", "find_all_optimal_solutions")


class Watch:
    """What we know of one model: our constraints in it, and what went wrong in its callbacks."""

    def __init__(self) -> None:
        self.posted: list[Any] = []
        self.errors: list[BaseException] = []
        self.ignored: list[Any] = []  # what sys.unraisablehook was given during a search

    @staticmethod
    def of(model: Any) -> "Watch":
        return vars(model).setdefault("closedglobal_watch", Watch())

    def has_failed(self) -> bool:
        if self.ignored and not self.errors:
            self.errors += [each.exc_value for each in self.ignored if _spoils_the_search(each)]
        return bool(self.errors)

    def raise_any(self) -> None:
        if self.has_failed():
            raise self.errors[0]


def _spoils_the_search(unraisable: Any) -> bool:
    return "ctypes callback" in (unraisable.err_msg or "") or not isinstance(unraisable.exc_value, Exception)


def learns_clauses(model: Any) -> bool:
    """pychoco cannot be asked for a model's settings, but under LCG it makes a `count` of other constraints."""
    one = model.intvar(1)
    probe = model.count(1, [one], one)
    probe.post()  # it always holds, and Choco complains of a constraint that is left unposted
    return probe.get_name() != "COUNT"


def guard_host() -> None:
    for name in _SEARCHES:
        _wrap(Solver, name, _search)
    _wrap(Solver, "is_objective_optimal", _unless_failed(False))
    _wrap(Solver, "get_search_state", _unless_failed("STOPPED"))
    _wrap(ParallelPortfolio, "add_model", _add_model)
    for name in ("solve", "find_best_solution"):
        _wrap(ParallelPortfolio, name, _search_in_threads)


def _wrap(host_class: type, name: str, wrapper: Method) -> None:
    method = getattr(host_class, name)

    @functools.wraps(method)
    def wrapped(self: Any, *arguments: Any, **options: Any) -> Any:
        return wrapper(self, functools.partial(method, self, *arguments, **options))

    setattr(host_class, name, wrapped)


def _search(solver: Any, run: Callable[[], Any]) -> Any:
    watch = Watch.of(solver.model)
    if not watch.posted:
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
    return lambda solver, run: answer if Watch.of(solver.model).has_failed() else run()


def _add_model(portfolio: Any, run: "functools.partial[Any]") -> None:
    run()
    models = [each for each in (*run.args, *run.keywords.values()) if isinstance(each, pychoco.Model)]
    vars(portfolio).setdefault("closedglobal_watches", []).extend(map(Watch.of, models))


def _search_in_threads(portfolio: Any, run: Callable[[], Any]) -> Any:
    if any(watch.posted for watch in vars(portfolio).get("closedglobal_watches", ())):
        raise InputError(
            "a ParallelPortfolio would hang, since its threads cannot call a Python propagator while pychoco holds "
            "the GIL: solve one model with get_solver(), or each in a process of its own"
        )
    return run()
