"""From a path or a stream to clean text: decompression, size limits, decoding and line ends, for all formats."""

import bz2
import codecs
import contextlib
import gzip
import io
import lzma
import os
import re
import sys
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import IO, Any, TypeVar

from closedglobal.common import limits
from closedglobal.errors import FormatError, InputError, LimitError
from closedglobal.inputs.options import option

Source = str | os.PathLike[str] | IO[Any]
Parsed = TypeVar("Parsed")

_CHUNK = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNREADABLE = {
    b"\x28\xb5\x2f\xfd": "Zstandard data: pipe it through zstd -dc",
    b"PAR1": "a Parquet file: read it with pandas or Polars, and pass the frame",
    b"\xd0\xcf\x11\xe0": "an Excel workbook: save the sheet as CSV",
}
# A UTF-8 sequence in a damaged file, or a whole word of another script: Windows-1252 would garble either.
_NOT_WESTERN = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\x80-\xff]{4}")


@dataclass(frozen=True)
class Text:
    content: str  # lines end in "\n"
    suffix: str  # in lower case, without that of the compression
    notes: dict[str, str]


def read_named(source: Source, encoding: str | None, parse: Callable[[Text], Parsed]) -> Parsed:
    """Read and parse a source, and put its name in front of any error about its content."""
    try:
        return parse(_read_text(source, encoding))
    except (FormatError, LimitError) as error:
        raise type(error)(f"{_name_of(source)}: {error}") from error.__cause__


def _name_of(source: Source) -> str:
    name = os.fspath(source) if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    return "standard input" if name == "-" else name if isinstance(name, str) else "the stream"


def _read_text(source: Source, encoding: str | None) -> Text:
    name, notes = _name_of(source), {}
    try:
        with _opened(source) as file:
            if isinstance(file.read(0), str):
                data, encoding = (_read_limited(lambda size: file.read(size).encode(errors="surrogatepass")), "utf-8")
            else:
                data = _read_limited(file.read)
        for compression, magic, unpack in _COMPRESSIONS:
            if re.match(magic, data):
                with unpack(io.BytesIO(data)) as unpacked:
                    data = _read_limited(unpacked.read)
                    name = unpacked.name if compression == "zip" else name
                notes["compression"] = compression
    except OSError as cause:
        raise FormatError(cause.strerror or f"cannot be read: {cause}") from cause
    except (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, NotImplementedError, RuntimeError) as cause:
        raise FormatError(f"the compressed data is damaged or unsupported: {cause}") from cause
    except InputError:
        raise
    except ValueError as cause:
        raise FormatError(f"cannot be read: {cause}") from cause
    content, notes["encoding"] = _decode(data, encoding)
    content = content.lstrip("\ufeff").removesuffix("\x1a")
    if "\r" in content:
        content = content.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in content:
        line = content.count("\n", 0, content.index("\0")) + 1
        raise FormatError(f"line {line} has a zero byte, so this is no text, or it needs {option('encoding')}")
    stem = re.sub(r"\.(gz|bz2|xz|lzma|zip)$", "", name.lower())
    return Text(content.replace("\n\ufeff", "\n"), os.path.splitext(stem)[1], notes)


def _opened(source: Source) -> contextlib.AbstractContextManager[IO[Any]]:
    if isinstance(source, str) and source == "-":
        return contextlib.nullcontext(getattr(sys.stdin, "buffer", sys.stdin))
    if isinstance(source, str | os.PathLike):
        return open(source, "rb")
    if not hasattr(source, "read"):
        raise InputError(f"expected a path or an open file, not {type(source).__name__}: for data use Database(data)")
    return contextlib.nullcontext(source)


def _only_member(file: IO[bytes]) -> IO[bytes]:
    archive = zipfile.ZipFile(file)
    names = [name for name in archive.namelist() if not name.endswith("/") and not name.startswith("__MACOSX/")]
    if "[Content_Types].xml" in names or "mimetype" in names:
        raise FormatError("this is a spreadsheet workbook: save the sheet as CSV")
    if len(names) != 1:
        raise FormatError(f"the archive holds {len(names)} files: extract the one to read")
    return archive.open(names[0])


_COMPRESSIONS: tuple[tuple[str, bytes, Callable[[IO[bytes]], Any]], ...] = (
    ("zip", rb"PK\x03\x04", _only_member),
    ("gzip", rb"\x1f\x8b", gzip.open),
    ("bzip2", rb"BZh[1-9](1AY&SY|\x17rE8P)", bz2.open),
    ("xz", rb"\xfd7zXZ\x00", lzma.open),
    ("lzma", rb"\]\x00\x00", lzma.open),
)


def _read_limited(read: Callable[[int], bytes]) -> bytes:
    """Checks the limits as it reads, so that a small file that unpacks without end is refused early."""
    whole = io.BytesIO()
    n_lines = line_length = 0
    while chunk := read(_CHUNK):
        whole.write(chunk)
        if whole.tell() > limits.MAX_FILE_BYTES:
            raise LimitError(f"the text is over {limits.MAX_FILE_BYTES:,} bytes, which is the limit: take a sample")
        breaks = [at for at in (chunk.find(b"\n"), chunk.find(b"\r")) if at >= 0]
        line_length += min(breaks, default=len(chunk))
        if line_length > limits.MAX_LINE_LENGTH:
            raise LimitError(f"line {n_lines + 1} is over {limits.MAX_LINE_LENGTH:,} bytes, which is the limit")
        if breaks:
            line_length = len(chunk) - 1 - max(chunk.rfind(b"\n"), chunk.rfind(b"\r"))
            n_lines += chunk.count(b"\n") or chunk.count(b"\r")
        if n_lines > limits.MAX_TRANSACTIONS:
            raise LimitError(f"there are over {limits.MAX_TRANSACTIONS:,} lines, which is the limit: take a sample")
    return whole.getvalue()


def _decode(data: bytes, given: str | None) -> tuple[str, str]:
    for magic, what in _UNREADABLE.items():
        if data.startswith(magic) and b"\0" in data[:4096]:
            raise FormatError(f"this is {what}")
    encoding = given or next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    try:
        return data.decode(encoding or "utf-8"), encoding or "utf-8"
    except UnicodeDecodeError as cause:
        line = data.count(b"\n", 0, cause.start) + 1
    except UnicodeError:
        line = 1
    if encoding is None and not _NOT_WESTERN.search(data):
        with contextlib.suppress(UnicodeDecodeError):
            return data.decode("cp1252"), "windows-1252 (assumed, since it is not utf-8)"
    raise FormatError(
        f"line {line} is not valid {encoding or 'utf-8'}: name the file's encoding with {option('encoding')}"
    )


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) <= 8 * min(even, odd) or max(even, odd) < min(len(data), 4096) // 16:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"
