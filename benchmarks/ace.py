"""The rules live inside ACE against the standard encodings, as whole processes."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from closedglobal.adapters.ace.installation import class_path

from . import jars
from .harness import Settings, expected_count, heading, path_of, race, row

_MODEL = """
from pycsp3 import *
from closedglobal import Database
from closedglobal.adapters.pycsp3 import ClosedPattern, solve

db = Database.read({path!r})
x = VarArray(size=len(db.items), dom={{0, 1}})
cost = [37 * item % 101 for item in db.items]
"""
_CHEAP_PATTERNS = """
satisfy(ClosedPattern(x, db, 639, {options}), Sum(x) <= 4, Sum(x * cost) <= 120)
solve(sols=ALL)
print(n_solutions())
"""
_DEAREST_PATTERN = """
satisfy(ClosedPattern(x, db, 639, encoding="propagator"), Sum(x) <= 6)
maximize(Sum(x * cost))
print(solve() is OPTIMUM and bound())
"""


def models(settings: Settings) -> None:
    """The decomposition takes about a minute, so it is run once."""
    if not _is_ready():
        return
    heading("chess 639 through PyCSP3", "Answer", "s", "Times the propagator")
    selection = "max_size=4, weights=dict(zip(db.items, cost)), max_cost=120"
    live = None
    for name, options, runs in (
        ("propagator", 'encoding="propagator"', settings.runs),
        ("auto with selection options", selection, settings.runs),
        ("auto", "", 1),
    ):
        seconds = race(runs, "2335", run=(partial(_script, _CHEAP_PATTERNS.format(options=options)), str))["run"]
        live = live or seconds
        row(f"size ≤ 4, cost ≤ 120, all: {name}", 2335, seconds, seconds / live)
    seconds = race(settings.runs, "530", run=(partial(_script, _DEAREST_PATTERN), str))["run"]
    row("size ≤ 6, greatest cost, proved: propagator", 530, seconds, "")


def enumeration(settings: Settings) -> None:
    if not _is_ready():
        return
    heading("Export and solve, all solutions", "Patterns", "Wrong decisions", "Propagator, s", "MDD, s", "Ratio")
    for dataset, min_support in (("mushroom", 81), ("retail", 88)):
        count = expected_count(dataset, min_support)
        ways = {name: (partial(_export_and_solve, dataset, min_support, name), tuple) for name in ("propagator", "mdd")}
        live, listed = race(settings.runs, (count, 0), **ways).values()
        row(f"{dataset} {min_support}", count, 0, live, listed, listed / live)


def _is_ready() -> bool:
    if jars.missing():
        print(f"Skipped: needs {jars.missing()}.")
        return False
    class_path()  # compiles, which happens once for a user
    return True


def _script(model: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.py").write_text(_MODEL.format(path=str(path_of("chess").absolute())) + model)
        return _python(["model.py"], folder).stdout.split()[-1]


def _export_and_solve(dataset: str, min_support: int, encoding: str) -> tuple[int, int]:
    """The number of patterns and of wrong decisions."""
    command, data = ["-m", "closedglobal.adapters.cli"], str(path_of(dataset).absolute())
    with tempfile.TemporaryDirectory() as folder:
        _python([*command, "xcsp3", data, "-s", str(min_support), "--encoding", encoding, "-o", "i.xml"], folder)
        done = _python([*command, "solve", "i.xml", "--count", "--stats"], folder)
    return int(done.stdout), int(done.stderr.partition(" wrong decisions")[0].split()[-1])


def _python(arguments: list[str], folder: str) -> "subprocess.CompletedProcess[str]":
    return subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, text=True, check=True)


SECTIONS = {"ace-models": models, "ace-enumeration": enumeration}
