"""A script that parses a workbook for `sheets`, in a process of its own.

On a damaged file calamine may abort the process, or loop where Ctrl-C cannot reach it. Questions and answers are
pickled plain values, on the standard streams. Nothing of closedglobal is imported, so that it starts quickly.
"""

import contextlib
import io
import pickle
import re
import sys
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import fromstring


def _answer(value: object) -> None:
    pickle.dump(value, sys.stdout.buffer)
    sys.stdout.buffer.flush()


def _serve() -> None:
    """Takes the import path and the file, and lists the sheets. For each name it then gives a size, and cells."""
    sys.path[:], data, uncomputed = pickle.load(sys.stdin.buffer)
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with contextlib.suppress(ImportError, ValueError, OSError):  # Windows has no such limits, and a lower one may hold
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(
            resource.RLIMIT_AS, ((1 << 30) + 2000 * len(data),) * 2
        )  # calamine fills in every empty cell
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = book.sheets_metadata
    _answer(
        [(each.name, each.typ == SheetTypeEnum.WorkSheet, each.visible == SheetVisibleEnum.Visible) for each in sheets]
    )
    while True:
        sheet = book.get_sheet_by_name(name := pickle.load(sys.stdin.buffer))
        _answer((sheet.height, sheet.width))
        pickle.load(sys.stdin.buffer)  # the size was accepted
        (top, left), cells = sheet.start or (0, 0), sheet.to_python()
        for row, column, error in _valueless(data, name) if data.startswith(b"PK") else ():
            if 0 <= row - top < len(cells) + (1 << 20) and column >= left:
                cells += [[""] * sheet.width for _ in range(row - top + 1 - len(cells))]
                cells[row - top] += [""] * (column - left + 1 - len(cells[row - top]))
                cells[row - top][column - left] = error or uncomputed
        _answer(((top, left), cells, getattr(sheet, "merged_cell_ranges", None) or []))


def _valueless(data: bytes, name: str) -> Iterator[tuple[int, int, str]]:
    """The row, the column and any error code of each error or uncomputed formula, which calamine gives as empty."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    if "xl/workbook.xml" in archive.namelist():
        link = _attributes(_find(archive.read("xl/workbook.xml"), "sheet", "name", name))["id"]
        path = _find(archive.read("xl/_rels/workbook.xml.rels"), "Relationship", "Id", link).get("Target")
        xml = (
            archive.read(path[1:] if path.startswith("/") else f"xl/{path}")
            .replace(b"<x:", b"<")
            .replace(b"</x:", b"</")
        )
        for pattern in (rb' t="e"', rb"<f\b[^>]*(?:/>|>[^<]*</f>)\s*(?:<v ?/>|<v></v>)?\s*</c>"):
            for match in re.finditer(pattern, xml):
                cell = xml[xml.rfind(b"<c ", 0, match.start()) : xml.find(b"</c>", match.start())].decode()
                if (place := re.search(' r="([A-Z]+)([0-9]+)"', cell)) and ' t="str"' not in cell:
                    column = sum(26**at * (ord(letter) - 64) for at, letter in enumerate(reversed(place[1])))
                    yield int(place[2]) - 1, column - 1, "".join(re.findall("<v>(.*)</v>", cell))
    elif "content.xml" in archive.namelist() and b":formula=" in (xml := archive.read("content.xml")):
        row = 0
        for line in _find(xml, "table", "name", name).iterfind(".//{*}table-row"):
            column = 0
            for cell, facts in zip(line, map(_attributes, line), strict=True):
                if "formula" in facts and facts.get("value-type", len(cell)) in ("error", 0):
                    yield row, column, "".join(cell.itertext())
                column += int(facts.get("number-columns-repeated", 1))
            row += int(_attributes(line).get("number-rows-repeated", 1))


def _find(xml: bytes, tag: str, attribute: str, value: str) -> Any:
    return next(
        each for each in fromstring(xml).iterfind(f".//{{*}}{tag}") if _attributes(each).get(attribute) == value
    )


def _attributes(element: Any) -> dict[str, str]:
    return {key.rpartition("}")[2]: value for key, value in element.items()}


if __name__ == "__main__":
    try:
        _serve()
    except BaseException as error:  # a panic in Rust is no Exception
        _answer(" ".join(str(error).split()) or type(error).__name__)
