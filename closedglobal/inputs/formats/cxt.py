"""Burmeister contexts (.cxt): objects are transactions and attributes are items."""

import dataclasses
import re

from closedglobal.errors import FormatError
from closedglobal.inputs.interning import intern_rows
from closedglobal.inputs.item_labels import check_distinct, integers_if_all
from closedglobal.inputs.loaded import Loaded
from closedglobal.inputs.text import CutShortError

_COUNT = re.compile("[0-9]{1,12}")


def read(content: str, _: object) -> Loaded:
    lines = [(number, line.strip()) for number, line in enumerate(content.split("\n"), 1) if line.strip()]
    if not lines or lines[0][1] != "B":
        raise FormatError(f"line {lines[0][0] if lines else 1}: a context must start with the line B")
    # The context's name is optional, and may itself be a number: the reading that fits the length wins.
    readings = [
        (start, int(lines[start][1]), int(lines[start + 1][1]))
        for start in (1, 2)
        if len(lines) > start + 1 and all(_COUNT.fullmatch(line) for _, line in lines[start : start + 2])
    ]
    if not readings:
        raise FormatError(f"line {lines[0][0]}: B must be followed by the numbers of objects and of attributes")
    for start, n_objects, n_attributes in readings:
        if len(lines) == start + 2 + n_objects + n_attributes + (n_objects if n_attributes else 0):
            break
    else:
        start, n_objects, n_attributes = readings[0]
        raise CutShortError(
            f"line {lines[start][0]}: {n_objects} objects and {n_attributes} attributes need "
            f"{2 * n_objects + n_attributes} more lines that are not blank, but there are {len(lines) - start - 2}"
        )
    names_and_rows = lines[start + 2 + n_objects :]
    labels = integers_if_all([name for _, name in names_and_rows[:n_attributes]])
    check_distinct(labels, "attribute", FormatError)
    rows = []
    for number, marks in names_and_rows[n_attributes:]:
        if len(marks) != n_attributes or marks.strip("Xx."):
            raise FormatError(f"line {number}: expected {n_attributes} marks, each X or a dot, not {marks[:40]!r}")
        rows.append([label for label, mark in zip(labels, marks, strict=True) if mark != "."])
    objects = [name for _, name in lines[start + 2 : start + 2 + n_objects]]
    loaded = intern_rows(rows if n_attributes else [[]] * n_objects)[0].over(labels)
    return dataclasses.replace(loaded, make_ids=lambda: integers_if_all(objects))
