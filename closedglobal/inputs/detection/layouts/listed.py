"""A column whose cells each list a whole basket, such as "tea,jam" or ['tea', 'jam']."""

from collections import Counter

from closedglobal.inputs.detection.evidence import Evidence
from closedglobal.inputs.detection.ids import are_serial
from closedglobal.inputs.detection.layout import Layout
from closedglobal.inputs.detection.layouts import long, reading
from closedglobal.inputs.detection.readings import Reading
from closedglobal.inputs.detection.sample import novelty, share_like
from closedglobal.inputs.detection.slots import slots_of
from closedglobal.inputs.detection.vocabulary import AMOUNT, ITEM_NAME, MOMENT, NUMBER, PERSON_NAME, TOKEN
from closedglobal.inputs.tables.cells import (
    ANY_SEPARATOR,
    LIST_MARK,
    PLAIN_SEPARATORS,
    answer_separator,
    is_bracketed,
    possible_separators,
    separator_inside,
    split_list,
)

_MOST_READINGS = 3


def are_declared(evidence: Evidence) -> bool:
    """Whether the options or the file's format say that one column's cells are lists."""
    if _stored_lists(evidence) or evidence.options.item_separator is None:
        return bool(_stored_lists(evidence))
    sample = evidence.values
    has_items_everywhere = evidence.options.format == "baskets" or slots_of(sample) is not None
    return evidence.item is not None or sample.width == 1 or not has_items_everywhere


def detect(evidence: Evidence) -> Layout | None:
    sample = evidence.values
    named = [at for at, name in enumerate(sample.first) if ITEM_NAME.fullmatch(name) and evidence.header]
    candidates = [0] if sample.width == 1 else named
    if len(candidates) != 1 or len(sample.first) < sample.width:
        return None
    cells = [row[candidates[0]] for row in sample.rows[bool(evidence.header) :] if len(row) > candidates[0]]
    separator = _likely_separator(cells, ANY_SEPARATOR, is_alone=sample.width == 1)
    if separator is None or (sample.width > 1 and not evidence.ids and long.named_keys(evidence)):
        return None
    lists = [split_list(cell, separator) for cell in cells]
    parts = [part for each in lists for part in each]
    is_clear = separator in PLAIN_SEPARATORS or share_like(parts, TOKEN) == 1
    is_named = bool(named) and sample.width == 1 and bool(evidence.row_ids)
    is_clear = is_clear and len(cells) > 2 and (is_named or _recurring(cells, separator) >= 0.5)
    if not (is_clear or all(map(is_bracketed, cells))):
        return None
    if _grouping_keys(evidence):
        return None  # in a long table the separator may be part of the names
    if are_serial([each[0] for each in lists], {part for each in lists for part in each[1:]}):
        return None
    return _layout(evidence, sample.positions[candidates[0]], separator)


def assume(evidence: Evidence) -> Layout | None:
    sample, separator = evidence.values, evidence.options.item_separator
    if stored := _stored_lists(evidence):
        listed, separator = stored, LIST_MARK
    elif evidence.item is not None:
        listed = [evidence.item]
    else:
        columns = zip(sample.positions, sample.columns, strict=True)
        listed = [at for at, cells in columns if any(str(separator) in cell for cell in cells)] or sample.positions
    listed = _best_named(evidence, listed)
    return _layout(evidence, listed[0], separator) if len(listed) == 1 else None


def readings(evidence: Evidence, *, is_clear: bool = False) -> list[Reading]:
    """The likely readings. `is_clear` leaves out columns that may only hold names, addresses or amounts."""
    candidates = [(position, LIST_MARK) for position in _stored_lists(evidence)] or _likely_lists(evidence)
    if is_clear and evidence.values.width > 1:
        candidates = [(at, mark) for at, mark in candidates if mark != " " and _is_clear(evidence, at, mark)]
    found = []
    for position, separator in candidates:
        if separator == " " and _is_unsplit_text(evidence) and not evidence.options.item_separator:
            return [Reading("cells between spaces", {"separator": " "})]
        splitting = {} if separator == LIST_MARK else {"item_separator": separator}
        for has in evidence.headers():
            column = evidence.called([position], has) if evidence.values.width > 1 else []
            found.append(reading("a cell that lists a basket", "baskets", has, item_column=column, **splitting))
    return found[:_MOST_READINGS]


def _is_clear(evidence: Evidence, position: int, mark: str) -> bool:
    cells, name = evidence.whole.columns[position], evidence.whole.name(position)
    return bool(ITEM_NAME.fullmatch(name) or answer_separator(cells, mark) or all(map(is_bracketed, cells)))


def _likely_lists(evidence: Evidence) -> list[tuple[int, str]]:
    """The columns that may hold lists, each with its separator."""
    sample, given = evidence.values, evidence.options.item_separator
    if given and evidence.item is not None:
        return [(evidence.item, given)]
    found = []
    for at, position in enumerate(sample.positions):
        cells = sample.columns[at] if evidence.header else [sample.name(at), *sample.columns[at]]
        is_named = bool(ITEM_NAME.fullmatch(sample.name(at)))
        separators = given or (ANY_SEPARATOR if sample.width <= 2 or is_named else PLAIN_SEPARATORS)
        separator = _likely_separator(cells, separators, is_alone=sample.width == 1)
        separator = separator or (" " if _may_be_spaced(evidence, cells) else None)
        if separator and (given or sample.width == 1 or _recurring(cells, separator)):
            found.append((position, separator))
        if not given and evidence.row_ids and (is_named or sample.width == 1):
            found += [(position, mark) for mark in possible_separators(cells) if (position, mark) not in found]
    return found


def may_hide_lists(evidence: Evidence, cells: list[str]) -> bool:
    """Whether the cells of a lone column may be more than one item each."""
    if evidence.row_ids and possible_separators(cells):
        return True
    return _likely_separator(cells, ANY_SEPARATOR, is_alone=True) is not None or _may_be_spaced(evidence, cells)


def _may_be_spaced(evidence: Evidence, cells: list[str]) -> bool:
    """Whether spaces may separate these cells' items, as they usually do in a text file but not in CSV."""
    is_text = _is_unsplit_text(evidence) and evidence.suffix not in (".csv", ".tsv")
    return is_text and sum(" " in cell for cell in cells) > len(cells) / 4


def _is_unsplit_text(evidence: Evidence) -> bool:
    return evidence.whole.width == 1 and "separator" in evidence.grid.notes and evidence.options.separator is None


def _likely_separator(cells: list[str], separators: str, *, is_alone: bool) -> str | None:
    """The mark that splits many of the cells, or any cell of a lone column. A mark that is common in names counts only
    if the parts recur in other cells."""
    if not cells or share_like(cells, MOMENT) > 0.9:
        return None
    if all(map(is_bracketed, cells)) and "," in separators:
        return separator_inside(cells)
    counts = {mark: sum(mark in cell for cell in cells) for mark in filter("".join(cells).__contains__, separators)}
    is_decimal = share_like(cells, NUMBER) > 0.9 and counts.get(",", 0) > 0.9 * len(cells)
    if is_decimal or (not is_alone and share_like(cells, AMOUNT) > 0.9 and not _recurring(cells, ",") >= 0.9):
        counts.pop(",", None)
    for mark in sorted(counts, key=lambda mark: (mark not in PLAIN_SEPARATORS, mark == " ", -counts[mark])):
        is_plain = mark in PLAIN_SEPARATORS
        least = 0 if is_plain and is_alone else len(cells) / 4
        if counts[mark] > least and (is_plain or _recurring(cells, mark) >= 0.4):
            return mark
    return None


def _recurring(cells: list[str], separator: str) -> float:
    """The share of the parts that are found in several different cells."""
    counts = Counter(part for cell in set(cells) for part in set(split_list(cell, separator)) if part)
    return sum(count for count in counts.values() if count > 1) / max(counts.total(), 1)


def _stored_lists(evidence: Evidence) -> list[int]:
    lists = [at for at in evidence.grid.list_columns if at in evidence.kept.positions]
    return [at for at in lists if evidence.item in (None, at)]


def _best_named(evidence: Evidence, positions: list[int]) -> list[int]:
    """Those of the columns that are headed as items, or else all. "lines.sku" counts as "sku"."""
    return [at for at in positions if ITEM_NAME.fullmatch(evidence.whole.name(at).rpartition(".")[2])] or positions


def _grouping_keys(evidence: Evidence) -> tuple[int, ...]:
    """The columns by which several rows make one transaction, if any do."""
    named = [at for at in long.named_keys(evidence) if not PERSON_NAME.fullmatch(evidence.whole.name(at))]
    if evidence.options.format == "long":
        return evidence.keys or tuple((long.named_keys(evidence) or evidence.row_ids)[:1])
    keys = evidence.keys or tuple(named[:1])
    body = evidence.grid.part(bool(evidence.header))
    is_repeated = (
        keys and evidence.options.format is None and any(long.repeat(each, keys) for each in (body.head(), body))
    )
    return keys if is_repeated else ()


def _layout(evidence: Evidence, item: int, separator: str | None) -> Layout | None:
    has_header = _has_header(evidence, item, str(separator))
    keys = _grouping_keys(evidence)
    if has_header is None or item in keys or (evidence.options.format == "long" and not keys):
        return None
    name = "long" if keys else "baskets"
    return evidence.layout(name, has_header, keys=keys or evidence.row_ids, item=item, item_separator=separator)


def _has_header(evidence: Evidence, item: int, separator: str) -> bool | None:
    sample = evidence.whole
    if evidence.is_header_sure or item >= sample.width or (sample.width > 1 and evidence.header is not None):
        return evidence.header
    first = sample.name(item)
    counts = Counter(part for cell in sample.columns[item] for part in split_list(cell, separator))
    # R heads a vector x, and pandas a Series 0.
    if (ITEM_NAME.fullmatch(first) or first in ("x", "0")) and first not in counts:
        return True
    if separator in first or first in counts or is_bracketed(first) or evidence.header is False:
        return False
    if sample.width > 1:
        return None
    if sample.below and all(map(is_bracketed, sample.columns[item])):
        return True
    if novelty(counts) < 0.2:
        evidence.question_first_row(is_header=False)
    return False
