"""A copy of a long workbook with only its first rows. calamine cannot stop early, and takes seconds for them all."""

import io
import re
import zipfile
from itertools import pairwise
from typing import IO

from closedglobal.inputs.formats.sheets.valueless import END_OF_CELLS, ROW, records

_KEPT_BYTES, _LEAST_ROWS = 1 << 21, 50
_ROW_END = rb"</(\w+:|)(?:table-)?row>"
_SHEET_END = b"</table:table>"  # in ods, which has all sheets in one part


def shortened(data: bytes) -> bytes | None:
    """None if no sheet is long, or one cannot be cut."""
    copy, is_shorter = io.BytesIO(), False
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(copy, "w") as target:
            for name, member in {each.filename: each for each in source.infolist()}.items():
                is_long = member.file_size > 2 * _KEPT_BYTES
                if is_long and ("worksheets/" in name or name == "content.xml"):
                    with source.open(member) as part:
                        target.writestr(name, _shortened_part(part, name))
                    is_shorter = True
                elif not is_long or re.search("(?i)sharedstrings|styles", name):  # and no pictures or pivot caches
                    target.writestr(name, source.read(member))
    except Exception:  # xls is no archive, and the whole file's reader names any damage
        return None
    return copy.getvalue() if is_shorter else None


def _shortened_part(part: IO[bytes], name: str) -> bytes:
    """Each sheet up to a whole row, and properly ended. Raises IndexError if that leaves too few rows."""
    if name == "content.xml":
        sheets = part.read().split(_SHEET_END)
        return _SHEET_END.join(each[: _last_row(each).end()] if len(each) > _KEPT_BYTES else each for each in sheets)
    start = part.read(_KEPT_BYTES)
    if name.endswith(".bin"):
        ends = [end for (_, _, end), (kind, _, _) in pairwise(records(start)) if kind == ROW]
        return start[: ends[_LEAST_ROWS:][-1]] + bytes([END_OF_CELLS, 1, 0])
    last = _last_row(start)
    return start[: last.end()] + b"</%bsheetData></%bworksheet>" % (last[1], last[1])


def _last_row(xml: bytes) -> re.Match[bytes]:
    return list(re.finditer(_ROW_END, xml[:_KEPT_BYTES]))[_LEAST_ROWS:][-1]
