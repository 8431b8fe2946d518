"""The bytes of a path, an open file or standard input."""

import contextlib
import os
import re
import sys
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from closedglobal.base import limits
from closedglobal.errors import FormatError, InputError, LimitError
from closedglobal.inputs.read_options import Source
from closedglobal.inputs.text.compression import unpack
from closedglobal.inputs.text.sizes import Look, read_stream

_SHORT = 1 << 18  # bytes that are read and decoded at once
_START_BYTES, _START_LINES = 1 << 22, 3000


class CutShortError(FormatError):
    """The data ends before it can be understood. In the start of a long file, that only means to read on."""


class FileBytes:
    """The bytes of a long file. They stay on disk until a slice is asked for."""

    def __init__(self, path: str, size: int) -> None:
        self.path, self._size = path, size

    def __len__(self) -> int:
        return self._size

    def __getitem__(self, part: slice) -> bytes:
        begin, end, _ = part.indices(self._size)
        is_risky = part == slice(None) and end > min(limits.MAX_LINE_LENGTH, limits.MAX_TRANSACTIONS)
        with open(self.path, "rb") as file:
            file.seek(begin)
            return read_stream(file.read) if is_risky else file.read(max(end - begin, 0))


class Content(NamedTuple):
    data: bytes | FileBytes  # decompressed
    suffix: str  # in lower case, without that of the compression
    notes: dict[str, str]
    encoding: str | None  # known if the source gave text

    @property
    def is_short(self) -> bool:
        return len(self.data) <= _SHORT

    def start(self) -> bytes:
        """All of a short text, or enough whole lines of a long one to judge it by."""
        if self.is_short:
            return self.data[:]
        *lines, _ = self.data[:_START_BYTES].split(b"\n", _START_LINES)
        return whole_rows(b"\n".join([*lines, b""])) or self.data[:_START_BYTES].rstrip(bytes(range(128, 256)))


def whole_rows(block: bytes) -> bytes:
    """The block up to its last line end outside quotes or, if the quotes do not pair up, up to its last line end."""
    last = end = block.rfind(b"\n") + 1
    n_quotes = np.count_nonzero(np.frombuffer(block, np.uint8, end) == ord('"')) if b'"' in block else 0
    while n_quotes % 2 and end > max(last - _SHORT, 0):
        begin = block.rfind(b"\n", 0, end - 1) + 1
        n_quotes, end = n_quotes - block.count(b'"', begin, end), begin
    return block[: last if n_quotes % 2 or not end else end]


@contextlib.contextmanager
def naming(source: Source) -> Iterator[None]:
    """Puts the source's name in front of any error about its content."""
    try:
        yield
    except (FormatError, LimitError) as error:
        error.args = (f"{_name_of(source)}: {error}",)
        raise


def read_content(source: Source, look_at: Callable[[Content], None] | None = None) -> Content:
    """Read and decompress a source. `look_at` is shown the start of a long stream before the rest is read."""
    look: Look = (lambda start: look_at(Content(start, _suffix_of(_name_of(source)), {}, None))) if look_at else None
    try:
        data, encoding = _read(source, look)
    except OSError as cause:
        raise FormatError(cause.strerror or f"cannot be read: {cause}") from cause
    except InputError:
        raise
    except ValueError as cause:
        raise FormatError(f"cannot be read: {cause}") from cause
    data, name, compressions = unpack(data, _name_of(source), look)
    return Content(data, _suffix_of(name), {"compression": ", ".join(compressions)} if compressions else {}, encoding)


def _suffix_of(name: str) -> str:
    return os.path.splitext(re.sub(r"(\.(gz|bz2|xz|lzma|zip))+$", "", name.lower()))[1]


def _name_of(source: Source) -> str:
    name = os.fspath(source) if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    return "standard input" if name == "-" else name if isinstance(name, str) else "the stream"


def _read(source: Source, look: Look) -> tuple[bytes | FileBytes, str | None]:
    if isinstance(source, str) and source == "-":
        source = getattr(sys.stdin, "buffer", sys.stdin)
        if source is None:
            raise FormatError("it is closed")
    if isinstance(source, str | os.PathLike):
        with open(source, "rb") as file:
            limits.check_bytes(size := os.fstat(file.fileno()).st_size)  # 0 for a pipe
            return FileBytes(os.path.abspath(source), size) if size > _SHORT else read_stream(file.read, look), None
    if not hasattr(source, "read"):
        raise InputError(f"expected a path or an open file, not {type(source).__name__}: for data use Database(data)")
    if isinstance(source.read(0), str):
        return read_stream(lambda size: source.read(size).encode(errors="surrogatepass"), look), "utf-8"
    return read_stream(source.read, look), None
