"""A basket in each row, with an item in each cell."""

from typing import Any

from closedglobal.inputs.detection import header
from closedglobal.inputs.detection.evidence import Evidence
from closedglobal.inputs.detection.ids import id_column_of, shape_of
from closedglobal.inputs.detection.layout import Layout
from closedglobal.inputs.detection.layouts import listed, reading, slotted, without
from closedglobal.inputs.detection.readings import Reading
from closedglobal.inputs.detection.sample import Sample, share_like
from closedglobal.inputs.detection.vocabulary import FRACTION, IDENTIFIER, MOMENT, NUMBER, TOKEN, is_column_name


def are_likely(sample: Sample) -> bool:
    """Whether the rows below the first behave like baskets: the same values in any place, and each once in a row."""
    if sample.wandering < 0.25 or sample.gapped > 0.1 or share_like(sample.counts, FRACTION) > 0.3:
        return False
    if sample.is_ragged():
        return sample.repeating < 0.3 and sample.n_closed_columns <= 1 + sample.width // 4
    return sample.repeating < 0.05 and sample.n_closed_columns == 0


def detect(evidence: Evidence) -> Layout | None:
    keys, sample = evidence.row_ids, evidence.values
    has_header = _has_header(evidence, sample, keys)
    if has_header is None:
        return None
    body = Sample([[], *sample.below]) if has_header else sample
    if has_header and not body.below:
        return evidence.layout("baskets", True)
    if not _are_baskets(evidence, body, has_ids=bool(keys)):
        return None
    if not has_header and _may_be_heading(evidence, sample):
        evidence.question_first_row(is_header=False)
    return evidence.layout("baskets", has_header, keys=keys)


def assume(evidence: Evidence) -> Layout:
    if layout := slotted.assume(evidence):
        return layout
    keys, sample = evidence.row_ids, evidence.values
    has_header = _has_header(evidence, sample, keys)
    if has_header is None:
        has_header = sample.has_headings or header.chance_as_basket(sample) < 1e-3
        evidence.question_first_row(is_header=has_header)
    separator = evidence.options.item_separator
    return evidence.layout("baskets", has_header, keys=keys, item=evidence.item, item_separator=separator)


def readings(evidence: Evidence) -> list[Reading]:
    sample = evidence.values
    is_tabular = len(sample.below) > 3 and sample.width > 2 and not sample.is_ragged()
    if is_tabular and sample.repeating > 0.5:
        return []
    if found := slotted.readings(evidence):
        return found
    if is_tabular and evidence.header and len(sample.first) == sample.width and sample.wandering < 0.1:
        return []
    headers = evidence.headers() if sample.is_first_row_new or evidence.is_header_sure else [False]
    moments = [sample.positions[at] for at in sample.columns_like(MOMENT)]
    meaning = "a basket in each row" if sample.width > 1 else "one item in each row"
    found = []
    for has in [True, False] if _counts_columns(sample) else headers:
        ignored = without(evidence, moments, has, "dates or times")
        if (role := _role_of_first_column(evidence, sample)) and sample.positions[0] not in moments:
            first: dict[str, Any] = {role[1]: evidence.called(sample.positions[:1], has)}
            found.append(reading(f"{role[0]} and {meaning}", "baskets", has, **first, **ignored))
        found.append(reading(meaning, "baskets", has, **ignored))
    return found


def _role_of_first_column(evidence: Evidence, sample: Sample) -> tuple[str, str] | None:
    """What a first column that is unlike the others may hold, and the option that says so."""
    if sample.width < 3 or len(sample.columns[0]) < len(sample.below):
        return None
    if sample.is_distinct(0):
        return None if evidence.row_ids else ("an id", "transaction_column")
    is_apart = all(set(sample.columns[0]).isdisjoint(column) for column in sample.columns[1:])
    return ("a class", "class_column") if is_apart and sample.wandering and evidence.class_at is None else None


def _has_header(evidence: Evidence, sample: Sample, keys: tuple[int, ...]) -> bool | None:
    """Whether baskets have a header. Only its words, or ids beside it, show one. Rare items only give None."""
    if evidence.is_header_sure or (keys and evidence.header is not None):
        return evidence.header
    if not sample.below:
        return None if any(map(is_column_name, sample.first)) else False
    if sample.has_headings or _counts_columns(sample):
        return None
    if not sample.first_row_stands_apart or evidence.grid.has_list_rows:
        return False
    if evidence.n_title_rows and len(sample.rows) > 3:
        return None
    return None if header.chance_as_basket(sample) < (0.05 if sample.width > 1 else 0.005) else False


def _counts_columns(sample: Sample) -> bool:
    """Whether the first row is 0, 1, 2, ..., as pandas heads a frame without names, and 0 is no item below."""
    return sample.width > 2 and sample.first == [str(at) for at in range(sample.width)] and "0" not in sample.counts


def _are_baskets(evidence: Evidence, sample: Sample, *, has_ids: bool) -> bool:
    """Whether nothing speaks for another layout. The sample's first row is empty if it was a header."""
    rows = sample.rows if sample.first else sample.below
    cells = [cell for row in rows for cell in row if cell]
    is_ragged = sample.is_ragged(counts_first_row=bool(sample.first))
    if _is_headed_table(sample, cells) or (sample.repeating > 0.5 and len(rows) > 3):
        return False
    if evidence.grid.has_list_rows:
        return is_ragged or len(rows) < 3 or id_column_of(rows) is None
    if sample.width <= 1:
        is_series = share_like(cells, NUMBER if has_ids and not evidence.grid.has_ids else FRACTION) > 0.5
        return not is_series and not listed.may_hide_lists(evidence, cells)
    is_numeric = share_like(cells, NUMBER) > 0.9
    if sample.columns_like(MOMENT) or (0 in sample.columns_like(IDENTIFIER) and not has_ids and _stands_alone(sample)):
        return False
    if not is_numeric and any(len(sample.columns[at]) > len(rows) / 2 for at in sample.columns_like(NUMBER)):
        return False
    has_short_header = not sample.first and len(evidence.whole.first) < evidence.whole.width
    if (has_ids and evidence.grid.has_ids) or has_short_header or len(rows) == 1:
        return True
    if is_ragged and sample.gapped <= 0.5:
        # Under a full header, short rows may be a table's missing values.
        return bool(sample.first) or (sample.wandering > 0 and sample.repeating < 0.1 and not sample.gapped)
    is_headed = len(rows) > 2 and bool(sample.first) and sample.first_row_stands_apart
    return sample.wandering >= 0.25 and not (is_numeric or sample.repeating > 0.5 or is_headed)


def _is_headed_table(sample: Sample, cells: list[str]) -> bool:
    """Whether the first row has only new words, above values that recur much, or recur and keep to their columns."""
    if len(sample.rows) <= 5 or sample.width < 2 or not sample.first_row_stands_apart:
        return False
    recurring = 1 - len(set(cells)) / len(cells)
    return recurring > 0.5 or sample.wandering < 0.35 < recurring


def _stands_alone(sample: Sample) -> bool:
    """Whether the first column is unlike the others, as one of ids would be."""
    first, others = sample.columns[0], [cell for column in sample.columns[1:] for cell in column]
    if share_like(others, IDENTIFIER) < 0.5 or set(map(shape_of, first)).isdisjoint(map(shape_of, others)):
        return True
    return len(first) > 8 and len(set(first)) == len(first) and len(set(others)) < len(others) / 2


def _may_be_heading(evidence: Evidence, sample: Sample) -> bool:
    """Whether a first row that passes for a basket is alone, set off by a blank line, or made of rare words."""
    if evidence.is_header_sure or evidence.grid.has_list_rows:
        return False
    if not sample.below:
        return sample.width > 1 and sample.first_row_stands_apart and share_like(sample.first, TOKEN) < 1
    chance, lines = header.chance_as_basket(sample), evidence.grid.lines
    if len(sample.first) > 1:
        return chance < 1e-3
    return chance < 0.05 or (sample.is_first_row_new and len(lines) > 3 and lines[1] > lines[0] + 1)
