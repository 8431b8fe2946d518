"""A column for each item."""

from collections import Counter

from closedglobal.inputs.detection.evidence import Evidence
from closedglobal.inputs.detection.ids import rise
from closedglobal.inputs.detection.layout import Layout
from closedglobal.inputs.detection.layouts import reading, without
from closedglobal.inputs.detection.readings import Reading
from closedglobal.inputs.detection.sample import Sample
from closedglobal.inputs.detection.vocabulary import ABSENT, MISSING_WORDS, NUMBER, PRESENT, Shape, is_mark, is_present

_WHOLE = Shape(r"[0-9]+([.,]0+)?")
_FLAGS = {"0", "1", "0.0", "1.0", "true", "false"}


def detect(evidence: Evidence) -> Layout | None:
    if evidence.grid.is_pivot and evidence.header:
        return assume(evidence)
    keys = _row_names(evidence)
    sample = evidence.kept.without(keys)
    found = Counter[str]()
    for cell, count in sample.counts.items():
        found[cell.lower()] += count
    if not found or not _are_marks(sample):
        return None
    # Among a few short baskets, an item such as 1, x or y is no evidence of a table.
    is_plain = all(map(is_mark, found)) and keys == evidence.ids
    if not is_plain and (found.total() < 4 or len(sample.below) < 2):
        return None
    if "0" in found and sample.is_ragged(counts_first_row=True) and all(map(NUMBER.fullmatch, sample.first)):
        return None  # a table that writes its zeros has no short rows, so 0 and 1 are items
    letters = {cell for cell in PRESENT.intersection(found) if cell.isalpha() and len(cell) == 1}
    if len(letters) > 1 and ABSENT.isdisjoint(found):
        return None
    is_data = all(is_mark(cell) or cell in MISSING_WORDS for cell in sample.first)
    if evidence.is_header_sure and evidence.header is False:
        return evidence.layout("onehot", False, keys=keys) if is_data else None
    if is_data and not evidence.is_header_sure:
        # Without a header, letters such as x and y are more likely items, and two columns a pair of items.
        is_numeric = all(NUMBER.fullmatch(cell) or len(cell) > 1 for cell in sample.first if cell)
        return evidence.layout("onehot", False, keys=keys) if len(sample.first) > 2 and is_numeric else None
    if sum(map(is_mark, sample.first)) > max(2, len(sample.first) / 2) and not evidence.is_header_sure:
        return None  # a row of data with a stray cell
    return evidence.layout("onehot", True, keys=keys) if len(sample.first) == sample.width else None


def assume(evidence: Evidence) -> Layout:
    keys = _row_names(evidence)
    sample = evidence.kept.without(keys)
    has_header = evidence.header
    if not evidence.is_header_sure:
        is_counting = any(sample.first == [str(start + at) for at in range(max(sample.width, 3))] for start in (0, 1))
        is_data = all(is_present(cell) is not None or cell in MISSING_WORDS for cell in sample.first)
        heads_ids = bool(evidence.ids and evidence.header)
        has_header = is_counting or heads_ids or not is_data
    return evidence.layout("onehot", bool(has_header), keys=keys)


def readings(evidence: Evidence) -> list[Reading]:
    sample = evidence.kept.without(_row_names(evidence))
    marked = [at for at, column in enumerate(sample.columns) if _holds_quantities(column, len(sample.below))]
    n_marks = sum(count for cell, count in sample.counts.items() if is_mark(cell))
    is_sparse = 2 * (sample.counts.total() - n_marks) <= sample.width * len(sample.below)
    if evidence.header and may_be_quantities(evidence, sample):
        marked = list(range(sample.width))
    elif len(marked) < 2 or 2 * len(marked) < sample.width or not is_sparse:
        return []
    others = sorted(set(sample.positions) - {sample.positions[at] for at in marked})
    reason = "neither marks nor quantities"
    return [
        reading("a column for each item", "onehot", has, **without(evidence, others, has, reason))
        for has in evidence.headers()
    ]


def may_be_quantities(evidence: Evidence, sample: Sample) -> bool:
    """Whether it holds only numbers, and gaps that are no missing values: very many, or keys that records lack."""
    filled = sample.counts.total() / max(sample.width * len(sample.below), 1)
    lacks_keys = evidence.grid.notes.get("stored as") == "JSON" and not evidence.grid.missing
    return 0 < filled < (1 if lacks_keys else 2 / 3) and all(map(NUMBER.fullmatch, sample.counts))


def _row_names(evidence: Evidence) -> tuple[int, ...]:
    """The column that names the rows: ids, or a first one of distinct words, or of numbers unlike quantities."""
    sample = evidence.kept
    if evidence.ids or evidence.options.transaction_column is not None or sample.width < 2:
        return evidence.ids
    if not sample.is_distinct(0):
        return ()
    names = sample.columns[0]
    n_words = sum(is_present(name) is None and name not in MISSING_WORDS for name in names)
    is_worded = 2 * n_words > len(names) or n_words > 1
    is_numbered = all(map(_WHOLE.fullmatch, names)) and not all(map(is_mark, names)) and (rise(names) or len(names) > 8)
    are_others_marks = all(is_mark(cell) or cell in MISSING_WORDS for each in sample.columns[1:] for cell in set(each))
    return (sample.positions[0],) if is_worded or (is_numbered and are_others_marks) else ()


def _are_marks(sample: Sample) -> bool:
    """Whether all cells are marks, but for a few slips, which the reader will then point out."""
    strays = Counter({cell: count for cell, count in sample.counts.items() if not is_mark(cell)})
    if any(map(NUMBER.fullmatch, strays)) or any(column and strays.keys() >= set(column) for column in sample.columns):
        return not strays
    has_flags = {cell.lower() for cell in sample.counts.keys() - strays.keys()} <= _FLAGS
    if has_flags and strays.keys() <= MISSING_WORDS:
        return True
    return strays.total() <= max(1, sample.counts.total() // 200) and (not strays or sample.repeating > 0)


def _holds_quantities(column: list[str], n_rows: int) -> bool:
    """Whether all its cells are marks or quantities, and it has marks."""
    cells = set(column) - MISSING_WORDS
    has_absences = len(column) < n_rows or any(map(is_mark, cells))
    return has_absences and all(is_present(cell) is not None for cell in cells)
