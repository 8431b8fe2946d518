"""A table of items and their weights, for the command line's cost bound."""

from decimal import Decimal

from closedglobal.errors import FormatError
from closedglobal.inputs.detection.vocabulary import NUMBER
from closedglobal.inputs.tables.grid import split
from closedglobal.inputs.text import Source, Text, read_named


def read_weights(source: Source, encoding: str | None) -> dict[str, Decimal]:
    return read_named(source, encoding, _parse)


def _parse(text: Text) -> dict[str, Decimal]:
    grid = split(text.content, None, text.suffix)
    weights: dict[str, Decimal] = {}
    for number, row in enumerate(grid.rows):
        is_weight = len(row) == 2 and NUMBER.fullmatch(row[1]) and len(row[1].lower().partition("e")[2]) <= 4
        if is_weight and row[0] in weights:
            raise FormatError(f"{grid.where(number)}: the item {row[0]!r} already has a weight")
        if is_weight:
            weights[row[0]] = Decimal(row[1].replace(",", "."))
        elif number > 0:  # the first row may be a header; if it is an item, its missing weight is reported
            raise FormatError(f"{grid.where(number)}: expected an item and a number")
    return weights
