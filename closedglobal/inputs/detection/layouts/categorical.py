"""A column for each attribute, whose values give the items."""

from closedglobal.inputs.detection import header
from closedglobal.inputs.detection.evidence import Evidence
from closedglobal.inputs.detection.layout import Layout
from closedglobal.inputs.detection.layouts import baskets, onehot, reading, without
from closedglobal.inputs.detection.readings import Reading
from closedglobal.inputs.detection.sample import Sample, share_like
from closedglobal.inputs.detection.slots import slots_of
from closedglobal.inputs.detection.vocabulary import (
    COUNT_NAME,
    MISSING_WORDS,
    MOMENT,
    NUMBER,
    PERSON_NAME,
    TRUTH_VALUES,
    Shape,
)
from closedglobal.inputs.tables.cells import answer_separator

_FLAG = Shape(rf"(?i)[01](\.0)?|na|{'|'.join(TRUTH_VALUES)}")
_MOST_VALUES = 25
_MOST_IGNORED = 12


def detect(evidence: Evidence) -> Layout | None:
    keys = evidence.row_ids if len(evidence.kept.below) >= 20 else evidence.ids
    sample = evidence.kept.without(keys)
    # Columns that the user has set aside still count towards the three that make a table.
    width = sample.width + len(evidence.ignored) + (evidence.class_at is not None) + (evidence.count_at is not None)
    if width < 3 or len(sample.below) < 2 or not _has_few_values(sample) or baskets.are_likely(sample):
        return None
    if onehot.may_be_quantities(evidence, sample) or (sample.wandering and not sample.repeating and slots_of(sample)):
        return None
    if any(map(answer_separator, sample.columns)):
        return None
    if evidence.header is False:
        # Only a value that rows hold twice rules out baskets of one size.
        is_clear = len(sample.below) >= 20 and sample.repeating > 0.5 and not sample.is_ragged()
        is_clear = is_clear and share_like(sample.counts, NUMBER) < 0.5 and header.chance_as_data(sample) > 1e-3
        return evidence.layout("categorical", False, keys=keys) if is_clear else None
    has_key_names = sample.has_headings or any(map(PERSON_NAME.fullmatch, sample.first))
    is_headed = sample.first_row_stands_apart or (evidence.is_header_sure and len(sample.first) == sample.width)
    return evidence.layout("categorical", True, keys=keys) if is_headed and not has_key_names else None


def assume(evidence: Evidence) -> Layout | None:
    sample, has_header = evidence.whole, evidence.header
    if has_header is None:
        if not (sample.has_headings or sample.first_row_stands_apart):
            return None
        has_header = True
        if not sample.has_headings and header.chance_as_data(sample) > 0.1:
            evidence.question_first_row(is_header=True)
    keys, separator = evidence.ids if has_header else evidence.keys, evidence.options.item_separator
    return evidence.layout("categorical", has_header, keys=keys, item_separator=separator)


def has_several_answers(evidence: Evidence) -> bool:
    """Whether the given item_separator splits several columns of a headed table, none of which is named for items."""
    mark, sample = evidence.options.item_separator, evidence.values
    if not mark or evidence.item is not None or sample.has_headings or not sample.first_row_stands_apart:
        return False
    return sum(mark in "".join(each) for each in sample.columns) > 1 and not (
        slots_of(sample) or baskets.are_likely(sample)
    )


def readings(evidence: Evidence, *, is_last_resort: bool = False) -> list[Reading]:
    """The likely readings. A column of many values is split into answers, cut into ranges, or left out."""
    sample = evidence.free
    n_rows = len(sample.below) + (evidence.header is False)
    values = {position: set(evidence.cells(sample, at)) for at, position in enumerate(sample.positions)}
    numeric = [at for at, cells in values.items() if cells and all(map(NUMBER.fullmatch, cells - MISSING_WORDS))]
    counted = [at for at in numeric if COUNT_NAME.fullmatch(evidence.whole.name(at)) and evidence.count_at is None][:1]
    marks = {at: mark for at, cells in values.items() if (mark := answer_separator(cells))}
    separator = evidence.options.item_separator or max(marks.values(), key=[*marks.values()].count, default=None)
    varied = [at for at, cells in values.items() if len(cells) > min(_MOST_VALUES, n_rows - 1) and at not in counted]
    varied = [at for at in varied if not separator or marks.get(at) != separator]
    measured = [at for at in varied if at in numeric and n_rows >= 8 and at not in evidence.row_ids]
    found = []
    for bins in (4, None) if measured and evidence.options.bins is None else (None,):
        dropped = [at for at in varied if not (bins and at in measured)]
        if sample.width - len(dropped) < 2 or len(dropped) > _MOST_IGNORED or evidence.options.format:
            if not (is_last_resort or evidence.options.format):
                continue
            dropped = []
        reason = "too many different values"
        reason += "; bins= would cut numbers into ranges" if set(numeric) & set(dropped) else ""
        meaning = "column=value items, with numbers cut into ranges" if bins else "column=value items"
        meaning += ", one for each answer" if separator else ""
        for has in evidence.headers():
            options = without(evidence, dropped, has, reason)
            options.update(bins=bins, item_separator=separator, count_column=evidence.called(counted, has))
            found.append(reading(meaning, "categorical", has, **options))
    return found


def _has_few_values(sample: Sample) -> bool:
    """Whether each column has a few values that recur. Ids would be more."""
    if sample.columns_like(MOMENT):
        return False
    # Columns of 0 and 1 with a stray value are more likely one-hot, and "milk=0" would then mine absences.
    flags = [column for column in sample.columns if "0" in column or (column and share_like(column, _FLAG) > 0.5)]
    if 2 * len(flags) >= sample.width:
        return False
    return all(
        0 < len(set(column)) <= min(_MOST_VALUES, len(column) - 1, max(4, len(column) // 6))
        for column in sample.columns
    )
