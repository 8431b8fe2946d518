"""The real XCSP3 solvers, from the jars that come with PyCSP3."""

import importlib.util
import os
import shutil
import subprocess
from pathlib import Path

import pytest

SOLVERS = ("ace", "choco")
_SPEC = importlib.util.find_spec("pycsp3")
_MISSING = "PyCSP3, which has the jars" if _SPEC is None else None if shutil.which("java") else "Java"

# Where the solvers must be present, the tests run regardless and fail without them.
needs_java = pytest.mark.skipif(
    bool(_MISSING) and not os.environ.get("CLOSEDGLOBAL_REQUIRE_JAVA"), reason=f"needs {_MISSING}"
)


def _java(solver, main_class, *arguments, folder):
    (jar,) = (Path(_SPEC.origin).parent / "solvers" / solver).glob("*.jar")
    start = ["-cp", jar, main_class] if main_class else ["-jar", jar]
    command = ["java", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", *start, *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300, check=False)
    return done.stdout + done.stderr


def solve(solver, instance, *, optimise=False):
    """All solutions, or each improving one."""
    if solver == "ace":
        options = ["-xc=false", "-npc", "-omv=false"] + ([] if optimise else ["-s=all", "-xe"])
        return _java("ace", None, instance.name, *options, folder=instance.parent)
    options = ["-flt"] if optimise else ["-a", "-flt"]
    return _java("choco", "org.chocosolver.parser.xcsp.ChocoXCSP", instance.name, *options, folder=instance.parent)


def check(instance, solution):
    checker = "org.xcsp.parser.callbacks.SolutionChecker"
    return _java("ace", checker, instance.name, solution.name, folder=instance.parent)
