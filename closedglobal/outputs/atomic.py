"""Opens what results are written to. A regular file is written whole or not at all."""

import contextlib
import errno
import io
import os
import re
import stat
import sys
from collections.abc import Callable, Iterator
from importlib import import_module
from typing import IO, Any

from closedglobal.errors import InputError

Target = str | os.PathLike[str] | IO[Any]
Write = Callable[[bytes], object]

# Each is imported on first use, which keeps the command's start short. For the same reason pathlib is not used.
COMPRESSORS: dict[str, Callable[[IO[bytes]], Any]] = {
    ".gz": lambda file: import_module("gzip").GzipFile("", "wb", 6, file, mtime=0),
    ".bz2": lambda file: import_module("bz2").open(file, "wb"),
    ".xz": lambda file: import_module("lzma").open(file, "wb"),
    ".lzma": lambda file: import_module("lzma").open(file, "wb", format=import_module("lzma").FORMAT_ALONE),
}
# Where a path names a file that some process has open: /dev/stdout leads to /dev/fd/1, or to /proc/PID/fd/1.
_DESCRIPTOR = r"(?:/dev|/proc/(\d+)(?:/task/\d+)?)/fd/(\d+)"
_MOST_LINKS = 40


def is_text(target: Target) -> bool:
    return isinstance(target, io.TextIOBase) or hasattr(target, "encoding")


@contextlib.contextmanager
def writer_to(target: Target) -> Iterator[Write]:
    """Yield a function that writes UTF-8 bytes. A regular file that a path names is replaced once all is written."""
    if isinstance(target, str | os.PathLike):
        pack = COMPRESSORS.get(os.path.splitext(target)[1].lower(), contextlib.nullcontext)
        with _opened(os.fspath(target)) as file, pack(file) as packed:
            yield packed.write
    elif is_text(target):
        yield lambda data: _write_text(target, data.decode())
    elif hasattr(target, "write"):
        yield target.write
    else:
        raise InputError(f"cannot write to {target!r}: give a path or an open file")


def is_closed_pipe(error: OSError) -> bool:
    """Whether a write failed since the reader has gone. Windows reports that as an invalid argument."""
    is_invalid_write = error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or (sys.platform == "win32" and is_invalid_write)


def _write_text(file: IO[str], text: str) -> None:
    try:
        file.write(text)
    except UnicodeEncodeError as cause:
        lacking = cause.object[cause.start : cause.end]
        raise InputError(f"the file's encoding has no {lacking!a}: give a path, or open it as UTF-8") from None


def _opened(path: str) -> contextlib.AbstractContextManager[IO[bytes]]:
    with _naming(path):
        if descriptor := _descriptor_behind(path):
            return _continued(path, *descriptor)
        if os.path.exists(path) and not os.path.isfile(path):
            return open(path, "wb")  # a pipe or a device cannot be replaced
    return _replacing(path)


def _descriptor_behind(path: str) -> tuple[int, int] | None:
    """The process and the number of the open file that the path, or a link on its way, stands for."""
    for _ in range(_MOST_LINKS):
        folder = os.path.realpath(os.path.dirname(path))
        path = os.path.join(folder, os.path.basename(path))
        if found := folder.endswith("/fd") and re.fullmatch(_DESCRIPTOR, path):
            return int(found[1] or os.getpid()), int(found[2])
        if not os.path.islink(path):
            return None
        path = os.path.join(folder, os.readlink(path))
    raise OSError(errno.ELOOP, os.strerror(errno.ELOOP))


def _continued(path: str, process: int, descriptor: int) -> IO[bytes]:
    """A file that is open already, ready to be written after what it holds. Opening it anew would empty it."""
    if process != os.getpid():
        return open(path, "ab")
    for stream in filter(None, (sys.stdout, sys.stderr)):
        stream.flush()
    return open(descriptor, "wb", closefd=False)


@contextlib.contextmanager
def _replacing(given: str) -> Iterator[IO[bytes]]:
    """Yield a draft, which takes the file's place if nothing fails."""
    folder, name = os.path.split(path := os.path.realpath(given))
    if os.path.isdir(path):
        raise InputError(f"cannot write {given!r}: it is a folder")
    if os.path.exists(path) and not os.access(path, os.W_OK):
        raise InputError(f"cannot write {given}: it is read-only")
    draft = os.path.join(folder, f".{name[:50]}.{os.urandom(4).hex()}.part")
    with _naming(given):
        file = open(draft, "xb")  # noqa: SIM115
    try:
        with file:
            if os.path.exists(path):
                os.chmod(draft, stat.S_IMODE(os.stat(path).st_mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
    except BaseException:
        with contextlib.suppress(FileNotFoundError):
            os.unlink(draft)
        raise
    try:
        os.replace(draft, path)
    except OSError as cause:  # Windows cannot replace a file that a spreadsheet, say, has open
        raise InputError(f"cannot replace {given}: {cause.strerror}; the results are in {draft}") from cause


@contextlib.contextmanager
def _naming(path: str) -> Iterator[None]:
    try:
        yield
    except OSError as cause:
        raise InputError(f"cannot write {path}: {cause.strerror}") from cause
