"""CSV and its like: any separator, R's missing values, Markdown tables, lines that are lists or follow an id."""

import csv
import dataclasses
import re
import threading
from collections.abc import Callable, Iterable
from functools import cache
from operator import itemgetter
from typing import NamedTuple

from closedglobal.base import limits
from closedglobal.errors import FormatError
from closedglobal.inputs.detection import separator as separators
from closedglobal.inputs.detection.vocabulary import MISSING_WORDS
from closedglobal.inputs.read_options import SEPARATOR_NAMES, ReadOptions
from closedglobal.inputs.tables.cells import is_bracketed, separator_inside, split_list
from closedglobal.inputs.tables.grid import Grid, Rest, Row, trimmed
from closedglobal.inputs.text import CutShortError, Text

_QUOTED = r'"(?:[^"]++|"")*+"'
_HINT = re.compile(r'"?sep=(.)"?[,;\t]*\n')
_COMMENTS = re.compile(r"(?:\n*# .*\n)+(?=\s*\S)")
_RULE = re.compile(r"(?m)^[ \t]*[|+]?(?:[ \t]*:?-+:?[ \t]*[|+])+(?:[ \t]*:?-+:?)?[ \t]*$")
_AFTER_LIST = r"[\]}]\)?[ \t]*[,;\t\[{](?! dtype=)"
_MISSING = "\0"  # which decoded text never holds
_FIELD_LIMIT_LOCK = threading.Lock()


class Dialect(NamedTuple):
    separator: str
    has_bare_na: bool = False  # all text is quoted, as R writes it, so NA without quotes is a missing value

    @property
    def mark(self) -> str:
        """The separator, or a control character that stands for it, since parsers split at one byte."""
        return self.separator if len(self.separator.encode()) == 1 else "\1"

    def trim(self, cell: str) -> str:
        text = (cell.replace("\1", self.separator) if "\1" in cell and self.mark == "\1" else cell).strip()
        if text.startswith('="') and re.fullmatch(_QUOTED, text[1:]):  # a formula that keeps Excel from changing it
            return text[2:-1].replace('""', '"').strip()
        return "" if text == _MISSING else text


def read_grid(text: Text, options: ReadOptions, rest: Callable[[Dialect], Rest] | None = None) -> Grid:
    """Split text into rows. If it is only the start of a plain CSV file, `rest` makes the reader of the others."""
    content, separator = _without_preamble(text.content, options.separator)
    if separator is None and separators.has_double_colons(content):
        separator = "::"
    if separator in (None, "|") and (grid := _markdown_table(content)):
        return grid
    if ":" not in f"{separator}{options.item_separator}":
        pattern = separators.glued_id(content)
        if pattern and (grid := _with_ids(content, pattern, separator, text.suffix)):
            return grid
    if options.item_separator is None and separator in (None, ",") and (grid := _lists(content)):
        return grid
    return _split(content, separator or separators.detect(content, text.suffix), rest)


def read_plain_grid(text: Text) -> Grid:
    """Split a table that holds no baskets, so that lists and ids need not be looked for."""
    content, separator = _without_preamble(text.content, None)
    return _markdown_table(content) or _split(content, separator or separators.detect(content, text.suffix))


def _without_preamble(content: str, separator: str | None) -> tuple[str, str | None]:
    """Blank out leading comments and Excel's "sep=" line, and return any separator that this names."""
    if hint := _HINT.match(content):  # Excel's way to name the separator
        separator, content = separator or (hint[1] if hint[1] != '"' else None), content[hint.end() - 1 :]
    if comments := _COMMENTS.match(content):
        content = "\n" * comments[0].count("\n") + content[comments.end() :]
    return content, separator


def _markdown_table(content: str) -> Grid | None:
    """Read a table as Markdown and database shells draw it. None if no line of dashes follows its first row."""
    first = separators.sample_lines(content, 20_000)[:4]
    if not any("|" in line for line in first) or not any(_RULE.fullmatch(line) and "--" in line for line in first[1:]):
        return None
    bare = re.sub(r"(?m)^[ \t]*\|", "", _RULE.sub("", content))
    return _split(bare, "|")


def _with_ids(content: str, pattern: re.Pattern[str], separator: str | None, suffix: str) -> Grid | None:
    rest = pattern.sub("", content)
    grid = _lists(rest) or _split(rest, separator or separators.detect(rest, suffix))
    items = dict(zip(grid.lines, grid.rows, strict=True))
    rows: list[Row] = []
    lines: list[int] = []
    for number, line in enumerate(content.split("\n"), 1):
        if match := pattern.match(line):
            rows.append([match[1], *items.get(number, ())])
        elif number in items:
            if lines:
                raise FormatError(f"line {number} does not start with an id, as the lines before it do")
            rows.append(items[number])
        else:
            continue
        lines.append(number)
    notes = {"separator": grid.notes["separator"]}
    return dataclasses.replace(grid, rows=rows, lines=lines, notes=notes, has_ids=True, has_list_rows=False, missing={})


def _lists(content: str) -> Grid | None:
    """Read lines such as {tea, jam} or ['tea', 'jam'], perhaps under a header. None if they are not such."""
    sample = [line.strip().removesuffix(",") for line in separators.sample_lines(content, 20_000)]
    if not sample or not all(map(_is_one_list, sample[1:] if len(sample) > 2 else sample)):
        return None
    has_header = not _is_one_list(sample[0])
    separator = separator_inside(sample[has_header:])
    rows: list[Row] = []
    lines: list[int] = []
    for number, line in enumerate(content.split("\n"), 1):
        if line := line.strip().removesuffix(","):
            if rows and not is_bracketed(line):
                raise FormatError(f"line {number} is no list in brackets, as the lines before it are")
            rows.append([item for item in split_list(line, separator) if item])
            lines.append(number)
    return Grid(rows, lines, _separator_note(separator), has_header=has_header, has_list_rows=True)


def _is_one_list(line: str) -> bool:
    return is_bracketed(line) and not re.search(_AFTER_LIST, re.sub(rf"{_QUOTED}|'[^']*'", "", line))


def _split(content: str, separator: str, rest: Callable[[Dialect], Rest] | None = None) -> Grid:
    dialect = Dialect(separator, _has_bare_na(content, separator))
    grid = split_rows(content, dialect)
    if rest and "blank lines" in grid.notes:
        grid.notes["blank lines"] = "skipped"
    return dataclasses.replace(grid, rest=rest and rest(dialect))


def split_rows(content: str, dialect: Dialect, first_line: int = 1) -> Grid:
    separator = dialect.mark
    content = content.replace(dialect.separator, separator)
    if '"' in content:
        content = _without_spaces_round_quotes(content, separator)
    if dialect.has_bare_na and "NA" in content:
        edge = re.escape(separator)
        bare = rf"((?<![^{edge}\n]){_QUOTED})|(?<![^{edge}\n]) *+NA *?(?![^{edge}\n])"
        content = re.sub(bare, lambda match: match[1] or _MISSING, content)
    has_missing = _MISSING in content
    source: Iterable[str] = content.removesuffix("\n").split("\n")
    if '"' in content:  # a quoted cell may span lines
        source = (line + "\n" for line in source)
    reader = csv.reader(source, delimiter=separator, skipinitialspace=True, strict=True)
    trim = cache(dialect.trim)  # so that equal cells also share one string
    rows, lines, missing = [], [], dict[int, int]()
    n_blank, line = 0, first_line
    with _FIELD_LIMIT_LOCK:
        previous_limit = csv.field_size_limit(limits.MAX_LINE_LENGTH)
        try:
            for cells in reader:
                row = trimmed(list(map(trim, cells)))
                if lacks_values := has_missing and _MISSING in cells:
                    missing = {at: line for at, cell in enumerate(cells) if cell == _MISSING} | missing
                if row or lacks_values:
                    rows.append(row)
                    lines.append(line)
                else:
                    n_blank += 1
                line = reader.line_num + first_line
        except csv.Error as cause:
            error = CutShortError if "end of data" in str(cause) else FormatError
            raise error(f"line {line}: a quoted cell is not closed properly ({cause})") from None
        finally:
            csv.field_size_limit(previous_limit)
    notes = _separator_note(dialect.separator)
    notes |= {"blank lines": f"{n_blank}, skipped"} if n_blank and content else {}
    notes |= {"missing values": "NA without quotes"} if missing else {}
    literal = {word for word in (*MISSING_WORDS, "-") if '"' in content and f'"{word}"' in content}
    return Grid(rows, lines, notes, missing=missing, literal=literal)


def _separator_note(separator: str) -> dict[str, str]:
    return {"separator": SEPARATOR_NAMES.get(separator, repr(separator))}


def _without_spaces_round_quotes(content: str, separator: str) -> str:
    """Remove the spaces round quoted cells. Strict csv refuses them, and lenient csv hides unclosed quotes."""
    blanks = " \xa0" if separator == "\t" else " \t\xa0"
    if separator == " " or not any(f'"{blank}' in content or f'{blank}"' in content for blank in blanks):
        return content
    edge = re.escape(separator)
    padded = rf"(?<![^{edge}\n])[{blanks}]*+({_QUOTED})[{blanks}]*+(?![^{edge}\n])"
    return re.sub(padded, itemgetter(1), content)


def _has_bare_na(content: str, separator: str) -> bool:
    if '"' not in content or '"NA"' in content:
        return '"' in content
    edge = re.escape(separator)
    quoted = rf"(?<![^{edge}\n]){_QUOTED}"
    sample = _without_spaces_round_quotes("\n".join(separators.sample_lines(content, 20_000)), separator)
    is_quoted_needlessly = any(cell[1:-1].replace(" ", "").isalnum() for cell in re.findall(quoted, sample))
    bare_words = set(re.findall(r"[^\W\d_]{2,}", re.sub(quoted, "", sample).partition('"')[0]))
    return is_quoted_needlessly and bare_words <= {"NA", "TRUE", "FALSE", "NaN", "Inf"}
