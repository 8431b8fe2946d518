"""A script that parses a workbook for `sheets`, in a process of its own.

On a damaged file calamine may abort the process, or loop where Ctrl-C cannot reach it. Questions and answers are
pickled plain values, on the standard streams. Nothing of closedglobal is imported, so that it starts quickly.
"""

import io
import pickle
import sys


def _answer(value: object) -> None:
    pickle.dump(value, sys.stdout.buffer)
    sys.stdout.buffer.flush()


def _serve() -> None:
    """Takes the import path and the file, and lists the sheets. For each name it then gives a size, and cells."""
    sys.path[:], data = pickle.load(sys.stdin.buffer)
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = book.sheets_metadata
    _answer(
        [(each.name, each.typ == SheetTypeEnum.WorkSheet, each.visible == SheetVisibleEnum.Visible) for each in sheets]
    )
    while True:
        sheet = book.get_sheet_by_name(pickle.load(sys.stdin.buffer))
        _answer((sheet.height, sheet.width))
        _answer((sheet.start or (0, 0), sheet.to_python(), getattr(sheet, "merged_cell_ranges", None) or []))


if __name__ == "__main__":
    try:
        _serve()
    except BaseException as error:  # a panic in Rust is no Exception
        _answer(" ".join(str(error).split()) or type(error).__name__)
