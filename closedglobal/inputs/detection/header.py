"""Whether a table's first row is a header."""

import math
import re
from collections import Counter

from closedglobal.inputs.detection.ids import shape_of
from closedglobal.inputs.detection.sample import Sample, novelty
from closedglobal.inputs.detection.slots import slots_of
from closedglobal.inputs.detection.vocabulary import LIST_NAME, MOMENT, NUMBER, is_column_name, is_heading

_FIRST_COLUMNS = ("V1", "Column1", "column_1")  # as R, Excel and Polars head a column without a name
_DIGIT = re.compile(r"[0-9]")


def is_named(sample: Sample) -> bool:
    """Whether its own words show that the first row is a header."""
    names = [name for name in sample.first if name]
    has_corner = sample.first[:1] == [""] and len(sample.first) == sample.width and sample.is_distinct(0)
    if has_corner and (any(sample.columns[1:]) or not sample.below):
        return True  # R and pandas leave the row names unheaded
    if (slots := slots_of(sample)) and 2 * len(slots.columns) >= len(names):
        return True
    if not sample.is_first_row_new:
        return False
    if len(names) == 1:
        is_made_up = names[0] in _FIRST_COLUMNS and shape_of(names[0]) not in map(shape_of, sample.counts)
        return is_made_up or bool(LIST_NAME.fullmatch(names[0]))
    return 2 * sum(map(is_column_name, names)) > len(names) or sum(map(is_heading, names)) > 1


def judge(sample: Sample) -> bool | None:
    """Whether the first row is a header, by how it compares with the rows below. None if that does not tell."""
    is_data = is_unlike = False
    for name, column in zip(sample.first, sample.columns, strict=False):
        if name in column or NUMBER.fullmatch(name) or MOMENT.fullmatch(name):
            is_data = True
        elif name and column and 10 * sum(map(bool, map(_DIGIT.search, column))) >= 9 * len(column):
            is_like = shape_of(name) in map(shape_of, column) or (len(name) > 7 and len(name) in map(len, column))
            is_data |= is_like and bool(_DIGIT.search(name))
            is_unlike |= not _DIGIT.search(name)
    if is_data and chance_as_data(sample) < 1e-6:
        return None
    return False if is_data or not sample.first else is_unlike or None


def chance_as_data(sample: Sample) -> float:
    """The chance that a row of data has as many values that are new to their columns as the first row has."""
    cells = zip(sample.first, sample.columns, strict=False)
    return math.prod(novelty(Counter(column)) for name, column in cells if name and column and name not in column)


def chance_as_basket(sample: Sample) -> float:
    """The chance that a basket like those below has only items that are in none of them; 1 if the first has not."""
    return novelty(sample.counts) ** sum(map(bool, sample.first)) if sample.is_first_row_new else 1
