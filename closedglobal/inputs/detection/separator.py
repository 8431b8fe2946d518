"""What separates the cells of delimited text, and what sets off an id at the start of each line."""

import re

from closedglobal.inputs.detection.ids import are_alike, are_serial
from closedglobal.inputs.detection.readings import AmbiguousError, Reading
from closedglobal.inputs.detection.vocabulary import TOKEN
from closedglobal.inputs.read_options import SEPARATOR_NAMES
from closedglobal.inputs.tables.cells import CONSTRUCTOR, WIDE_COMMAS, is_bracketed

_QUOTED = re.compile(r'(?:^|(?<=[,;\t| ]))"(?:[^"]++|"")*+"', re.MULTILINE)
_COLON = r"[ \t]*(?:[:\uff1a]|->|=>|→)[ \t]*"
_BEFORE_LIST = rf"[ \t]*[,;|=\t ][ \t]*(?=[\[{{]|{CONSTRUCTOR})"
_BAR = r"[ \t]*[|=][ \t]*"
_SPACE = r"[.)]?(?: +-)? +"
_TIME = re.compile(r"([0-9/.-]+[ T])?[012]?[0-9]:[0-5][0-9]\b")
_SAMPLE = 1 << 17
_SAMPLE_LINES = 2000
_ID_SAMPLE = 20_000


def sample_lines(content: str, size: int = _SAMPLE) -> list[str]:
    lines = content[:size].split("\n")
    if len(content) > size and len(lines) > 1:
        del lines[-1]  # it may be cut short
    return [line for line in lines[:_SAMPLE_LINES] if line.strip()]


def has_double_colons(content: str) -> bool:
    """Whether "::" separates the cells, as in MovieLens. In baskets of names such as std::map its count varies."""
    lines = sample_lines(content, _ID_SAMPLE) if "::" in content[:_ID_SAMPLE] else []
    counts = {line.count("::") for line in lines}
    is_alone = not any(mark in line for line in lines for mark in ",;\t")
    return (
        len(lines) > 1
        and len(counts) == 1
        and (is_alone or all(line.partition("::")[0].isdecimal() for line in lines[1:]))
    )


def detect(content: str, suffix: str) -> str:
    lines = sample_lines(_QUOTED.sub("q", content[: 2 * _SAMPLE]))
    # A tab beside another separator, or at an end of the line, may be stray space.
    trimmed = [re.sub(r"[ \t]*([,;])[ \t]*", r"\1", line.strip()) if "\t" in line else line for line in lines]
    counts = {separator: [line.count(separator) for line in trimmed] for separator in ",;\t"}
    n_lines_with = {separator: sum(map(bool, each)) for separator, each in counts.items() if any(each)}
    if suffix in (".tsv", ".tab") and "\t" in n_lines_with:
        return "\t"
    if wide := _wide_comma(lines, max(n_lines_with.values(), default=0)):
        return wide
    if not n_lines_with:
        return _rarer_separator(lines) or ("\t" if "\t" in content or suffix in (".tsv", ".tab") else ",")
    best, *others = sorted(n_lines_with, key=n_lines_with.__getitem__, reverse=True)
    if not others or n_lines_with[best] >= 2 * n_lines_with[others[0]]:
        return best
    if "\t" in n_lines_with and 2 * n_lines_with["\t"] > n_lines_with[best]:
        return "\t"  # labels often hold commas, and hardly ever tabs
    steady = [each for each in n_lines_with if len(set(counts[each][len(lines) > 3 :])) == 1 and counts[each][-1]]
    steady = steady if len(steady) == 1 else [each for each in steady if counts[each][0] == counts[each][-1]]
    if len(steady) == 1 and len(lines) > 2:
        return steady[0]
    names = {separator: SEPARATOR_NAMES[separator] + "s" for separator in n_lines_with}
    readings = [Reading(f"cells between {name}", {"separator": separator}) for separator, name in names.items()]
    raise AmbiguousError(f"both {' and '.join(names.values())} could separate the cells", readings)


def _wide_comma(lines: list[str], n_lines_with_other: int) -> str | None:
    """The Chinese, Japanese or Arabic comma that separates the cells, if more lines have it than another mark."""
    n_lines_with = {mark: sum(mark in line for line in lines) for mark in WIDE_COMMAS}
    most = max(n_lines_with.values())
    if most <= max(n_lines_with_other, sum("|" in line for line in lines)):
        return None
    return next(mark for mark, count in n_lines_with.items() if 2 * count > most)


def _rarer_separator(lines: list[str]) -> str | None:
    """A bar, colon or space that separates the cells. A space counts only between words such as I1 or #ml."""
    if sum("|" in line for line in lines) > len(lines) / 2:
        return "|"
    n_colons = {line.count(":") for line in lines}
    if len(lines) > 2 and len(n_colons) == 1 and min(n_colons) > 2:
        return ":"
    rows = [line.split() for line in lines]
    words = {word for row in rows[len(rows) > 3 :] for word in row} - {"NA"}
    return " " if any(len(row) > 1 for row in rows[1:] or rows) and all(map(TOKEN.fullmatch, words)) else None


def glued_id(content: str) -> re.Pattern[str] | None:
    """A pattern for the start of lines such as "T1: tea, jam" or "T1 tea,jam". Its group is the id."""
    lines = sample_lines(content, _ID_SAMPLE)
    is_possible = any(mark in content[:_ID_SAMPLE] for mark in ":\uff1a>→[{(|= ")  # or compiling would be wasted
    for mark in (_COLON, _BEFORE_LIST, _BAR, _SPACE) if is_possible else ():
        pattern = re.compile(rf'^[ \t]*([^\s",;:|=][^\n\t",;:|=]{{0,40}}?)(?:{mark}|[ \t]*$)', re.MULTILINE)
        matches = [pattern.match(line) for line in lines]
        # The first line may be a header or a title.
        for some in (matches, matches[1:]):
            found = [match for match in some if match]
            if len(found) == len(some) > 1 and _are_ids(found, mark):
                return pattern
    return None


def _are_ids(matches: list[re.Match[str]], mark: str) -> bool:
    ids, rests = [match[1] for match in matches], [match.string[match.end() :].strip() for match in matches]
    if 4 * sum(map(bool, rests)) < 3 * len(rests) or all(_TIME.match(match.string) for match in matches):
        return False
    are_distinct = len(set(ids)) == len(ids)
    rows = [[cell.strip() for cell in re.split(rf"[,;\t{WIDE_COMMAS}]", rest)] for rest in rests]
    cells = set().union(*rows) - {""}
    if mark == _BEFORE_LIST:
        return are_distinct and all(map(is_bracketed, rests))
    if mark == _COLON:
        if 4 * sum(":" in cell or "->" in cell for cell in cells) > len(cells):
            return False  # as in "colour:red, size:big"
        is_spaced = all(match[0].endswith((" ", "\t")) for match, rest in zip(matches, rests, strict=True) if rest)
        if are_alike(ids):
            return are_distinct or (len(set(ids)) > 1 and (is_spaced or ids[0][0].isalpha()))
        return is_spaced and are_distinct and all(match.end() > match.end(1) for match in matches)
    # A space or a bar may as well be part of a name, or the separator itself.
    if all(len(row) == 1 for row in rows) or (mark == _BAR and any(re.search(mark, cell) for cell in cells)):
        return False
    if not ids[0][0].isalpha():
        return are_serial(ids, {""})
    firsts_recur = any(row[0] in other for row in rows[:50] for other in rows if other is not row)
    return are_serial(ids, cells) or (are_distinct and are_alike(ids) and firsts_recur)
