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
from closedglobal.inputs.text import Content, CutShortError, Source, Text, decode, naming, read_content
from closedglobal.inputs.text.decoding import in_lines, needs_converting, unfenced

if TYPE_CHECKING:
    from closedglobal.inputs.detection.layout import Layout
    from closedglobal.inputs.tables.grid import Grid

Adapt = Callable[[ReadOptions, "Grid"], ReadOptions]

_NUMBERED = ("fimi", "spmf", "spmf-utility", "cp4im")
# From these sizes on, the first rows are read on trial. Plain CSV is detected by its start anyway, and read fast.
_LONG, _LONG_CSV = 1 << 20, 64 << 20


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
        with _only_ambiguity():  # since the start of a stream may end anywhere
            if binary_format(start) is None:
                _File(in_lines(start, options.encoding), options.encoding, adapt).refuse_early(options, is_cut=True)

    with naming(source):
        try:
            content = read_content(source, look_at)
            if len(content.data) > 8 * _LONG and needs_converting(content):
                look_at(content._replace(data=content.data[: 2 * _LONG]))
            content = content if binary_format(content) else in_lines(content, options.encoding)
            file = _File(content, options.encoding, adapt).refuse_early(options)
            with file.offering_readings(options):
                found = file.parse(options)
            yield found
        except MemoryError:
            raise LimitError("the data does not fit in memory once it is unpacked: take a sample") from None


@contextlib.contextmanager
def _only_ambiguity() -> Iterator[None]:
    """Ignore all other errors about the content."""
    try:
        yield
    except FormatError as error:
        if isinstance(error, AmbiguousError):
            raise


class _File:
    """A file, or the start of one. It keeps what it has decoded and split, since a refusal tries several readings."""

    def __init__(
        self, content: Content, encoding: str | None, adapt: Adapt | None, whole: Content | None = None
    ) -> None:
        self._content, self._encoding, self._adapt, self._whole = content, encoding, adapt, whole
        self._binary_format = binary_format(content)
        self._grids: dict[object, Grid] = {}
        self._sheets: dict[str, Grid] = {}

    def refuse_early(self, options: ReadOptions, *, is_cut: bool = False) -> "_File":
        """Refuse a long file if its first rows do. Returns what to parse: this file, or a start that has a rest."""
        data = self._content.data
        if self._binary_format == "sheets":
            self._try_shortened(_reader("sheets").shortened(data[:]), options)
        elif self._binary_format and len(data) > _LONG:
            self._try(options)
        if self._binary_format or self._content.is_short:
            return self
        start = self._starting(self._content.start())
        format, has_rest = None, False
        with start.offering_readings(options), doubts.muted(), contextlib.suppress(CutShortError):
            format = start._format(options)
            has_rest = format == "csv" and bool((grid := start._grid(format, options)).rest and any(grid.rows))
        if format == "json":
            self._try_shortened(
                None if is_cut or len(data) <= _LONG else _reader("json_start").shortened(data), options
            )
        elif is_cut or len(data) > (_LONG_CSV if has_rest else _LONG):
            start._try(options)
        return start if has_rest else self

    def _starting(self, start: bytes) -> "_File":
        return _File(self._content._replace(data=start), self._encoding, self._adapt, self._content)

    def _try_shortened(self, copy: bytes | None, options: ReadOptions) -> None:
        """A copy that fails to parse proves nothing, and would give the wrong line."""
        if copy is None:
            return
        file, grid = self._starting(copy), None
        with file.offering_readings(options), doubts.muted(), _only_ambiguity():
            grid = file._grid(file._format(options), options)
        if grid and not (self._binary_format and _reader("sheets").may_have_merges(grid)):
            file._try(options)

    def _try(self, options: ReadOptions) -> None:
        with self.offering_readings(options), doubts.muted(), contextlib.suppress(CutShortError):
            _finished(self.parse(options, lambda grid: replace(grid.head(), is_cut=True)))

    @contextlib.contextmanager
    def offering_readings(self, options: ReadOptions) -> Iterator[None]:
        try:
            yield
        except AmbiguousError as error:
            raise with_tried_readings(
                error, options, lambda tried: _finished(self.parse(tried, lambda grid: grid.head()))
            ) from None

    def parse(self, options: ReadOptions, part_of: Callable[["Grid"], "Grid"] | None = None) -> "Loaded | Layout":
        """Read the file or, of a table, only the rows that `part_of` leaves."""
        format = self._format(options)
        if options.sheet is not None and format != "sheets":
            raise FormatError(f"{option('sheet')} applies only to a workbook")
        if self._binary_format and (options.separator or options.format not in (None, "orange", *LAYOUTS)):
            raise FormatError(f"this is no text, so it has no separator, and its format is one of {', '.join(LAYOUTS)}")
        if format in ("csv", "json") or self._binary_format:
            grid = self._grid(format, options)
            options = self._adapt(options, grid) if self._adapt else options
            found = _table(part_of(grid) if part_of else grid, options, self._content.suffix)
        else:
            options.check_usable_with(format)
            reader = _reader("numbered" if format in _NUMBERED else format)
            found = reader.read(self._text(format).content, replace(options, format=format))
        if self._binary_format:
            return found.noting({"format": format} | self._content.notes)
        text = self._decoded[0]
        is_blank = self._content.is_short and self._whole is None and text.content.strip() in ("", "[]")
        return found.noting({"format": format} | text.notes | ({"content": "none"} if is_blank else {}))

    @cached_property
    def _decoded(self) -> tuple[Text, int]:
        return unfenced(decode(self._content, self._encoding))

    def _format(self, options: ReadOptions) -> str:
        return self._binary_format or text_format(self._decoded[0], options)

    def _text(self, format: str) -> Text:
        """Lines before a fence become ones that the format skips, so that all keep their numbers."""
        text, n_lines_before = self._decoded
        return text._replace(content=("#\n" if format in _NUMBERED else "\n") * n_lines_before + text.content)

    def _grid(self, format: str, options: ReadOptions) -> "Grid":
        key: object = (options.sheet, options.separator, options.item_separator if format == "csv" else None)
        key = _reader(format).are_keys_columns(options) if format == "json" else key
        if key not in self._grids:
            self._grids[key] = self._split(format, options)
        return self._grids[key]

    def _split(self, format: str, options: ReadOptions) -> "Grid":
        content, whole = self._content, self._whole
        if format == "sheets":
            return _reader(format).read_grid(content.data[:], options.sheet, self._sheets)
        if self._binary_format:
            return _reader("arrow_files").ArrowFile(content, format, options.progress).grid
        text = self._text(format)
        if format == "csv" and whole and "fence" not in text.notes and content.data[-1:] == b"\n":
            return _reader(format).read_grid(
                text, options, partial(_reader("csv_blocks").CsvRest, whole, content.data, options)
            )
        return _reader(format).read_grid(text, options)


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
