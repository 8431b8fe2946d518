"""A cell that lists several items, as people type it or as Python, numpy and R print it."""

import re
from collections import Counter
from collections.abc import Iterable

LIST_MARK = "\0"  # joins the items of a cell that its format stores as a list
WIDE_COMMAS = "\uff0c\uff1b\u3001\uff64\u060c"  # Chinese, Japanese and Arabic; the strongest break comes first
PLAIN_SEPARATORS = ",;|\n" + WIDE_COMMAS
ANY_SEPARATOR = PLAIN_SEPARATORS + " :/+&"  # the others are often part of a name
CONSTRUCTOR = r"(?:frozenset|set|tuple|list|array|c)\("

_MOST_MARKS = 5
_CALL = rf"(?s){CONSTRUCTOR}(.*?)(?:,\s*dtype=[^,]*)?\)|(?:character|integer|numeric)\(0\)"
_QUOTED = r"""'[^']*+'|"[^"]*+["]"""
_COUNTED = rf"({_QUOTED}): ?([0-9]+(?:\.[0-9]+)?)(?=[,}}])"
_NUMPY_SCALAR = rf"np\.\w+\(({_QUOTED}|[^()]*+)\)"


def is_bracketed(cell: str) -> bool:
    return _inside(cell) is not None


def separator_inside(cells: list[str]) -> str:
    """What stands between the items of these bracketed lists."""
    between = "".join(re.sub(_QUOTED, "q", _inside(cell) or "").strip() for cell in cells)
    return next((mark for mark in f",;|{WIDE_COMMAS} " if mark in between), ",")


def possible_separators(cells: list[str]) -> list[str]:
    """The marks that may separate items in cells that each hold a transaction. Such a mark joins words that are also
    found alone, or is in many cells and is either a usual one or has the same word on both sides in turn. Spaces are
    left out, since most names have them."""
    counts = Counter(mark for cell in cells for mark in set(cell) if not mark.isalnum() and mark not in ' "\0')
    found = []
    for mark in sorted(counts, key=lambda mark: (-counts[mark], mark))[:_MOST_MARKS]:
        lists = [split_list(cell, mark) for cell in set(cells)]
        recurring = {parts[0] for parts in lists}.intersection(part for parts in lists for part in parts[1:])
        is_common = counts[mark] > len(cells) / 4
        is_common = is_common and (mark in ANY_SEPARATOR or any(part[:1].isalpha() for part in recurring))
        alone = {parts[0] for parts in lists if len(parts) == 1 and parts[0][:1].isalpha()}
        if is_common or any(len(parts) > 1 and alone.issuperset(parts) for parts in lists):
            found.append(mark)
    return found


def answer_separator(cells: Iterable[str], marks: str = PLAIN_SEPARATORS + "/+&") -> str | None:
    """The mark between several answers, if a word after it is elsewhere first or alone, unlike in "Doe, Jo"."""
    distinct = set(cells)
    for mark in filter("".join(distinct).__contains__, marks):
        lists = [split_list(cell, mark) for cell in distinct]
        later = {part for parts in lists for part in parts[1:] if mark in ";|" or any(map(str.isalpha, part))} - {""}
        counts = Counter(part for parts in lists for part in set(parts))
        is_clear = mark in ";|" or any(len(parts) > 1 and min(map(counts.__getitem__, parts)) > 1 for parts in lists)
        if is_clear and not later.isdisjoint(parts[0] for parts in lists):
            return mark
    return None


def split_list(cell: str, separator: str) -> list[str]:
    """The items that one cell lists, as in a|b, {a, b} or c("a", "b"). An empty list gives one empty item."""
    if separator == LIST_MARK:  # its items were trimmed before they were joined
        return cell.split(separator)
    if len(separator) > 1 or (inside := _inside(cell)) is None:
        return [part.strip() for part in cell.split(separator)]
    edge = re.escape(separator)
    parts = re.findall(rf"""\s*+(?:'([^']*+)'\s*?|"([^"]*+)"\s*?|([^{edge}]*+))(?:{edge}|\Z)""", inside)
    return ["".join(part).strip() for part in parts]


def _inside(cell: str) -> str | None:
    """What is between a list's brackets. None if the cell is no such list."""
    if not cell.endswith((")", "]", "}")):
        return None
    if "np." in cell:
        cell = re.sub(_NUMPY_SCALAR, r"\1", cell)
    if ":" in cell:  # a mapping of quantities
        cell = re.sub(_COUNTED, lambda match: match[1] if float(match[2]) else "", cell)
    if call := re.fullmatch(_CALL, cell):
        arguments = call[1] or ""
        return arguments[1:-1] if arguments[:1] + arguments[-1:] in ("[]", "{}", "()") else arguments
    ends = cell[:1] + cell[-1:]
    is_list = ends in ("[]", "{}") or (ends == "()" and (cell[1] in "'\"" or cell.count("(") == 1))
    return cell[1:-1] if is_list else None
