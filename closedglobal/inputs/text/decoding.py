"""From bytes to clean text: encodings, line ends, and a Markdown fence that was copied with the data."""

import codecs
import re
from typing import NamedTuple

from closedglobal.errors import FormatError
from closedglobal.inputs.read_options import option
from closedglobal.inputs.text.sources import Content

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FENCE = r"(?m)^[ \t]*(?:`{3,}|~{3,})[ \t]*[\w+-]*[ \t]*$\n?"
_MOST_LINES_AROUND = 6
_ASSUMED = "windows-1252 (assumed, since it is not utf-8)"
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


def decode(source: Content, given: str | None) -> Text:
    data, given = source.data[:], source.encoding or given
    _refuse_other_data(data)
    encoding = given or next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    try:
        content, name = data.decode(encoding or "utf-8"), encoding or "utf-8"
    except UnicodeError:
        name = assumed(data, encoding)
        content = data.decode("cp1252")
    return Text(
        cleaned(content.lstrip("\ufeff")),
        source.suffix,
        source.notes | {"encoding": source.notes.get("encoding", name)},
    )


def cleaned(content: str, first_line: int = 1) -> str:
    """The text with one kind of line end, and without the byte-order marks that joining files leaves."""
    if "\r" in content:
        content = content.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in content:
        line = content.count("\n", 0, content.index("\0")) + first_line
        raise FormatError(f"line {line} has a zero byte, so this is no text, or it needs {option('encoding')}")
    return content.removeprefix("\ufeff").removesuffix("\x1a").replace("\n\ufeff", "\n")


def needs_converting(source: Content) -> bool:
    """Whether it is a long text that cannot be cut at any newline byte: in UTF-16, or with other line ends."""
    first = source.data[:4096]
    is_wide = _unmarked_utf16(first) or first.startswith((b"\xff\xfe", b"\xfe\xff", b"\0\0\xfe\xff"))
    return not source.is_short and bool(is_wide or (b"\r" in first[:-1] and b"\n" not in first))


def in_lines(source: Content, given: str | None) -> Content:
    """The same text or, if it needs converting, that in UTF-8 with newlines."""
    if not needs_converting(source):
        return source
    text = decode(source, given)
    return Content(text.content.encode(), text.suffix, text.notes, "utf-8")


def _refuse_other_data(data: bytes) -> None:
    if data[257:262] == b"ustar" and data[99] == 0:
        raise FormatError("this is a tar archive: extract the file to read")
    for magic, what in _NOT_TEXT.items():
        if data.startswith(magic) and b"\0" in data[:4096]:
            raise FormatError(f"this is {what}")


def assumed(data: bytes, tried: str | None) -> str:
    """The note that data which failed to decode is Windows-1252. Raises an error if it is not."""
    from closedglobal.inputs.text import code_pages

    if tried is None and code_pages.is_western(data):
        return _ASSUMED
    try:
        data.decode(tried or "utf-8")
    except UnicodeError as cause:
        line = data.count(b"\n", 0, getattr(cause, "start", 0)) + 1
    problem = f"line {line} is not valid {tried or 'utf-8'}: name the file's encoding with {option('encoding')}"
    raise FormatError(problem + ("" if tried else code_pages.choices(data)))


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) <= 8 * min(even, odd) or max(even, odd) < min(len(data), 4096) // 16:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def unfenced(text: Text) -> tuple[Text, int]:
    """What is inside the fence, if there is one, and how many lines come before that."""
    start = text.content[:2000]
    if "```" not in start and "~~~" not in start:
        return text, 0
    before, *parts = re.split(_FENCE, text.content)
    around = [line for line in (before + "".join(parts[1:])).split("\n") if line.strip()]
    if not parts:
        return text, 0
    if len(parts) == 1 and not parts[0].strip():  # only the closing line was copied
        return text._replace(content=before), 0
    # Sentences may introduce the block, but other lines could be data.
    if len(parts) > 2 or len(around) > _MOST_LINES_AROUND or not all(map(_is_prose, around)):
        raise FormatError(f"line {before.count(chr(10)) + 1} is a Markdown fence, and more stands outside: remove one")
    notes = text.notes | {"fence": "only what is inside is read"}
    return Text(parts[0], text.suffix, notes), before.count("\n") + 1


def _is_prose(line: str) -> bool:
    return line.startswith(("# ", "## ", "**")) or line.rstrip().endswith((":", ".", "!", "?"))
