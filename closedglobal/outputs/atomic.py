"""Writing a file whole or not at all."""

import bz2
import contextlib
import gzip
import io
import lzma
import os
import shutil
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

from closedglobal.errors import InputError

Target = str | os.PathLike[str] | IO[Any]
Write = Callable[[bytes], object]

COMPRESSORS: dict[str, Callable[[IO[bytes]], Any]] = {
    ".gz": lambda file: gzip.GzipFile("", "wb", 6, file, mtime=0),
    ".bz2": lambda file: bz2.open(file, "wb"),  # noqa: SIM115
    ".xz": lambda file: lzma.open(file, "wb"),  # noqa: SIM115
    ".lzma": lambda file: lzma.open(file, "wb", format=lzma.FORMAT_ALONE),  # noqa: SIM115
}


def is_text(target: Target) -> bool:
    return isinstance(target, io.TextIOBase) or hasattr(target, "encoding")


@contextlib.contextmanager
def writer_to(target: Target) -> Iterator[Write]:
    """A function that writes UTF-8 bytes. A path is replaced only once all is written."""
    if isinstance(target, str | os.PathLike):
        pack = COMPRESSORS.get(Path(target).suffix.lower(), contextlib.nullcontext)
        with _replacing(target) as file, pack(file) as packed:
            yield packed.write
    elif is_text(target):
        yield lambda data: target.write(data.decode())
    elif hasattr(target, "write"):
        yield target.write
    else:
        raise InputError(f"cannot write to {target!r}: give a path or an open file")


@contextlib.contextmanager
def _replacing(target: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    given = Path(target)
    if given.exists() and not given.is_file():
        with _create(given, "wb", given) as file:  # a pipe or a device cannot be replaced
            yield file
        return
    path = given.resolve()
    if path.exists() and not os.access(path, os.W_OK):
        raise InputError(f"cannot write {given}: it is read-only")
    draft = path.with_name(f".{path.name[:50]}.{os.urandom(4).hex()}.part")
    file = _create(draft, "xb", given)
    try:
        with file:
            if path.exists():
                shutil.copymode(path, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def _create(path: Path, mode: str, shown: Path) -> IO[bytes]:
    try:
        return open(path, mode)
    except OSError as cause:
        raise InputError(f"cannot write {shown}: {cause.strerror}") from cause
