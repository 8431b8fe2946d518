"""A column for each attribute, whose values give the items."""

import re

from closedglobal.inputs.detection import header
from closedglobal.inputs.detection.evidence import Evidence
from closedglobal.inputs.detection.layout import Layout
from closedglobal.inputs.detection.layouts import baskets, onehot, reading
from closedglobal.inputs.detection.readings import Reading
from closedglobal.inputs.detection.sample import Sample, share_like
from closedglobal.inputs.detection.slots import slots_of
from closedglobal.inputs.detection.vocabulary import FRACTION, MOMENT, NUMBER, PERSON_NAME, TRUTH_VALUES
from closedglobal.inputs.options import listing

_FLAG = re.compile(rf"(?i)[01](\.0)?|na|{'|'.join(TRUTH_VALUES)}")
_MOST_VALUES = 25
_MOST_IGNORED = 12


def detect(evidence: Evidence) -> Layout | None:
    keys = evidence.row_ids if len(evidence.kept.below) >= 20 else evidence.ids
    sample = evidence.kept.without(keys)
    # Columns that the user has set aside still count towards the three that make a table.
    width = sample.width + len(evidence.ignored) + (evidence.class_at is not None)
    if width < 3 or len(sample.below) < 2 or not _has_few_values(sample) or baskets.are_likely(sample):
        return None
    if onehot.may_be_quantities(evidence, sample) or (sample.wandering and not sample.repeating and slots_of(sample)):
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
    return evidence.layout("categorical", has_header, keys=evidence.ids if has_header else evidence.keys)


def readings(evidence: Evidence, *, is_last_resort: bool = False) -> list[Reading]:
    sample = evidence.free
    n_rows = len(sample.below) + (evidence.header is False)
    most = min(_MOST_VALUES, n_rows - 1)
    varied = [position for at, position in enumerate(sample.positions) if len(set(evidence.cells(sample, at))) > most]
    if sample.width - len(varied) < 2 or len(varied) > _MOST_IGNORED or evidence.options.format:
        if not (is_last_resort or evidence.options.format):
            return []
        varied = []
    ignored = [*evidence.ignored, *varied]
    return [
        reading("column=value items", "categorical", has, ignore_columns=evidence.called(ignored, has))
        for has in evidence.headers()
    ]


def about_measurements(evidence: Evidence) -> str:
    """What a refusal should add if the table has numbers that no layout makes useful items of."""
    sample = evidence.free
    measured = [
        sample.name(at) if evidence.header else sample.positions[at] + 1
        for at in sample.columns_like(NUMBER)
        if share_like(sample.columns[at], FRACTION) > 0.3
    ]
    if not measured or sample.has_headings:
        return ""
    return f", and the measurements in column {listing(measured, 3)} need discretising to be items"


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
