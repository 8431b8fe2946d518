"""A script that parses a workbook for `workbook`, in a process of its own.

On a damaged file calamine may abort the process, or loop where Ctrl-C cannot reach it. Questions and answers are
pickled plain values, on the standard streams. Nothing of closedglobal is imported, so that it starts quickly.
"""

import contextlib
import gc
import io
import pickle
import sys
import zipfile
from array import array
from itertools import chain


def _answer(value: object) -> None:
    pickle.dump(value, sys.stdout.buffer)
    sys.stdout.buffer.flush()


def _serve() -> None:
    """Takes the import path and the file, and lists the sheets. For each name it then gives a size, and cells."""
    sys.path[:], data = pickle.load(sys.stdin.buffer)
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with contextlib.suppress(ImportError, ValueError, OSError):  # Windows has no such limits, and a lower one may hold
        import resource

        most = (1 << 30) + 2000 * len(data)  # calamine fills in every empty cell
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (most, most))
    # The limit on size trusts what the archive states. zipfile notices a part that is longer, and calamine would not.
    if data.startswith(b"PK") and (part := zipfile.ZipFile(io.BytesIO(data)).testzip()):
        raise ValueError(f"{part} fails its checksum")
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = book.sheets_metadata
    _answer(
        [(each.name, each.typ == SheetTypeEnum.WorkSheet, each.visible == SheetVisibleEnum.Visible) for each in sheets]
    )
    while True:
        sheet = book.get_sheet_by_name(pickle.load(sys.stdin.buffer))
        _answer((sheet.start, sheet.height, sheet.width))
        pickle.load(sys.stdin.buffer)  # the size was accepted
        cells = [str(cell) if type(cell) is bool else cell for cell in chain(*sheet.to_python())]  # True equals 1.0
        code_of = {cell: code for code, cell in enumerate(dict.fromkeys(cells))}
        _answer((list(code_of), array("i", map(code_of.__getitem__, cells)), sheet.merged_cell_ranges or []))


if __name__ == "__main__":
    gc.disable()
    try:
        _serve()
    except BaseException as error:  # a panic in Rust is no Exception
        _answer(" ".join(str(error).split()) or type(error).__name__)
