"""Finds Java and the solvers' jars, and compiles our classes against ACE at their first use."""

import contextlib
import hashlib
import importlib.util
import os
import re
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

# Java splits a class path at the separator, expands *, ends a jar's name at !, and decodes paths by the locale.
_TRIPS_JAVA = re.compile(f"[{os.pathsep}*!]|[^ -~]")

_spare_jars: dict[tuple[str, Path | None], Path] = {}  # by the name and the cache folder that could not take them


def program(name: str) -> str:
    found = shutil.which(name)
    if found is None:
        raise MissingDependencyError(f"solving needs {name}, which is not on the PATH: {INSTALL_JDK}")
    return found


def lacks_only_compiler() -> bool:
    return shutil.which("java") is not None and shutil.which("javac") is None


def solver_jar(solver: str) -> Path:
    """The jar of "ace" or "choco" in PyCSP3, which is found without being imported."""
    require("pycsp3", "pycsp3")
    spec = importlib.util.find_spec("pycsp3")
    folders = (spec and spec.submodule_search_locations) or []
    jars = [jar for folder in folders for jar in Path(folder, "solvers", solver).glob("*.jar")]
    if not jars:
        raise MissingDependencyError(f"this PyCSP3 has no jar of {solver}: {INSTALL_ACE}")
    return max(jars)


def class_path() -> str:
    """Our jar and ACE's. Ours comes from the cache, or is compiled and stored there if that can be written."""
    ace = solver_jar("ace")
    key = hashlib.sha256(b"".join(path.read_bytes() for path in (*SOURCES, ace))).hexdigest()[:16]
    name, folder = f"{ace.stem}-{key}.jar", cache_folder()
    ours = _spare_jars.get((name, folder)) or (folder and folder / name)
    if not (ours and _is_whole(ours)):
        ours = _stored(_compiled(ace), name, folder)
    return os.pathsep.join(map(path_for_java, (ours, ace)))


def cache_folder() -> Path | None:
    """The folder for our jar, if any. A relative path is ignored: it would load jars from the working folder."""
    usual = {"win32": os.environ.get("LOCALAPPDATA", ""), "darwin": "~/Library/Caches"}.get(sys.platform, "~/.cache")
    candidates = (Path(os.path.expanduser(each)) for each in (os.environ.get("XDG_CACHE_HOME", ""), usual))
    return next((each / "closedglobal" for each in candidates if each.is_absolute()), None)


@cache
def path_for_java(file: Path) -> str:
    """The path of a file that does not change, or that of a temporary copy if Java would misread it."""
    if not _TRIPS_JAVA.search(str(file.resolve())):
        return str(file.resolve())
    folder = tempfile.mkdtemp(dir=_folder_of_this_process().name)
    return str(shutil.copyfile(file, Path(folder, _TRIPS_JAVA.sub("_", file.name))))


def plain_folder() -> "tempfile.TemporaryDirectory[str]":
    """A new temporary folder, with a path that Java reads rightly if the system has such a place."""
    places = (os.path.realpath(each) for each in (tempfile.gettempdir(), "/tmp", "/var/tmp"))
    place = next((each for each in places if not _TRIPS_JAVA.search(each) and os.access(each, os.W_OK)), None)
    # Windows cannot remove a jar that Java still has open.
    return tempfile.TemporaryDirectory(prefix="closedglobal-", dir=place, ignore_cleanup_errors=True)


_folder_of_this_process = cache(plain_folder)


def _is_whole(jar: Path) -> bool:
    # zipfile answers damage with errors of many types.
    with contextlib.suppress(Exception), zipfile.ZipFile(jar) as archive:
        return "closedglobal/Main.class" in archive.namelist() and archive.testzip() is None
    return False


def _stored(content: bytes, name: str, folder: Path | None) -> Path:
    """Writes our jar to the cache folder, or else to one that lasts as long as this process."""
    if folder is not None:
        # It may be read-only or full, and Windows cannot replace a jar that another process has just begun to use.
        with contextlib.suppress(OSError):
            return _write_whole(content, folder / name)
    spare = _write_whole(content, Path(tempfile.mkdtemp(dir=_folder_of_this_process().name), name))
    _spare_jars[name, folder] = spare
    return spare


def _write_whole(content: bytes, target: Path) -> Path:
    """The file appears whole, by a rename, so processes that start together can each write it."""
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent) as work:
        Path(work, target.name).write_bytes(content)
        return Path(work, target.name).replace(target)


def _compiled(ace: Path) -> bytes:
    """The content of our jar."""
    with plain_folder() as work:
        options = ["-J-XX:TieredStopAtLevel=1", "--release", "11", "-proc:none", "-XDstringConcat=inline"]
        command = [program("javac"), *options, "-cp", path_for_java(ace), "-d", work, *map(path_for_java, SOURCES)]
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
        classes = sorted(Path(work).rglob("*.class"))
        if done.returncode or not classes:
            raise MissingDependencyError(_why_not_compiled(done.stderr + done.stdout, ace))
        with zipfile.ZipFile(Path(work, "packed.jar"), "w") as jar:
            for path in classes:
                jar.write(path, path.relative_to(work))
        return Path(work, "packed.jar").read_bytes()


def _why_not_compiled(output: str, ace: Path) -> str:
    lines = output.splitlines() or ["it printed nothing"]
    cause = next((line for line in lines if "error" in line), lines[0])
    if ace.name in cause or (".java:" in cause and "wrong version" not in output):
        return f"closedglobal does not fit {ace.name} ({cause.partition('error: ')[2]}): {INSTALL_ACE}"
    return f"javac failed ({cause}): {INSTALL_JDK}"
