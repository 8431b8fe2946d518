import multiprocessing
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest

from closedglobal import Database, count_patterns, datasets, iter_patterns, mine
from closedglobal.base import deadline, progress
from closedglobal.running import worker
from closedglobal.running.parallel import executors, threads
from closedglobal.search.query import Query
from support import oracle
from support.cases import case


def lacking_one(n_items):
    """All 2 ** n_items itemsets are closed."""
    return Database([item for item in range(n_items) if item != lacking] for lacking in range(n_items + 1))


@pytest.fixture
def split_at_once(monkeypatch):
    """Every subproblem is cut after its first leaf, so that small cases exercise the hand-over."""
    monkeypatch.setattr(threads.ThreadPool, "seconds", 0)


@pytest.mark.usefixtures("split_at_once")
@pytest.mark.parametrize("kind", oracle.KINDS)
def test_threads_give_the_same_patterns_order_and_nodes(kind):
    for example in [*(case(seed) for seed in range(40)), case(0, "repeated"), case(0, "sparse")]:
        for options in ({}, {"min_size": 2, "forbid": [0]}, {"max_size": 2, "require": [0]}):
            alone = mine(example.db, example.min_support, kind=kind, **options)
            shared = mine(example.db, example.min_support, kind=kind, n_jobs=3, **options)
            assert list(shared) == list(alone)
            assert (shared.stats.nodes, shared.stats.failures) == (alone.stats.nodes, alone.stats.failures)
            assert count_patterns(example.db, example.min_support, kind=kind, n_jobs=2, **options) == len(alone)


def test_threads_on_a_long_search():
    db = lacking_one(18)
    assert list(mine(db, 1, n_jobs=-1)) == list(mine(db, 1))


def test_a_process_pool():
    db = lacking_one(17)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert list(mine(db, 1, executor=pool)) == list(mine(db, 1))
        assert count_patterns(datasets.tic_tac_toe(), 10, executor=pool) == 10718


def test_the_database_is_not_sent_with_every_subproblem(monkeypatch):
    monkeypatch.setattr(executors.ExecutorPool, "seconds", 0)
    sent = []

    class Watched(ThreadPoolExecutor):
        def submit(self, function, token, job, *rest):
            sent.append(job is not None)
            return super().submit(function, token, job, *rest)

    with Watched(2) as pool:
        assert count_patterns(lacking_one(8), 1, executor=pool) == 256
    assert len(sent) >= 256
    assert sum(sent) <= 8


def test_a_workers_error_reaches_the_caller(monkeypatch):
    def fail(*_):
        raise MemoryError("from a worker")

    monkeypatch.setattr(worker.Worker, "solve", fail)
    with pytest.raises(MemoryError, match="from a worker"):
        mine(lacking_one(5), 1, n_jobs=2)


@pytest.mark.parametrize("n_jobs", [1, 2])
@pytest.mark.parametrize(("limit", "partial"), [(0, True), (5, True), (1023, True), (1024, False), (2000, False)])
def test_limit(n_jobs, limit, partial):
    db = lacking_one(10)
    found, count = mine(db, 1, limit=limit, n_jobs=n_jobs), count_patterns(db, 1, limit=limit, n_jobs=n_jobs)
    assert list(found) == mine(db, 1)[:limit]
    assert (count, count.partial, found.partial) == (len(found), partial, partial)
    assert ("partial" in repr(found)) == ("partial" in repr(count)) == partial


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_timeout(n_jobs):
    count = count_patterns(lacking_one(60), 1, timeout=0.1, n_jobs=n_jobs)
    assert count.stopped_by == "timeout"
    assert not count_patterns(lacking_one(5), 1, timeout=60, n_jobs=n_jobs).partial


def test_a_dropped_stream_leaves_no_thread():
    before = set(threading.enumerate())
    stream = iter_patterns(lacking_one(60), 1, n_jobs=2)
    next(stream)
    assert set(threading.enumerate()) - before
    del stream
    assert not set(threading.enumerate()) - before


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.parametrize("n_jobs", [1, 2])
def test_ctrl_c_stops_an_endless_search(n_jobs):
    program = (
        "import closedglobal, signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "db = closedglobal.Database([i for i in range(60) if i != j] for j in range(61))\n"
        f"print(flush=True); closedglobal.count_patterns(db, 1, n_jobs={n_jobs})"
    )
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        try:
            child.stdout.readline()
            time.sleep(0.3)
            child.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in child.communicate(timeout=20)[1]
        finally:
            child.kill()


@pytest.mark.parametrize(
    ("wanted", "is_terminal", "shown"),
    [(None, False, False), (None, True, True), (True, False, True), (False, True, False)],
)
def test_progress_bar(wanted, is_terminal, shown, capsys, monkeypatch):
    monkeypatch.setattr(progress, "_DELAY_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    count_patterns(lacking_one(10), 1, progress=wanted)
    out, err = capsys.readouterr()
    assert (out, "patterns" in err) == ("", shown)


@pytest.mark.parametrize("how", [{}, {"n_jobs": 2}])
def test_a_timeout_ends_a_long_step(how, monkeypatch):
    def endless_set_up(*_, **__):
        while True:
            time.sleep(0.01)
            deadline.heed()

    monkeypatch.setattr(Query, "space", endless_set_up)
    found = mine([[1]], 1, timeout=0.05, **how)
    assert (len(found), found.stopped_by) == (0, "timeout")
