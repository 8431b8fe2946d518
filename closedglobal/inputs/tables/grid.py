"""Delimited text as rows of trimmed cells."""

import csv
import re
import sys
import threading
from dataclasses import dataclass

from closedglobal.common import limits
from closedglobal.errors import FormatError
from closedglobal.inputs.options import option

Row = list[str]

_SEPARATORS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar", " ": "space"}
_QUOTED = re.compile(r'(?:^|(?<=[,;\t|])) *"(?:[^"]|"")*"', re.MULTILINE)
_HINT = re.compile(r'"?sep=(.)"?[,;\t]*\n')
_COMMENTS = re.compile(r"(?:\n*# .*\n)+")
_FIELD_LIMIT_LOCK = threading.Lock()


@dataclass(frozen=True)
class Grid:
    rows: list[Row]  # none is blank, and none ends in an empty cell
    lines: list[int]  # where each row starts
    notes: dict[str, str]

    def without_first(self, count: int) -> "Grid":
        return Grid(self.rows[count:], self.lines[count:], self.notes) if count else self

    def column(self, position: int) -> list[str]:
        return [row[position] if position < len(row) else "" for row in self.rows]

    def where(self, row: int) -> str:
        return f"line {self.lines[row]}"


def split(content: str, separator: str | None, suffix: str) -> Grid:
    if hint := _HINT.match(content):  # Excel's way to name the separator
        separator, content = separator or (hint[1] if hint[1] != '"' else None), content[hint.end() - 1 :]
    if comments := _COMMENTS.match(content):
        content = "\n" * comments[0].count("\n") + content[comments.end() :]
    separator = separator or _detect_separator(content, suffix)
    # csv allows no space after a closing quote, and lenient parsing would hide a quote that is never closed.
    if separator != " " and '"' in content:
        blank = "[ \xa0]" if separator == "\t" else "[ \t\xa0]"
        edge = re.escape(separator)
        content = re.sub(rf'(?m)(^|{edge}){blank}*("(?:[^"]|"")*+"){blank}*(?={edge}|$)', r"\1\2", content)
    source = (line + "\n" for line in content.removesuffix("\n").split("\n"))
    reader = csv.reader(source, delimiter=separator, skipinitialspace=True, strict=True)
    rows, lines = [], []
    n_blank, line = 0, 1
    with _FIELD_LIMIT_LOCK:
        previous_limit = csv.field_size_limit(limits.MAX_LINE_LENGTH)
        try:
            for cells in reader:
                row = [sys.intern(cell.strip()) for cell in cells]
                while row and not row[-1]:
                    del row[-1]
                if row:
                    rows.append(row)
                    lines.append(line)
                n_blank += not row
                line = reader.line_num + 1
        except csv.Error as cause:
            raise FormatError(f"line {line}: a quoted cell is not closed properly ({cause})") from None
        finally:
            csv.field_size_limit(previous_limit)
    notes = {"separator": _SEPARATORS.get(separator, repr(separator))}
    return Grid(rows, lines, notes | ({"blank lines": f"{n_blank}, skipped"} if n_blank and content else {}))


def split_list(cell: str, separator: str) -> Row:
    """The items that one cell lists, as in a|b, {a, b} or ['a', 'b']. An empty list gives one empty item."""
    if cell[:1] + cell[-1:] not in ("[]", "{}"):
        return [part.strip() for part in cell.split(separator)]
    edge = re.escape(separator)
    parts = re.findall(rf"""\s*(?:'([^']*)'|"([^"]*)"|([^{edge}]*?))\s*(?:{edge}|\Z)""", cell[1:-1], re.DOTALL)
    return ["".join(part) for part in parts]


def _detect_separator(content: str, suffix: str) -> str:
    lines = [line for line in _QUOTED.sub("q", content[: 1 << 18]).split("\n")[:2000] if line.strip()]
    # A tab beside another separator, or at an end of the line, may be stray space.
    trimmed = [re.sub(r"[ \t]*([,;])[ \t]*", r"\1", line.strip()) for line in lines]
    counts = {separator: [line.count(separator) for line in trimmed] for separator in ",;\t"}
    n_lines_with = {separator: sum(map(bool, each)) for separator, each in counts.items() if any(each)}
    if suffix == ".tsv" and ("\t" in n_lines_with or not n_lines_with):
        return "\t"
    if not n_lines_with:
        return "|" if sum("|" in line for line in lines) > len(lines) / 2 else "\t" if "\t" in content else ","
    best, *others = sorted(n_lines_with, key=n_lines_with.__getitem__, reverse=True)
    if not others or n_lines_with[best] >= 2 * n_lines_with[others[0]]:
        return best
    if "\t" in n_lines_with and 2 * n_lines_with["\t"] > n_lines_with[best]:
        return "\t"  # labels often hold commas, and hardly ever tabs
    steady = [each for each in n_lines_with if len(set(counts[each][len(lines) > 3 :])) == 1 and counts[each][-1]]
    if len(steady) == 1 and len(lines) > 2:
        return steady[0]
    found = " and ".join(_SEPARATORS[separator] + "s" for separator in n_lines_with)
    raise FormatError(f"both {found} could separate the cells: choose with {option('separator')}")
