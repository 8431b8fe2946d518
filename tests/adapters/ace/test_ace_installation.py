"""Finding Java, and the cache of our jar."""

import io
import os
import shutil
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from benchmarks import jars
from closedglobal import MissingDependencyError, datasets
from closedglobal.adapters import xcsp3
from closedglobal.adapters.ace import Java, installation
from support import java

pytestmark = [java.needs_java, pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's folders and links")]


@pytest.fixture
def compilations(monkeypatch):
    """A list that grows at each compilation, which only copies the jar that the other tests use."""
    content, made = our_jar().read_bytes(), []
    monkeypatch.setattr(installation, "_compiled", lambda ace: made.append(ace) or content)
    return made


def our_jar():
    return Path(installation.class_path().split(os.pathsep)[0])


def test_two_may_compile_at_once_and_a_damaged_cache_is_mended(compilations, tmp_path, monkeypatch):
    jar, content = tmp_path / "my cache" / "closedglobal" / our_jar().name, our_jar().read_bytes()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "my cache"))
    jar.parent.mkdir(parents=True)
    for damaged in content[:2000], content[:2000] + bytes(100) + content[2100:]:
        jar.write_bytes(damaged)
        with ThreadPoolExecutor() as pool:
            assert set(pool.map(lambda _: our_jar(), range(2))) == {jar}
        assert (list(jar.parent.iterdir()), jar.read_bytes()) == ([jar], content)


@pytest.mark.parametrize("has_home", [True, False])
def test_no_jar_comes_from_the_working_folder(has_home, compilations, tmp_path, monkeypatch):
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setenv("XDG_CACHE_HOME", "cache")
    monkeypatch.setenv("HOME", str(tmp_path) if has_home else "home")
    assert (our_jar().parent == tmp_path / ".cache" / "closedglobal") == has_home
    assert (zipfile.is_zipfile(our_jar()), os.listdir(), len(compilations)) == (True, [], 1)


def test_a_cache_that_cannot_be_written(compilations, tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError  # as Windows does for a jar that is in use

    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "filled"))
    stored, own_replace = our_jar(), Path.replace
    monkeypatch.setattr(os, "access", lambda path, *_: not Path(path).is_relative_to(tmp_path))
    monkeypatch.setattr(Path, "replace", lambda a, b: (refuse if b.is_relative_to(tmp_path) else own_replace)(a, b))
    assert (our_jar(), len(compilations)) == (stored, 1)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "empty"))
    assert our_jar() == our_jar() != stored
    assert (zipfile.is_zipfile(our_jar()), len(compilations)) == (True, 2)


def test_paths_that_java_would_misread(tmp_path, monkeypatch):
    """The cache, the temporary folder, ACE and our sources are all under such a path."""
    folder = tmp_path / "a:b café!"
    folder.mkdir()
    ace, *sources = (
        Path(shutil.copy(each, folder)) for each in (installation.solver_jar("ace"), *installation.SOURCES)
    )
    monkeypatch.setattr(installation, "solver_jar", lambda _: ace)
    monkeypatch.setattr(installation, "SOURCES", sources)
    monkeypatch.setattr("tempfile.tempdir", str(folder))
    for name, value in (
        {"XDG_CACHE_HOME": str(folder), "LC_ALL": "C", "JAVA_TOOL_OPTIONS": " ".join(jars.QUICK_START)}
    ).items():
        monkeypatch.setenv(name, value)
    file = io.StringIO()
    xcsp3.export(datasets.paper_example(), 2, file, encoding="propagator")
    assert len(xcsp3.solve(io.StringIO(file.getvalue()), all=True)) == 6
    assert len(list(folder.glob("closedglobal/*.jar"))) == 1


@pytest.mark.parametrize(("present", "missing"), [([], "java"), (["java"], "javac")])
def test_a_missing_program_says_what_to_install(present, missing, tmp_path, monkeypatch):
    for name in present:
        (tmp_path / name).symlink_to(shutil.which(name))
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    with pytest.raises(MissingDependencyError, match=f"needs {missing}, .* install a JDK"):
        Java()


def test_an_ace_that_does_not_fit_says_what_to_install(tmp_path, monkeypatch):
    other = tmp_path / "ACE-9.jar"
    zipfile.ZipFile(other, "w").close()
    monkeypatch.setattr(installation, "solver_jar", lambda _: other)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    with pytest.raises(MissingDependencyError, match=r"does not fit ACE-9\.jar .* pip install"):
        Java()
    assert list(tmp_path.glob("closedglobal/*")) == []
