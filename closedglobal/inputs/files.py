"""Reading a file: finds its format, and hands over to the right reader, which is imported only then."""

import contextlib
import importlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from closedglobal.errors import FormatError, LimitError
from closedglobal.inputs import doubts
from closedglobal.inputs.detection.file_format import binary_format, text_format
from closedglobal.inputs.detection.readings import AmbiguousError, with_tried_readings
from closedglobal.inputs.loaded import Loaded
from closedglobal.inputs.read_options import LAYOUTS, ReadOptions, option, spelled
from closedglobal.inputs.text import Content, Source, Text, decode, naming, read_content
from closedglobal.inputs.text.decoding import in_lines, needs_converting, unfenced

if TYPE_CHECKING:
    from closedglobal.inputs.detection.layout import Layout
    from closedglobal.inputs.tables.grid import Grid

Adapt = Callable[[ReadOptions, "Grid"], ReadOptions]

_NUMBERED = ("fimi", "spmf", "spmf-utility", "cp4im")
# From these sizes on, the first rows are read on trial, so that a refusal need not wait for the rest.
_LONG, _LONG_CSV = 2 << 20, 64 << 20


def read(source: Source, options: ReadOptions) -> Loaded:
    with opened(source, options) as found:
        loaded = _finished(found)
        if not len(loaded.transactions.cells) and "content" not in loaded.notes:
            _question_emptiness(loaded, options)
        doubts.about_labels(loaded.items)
    return loaded


@contextlib.contextmanager
def opened(source: Source, options: ReadOptions, adapt: Adapt | None = None) -> Iterator["Loaded | Layout"]:
    """The transactions of a file or, if it is a table, its layout. `adapt` may add options, given the first rows."""

    def look_at(start: Content) -> None:
        with _only_ambiguity():
            if binary_format(start) is None:
                _File(start, options.encoding, adapt).refuse_early(options)

    with naming(source):
        try:
            content = read_content(source, look_at)
            if len(content.data) > 4 * _LONG and needs_converting(content):
                look_at(content._replace(data=content.data[:_LONG]))
            yield _File(content, options.encoding, adapt).parse_or_refuse(options)
        except MemoryError:
            raise LimitError("the data does not fit in memory once it is unpacked: take a sample") from None


@contextlib.contextmanager
def _only_ambiguity() -> Iterator[None]:
    """Ignore other errors, since the start of a stream or of JSON may end anywhere, and lack some columns."""
    try:
        yield
    except FormatError as error:
        if isinstance(error, AmbiguousError):
            raise


class _File:
    """A file that is being read. It keeps what it has decoded and split, since a refusal tries several readings."""

    def __init__(self, content: Content, encoding: str | None, adapt: Adapt | None) -> None:
        self._binary_format, self._adapt = binary_format(content), adapt
        self._content = content if self._binary_format or not needs_converting(content) else in_lines(content, encoding)
        self._encoding, self._start = encoding, b"" if self._binary_format else self._content.start()
        self._is_short = len(self._start) == len(self._content.data)
        self._first = unfenced(decode(self._content._replace(data=self._start), encoding))
        self._notes = content.notes
        self._grids: dict[object, Grid] = {}

    @cached_property
    def _whole(self) -> tuple[Text, int]:
        return self._first if self._is_short else unfenced(decode(self._content, self._encoding))

    def parse_or_refuse(self, options: ReadOptions) -> "Loaded | Layout":
        with self._offering_readings(options):
            format = self._binary_format or text_format(self._first[0], options)
            has_rest = format == "csv" and not self._is_short and self._grid(format, options, True).rest
        if len(self._content.data) > (_LONG_CSV if has_rest else _LONG) and format not in ("arff", "cxt", "sheets"):
            with _only_ambiguity() if format == "json" else contextlib.nullcontext():
                self.refuse_early(options)
        with self._offering_readings(options):
            return self._parse(format, options, is_trial=False)

    def refuse_early(self, options: ReadOptions) -> None:
        with self._offering_readings(options), doubts.muted():
            self._try(options)

    @contextlib.contextmanager
    def _offering_readings(self, options: ReadOptions) -> Iterator[None]:
        try:
            yield
        except AmbiguousError as error:
            raise with_tried_readings(error, options, self._try) from None

    def _try(self, options: ReadOptions) -> Loaded:
        """Read only the first rows."""
        format = self._binary_format or text_format(self._first[0], options)
        return _finished(self._parse(format, options, is_trial=True))

    def _parse(self, format: str, options: ReadOptions, *, is_trial: bool) -> "Loaded | Layout":
        if options.sheet is not None and format != "sheets":
            raise FormatError(f"{option('sheet')} applies only to a workbook")
        if self._binary_format and (options.separator or options.format not in (None, "orange", *LAYOUTS)):
            raise FormatError(f"this is no text, so it has no separator, and its format is one of {', '.join(LAYOUTS)}")
        if format in ("csv", "json") or self._binary_format:
            grid = self._grid(format, options, is_trial)
            options = self._adapt(options, grid) if self._adapt else options
            found = _table(grid.head() if is_trial else grid, options, self._content.suffix)
        else:
            options.check_usable_with(format)
            text = self._text(format, is_whole=not is_trial or format in ("arff", "cxt"))
            found = _reader("numbered" if format in _NUMBERED else format).read(
                text.content, replace(options, format=format)
            )
        is_blank = self._is_short and not self._binary_format and self._first[0].content.strip() in ("", "[]")
        return found.noting({"format": format} | self._notes | ({"content": "none"} if is_blank else {}))

    def _text(self, format: str, *, is_whole: bool) -> Text:
        """The text or its start. Lines before a fence become ones that the format skips, so all keep their numbers."""
        text, n_lines_before = self._whole if is_whole else self._first
        self._notes = text.notes
        return text._replace(content=("#\n" if format in _NUMBERED else "\n") * n_lines_before + text.content)

    def _grid(self, format: str, options: ReadOptions, is_trial: bool) -> "Grid":
        is_json = format == "json"
        key = (options.sheet, options.separator, options.item_separator, is_json and (options.format, is_trial))
        if key not in self._grids:
            if format == "sheets":
                self._grids[key] = _reader("sheets").read_grid(self._content.data[:], options.sheet)
            elif self._binary_format:
                self._grids[key] = _reader("arrow_files").ArrowFile(self._content, format, options.progress).grid
            elif not self._is_short and (grid := self._first_rows(format, options, is_trial)):
                return self._grids.setdefault(key, grid) if grid.rest else grid
            else:
                self._grids[key] = _reader(format).read_grid(self._text(format, is_whole=True), options)
        return self._grids[key]

    def _first_rows(self, format: str, options: ReadOptions, is_trial: bool) -> "Grid | None":
        """The start of a long text, if that is enough: for a trial, or because its rest can be read later."""
        text = self._text(format, is_whole=False)
        if format == "json":
            return _reader("json").read_first_rows(text, options) if is_trial else None
        is_plain = "fence" not in text.notes and self._start.endswith(b"\n")
        rest = partial(_reader("csv_blocks").CsvRest, self._content, self._start, options)
        with contextlib.suppress(_reader("csv").OpenQuoteError):
            grid = _reader("csv").read_grid(text, options, rest if is_plain else None)
            return grid if is_trial or (grid.rest and any(grid.rows)) else None
        return None


def _reader(format: str) -> Any:
    return importlib.import_module(f"closedglobal.inputs.formats.{format.replace('-', '_')}")


def _finished(found: "Loaded | Layout") -> Loaded:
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


def _question_emptiness(loaded: Loaded, options: ReadOptions) -> None:
    """A file with content must not quietly become an empty database."""
    if len(loaded.transactions):
        doubts.warn(f"none of the {len(loaded.transactions):,} transactions has an item")
    elif not options.filters:
        cause = "there is no transaction, only a header or comments"
        if options.format is None and not options.table_options():
            is_row = loaded.notes.get("header", "").startswith(("line", "row"))
            advice = f"; if that row is a basket, give {spelled({'header': False})}" if is_row else ""
            raise FormatError(cause + advice)
        doubts.warn(cause)
