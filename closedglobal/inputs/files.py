"""Reading a file: finds its format, and hands over to the right reader, which is imported only then."""

import dataclasses
import importlib
from functools import cached_property
from typing import TYPE_CHECKING, Any

from closedglobal.errors import FormatError
from closedglobal.inputs import slips
from closedglobal.inputs.detection.file_format import binary_format, text_format
from closedglobal.inputs.detection.readings import AmbiguousError, with_tried_readings
from closedglobal.inputs.loaded import Loaded
from closedglobal.inputs.options import LAYOUTS, ReadOptions, option, spelled
from closedglobal.inputs.text import Content, Source, Text, decode, naming, read_content
from closedglobal.inputs.text.fences import unfenced

if TYPE_CHECKING:
    from closedglobal.inputs.tables.grid import Grid

_NUMBERED = ("fimi", "spmf", "cp4im")


def read(source: Source, options: ReadOptions) -> Loaded:
    with naming(source):
        file = _File(read_content(source), options.encoding)
        try:
            loaded = file.parse(options)
        except AmbiguousError as error:
            raise with_tried_readings(error, options, lambda chosen: file.parse(chosen, is_trial=True)) from None
        if not len(loaded.transactions.cells) and not file.is_blank:
            _question_emptiness(loaded, options)
    slips.about_labels(loaded.items)
    return loaded


class _File:
    """Keeps what it has decoded and split, since a refusal tries several readings."""

    def __init__(self, content: Content, encoding: str | None) -> None:
        self._binary_format = binary_format(content)
        self._grids: dict[object, Grid] = {}
        self._data = content.data if self._binary_format else b""
        text = Text("", content.suffix, content.notes) if self._binary_format else decode(content, encoding)
        self._text, self._n_lines_before = unfenced(text)

    @cached_property
    def is_blank(self) -> bool:
        return not self._binary_format and self._text.content.strip() in ("", "[]")

    def parse(self, options: ReadOptions, *, is_trial: bool = False) -> Loaded:
        """A trial reads only the first rows of a table."""
        format = self._binary_format or text_format(self._text, options)
        if options.sheet is not None and format != "sheets":
            raise FormatError(f"{option('sheet')} applies only to a workbook")
        if self._binary_format and (options.separator or options.format not in (None, "orange", *LAYOUTS)):
            raise FormatError(f"this is no text, so it has no separator, and its format is one of {', '.join(LAYOUTS)}")
        if format in ("csv", "json") or self._binary_format:
            grid = self._grid(format, options)
            loaded = _read_table(grid.head() if is_trial else grid, options, self._text.suffix)
        else:
            options.check_usable_with(format)
            loaded = _read_lines(format, self._in_place(format).content, options)
        return dataclasses.replace(loaded, notes={"format": format} | self._text.notes | loaded.notes)

    def _in_place(self, format: str) -> Text:
        """With lines that the format skips for those before a fence, so that errors give the right line."""
        filler = "#\n" if format in _NUMBERED else "\n"
        return self._text._replace(content=filler * self._n_lines_before + self._text.content)

    def _grid(self, format: str, options: ReadOptions) -> "Grid":
        key = (options.sheet, options.separator, options.item_separator, format == "json" and options.format)
        if key not in self._grids:
            if format == "sheets":
                self._grids[key] = _reader("sheets").read_grid(self._data, options.sheet)
            elif self._binary_format:
                self._grids[key] = _reader("parquet").read_grid(self._data, format)
            else:
                self._grids[key] = _reader(format).read_grid(self._in_place(format), options)
        return self._grids[key]


def _reader(module: str) -> Any:
    return importlib.import_module(f"closedglobal.inputs.formats.{module}")


def _read_lines(format: str, content: str, options: ReadOptions) -> Loaded:
    if format in _NUMBERED:
        return _reader("numbered").READERS[format](content)
    if format == "arff":
        return _reader("arff").read(content, options)
    return _reader(format.replace("-", "_")).read(content)


def _read_table(grid: "Grid", options: ReadOptions, suffix: str) -> Loaded:
    from closedglobal.inputs.detection import table
    from closedglobal.inputs.formats import orange
    from closedglobal.inputs.interning import intern_rows
    from closedglobal.inputs.tables import reading

    if not any(grid.rows):
        return intern_rows(grid.rows[bool(grid.has_header) :])[0].noting({"format": options.format or "baskets"})
    is_expected = suffix == ".tab" or options.format == "orange"
    header = orange.header_of(grid, is_expected=is_expected) if options.header is not False else None
    if header and options.format in (None, "orange", "categorical") and options.item_column is None:
        options.check_usable_with("orange")
        return orange.read_table(grid, header, options)
    if options.format == "orange":
        raise FormatError("the header has neither Orange's row of types nor names such as cD#sold")
    return reading.read(table.detect(orange.as_plain_table(grid, header) if header else grid, options, suffix))


def _question_emptiness(loaded: Loaded, options: ReadOptions) -> None:
    """A file with content must not quietly become an empty database."""
    if len(loaded.transactions):
        slips.warn(f"none of the {len(loaded.transactions):,} transactions has an item")
        return
    cause = "there is no transaction, only a header or comments"
    if options.format is None and not options.table_options():
        is_row = loaded.notes.get("header", "").startswith(("line", "row"))
        raise FormatError(cause + (f"; if that row is a basket, give {spelled({'header': False})}" if is_row else ""))
    slips.warn(cause)
