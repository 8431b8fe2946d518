"""The whole command on a tiny file, beside a Python that only imports numpy."""

import compileall
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import closedglobal
import closedglobal.adapters

from .harness import Settings, heading, race, row


def run(settings: Settings) -> None:
    for package in (closedglobal, closedglobal.adapters):
        compileall.compile_dir(package.__path__[0], quiet=1)  # as an installation does
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "tiny.dat").write_text("1 2\n1 3\n")
        commands = {
            "ours": [Path(sys.executable).with_name("closedglobal"), "mine", "tiny.dat", "-s", "1", "--count"],
            "numpy": [sys.executable, "-c", "import numpy; print(3)"],
        }
        runs = {name: (partial(subprocess.check_output, words, cwd=folder), int) for name, words in commands.items()}
        ours, floor = race(5 * settings.runs, 3, **runs).values()
    heading("A tiny file", "`closedglobal mine`, s", "`import numpy`, s", "Ratio")
    row("two transactions", ours, floor, ours / floor)


SECTIONS = {"start": run}
