"""A copy of a long workbook with only its first rows. calamine cannot stop early, and takes seconds for them all."""

import io
import re
import zipfile
from itertools import pairwise

from closedglobal.inputs.formats.sheets.valueless import END_OF_CELLS, ROW, records

_KEPT_BYTES, _LEAST_ROWS = 1 << 20, 50
_ROW_END = rb"</(\w+:|)(?:table-)?row>"
_ENDINGS = {
    False: b"</@sheetData></@worksheet>",
    True: b"</@table></office:spreadsheet></office:body></office:document-content>",
}


def shortened(data: bytes, sheet: str | int | None) -> bytes | None:
    """None if no sheet is long, or one cannot be cut. An ods file has all sheets in one part, so it loses the later."""
    copy, is_shorter = io.BytesIO(), False
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(copy, "w") as target:
            for name, member in {each.filename: each for each in source.infolist()}.items():
                is_sheet = "worksheets/" in name or (name == "content.xml" and sheet is None)
                is_whole = member.file_size < 4 * _KEPT_BYTES or re.search("(?i)sharedstrings|styles|content.xml", name)
                if is_sheet and member.file_size >= 4 * _KEPT_BYTES:
                    with source.open(member) as part:
                        target.writestr(name, _first_rows(part.read(_KEPT_BYTES), name))
                    is_shorter = True
                elif is_whole:  # which leaves out pictures, and the data behind pivot tables
                    target.writestr(name, source.read(member))
    except Exception:  # xls is no archive, and the whole file's reader names any damage
        return None
    return copy.getvalue() if is_shorter else None


def _first_rows(start: bytes, name: str) -> bytes:
    """The part up to its last whole row, and properly ended. Raises IndexError if that leaves too few rows."""
    if name.endswith(".bin"):
        found = list(records(start))
        ends = [end for (_, _, end), (kind, _, _) in pairwise(found) if kind == ROW]
        return start[: ends[_LEAST_ROWS:][-1]] + bytes([END_OF_CELLS, 1, 0])
    last = list(re.finditer(_ROW_END, start))[_LEAST_ROWS:][-1]
    return start[: last.end()] + _ENDINGS[name == "content.xml"].replace(b"@", last[1])
