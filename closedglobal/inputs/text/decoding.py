"""Encodings and line ends."""

import codecs
from typing import NamedTuple

from closedglobal.errors import FormatError
from closedglobal.inputs.options import option
from closedglobal.inputs.text import code_pages
from closedglobal.inputs.text.sources import Content

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"\x28\xb5\x2f\xfd": "Zstandard data: pipe it through zstd -dc",
    b"7z\xbc\xaf": "a 7-Zip archive: extract the file to read",
    b"Rar!\x1a": "a RAR archive: extract the file to read",
    b"SQLite format 3": "an SQLite database: export the table as CSV",
    b"\x93NUMPY": "a NumPy array: load it, and pass it to Database",
    b"\x89HDF": "an HDF5 file: load the table, and pass it to Database",
    b"RDX": "R's own data: export it with write.csv",
    b"X\n\0\0": "R's own data: export it with write.csv",
    b"PK\x03\x04": "a workbook: save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "a workbook: save the sheet as CSV",
    b"PAR1": "a Parquet file: save the table as CSV",
}


class Text(NamedTuple):
    content: str  # lines end in "\n"
    suffix: str  # in lower case, without that of the compression
    notes: dict[str, str]


def decode(source: Content, encoding: str | None) -> Text:
    _refuse_other_data(source.data)
    content, encoding = _decoded(source.data, source.encoding or encoding)
    content = content.lstrip("\ufeff").removesuffix("\x1a")
    if "\r" in content:
        content = content.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in content:
        line = content.count("\n", 0, content.index("\0")) + 1
        raise FormatError(f"line {line} has a zero byte, so this is no text, or it needs {option('encoding')}")
    return Text(content.replace("\n\ufeff", "\n"), source.suffix, source.notes | {"encoding": encoding})


def _refuse_other_data(data: bytes) -> None:
    if data[257:262] == b"ustar" and data[99] == 0:
        raise FormatError("this is a tar archive: extract the file to read")
    for magic, what in _NOT_TEXT.items():
        if data.startswith(magic) and b"\0" in data[:4096]:
            raise FormatError(f"this is {what}")


def _decoded(data: bytes, given: str | None) -> tuple[str, str]:
    encoding = given or next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    try:
        return data.decode(encoding or "utf-8"), encoding or "utf-8"
    except UnicodeDecodeError as cause:
        line = data.count(b"\n", 0, cause.start) + 1
    except UnicodeError:
        line = 1
    problem = f"line {line} is not valid {encoding or 'utf-8'}: name the file's encoding with {option('encoding')}"
    if encoding is not None:
        raise FormatError(problem)
    if (text := code_pages.western(data)) is None:
        raise FormatError(problem + code_pages.choices(data))
    return text, "windows-1252 (assumed, since it is not utf-8)"


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) <= 8 * min(even, odd) or max(even, odd) < min(len(data), 4096) // 16:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"
