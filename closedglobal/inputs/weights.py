"""A table of items and their weights, for the command line's cost bound."""

from decimal import Decimal

from closedglobal.errors import FormatError
from closedglobal.inputs.text import Source, Text, read_named
from closedglobal.inputs.text.decoding import unfenced


def read_weights(source: Source, encoding: str | None) -> dict[str, Decimal]:
    return read_named(source, encoding, _parse)


def _parse(text: Text) -> dict[str, Decimal]:
    from closedglobal.inputs.detection.vocabulary import NUMBER
    from closedglobal.inputs.formats.csv import read_plain_grid

    text, n_lines_before = unfenced(text)
    grid = read_plain_grid(text._replace(content="\n" * n_lines_before + text.content))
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
