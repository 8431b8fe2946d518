"""Rows as a workbook of each kind. A text such as #N/A becomes that error."""

import io
import struct
import zipfile

import openpyxl
import xlwt
from odf import opendocument, table, text

ERRORS = {"#N/A": 42, "#DIV/0!": 7}


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def xlsx(rows, merged=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    return saved(book)


def ods(rows, later=None):
    document = opendocument.OpenDocumentSpreadsheet()
    for name, lines in ({"Data": rows} | ({"Later": later} if later else {})).items():
        document.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in lines:
            sheet.addElement(line := table.TableRow())
            for value in row:
                if str(value).startswith("="):
                    line.addElement(table.TableCell(formula=f"of:{value}"))
                else:
                    line.addElement(cell := table.TableCell(valuetype="string"))
                    cell.addElement(text.P(text=str(value)))
    return saved(document)


def xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for number, row in enumerate(rows):
        for column, value in enumerate(row):
            if value in ERRORS:
                sheet.row(number).set_cell_error(column, ERRORS[value])
            else:
                sheet.write(number, column, value)
    return saved(book)


def xlsb(rows):
    """No library writes this kind, so these are the few records of [MS-XLSB] that calamine needs."""

    def number(n):
        return bytes([n]) if n < 128 else bytes([128 + n % 128]) + number(n // 128)

    def record(kind, content=b""):
        return number(kind) + number(len(content)) + content

    def wide(word):
        return struct.pack("<I", len(word)) + word.encode("utf-16-le")

    def cell(column, value):
        place = struct.pack("<II", column, 0)
        if value in ERRORS:
            return record(3, place + bytes([ERRORS[value]]))
        return record(6, place + wide(value)) if isinstance(value, str) else record(5, place + struct.pack("<d", value))

    lines = (
        record(0, struct.pack("<I13x", at)) + b"".join(cell(*each) for each in enumerate(row))
        for at, row in enumerate(rows)
    )
    size = struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1)
    parts = {
        "[Content_Types].xml": "<Types/>",
        "_rels/.rels": '<Relationships><Relationship Id="rId1" Target="xl/workbook.bin" '
        'Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"/></Relationships>',
        "xl/_rels/workbook.bin.rels": '<Relationships><Relationship Id="rId1" Target="worksheets/1.bin"/>'
        "</Relationships>",
        "xl/workbook.bin": record(156, bytes(8) + wide("rId1") + wide("Data"))
        + record(144)
        + record(157)
        + record(132),
        "xl/worksheets/1.bin": record(129) + record(148, size) + record(145) + b"".join(lines) + record(146),
    }
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()
