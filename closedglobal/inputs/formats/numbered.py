"""The formats with a line of item numbers for each transaction: FIMI, SPMF and CP4IM."""

import dataclasses
import re
from collections.abc import Hashable

from closedglobal.errors import FormatError
from closedglobal.inputs.interning import intern_lines
from closedglobal.inputs.item_labels import check_distinct
from closedglobal.inputs.loaded import Loaded
from closedglobal.inputs.read_options import ReadOptions

_SPMF_NAME = r"(?m)^[ \t]*@ITEM=[ \t]*([0-9]{1,18})[ \t]*=(.*)$"
_CP4IM_NAME = r"(?m)^[ \t]*@([0-9]{1,18}):(.*)$"


def read(content: str, options: ReadOptions) -> Loaded:
    if options.format in ("fimi", "cp4im"):
        return _fimi(content) if options.format == "fimi" else _cp4im(content)
    if options.format == "spmf-utility":  # lines of "items:total:utilities", of which only the items are read
        content = re.sub(r"(?m)^([ \t0-9]*):[-0-9. \t]*:.*", r"\1", content)
    return _named(_numbers(content, keeps_blank_lines=False), content, _SPMF_NAME)


def _fimi(content: str) -> Loaded:
    loaded = _numbers(content, keeps_blank_lines=True)
    offsets = loaded.transactions.offsets
    n_blank = int((offsets[1:] == offsets[:-1]).sum())
    return loaded.noting({"blank lines": f"{n_blank}, each an empty transaction"} if n_blank else {})


def _cp4im(content: str) -> Loaded:
    lines = content.split("\n")
    classes: list[Hashable] = []
    for number, line in enumerate(lines):
        if line.strip() and line.lstrip()[0] not in "#%@":
            *items, label = line.split()
            if not re.fullmatch("[0-9]{1,18}", label):
                raise FormatError(f"line {number + 1}: the class {label[:40]!r} is not a whole number")
            classes.append(int(label))
            lines[number] = " ".join(items)
        else:
            lines[number] = "#"  # passed over, but still counted for the line numbers of errors
    loaded = _named(_numbers("\n".join(lines) + "\n", keeps_blank_lines=True), content, _CP4IM_NAME)
    return dataclasses.replace(loaded, classes=classes).noting({"class": "the last column, not mined"})


def _numbers(content: str, *, keeps_blank_lines: bool) -> Loaded:
    return intern_lines(content.replace("\xa0", " ").encode(errors="replace"), keeps_blank_lines).tidied()


def _named(loaded: Loaded, content: str, declaration: str) -> Loaded:
    """Items keep the order of their numbers. One without a name keeps its number."""
    names: dict[Hashable, str] = {}
    for match in re.finditer(declaration, content):
        name = match[2].strip()
        if name and names.setdefault(int(match[1]), name) != name:
            line = content.count("\n", 0, match.start()) + 1
            raise FormatError(f"line {line}: item {match[1]} already has the name {names[int(match[1])]!r}")
    labels = [names.get(item, item) for item in loaded.items]
    check_distinct(labels, "item name", FormatError)
    return dataclasses.replace(loaded, items=labels)
