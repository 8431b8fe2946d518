"""Real workers, in processes that are killed at seeded moments."""

import math
import random
import subprocess
import sys
import threading

import pytest

from closedglobal import ClosedGlobalError, Database, InputError, count_patterns, iter_patterns, mine
from closedglobal.running.parallel import cluster

distributed = pytest.importorskip("distributed")

# All 2 ** 19 itemsets are closed, and the repeats make the database take a moment to send.
DB = Database([[item for item in range(19) if item != lacking] for lacking in range(20)] * 3000)

# It imports at once and joins when told, so that one is always ready to replace another.
WORKER = """
import asyncio, sys, closedglobal, distributed

async def work(address):
    async with distributed.Worker(address, nthreads=1, host="127.0.0.1", dashboard=False, dashboard_address=None) as w:
        await w.finished()

asyncio.run(work(input()))
"""


class Crew:
    def __init__(self, client, folder):
        self.client, self.folder, self.processes = client, folder, []

    def hire(self):
        process = subprocess.Popen(
            [sys.executable, "-c", WORKER], cwd=self.folder, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        )
        self.processes.append(process)
        return process

    def send_in(self, process):
        process.stdin.write(f"{self.client.scheduler.address}\n")
        process.stdin.close()
        return process

    def dismiss_all(self):
        for process in self.processes:
            process.kill()
            process.wait()


@pytest.fixture
def crew(tmp_path):
    scheduler = distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None, silence_logs=100)
    with scheduler, distributed.Client(scheduler) as client:
        crew = Crew(client, tmp_path)
        yield crew
        crew.dismiss_all()


def test_deaths_from_the_start_to_the_end_leave_the_result_whole(crew):
    rng, expected = random.Random(0), mine(DB, 1)
    crew.send_in(crew.hire())
    for moment in (rng.uniform(0.001, 0.01), rng.uniform(0.01, 0.05), rng.uniform(0.05, 0.3)):
        victim = crew.send_in(crew.hire())
        crew.client.wait_for_workers(2)
        (killer := threading.Timer(moment, victim.kill)).start()
        found = mine(DB, 1, executor=crew.client.get_executor())
        killer.join()
        assert found.stats.nodes == 2**20 - 1
        assert [each.labels for each in found[::997]] == [each.labels for each in expected[::997]]
        while len(crew.client.nthreads()) > 1:
            pass


def test_workers_may_join_late_and_replace_the_only_one(crew):
    first, second = crew.hire(), crew.hire()
    threading.Timer(0.2, crew.send_in, [first]).start()
    stream = iter_patterns(DB, 1, executor=crew.client)
    next(stream)
    first.kill()
    crew.send_in(second)
    assert 1 + sum(1 for _ in stream) == 2**19


def test_no_worker_is_left(crew, monkeypatch):
    monkeypatch.setattr(cluster, "_DEFAULT_WAIT_SECONDS", 0.6)
    with pytest.warns(RuntimeWarning, match="no worker yet"):
        assert count_patterns(DB, 1, executor=crew.client, timeout=1.5).stopped_by == "timeout"
    only = crew.send_in(crew.hire())
    crew.client.wait_for_workers(1)
    threading.Timer(0.003, only.kill).start()
    with pytest.raises(ClosedGlobalError, match="no worker is left"):
        count_patterns(DB, 1, executor=crew.client)


def test_the_user_sets_the_wait_for_a_worker(crew, monkeypatch):
    monkeypatch.setattr(cluster, "_DEFAULT_WAIT_SECONDS", 0.01)
    monkeypatch.setattr(cluster, "_CENSUS_SECONDS", 0.05)
    first, second = crew.hire(), crew.hire()
    with pytest.raises(ClosedGlobalError, match=r"no worker is in the Dask cluster, .* 0\.2 s: .* worker_timeout"):
        count_patterns(DB, 1, executor=crew.client, worker_timeout=0.2)
    crew.send_in(first)
    crew.client.wait_for_workers(1)
    crew.client.retire_workers(list(crew.client.nthreads()), close_workers=True)
    threading.Timer(0.5, crew.send_in, [second]).start()
    assert count_patterns(DB, 1, max_size=1, executor=crew.client, worker_timeout=math.inf) == 20


@pytest.mark.parametrize("wait", [0, -1, "soon", math.nan])
def test_a_bad_wait_is_refused(wait):
    with pytest.raises(InputError, match="worker_timeout is"):
        count_patterns([[1]], 1, worker_timeout=wait)
