"""Finds Java and ACE, and compiles our classes against that ACE at their first use."""

import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from functools import cache
from pathlib import Path

from closedglobal.base.optional import require
from closedglobal.errors import MissingDependencyError

SOURCES = sorted(Path(__file__).parent.glob("*.java"))
INSTALL_JDK = "install a JDK of version 11 or later (such as default-jdk, or one from adoptium.net)"
INSTALL_ACE = 'pip install "pycsp3==2.6.*", which has ACE 2.6'


def program(name: str) -> str:
    found = shutil.which(name)
    if found is None:
        raise MissingDependencyError(f"solving needs {name}, which is not on the PATH: {INSTALL_JDK}")
    return found


def lacks_only_compiler() -> bool:
    return shutil.which("java") is not None and shutil.which("javac") is None


def solver_jar(solver: str) -> Path:
    """That of "ace" or "choco" in PyCSP3, which is found without being imported."""
    require("pycsp3", "pycsp3")
    spec = importlib.util.find_spec("pycsp3")
    folders = (spec and spec.submodule_search_locations) or []
    jars = [jar for folder in folders for jar in Path(folder, "solvers", solver).glob("*.jar")]
    if not jars:
        raise MissingDependencyError(f"this PyCSP3 has no jar of {solver}: {INSTALL_ACE}")
    return max(jars)


def class_path() -> str:
    ace = solver_jar("ace")
    key = hashlib.sha256(b"".join(path.read_bytes() for path in (*SOURCES, ace))).hexdigest()[:16]
    ours = _writable(cache_folder()) / f"{ace.stem}-{key}.jar"
    if not zipfile.is_zipfile(ours):
        _compile(ace, ours)
    return os.pathsep.join(map(str, (ours, ace)))


def cache_folder() -> Path:
    usual = {"win32": os.environ.get("LOCALAPPDATA"), "darwin": "~/Library/Caches"}.get(sys.platform) or "~/.cache"
    return Path(os.path.expanduser(os.environ.get("XDG_CACHE_HOME") or usual), "closedglobal").absolute()


def _writable(folder: Path) -> Path:
    """The folder, or else one that lasts as long as this process."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return Path(_temporary_folder().name)
    return folder if os.access(folder, os.W_OK) else Path(_temporary_folder().name)


@cache
def _temporary_folder() -> "tempfile.TemporaryDirectory[str]":
    return tempfile.TemporaryDirectory(prefix="closedglobal-")


def _compile(ace: Path, target: Path) -> None:
    """The jar appears whole, by a rename, so processes that start together can each compile their own."""
    with tempfile.TemporaryDirectory(dir=target.parent) as work:
        options = ["-J-XX:TieredStopAtLevel=1", "--release", "11", "-proc:none", "-XDstringConcat=inline"]
        command = [program("javac"), *options, "-cp", str(ace), "-d", work, *map(str, SOURCES)]
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
        classes = sorted(Path(work).rglob("*.class"))
        if done.returncode or not classes:
            raise MissingDependencyError(_why_not_compiled(done.stderr + done.stdout, ace))
        packed = Path(work, target.name)
        with zipfile.ZipFile(packed, "w") as jar:
            for path in classes:
                jar.write(path, path.relative_to(work))
        packed.replace(target)


def _why_not_compiled(output: str, ace: Path) -> str:
    lines = output.splitlines() or ["it printed nothing"]
    cause = next((line for line in lines if "error" in line), lines[0])
    if ace.name in cause or (".java:" in cause and "wrong version" not in output):
        return f"closedglobal does not fit {ace.name} ({cause.partition('error: ')[2]}): {INSTALL_ACE}"
    return f"javac failed ({cause}): {INSTALL_JDK}"
