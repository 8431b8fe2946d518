"""Only a regular file that the user named is replaced, and nothing that was written is lost."""

import errno
import io
import os
import subprocess
import sys
import threading

import pytest

from closedglobal import InputError, mine
from closedglobal.outputs.atomic import is_closed_pipe

FOUND = mine([["茶"]], 1)
LINE = "茶 (1)\n".encode()
needs_proc = pytest.mark.skipif(not os.path.isdir("/proc/self/fd"), reason="needs Linux's /proc")


@needs_proc
@pytest.mark.parametrize("mode", ["ab", "wb"])
@pytest.mark.parametrize("name", ["/dev/fd/{}", "/proc/self/fd/{}", "/proc/thread-self/fd/{}", "link", "folder/{}"])
def test_an_open_file_is_continued(tmp_path, mode, name):
    with open(tmp_path / "log", mode, buffering=0) as log:
        (tmp_path / "folder").symlink_to("/dev/fd")
        (tmp_path / "link").symlink_to(f"folder/{log.fileno()}")
        log.write(b"before\n")
        FOUND.write(tmp_path / name.format(log.fileno()))
        log.write(b"after\n")
    assert (tmp_path / "log").read_bytes() == b"before\n" + LINE + b"after\n"


@needs_proc
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/stderr", "/proc/{}/fd/{}"])
def test_the_command_appends_to_a_log(tmp_path, name):
    (tmp_path / "log").write_bytes(b"before\n")
    with open(tmp_path / "log", "ab") as log:
        command = ["mine", "-", "-s", "1", "-o", name.format(os.getpid(), log.fileno())]
        subprocess.run(
            [sys.executable, "-m", "closedglobal.adapters.cli", *command],
            input=b"1 2\n",
            stdout=log,
            stderr=log,
            check=True,
        )
    assert (tmp_path / "log").read_bytes() == b"before\n1 2 (1)\n"


@needs_proc
def test_a_file_that_is_open_for_reading_is_kept(tmp_path):
    (tmp_path / "data").write_bytes(b"kept")
    with open(tmp_path / "data", "rb") as data, pytest.raises(OSError, match="Bad file descriptor"):
        FOUND.write(f"/dev/fd/{data.fileno()}")
    assert (tmp_path / "data").read_bytes() == b"kept"


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_named_pipe_stays_one(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    writer = threading.Thread(target=FOUND.write, args=[pipe])
    writer.start()
    assert (pipe.read_bytes(), pipe.is_fifo()) == (LINE, True)
    writer.join()


def test_results_are_kept_if_their_file_cannot_be_replaced(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "It is being used by another process")

    (path := tmp_path / "out.txt").write_bytes(b"old")
    monkeypatch.setattr(os, "replace", refuse)
    with pytest.raises(InputError, match="another process; the results are in") as caught:
        FOUND.write(path)
    (draft,) = set(tmp_path.iterdir()) - {path}
    assert (path.read_bytes(), draft.read_bytes(), str(draft) in str(caught.value)) == (b"old", LINE, True)


def test_a_text_file_in_a_narrow_encoding_names_the_character():
    with pytest.raises(InputError, match=r"has no '\\u8336'"):
        FOUND.write(io.TextIOWrapper(io.BytesIO(), "cp1252"))


@pytest.mark.parametrize("platform", ["win32", "linux"])
def test_a_closed_pipe_is_known_on_windows(platform, monkeypatch):
    monkeypatch.setattr(sys, "platform", platform)
    errors = BrokenPipeError(), OSError(errno.EINVAL, ""), OSError(errno.EINVAL, "", "a?b"), OSError(errno.ENOSPC, "")
    assert list(map(is_closed_pipe, errors)) == [True, platform == "win32", False, False]
