"""For tests that run ACE or Choco. Starting Java takes a second, so each has one process that all tests share."""

import atexit
import contextlib
import io
import os
import subprocess
import tempfile
from functools import cache
from pathlib import Path
from queue import SimpleQueue

import pytest

from benchmarks import jars
from closedglobal.adapters import xcsp3
from closedglobal.adapters.ace import Java, search
from closedglobal.adapters.ace.installation import plain_folder, solver_jar
from closedglobal.adapters.xcsp3 import solving
from closedglobal.adapters.xcsp3.instances import parse_problem

# Where the solvers must be present, the tests run regardless and fail without them.
needs_java = pytest.mark.skipif(
    bool(jars.missing()) and not os.environ.get("CLOSEDGLOBAL_REQUIRE_JAVA"), reason=f"needs {jars.missing()}"
)
# Or each run in the shared ACE would keep room for a million nogoods.
_SMALL_RUN = (*search._DEFAULT_OPTIONS, "-ngbl=10000")

printed_by_ace = SimpleQueue()


def _java_with(options):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JAVA_TOOL_OPTIONS", options)
        return Java(printed_by_ace.put)


@cache
def quick_start():
    """The environment for Java. From JDK 13 on, an archive of the classes that ACE loads halves its start."""
    if "SharedArchiveFile" in (inherited := os.environ.get("JAVA_TOOL_OPTIONS", "")):
        return {"JAVA_TOOL_OPTIONS": inherited}
    folder = plain_folder()
    atexit.register(folder.cleanup)
    archive, instance = Path(folder.name, "ace.jsa"), io.StringIO()
    options = " ".join([*jars.QUICK_START, "-Xlog:disable", "-XX:+IgnoreUnrecognizedVMOptions"])
    xcsp3.export([[1], [1, 2]], 1, instance, encoding="propagator")
    with _java_with(f'{options} -XX:ArchiveClassesAtExit="{archive}"') as ace:
        list(search.AceSearch(ace, parse_problem(instance.getvalue())[0]).solutions())
        ace._to_java.close()  # it writes the archive only if it ends by itself
        ace._process.wait()
    return {"JAVA_TOOL_OPTIONS": f'{options} -XX:SharedArchiveFile="{archive}"' if archive.exists() else options}


@cache
def _started_ace():
    started = _java_with(quick_start()["JAVA_TOOL_OPTIONS"])
    atexit.register(started.close)
    return started


@contextlib.contextmanager
def shared_ace(*_):
    """A failure may leave it in the middle of a search, so then it is not used again."""
    try:
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(search, "_DEFAULT_OPTIONS", _SMALL_RUN)
            yield _started_ace()
    except BaseException:
        _started_ace().close()
        _started_ace.cache_clear()
        raise


def patterns_by_ace(instance, **options):
    """`xcsp3.solve`, in the shared process."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solving, "Java", shared_ace)
        return solving.solve(instance, **options)


@cache
def _started_choco():
    command = ["java", *jars.QUICK_START, "-cp", solver_jar("choco"), Path(__file__).with_name("ChocoBatch.java")]
    started = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    atexit.register(started.communicate)
    return started


def choco_output(xml):
    """Every solution of the instance, or each better one, as Choco prints it."""
    choco, lines = _started_choco(), []
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "instance.xml").write_text(xml)
        print(Path(folder, "instance.xml"), file=choco.stdin, flush=True)
        for line in choco.stdout:
            lines.append(line)
            if line.startswith("s "):
                return "".join(lines)
    _started_choco.cache_clear()
    raise AssertionError(f"Choco failed on {xml}")
