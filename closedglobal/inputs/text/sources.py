"""The bytes of a path, an open file or standard input."""

import contextlib
import os
import re
import sys
from collections.abc import Iterator
from typing import NamedTuple

from closedglobal.errors import FormatError, InputError, LimitError
from closedglobal.inputs.options import Source
from closedglobal.inputs.text.compression import unpack
from closedglobal.inputs.text.sizes import read_file, read_stream


class Content(NamedTuple):
    data: bytes  # decompressed
    suffix: str  # in lower case, without that of the compression
    notes: dict[str, str]
    encoding: str | None  # known if the source gave text


@contextlib.contextmanager
def naming(source: Source) -> Iterator[None]:
    """Puts the source's name in front of any error about its content."""
    try:
        yield
    except (FormatError, LimitError) as error:
        error.args = (f"{_name_of(source)}: {error}",)
        raise


def read_content(source: Source) -> Content:
    try:
        data, encoding = _read(source)
    except OSError as cause:
        raise FormatError(cause.strerror or f"cannot be read: {cause}") from cause
    except InputError:
        raise
    except ValueError as cause:
        raise FormatError(f"cannot be read: {cause}") from cause
    data, name, compressions = unpack(data, _name_of(source))
    stem = re.sub(r"(\.(gz|bz2|xz|lzma|zip))+$", "", name.lower())
    notes = {"compression": ", ".join(compressions)} if compressions else {}
    return Content(data, os.path.splitext(stem)[1], notes, encoding)


def _name_of(source: Source) -> str:
    name = os.fspath(source) if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    return "standard input" if name == "-" else name if isinstance(name, str) else "the stream"


def _read(source: Source) -> tuple[bytes, str | None]:
    if isinstance(source, str) and source == "-":
        source = getattr(sys.stdin, "buffer", sys.stdin)
        if source is None:
            raise FormatError("it is closed")
    if isinstance(source, str | os.PathLike):
        with open(source, "rb") as file:
            return read_file(file), None
    if not hasattr(source, "read"):
        raise InputError(f"expected a path or an open file, not {type(source).__name__}: for data use Database(data)")
    if isinstance(source.read(0), str):
        return read_stream(lambda size: source.read(size).encode(errors="surrogatepass")), "utf-8"
    return read_stream(source.read), None
