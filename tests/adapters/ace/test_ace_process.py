"""Either process ends when the other does."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from closedglobal import Database
from closedglobal.adapters import xcsp3
from closedglobal.adapters.ace import engines as engines
from closedglobal.adapters.ace import installation
from support import java

pytestmark = [java.needs_java, pytest.mark.skipif(sys.platform != "linux", reason="finds processes in /proc")]

# Twenty pigeons in nineteen holes keep ACE silent for ever, with no call to Python.
PIGEONS = "".join(f"<intension>ne(p[{a}],add(p[{b}],0))</intension>" for a in range(20) for b in range(a))


@pytest.fixture(autouse=True)
def quick_start(monkeypatch):
    for name, value in java.quick_start().items():
        monkeypatch.setenv(name, value)


@pytest.fixture
def endless(tmp_path):
    xcsp3.export(Database([range(60)]), 1, tmp_path / "endless.xml", kind="frequent", encoding="propagator")
    return tmp_path / "endless.xml"


def children(pid):
    return {int(word) for path in Path(f"/proc/{pid}/task").glob("*/children") for word in path.read_text().split()}


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return result


def started(instance, *flags):
    installation.class_path()
    command = [sys.executable, "-m", "closedglobal.adapters.cli", "solve", instance.name, *flags]
    environment = os.environ | {"TMPDIR": str(instance.parent)}
    pipe = subprocess.PIPE
    python = subprocess.Popen(command, cwd=instance.parent, env=environment, stdout=pipe, stderr=pipe, text=True)
    (ace,) = wait_until(lambda: children(python.pid))
    return python, ace


@pytest.mark.parametrize(
    ("victim", "number", "status", "message"),
    [
        ("python", signal.SIGINT, 130, ""),
        ("ace", signal.SIGTERM, 1, "closedglobal: error: ACE was ended by signal 15 before it had finished\n"),
    ],
)
def test_a_signal_ends_both_and_is_no_verdict(victim, number, status, message, endless):
    python, ace = started(endless, "--all")
    python.stdout.readline()
    os.kill(python.pid if victim == "python" else ace, number)
    assert python.communicate(timeout=60)[1] == message
    assert (python.returncode, is_running(ace), os.listdir(endless.parent)) == (status, False, [endless.name])


def test_ace_ends_when_python_is_killed_while_ace_has_nothing_to_say(tmp_path):
    path = tmp_path / "pigeons.xml"
    xcsp3.export([[1], []], 1, path)
    xml = path.read_text().replace("</variables>", '<array id="p" size="[20]"> 1..19 </array></variables>')
    path.write_text(xml.replace("</constraints>", f"{PIGEONS}</constraints>"))
    python, ace = started(path, "--count", "--ace-option=-adn=0")
    wait_until(lambda: any(name.read_text().startswith("Thread-") for name in Path(f"/proc/{ace}/task").glob("*/comm")))
    python.kill()
    python.communicate()
    wait_until(lambda: not is_running(ace))
    assert os.listdir(tmp_path) == [path.name]


def test_an_exception_in_the_rules_reaches_the_caller(endless, monkeypatch):
    def fail(*_):
        raise MemoryError

    before = children(os.getpid())
    monkeypatch.setattr(engines.Answerer, "filter", fail)
    with pytest.raises(MemoryError):
        xcsp3.solve(endless, all=True)
    assert children(os.getpid()) == before


def test_a_bad_option_for_java_is_named(endless, monkeypatch):
    monkeypatch.setenv("JAVA_TOOL_OPTIONS", "-Xmx8gb")
    with pytest.raises(xcsp3.SolverError, match="Invalid maximum heap size: -Xmx8gb"):
        xcsp3.solve(endless)
