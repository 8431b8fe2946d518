"""Parsing a file, or the start of one: finds its format, and hands over to a reader that is imported only then."""

import contextlib
import importlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from closedglobal.errors import FormatError
from closedglobal.inputs.detection.file_format import binary_format, text_format
from closedglobal.inputs.detection.readings import AmbiguousError, with_tried_readings
from closedglobal.inputs.loaded import Loaded
from closedglobal.inputs.read_options import LAYOUTS, ReadOptions, option
from closedglobal.inputs.text import Content, Text, decode
from closedglobal.inputs.text.decoding import unfenced

if TYPE_CHECKING:
    from closedglobal.inputs.detection.layout import Layout
    from closedglobal.inputs.tables.grid import Grid

Adapt = Callable[[ReadOptions, "Grid"], ReadOptions]

_NUMBERED = ("fimi", "spmf", "spmf-utility", "cp4im")


class FileParser:
    """Parses `content`, which is all of a file or, if `whole` is given, its start.

    It keeps what it has decoded and split, since a refusal tries several readings.
    """

    def __init__(
        self, content: Content, encoding: str | None, adapt: Adapt | None, whole: Content | None = None
    ) -> None:
        self.content, self.binary_format = content, binary_format(content)
        self._encoding, self._adapt, self._whole = encoding, adapt, whole
        self._grids: dict[object, Grid] = {}
        self._sheets: dict[str, Grid] = {}

    def of_start(self, start: bytes) -> "FileParser":
        return FileParser(self.content._replace(data=start), self._encoding, self._adapt, self.content)

    @contextlib.contextmanager
    def offering_readings(self, options: ReadOptions) -> Iterator[None]:
        try:
            yield
        except AmbiguousError as error:
            raise with_tried_readings(error, options, self._read_head) from None

    def _read_head(self, options: ReadOptions) -> Loaded:
        return finished(self.parse(options, lambda grid: grid.head()))

    def parse(self, options: ReadOptions, part_of: Callable[["Grid"], "Grid"] | None = None) -> "Loaded | Layout":
        """Read the file or, of a table, only the rows that `part_of` leaves."""
        format = self.format(options)
        if options.sheet is not None and format != "sheets":
            raise FormatError(f"{option('sheet')} applies only to a workbook")
        if self.binary_format and (options.separator or options.format not in (None, "orange", *LAYOUTS)):
            raise FormatError(f"this is no text, so it has no separator, and its format is one of {', '.join(LAYOUTS)}")
        if format in ("csv", "json") or self.binary_format:
            grid = self.grid(format, options)
            options = self._adapt(options, grid) if self._adapt else options
            found = _table(part_of(grid) if part_of else grid, options, self.content.suffix)
        else:
            options.check_usable_with(format)
            reader = reader_of("numbered" if format in _NUMBERED else format)
            found = reader.read(self._text(format).content, replace(options, format=format))
        if self.binary_format:
            return found.noting({"format": format} | self.content.notes)
        text = self._decoded[0]
        is_blank = self.content.is_short and self._whole is None and text.content.strip() in ("", "[]")
        return found.noting({"format": format} | text.notes | ({"content": "none"} if is_blank else {}))

    @cached_property
    def _decoded(self) -> tuple[Text, int]:
        return unfenced(decode(self.content, self._encoding))

    def format(self, options: ReadOptions) -> str:
        return self.binary_format or text_format(self._decoded[0], options)

    def _text(self, format: str) -> Text:
        """Lines before a fence become ones that the format skips, so that all keep their numbers."""
        text, n_lines_before = self._decoded
        return text._replace(content=("#\n" if format in _NUMBERED else "\n") * n_lines_before + text.content)

    def grid(self, format: str, options: ReadOptions) -> "Grid":
        key: object = (options.sheet, options.separator, options.item_separator if format == "csv" else None)
        key = reader_of(format).are_keys_columns(options) if format == "json" else key
        if key not in self._grids:
            self._grids[key] = self._split(format, options)
        return self._grids[key]

    def _split(self, format: str, options: ReadOptions) -> "Grid":
        content, whole = self.content, self._whole
        if format == "sheets":
            return reader_of(format).read_grid(content.data[:], options.sheet, self._sheets)
        if self.binary_format:
            return reader_of("arrow_files").ArrowFile(content, format, options.progress).grid
        text = self._text(format)
        if format == "csv" and whole and "fence" not in text.notes and content.data[-1:] == b"\n":
            return reader_of(format).read_grid(
                text, options, partial(reader_of("csv_blocks").CsvRest, whole, content.data, options)
            )
        return reader_of(format).read_grid(text, options)


def reader_of(format: str) -> Any:
    return importlib.import_module(f"closedglobal.inputs.formats.{format.replace('-', '_')}")


def finished(found: "Loaded | Layout") -> Loaded:
    if isinstance(found, Loaded):
        return found
    from closedglobal.inputs.tables.itemising import itemise

    return itemise(found)


def _table(grid: "Grid", options: ReadOptions, suffix: str) -> "Loaded | Layout":
    from closedglobal.inputs.detection import table
    from closedglobal.inputs.formats import orange
    from closedglobal.inputs.interning import intern_rows

    if not any(grid.rows):
        loaded, _ = intern_rows(grid.whole().rows[bool(grid.has_header) :])
        return loaded.tidied().noting({"format": options.format or "baskets"})
    is_expected = suffix == ".tab" or options.format == "orange"
    header = orange.header_of(grid, is_expected=is_expected) if options.header is not False else None
    if header and options.format in (None, "orange", "categorical") and options.item_column is None:
        options.check_usable_with("orange")
        return orange.layout_of(grid, header, options)
    if options.format == "orange":
        raise FormatError("the header has neither Orange's row of types nor names such as cD#sold")
    return table.detect(orange.as_plain_table(grid, header) if header else grid, options, suffix)
