"""Orange's .basket files: a line of names, with or without quantities, for each transaction."""

import dataclasses
import re
from collections.abc import Hashable

from closedglobal.errors import FormatError
from closedglobal.inputs.detection.vocabulary import NUMBER
from closedglobal.inputs.interning import intern_rows
from closedglobal.inputs.item_labels import integers_if_all
from closedglobal.inputs.loaded import Loaded
from closedglobal.inputs.read_options import spelled
from closedglobal.inputs.tables.grid import Row

_ATOM = re.compile(r'[ \t]*+(?:"([^"]*+)"|((?:[^,;|=\\]|\\.)*+))[ \t]*+(?:=([^,;|]*+))?([,;|]|\Z)')
_COMMENT = re.compile(r'"[^"]*"|((?:^|(?<=[\s,]))#(?:[\s#].*)?$)')
_ESCAPES = {"t": "\t", "n": "\n", "r": "\r"}


def read(content: str, _: object) -> Loaded:
    """Lines of "name" or "name=quantity" between commas. What follows a bar, up to a semicolon, is the class."""
    rows: list[Row] = []
    classes: list[Hashable] = []
    for number, line in enumerate(content.split("\n"), 1):
        line = _COMMENT.sub(lambda match: "" if match[1] else match[0], line).strip() if "#" in line else line.strip()
        items, labels = _atoms(line, f"line {number}")
        if not items and not labels and not line.strip(",;| \t"):
            continue
        if len(labels) > 1 or (rows and bool(labels) != bool(classes)):
            raise FormatError(
                f"line {number}: a bar starts the class, so each line needs one class after it, or no line any; "
                f"if bars separate the items, give {spelled({'separator': '|'})}"
            )
        rows.append(items)
        classes += labels
    loaded = intern_rows(rows)[0]
    return dataclasses.replace(loaded, items=integers_if_all(loaded.items), classes=classes or None).tidied()


def _atoms(line: str, where: str) -> tuple[Row, Row]:
    items: Row = []
    labels: Row = []
    part, at = items, 0
    while at < len(line):
        match = _ATOM.match(line, at)
        if match is None:
            raise FormatError(f"{where}: expected a name, or a name=quantity, at {line[at : at + 40]!r}")
        quoted, bare, quantity, end = match.groups()
        name = quoted if quoted is not None else re.sub(r"\\(.)", lambda x: _ESCAPES.get(x[1], x[1]), bare.strip())
        if quantity is not None and not name:
            raise FormatError(f"{where}: a quantity has no name")
        if name and (quantity is None or is_positive(quantity.strip(), where)):
            part.append(name)
        part, at = {"|": labels, ";": items}.get(end, part), match.end()
    return items, labels


def is_positive(quantity: str, where: str) -> bool:
    if not NUMBER.fullmatch(quantity) or (number := float(quantity.replace(",", "."))) < 0:
        raise FormatError(f"{where}: {quantity[:40]!r} is not a quantity (a number, 0 or more)")
    return number > 0
