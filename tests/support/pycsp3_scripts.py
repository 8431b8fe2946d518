"""Runs test scripts that use PyCSP3, which reads sys.argv, inspects its caller's source and patches built-in types.

Most run one after another in one process, which also has one ACE. Run as a script, this is that process.
"""

import ast
import atexit
import os
import subprocess
import sys
import tempfile
import traceback
from functools import cache
from pathlib import Path
from textwrap import dedent
from types import ModuleType

from support import data, java

ROWS = [frozenset(row) for row in ("abc", "abd", "abcd", "bce", "ace", "be", "abcd", "b")]
ENCODINGS = ("propagator", "decomposition", "mdd", "table")
PRELUDE = f"""
import os, warnings
import pycsp3
from pycsp3 import *
from closedglobal import ClosedGlobalError, Database, InputError, LimitError, datasets
from closedglobal.adapters.pycsp3 import *

clear()
warnings.simplefilter("error", UserWarning)
db = Database({[sorted(row) for row in ROWS]}, items=list("abcdef"))

def show(result):
    print("\\nRESULT", repr(result))

def word(variables, sol=-1):
    return "".join(decode(values(variables, sol=sol), db).labels)
"""
_ENVIRONMENT = {"PYTHONPATH": os.pathsep.join([str(data.ROOT), str(data.ROOT / "tests")])}


def run(body):
    """What the script passed to `show`."""
    process, folder = _started()
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", suffix=".py", dir=folder.name, delete=False) as script:
        script.write(PRELUDE + dedent(body))
    print(script.name, file=process.stdin, flush=True)
    lines = []
    for line in process.stdout:
        if line == "FINISHED\n":
            return _shown(lines)
        lines.append(line)
    _started.cache_clear()
    raise AssertionError("".join(line[:300] for line in lines[-60:]))


def run_alone(folder, body, python_options=(), environment=None):
    """As `run`, in a process of its own, as the file test_model.py in `folder`."""
    (folder / "test_model.py").write_text(PRELUDE + dedent(body), encoding="utf-8")
    command = [sys.executable, "-B", *python_options, "test_model.py"]
    environment = os.environ | java.quick_start() | _ENVIRONMENT | (environment or {})
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr
    return _shown(done.stdout.splitlines())


def _shown(lines):
    return [ast.literal_eval(line.removeprefix("RESULT ")) for line in lines if line.startswith("RESULT ")]


@cache
def _started():
    folder, pipe = tempfile.TemporaryDirectory(), subprocess.PIPE
    command, environment = [sys.executable, "-B", "-P", __file__], os.environ | java.quick_start() | _ENVIRONMENT
    process = subprocess.Popen(
        command, cwd=folder.name, env=environment, stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT, text=True
    )
    atexit.register(process.communicate)
    return process, folder


def _serve():
    from closedglobal.adapters.pycsp3 import launching

    launching.Java = java.shared_ace
    for path in map(str.strip, sys.stdin):
        try:
            # PyCSP3 looks up the module of each frame at each declaration, which is slow for one that has none.
            script = sys.modules["script"] = ModuleType("script")
            script.__file__ = path
            exec(compile(Path(path).read_bytes(), path, "exec"), vars(script))
        except BaseException:
            traceback.print_exc()
            return
        print("\nFINISHED", flush=True)


if __name__ == "__main__":
    _serve()
