"""The cells that hold an error such as #N/A, or a formula without a stored value. calamine gives them as empty."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import fromstring

from closedglobal.base import optional
from closedglobal.inputs.doubts import SHEET_ERRORS, UNCOMPUTED, warn

# The kinds of record in [MS-XLSB].
ROW, _ERRORS, END_OF_CELLS, _SHEET = 0, (3, 11), 146, 156
# The start of a BoolErr or a Formula record of [MS-XLS] with an error in it. xlrd is too slow to ask in vain.
_XLS_ERROR = rb"(?s)\x05\x02\x08\x00.{7}\x01|\x06\x00.{8}\x02.{5}\xff\xff"
_UNSTORED = rb"<f\b[^>]*(?:/>|>[^<]*</f>)\s*(?:<v ?/>|<v></v>)?\s*</c>"

Cells = Iterator[tuple[int, int, str]]


def valueless_cells(data: bytes, sheet: str) -> dict[tuple[int, int], str]:
    """The text for each such cell, by its row and column."""
    try:
        archive: Any = data.startswith(b"PK") and zipfile.ZipFile(io.BytesIO(data))
        parts = {"xl/workbook.xml": _in_xlsx, "xl/workbook.bin": _in_xlsb, "content.xml": _in_ods}
        cells = (
            next(parts[name] for name in archive.namelist() if name in parts)(archive, sheet)
            if archive
            else _in_xls(data, sheet)
        )
        return {(row, column): text or UNCOMPUTED for row, column, text in cells}
    except Exception as cause:  # each library has errors of its own, and calamine may still read the file
        warn(f"errors such as #N/A in the sheet {sheet!r} are read as empty, since looking for them failed: {cause}")
        return {}


def _in_xlsx(archive: zipfile.ZipFile, sheet: str) -> Cells:
    link = _attributes(_find(archive.read("xl/workbook.xml"), "sheet", "name", sheet))["id"]
    xml = _linked(archive, "xml", link).replace(b"<x:", b"<").replace(b"</x:", b"</")
    for match in (match for pattern in (rb' t="e"', _UNSTORED) for match in re.finditer(pattern, xml)):
        cell = xml[xml.rfind(b"<c ", 0, match.start()) : xml.find(b"</c>", match.start())].decode()
        if (place := re.search(' r="([A-Z]{1,3})([0-9]{1,7})"', cell)) and ' t="str"' not in cell:
            column = sum(26**at * (ord(letter) - 64) for at, letter in enumerate(reversed(place[1])))
            yield int(place[2]) - 1, column - 1, "".join(re.findall("<v>(.*)</v>", cell))


def _in_xlsb(archive: zipfile.ZipFile, sheet: str) -> Cells:
    book, row = archive.read("xl/workbook.bin"), 0
    # After 8 bytes, a sheet's record has its link and its name. Each is a count of letters, and UTF-16.
    texts = (book[begin + 8 : end].decode("utf-16-le") for kind, begin, end in records(book) if kind == _SHEET)
    link = next(text[2 : 2 + ord(text[0])] for text in texts if text[4 + ord(text[0]) :] == sheet)
    data = _linked(archive, "bin", link)
    for kind, begin, _ in records(data):
        if kind == ROW:
            row = int.from_bytes(data[begin : begin + 4], "little")
        elif kind in _ERRORS:
            yield row, int.from_bytes(data[begin : begin + 4], "little"), SHEET_ERRORS.get(data[begin + 8], "#N/A")


def records(data: bytes) -> Iterator[tuple[int, int, int]]:
    """The kind of each whole record of xlsb, and where its content begins and ends. Numbers take 7 bits a byte."""
    at = 0
    while at + 1 < len(data):
        kind, at = (data[at], at + 1) if data[at] < 128 else (data[at] - 128 + 128 * data[at + 1], at + 2)
        size, shift, has_more = 0, 0, True
        while has_more and at < len(data):
            size, shift, has_more, at = size + (data[at] % 128 << shift), shift + 7, data[at] >= 128, at + 1
        if not has_more and (at := at + size) <= len(data):
            yield kind, at - size, at


def _in_xls(data: bytes, sheet: str) -> Cells:
    if re.search(_XLS_ERROR, data):
        xlrd = optional.load("xlrd", "sheets")
        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), on_demand=True, ragged_rows=True)
        for row, cells in enumerate(book.sheet_by_name(sheet)):
            errors = ((column, cell.value) for column, cell in enumerate(cells) if cell.ctype == xlrd.XL_CELL_ERROR)
            yield from ((row, column, SHEET_ERRORS.get(code, "#N/A")) for column, code in errors)


def _in_ods(archive: zipfile.ZipFile, sheet: str) -> Cells:
    xml, row = archive.read("content.xml"), 0
    for line in _find(xml, "table", "name", sheet).iterfind(".//{*}table-row") if b":formula=" in xml else ():
        column = 0
        for cell, facts in zip(line, map(_attributes, line), strict=True):
            if "formula" in facts and facts.get("value-type", len(cell)) in ("error", 0):
                yield row, column, "".join(cell.itertext())
            column += int(facts.get("number-columns-repeated", 1))
        row += int(_attributes(line).get("number-rows-repeated", 1))


def _linked(archive: zipfile.ZipFile, suffix: str, link: str) -> bytes:
    path = _find(archive.read(f"xl/_rels/workbook.{suffix}.rels"), "Relationship", "Id", link).get("Target")
    return archive.read(path[1:] if path.startswith("/") else f"xl/{path}")


def _find(xml: bytes, tag: str, attribute: str, value: str) -> Any:
    found = fromstring(xml).iterfind(f".//{{*}}{tag}")
    return next(each for each in found if _attributes(each).get(attribute) == value)


def _attributes(element: Any) -> dict[str, str]:
    return {key.rpartition("}")[2]: value for key, value in element.items()}
