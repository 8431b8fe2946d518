"""Runs the stock XCSP3 solvers, from the jars that come with PyCSP3. The tests use this too."""

import importlib.util
import shutil
import subprocess
from pathlib import Path

from closedglobal.adapters.ace.installation import solver_jar

SOLVERS = ("ace", "choco")
# For instances so small that starting Java is all of the time.
QUICK_START = ("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC")


def missing() -> str | None:
    if importlib.util.find_spec("pycsp3") is None:
        return "PyCSP3, which has the jars"
    return None if shutil.which("java") and shutil.which("javac") else "a JDK"


def solve(
    solver: str, instance: Path, *, optimise: bool = False, timeout: float = 300, flags: tuple[str, ...] = QUICK_START
) -> str:
    """The output for all solutions, or for the best."""
    if solver == "ace":
        start, options = ["-jar", str(solver_jar("ace"))], ["-xc=false", "-npc", "-omv=false"]
        options += [] if optimise else ["-s=all", "-xe"]
    else:
        start = ["-cp", str(solver_jar("choco")), "org.chocosolver.parser.xcsp.ChocoXCSP"]
        options = ["-flt"] if optimise else ["-a", "-flt"]
    return _java([*flags, *start, instance.name, *options], instance.parent, timeout)


def check(instance: Path, solution: Path) -> str:
    checker = "org.xcsp.parser.callbacks.SolutionChecker"
    return _java(
        [*QUICK_START, "-cp", str(solver_jar("ace")), checker, instance.name, str(solution)], instance.parent, 300
    )


def _java(arguments: list[str], folder: Path, timeout: float) -> str:
    done = subprocess.run(
        ["java", *arguments], cwd=folder, capture_output=True, text=True, timeout=timeout, check=False
    )
    return done.stdout + done.stderr
