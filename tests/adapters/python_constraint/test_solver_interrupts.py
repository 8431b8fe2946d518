"""Each model takes from minutes to forever in one phase of a solve, so these tests end only if that phase is left."""

import signal
import time

import pytest
from constraint import Constraint, FunctionConstraint, MinSumConstraint, Problem

from closedglobal import Database, InputError, LimitError
from closedglobal.adapters.python_constraint import ClosedPattern, PropagatingSolver, maximize
from closedglobal.errors import TimeLimitError


def slowly_false(*_):
    time.sleep(0.01)


class SlowToPrepare(Constraint):
    def preProcess(self, *_):
        time.sleep(0.01)


def model(phase, solver):
    problem = Problem(solver)
    problem.addVariables("ab", range(20_000))
    if phase == "one variable's constraint":
        problem.addConstraint(slowly_false, "a")
    elif phase == "preprocessing":
        for _ in range(20_000):
            problem.addConstraint(SlowToPrepare(), "ab")
    elif phase == "forward checking":
        problem.addConstraint(slowly_false, "ab")
    elif phase == "the host's forward checking":
        problem.addConstraint(FunctionConstraint(lambda a, b: type(a) is not type(b) or slowly_false(), False), "ab")
    else:
        problem.addVariables(range(60), [0, 1])
        problem.addConstraint(MinSumConstraint(61, [2] * 60), range(60))
        problem.addConstraint(MinSumConstraint(-61, [-2] * 60), range(60))
    return problem


every_phase = pytest.mark.parametrize(
    "phase", ["one variable's constraint", "preprocessing", "forward checking", "the host's forward checking", "search"]
)


@every_phase
def test_running_out_of_time_never_looks_like_the_end(phase):
    problem = model(phase, PropagatingSolver(timeout=0.1))
    for solve in (problem.getSolution, problem.getSolutions, lambda: list(problem.getSolutionIter())):
        with pytest.raises(TimeLimitError, match=r"timeout of 0\.1 s") as caught:
            solve()
        assert isinstance(caught.value, TimeoutError) and isinstance(caught.value, LimitError)
    best = maximize(problem, "a")
    assert (best.solution, best.value, best.is_optimal) == (None, None, False)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs interval timers")
@every_phase
def test_ctrl_c(phase):
    problem, before = model(phase, PropagatingSolver()), signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        for solve in (problem.getSolutions, lambda: maximize(problem, "a")):
            with pytest.raises(KeyboardInterrupt):
                signal.setitimer(signal.ITIMER_REAL, 0.1)
                solve()
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)


def test_the_best_so_far_is_returned_unproved():
    problem = Problem()
    problem.addVariables(range(60), [0, 1])
    problem.addConstraint(lambda *values: values[0] == 0)
    best = maximize(problem, 0, timeout=0.5)
    assert (best.solution[0], best.value, best.is_optimal) == (0, 0, False)


def test_a_functions_own_timeout_is_not_taken_for_ours():
    def inner(*_):
        return model("search", PropagatingSolver(timeout=0.01)).getSolution()

    problem = Problem()
    problem.addVariables("ab", [0, 1])
    problem.addConstraint(inner)
    with pytest.raises(TimeLimitError):
        maximize(problem, "a")


def test_long_transactions():
    db = Database([list(range(10_000))] * 2 + [[item] for item in range(10_000)])
    problem = Problem(PropagatingSolver(timeout=0.2))
    problem.addVariables(db.items, [0, 1])
    problem.addConstraint(ClosedPattern(db, 1))
    problem.addConstraint(MinSumConstraint(-5, [-1] * 10_000))
    with pytest.raises(TimeLimitError):
        for _ in problem.getSolutionIter():
            pass


def test_progress(capsys, monkeypatch):
    monkeypatch.setattr("closedglobal.base.progress._DELAY_SECONDS", 0)
    maximize(model("search", None), "a", timeout=0.5, progress=True)
    assert "solving" in capsys.readouterr().err


def test_a_bad_timeout():
    with pytest.raises(InputError, match="timeout is -1"):
        PropagatingSolver(timeout=-1)
