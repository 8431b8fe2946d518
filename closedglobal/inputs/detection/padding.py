"""A word or a zero that only fills up baskets to one length. An item would not repeat, nor always come last."""

from collections.abc import Collection

from closedglobal.inputs.detection import header
from closedglobal.inputs.detection.sample import Sample
from closedglobal.inputs.detection.slots import slots_of
from closedglobal.inputs.detection.vocabulary import MISSING_WORDS, NUMBER, SLOT_STEM, is_mark
from closedglobal.inputs.tables.grid import Grid, trimmed

_Padding = tuple[str, Collection[int]]  # and the columns that it fills


def unpadded(grid: Grid) -> tuple[str | None, Sample]:
    """The padding, if there is any, and the first rows without it."""
    sample = Sample(grid.head().rows)
    found = _word(sample, grid.literal) or _zero(sample)
    if found is None:
        return None, sample
    word, columns = found
    rows = (["" if cell == word and at in columns else cell for at, cell in enumerate(row)] for row in sample.rows)
    return word, Sample(list(map(trimmed, rows)))


def _word(sample: Sample, literal: Collection[str]) -> _Padding | None:
    rows = sample.rows
    if len(set(map(len, rows[1:]))) != 1 or not all(rows) or len(rows[0]) > len(rows[1]):
        return None
    for word in sorted(set().union(*rows).intersection({*MISSING_WORDS, "-"}).difference(literal)):
        padded = [row for row in rows if word in row]
        is_last = all(set(row[row.index(word) :]) == {word} for row in padded)
        repeats = any(row.count(word) > 1 for row in padded)
        if (is_last and (repeats or header.is_named(sample))) or (repeats and slots_of(sample)):
            return word, range(sample.width)
    return None


def _zero(sample: Sample) -> _Padding | None:
    """Find padding by zeros. That takes more evidence than a word does, since 0 is also a mark, an id or a class."""
    zero = next((cell for cell in ("0", "0.0") if cell in sample.counts), None)
    if zero is None or sample.is_ragged() or all(map(is_mark, sample.counts)):
        return None
    slots = slots_of(sample)
    if not slots and any(zero in row and row[-1] != zero for row in sample.rows):
        return None
    columns = slots.columns if slots else range(sample.width)
    rows = [[row[at] for at in columns if at < len(row)] for row in (sample.below if slots else sample.rows)]
    baskets = Sample([[], *([cell for cell in row if cell != zero] for row in rows)])
    is_last = all(row[: len(basket)] == basket for row, basket in zip(rows, baskets.below, strict=True))
    if rows == baskets.below or all(map(is_mark, baskets.counts)) or baskets.repeating > 0.05:
        return None
    repeats, are_words = any(row.count(zero) > 1 for row in rows), not any(map(NUMBER.fullmatch, baskets.counts))
    if slots and SLOT_STEM.fullmatch(slots.stem):
        return (zero, set(columns)) if repeats + are_words + is_last > 1 else None
    return (zero, set(columns)) if is_last and are_words and baskets.wandering and (repeats or slots) else None
