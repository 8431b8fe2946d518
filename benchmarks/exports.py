"""Each XCSP3 encoding's size, and the time to write it and to enumerate its solutions."""

import subprocess
import tempfile
import time
from functools import partial
from pathlib import Path

from closedglobal import mine
from closedglobal.adapters import xcsp3

from . import jars
from .harness import Settings, check, database, heading, race, row

_TIMEOUT = 120


def run(settings: Settings) -> None:
    if jars.missing():
        print(f"Skipped: needs {jars.missing()}.")
        return
    heading("All solutions", "Encoding", "KB", "Export, s", "ACE, s", "Choco, s")
    for dataset, min_support in (("mushroom", 2437), ("mushroom", 812), ("chess", 2557)):
        db = database(dataset)
        for encoding in ("mdd", "table", "decomposition"):
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, "instance.xml")
                writing = partial(xcsp3.export, db, min_support, path, encoding=encoding)
                written = race(settings.runs, encoding, export=(writing, lambda export: export.encoding))["export"]
                solved = [_solve(solver, path, dataset, min_support) for solver in jars.SOLVERS]
                row(f"{dataset} {min_support}", encoding, path.stat().st_size // 1000, written, *solved)


def _solve(solver: str, path: Path, dataset: str, min_support: int) -> float | str:
    began = time.perf_counter()
    try:
        output = jars.solve(solver, path, timeout=_TIMEOUT, flags=())
    except subprocess.TimeoutExpired:
        return f"over {_TIMEOUT}"
    seconds, db = time.perf_counter() - began, database(dataset)
    check(set(xcsp3.decode(output, path, db=db)), set(mine(db, min_support)), solver)
    return seconds


SECTIONS = {"xcsp3": run}
