"""Reading a file. A long one is first read on trial, so that a refusal need not wait for the rest."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from closedglobal.errors import FormatError, LimitError
from closedglobal.inputs import doubts
from closedglobal.inputs.detection.file_format import binary_format
from closedglobal.inputs.detection.readings import AmbiguousError
from closedglobal.inputs.file_parser import Adapt, FileParser, finished, reader_of
from closedglobal.inputs.loaded import Loaded
from closedglobal.inputs.read_options import ReadOptions, spelled
from closedglobal.inputs.text import Content, CutShortError, Source, naming, read_content
from closedglobal.inputs.text.decoding import in_lines, needs_converting

if TYPE_CHECKING:
    from closedglobal.inputs.detection.layout import Layout

# The sizes from which a trial pays. Plain CSV is detected by its start anyway, and is read fast.
_LONG, _LONG_CSV = 1 << 20, 64 << 20


def read(source: Source, options: ReadOptions) -> Loaded:
    with opened(source, options) as found:
        loaded = finished(found)
        if not len(loaded.transactions.cells) and "content" not in loaded.notes:
            _question_emptiness(loaded, options)
        doubts.about_labels(loaded.items)
    return loaded


@contextlib.contextmanager
def opened(source: Source, options: ReadOptions, adapt: Adapt | None = None) -> Iterator["Loaded | Layout"]:
    """The transactions of a file or, if it is a table, its layout. `adapt` may add options, given the first rows."""

    def parser_of(content: Content) -> FileParser:
        content = content if binary_format(content) else in_lines(content, options.encoding)
        return FileParser(content, options.encoding, adapt)

    def look_at(start: Content) -> None:
        with _only_ambiguity():  # since these bytes may end anywhere
            if binary_format(start) is None:
                _after_trial_of_text(parser_of(start), options, is_cut=True)

    with naming(source):
        try:
            content = read_content(source, look_at)
            if len(content.data) > 8 * _LONG and needs_converting(content):
                look_at(content._replace(data=content.data[: 2 * _LONG]))
            parser = _after_trial(parser_of(content), options)
            with parser.offering_readings(options):
                found = parser.parse(options)
            yield found
        except MemoryError:
            raise LimitError("the data does not fit in memory once it is unpacked: take a sample") from None


def _after_trial(parser: FileParser, options: ReadOptions) -> FileParser:
    """Refuse a long file if its first rows do. Otherwise return the parser to go on with."""
    if parser.binary_format == "sheets":
        _try_shortened(parser, reader_of("sheets").shortened(parser.content.data[:]), options)
    elif parser.binary_format and len(parser.content.data) > _LONG:
        _try_first_rows(parser, options)
    return parser if parser.binary_format or parser.content.is_short else _after_trial_of_text(parser, options)


def _after_trial_of_text(parser: FileParser, options: ReadOptions, *, is_cut: bool = False) -> FileParser:
    """The start of plain CSV can load the rest of its columns, so its parser is the one to go on with."""
    data, start = parser.content.data, parser.of_start(parser.content.start())
    format, is_plain_csv = None, False
    with start.offering_readings(options), doubts.muted(), contextlib.suppress(CutShortError):
        format = start.format(options)
        is_plain_csv = format == "csv" and bool((grid := start.grid(format, options)).rest and any(grid.rows))
    if format != "json" and (is_cut or len(data) > (_LONG_CSV if is_plain_csv else _LONG)):
        _try_first_rows(start, options)
    elif format == "json" and not is_cut and len(data) > _LONG:
        _try_shortened(parser, reader_of("json_start").shortened(data), options)
    return start if is_plain_csv else parser


def _try_shortened(parser: FileParser, copy: bytes | None, options: ReadOptions) -> None:
    if copy is None:
        return
    start, grid = parser.of_start(copy), None
    with start.offering_readings(options), doubts.muted(), _only_ambiguity():  # a fault may be the copy's own
        grid = start.grid(start.format(options), options)
    if grid and not (start.binary_format and reader_of("sheets").may_have_merges(grid)):
        _try_first_rows(start, options)


def _try_first_rows(parser: FileParser, options: ReadOptions) -> None:
    with parser.offering_readings(options), doubts.muted(), contextlib.suppress(CutShortError):
        finished(parser.parse(options, lambda grid: replace(grid.head(), is_cut=True)))


@contextlib.contextmanager
def _only_ambiguity() -> Iterator[None]:
    """Ignore all other errors about the content."""
    try:
        yield
    except FormatError as error:
        if isinstance(error, AmbiguousError):
            raise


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
