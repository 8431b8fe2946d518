"""The rest of a long CSV file, read in blocks of whole rows.

PyArrow parses a block if it is certain to find the cells that Python's csv module would. Any other block, such as one
with a blank or short row or a stray quote, goes to that module, so the result never depends on PyArrow.
"""

import bisect
import contextlib
import dataclasses
import importlib
import importlib.util
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from closedglobal.base import limits
from closedglobal.base.progress import Progress
from closedglobal.errors import FormatError, LimitError
from closedglobal.inputs import doubts
from closedglobal.inputs.formats.csv import Dialect, split_rows
from closedglobal.inputs.read_options import ReadOptions
from closedglobal.inputs.tables.arrow_columns import Encoder
from closedglobal.inputs.tables.coded import Coded
from closedglobal.inputs.tables.grid import Grid, Row
from closedglobal.inputs.text import Content, CutShortError, decoding
from closedglobal.inputs.text.sources import whole_rows

_BLOCK, _LEAST_BLOCK = 1 << 22, 1 << 16
_PIECE = 1 << 17  # whose masks stay in the processor's cache
_LONG_WITHOUT_ARROW = 5 << 20
# The first bytes of any kind of space, and of Excel's ="".
_STARTS_BLANK = np.isin(np.arange(256), [*range(33), ord("="), 0xC2, 0xE1, 0xE2, 0xE3])


class CsvRest:
    """The rows after `start`, as a Grid's rest."""

    def __init__(self, content: Content, start: bytes, options: ReadOptions, dialect: Dialect) -> None:
        self._content, self._options, self._dialect = content, options, dialect
        self._begin, self._first_line = len(start), start.count(b"\n") + 1
        self._encoding = content.encoding or options.encoding
        self._notes: dict[str, str] = {}
        self._blocks: list[tuple[int, int, int, int]] = []  # the first row, offset, line and end of each

    def columns(self, head: Grid, positions: Sequence[int]) -> list[Coded]:
        has_arrow = importlib.util.find_spec("pyarrow") is not None
        if not has_arrow and len(self._content.data) > _LONG_WITHOUT_ARROW:
            doubts.warn('this table is read many times faster with PyArrow: pip install "closedglobal[arrow]"')
        encoders = [Encoder([head.column(at)]) for at in positions]
        missing: dict[int, int] = {}
        for part, n_rows in self._parts(positions if has_arrow else None, head.n_columns):
            if isinstance(part, Grid):
                part.check_width(head.n_columns)
                limits.check_unpacked((n_rows + len(part.rows)) * len(positions), len(self._content.data))
                missing = part.missing | missing
            for at, encoder in zip(positions, encoders, strict=True):
                for batch in [part.column(at)] if isinstance(part, Grid) else part.column(str(at)).chunks:
                    encoder.add(batch)
        columns = [encoders.pop(0).finish() for _ in positions]
        for at, column in zip(positions, columns, strict=True):
            if column.codes.min(initial=0) < 0:
                missing.setdefault(at, self.line(column.first_row(-1) - len(head.rows)))
        head.missing.update(missing | head.missing)
        head.notes.update(self._notes)
        return [self._trimmed(column.tidied()) for column in columns]

    def rows(self) -> Grid:
        whole = Grid([], [])
        for part, _ in self._parts(None, None):
            whole.rows.extend(part.rows)
            whole.lines.extend(part.lines)
            whole.missing.update(part.missing | whole.missing)
        return whole

    def last_row(self) -> Row:
        tail = self._content.data[max(self._begin, len(self._content.data) - (1 << 16) - self._begin // 20) :]
        lines = tail.decode(self._encoding or "utf-8", "replace").rstrip(f"\r\n\x1a {self._dialect.separator}")
        with contextlib.suppress(FormatError, IndexError):
            return split_rows(lines.rpartition("\n")[2], self._dialect).rows[0]
        return []

    def line(self, row: int) -> int:
        first_row, begin, line, end = self._blocks[bisect.bisect(self._blocks, row, key=lambda block: block[0]) - 1]
        if not end:  # the block has a row on each line
            return line + row - first_row
        return self._split(self._content.data[begin:end], line).lines[row - first_row]

    def _parts(self, positions: Sequence[int] | None, n_columns: int | None) -> Iterator[tuple[Any, int]]:
        """Each block as an Arrow table of these columns, or else as a Grid, and how many rows precede it."""
        begin, line, n_rows, size = self._begin, self._first_line, 0, _BLOCK
        self._blocks = []
        self._text(self._content.data[:begin])  # the start has its say on the encoding
        with contextlib.closing(Progress(self._options.progress, task="reading", unit="rows")) as progress:
            while begin < len(self._content.data):
                block, part = self._part(begin, line, size, positions, n_columns)
                n_lines = int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))
                n_new = len(part.rows if isinstance(part, Grid) else part)
                self._blocks.append((n_rows, begin, line, 0 if n_new == n_lines else begin + len(block)))
                yield part, n_rows
                begin, line, n_rows = begin + len(block), line + n_lines, n_rows + n_new
                size = min(_BLOCK, _LEAST_BLOCK if positions and isinstance(part, Grid) else 4 * len(block))
                limits.check_table(n_rows, n_rows * len(positions or ()))
                progress.show(n_rows)

    def _part(
        self, begin: int, line: int, size: int, positions: Sequence[int] | None, n_columns: int | None
    ) -> tuple[bytes, Any]:
        """The block at this offset, parsed. One that PyArrow cannot take is first cut down, as csv is much slower."""
        data, may_shrink = self._content.data, bool(positions)
        while size <= 2 * limits.MAX_LINE_LENGTH:
            block, is_last = data[begin : begin + size], begin + size >= len(data)
            block = block if is_last else whole_rows(block)
            if block and positions and (table := self._parse(block, positions, n_columns)):
                return block, table
            if may_shrink and len(block) > _LEAST_BLOCK:
                size = len(block) // 4
                continue
            try:
                if block:
                    return block, self._split(block, line)
            except CutShortError:  # a stray quote misled the cut
                if is_last:
                    raise
            size, may_shrink = 2 * size, False
        raise LimitError(f"line {line} is over {limits.MAX_LINE_LENGTH:,} bytes, which is the limit")

    def _text(self, block: bytes) -> str:
        try:
            return block.decode(self._encoding or "utf-8")
        except UnicodeDecodeError:  # the whole file then decides on its encoding, or is refused
            self._encoding, self._notes["encoding"] = "cp1252", decoding.assumed(self._content.data[:], self._encoding)
            return block.decode("cp1252")

    def _split(self, block: bytes, line: int) -> Grid:
        return split_rows(decoding.cleaned(self._text(block), line), self._dialect, line)

    def _parse(self, block: bytes, positions: Sequence[int], n_columns: int | None) -> Any:
        """These columns of the block, or None if the csv module must decide."""
        separator, mark = self._dialect.separator, self._dialect.mark
        if self._encoding not in (None, "utf-8", "cp1252") or not block.isascii():
            if "\ufeff" in (text := self._text(block)):
                return None
            block = block if self._encoding in (None, "utf-8") else text.encode()
        if mark != separator:
            block = block.replace(separator.encode(), mark.encode())
        has_quotes, has_gaps = b'"' in block, mark == " " and (b"  " in block or b"\n " in b"\n" + block)
        if b"\0" in block or block.endswith(b"\x1a") or has_gaps or (has_quotes and not _are_quotes_plain(block, mark)):
            return None
        first = re.match(rb'(?:[^"\r\n]++|"[^"]*+")*+', block)
        width = re.sub(rb'"[^"]*"', b"", first[0] if first else b"").count(mark.encode()) + 1
        spare = [str(at) for at in range(n_columns or width, width)]  # these must be empty
        names = [*map(str, positions), *spare]
        pyarrow, csv = map(importlib.import_module, ("pyarrow", "pyarrow.csv"))
        try:
            table = csv.read_csv(
                pyarrow.BufferReader(block),
                csv.ReadOptions(column_names=list(map(str, range(width))), block_size=max(1 << 20, width << 12)),
                csv.ParseOptions(delimiter=mark, newlines_in_values=has_quotes, ignore_empty_lines=False),
                csv.ConvertOptions(
                    check_utf8=False,
                    column_types=dict.fromkeys(names, pyarrow.large_string()),
                    include_columns=names,
                    null_values=["NA"],
                    strings_can_be_null=self._dialect.has_bare_na,
                    quoted_strings_can_be_null=False,
                ),
            )
        except (pyarrow.ArrowInvalid, pyarrow.ArrowKeyError):
            return None
        are_unsure = np.ones(len(table), bool)  # rows that may be blank, as far as these columns tell
        for column in table.columns:
            if are_unsure.any():
                are_unsure &= np.concatenate([_may_be_blank(chunk) for chunk in column.chunks])
        is_overlong = any(_offsets(chunk)[-1] for name in spare for chunk in table.column(name).chunks)
        return None if is_overlong or are_unsure.any() else table

    def _trimmed(self, column: Coded) -> Coded:
        """PyArrow leaves the cells as they are, so each distinct one is trimmed here."""
        column, cells, joined = dataclasses.replace(column, is_text=True), column.values, "".join(column.values)
        has_marks = any(mark in joined for mark in ('="', "\r", "\1"))
        if joined.isalnum() or not (has_marks or list(map(str.strip, cells)) != cells):
            return column
        cells = ["" if self._dialect.has_bare_na and cell != cell.strip() == "NA" else cell for cell in cells]
        return column.mapped([self._dialect.trim(decoding.cleaned(cell) if "\r" in cell else cell) for cell in cells])


def _are_quotes_plain(block: bytes, mark: str) -> bool:
    """Whether each quote starts or ends a cell, or is one of a doubled pair."""
    text = np.frombuffer(block, np.uint8)
    quotes, breaks = np.zeros((2, len(text) // 64 + 3), "<u8")  # with an extra word at each end
    for at in range(0, len(text), _PIECE):
        piece = text[at : at + _PIECE]
        is_break = (piece == ord(mark)) | (piece == ord("\n")) | (piece == ord("\r"))
        for bits, is_set in ((quotes, piece == ord('"')), (breaks, is_break)):
            bits.view(np.uint8)[8 + at // 8 :][: -(-len(piece) // 8)] = np.packbits(is_set, bitorder="little")
    breaks[0] = 1 << 63  # before the block and after it
    breaks.view(np.uint8)[8 + len(text) // 8] |= 1 << len(text) % 8
    # With a bit for each byte, a running XOR marks what lies between quotes. The bytes beside that must be breaks.
    inside = quotes.copy()
    for shift in (1, 2, 4, 8, 16, 32):
        inside ^= inside << shift
    inside[1:] ^= -np.bitwise_xor.accumulate(inside >> 63)[:-1]
    beside = quotes << 1 | quotes >> 1 | np.roll(quotes, 1) >> 63 | np.roll(quotes, -1) << 63
    return not inside[-1] and not (beside & ~(inside | quotes | breaks)).any()


def _offsets(chunk: Any) -> Any:
    return np.frombuffer(chunk.buffers()[1], np.int64, len(chunk) + 1)


def _may_be_blank(chunk: Any) -> Any:
    """For each cell of an Arrow array, whether trimming may leave it empty."""
    offsets, data = _offsets(chunk), np.frombuffer(chunk.buffers()[2] or b"\0", np.uint8)
    return (offsets[1:] == offsets[:-1]) | _STARTS_BLANK[data.take(offsets[:-1], mode="clip")]
