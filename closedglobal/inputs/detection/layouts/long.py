"""A row for each item of each transaction."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from closedglobal.inputs.detection import header
from closedglobal.inputs.detection.evidence import Evidence
from closedglobal.inputs.detection.ids import come_in_runs, rise
from closedglobal.inputs.detection.layout import Layout
from closedglobal.inputs.detection.layouts import reading
from closedglobal.inputs.detection.readings import Reading
from closedglobal.inputs.detection.sample import Sample, share_like
from closedglobal.inputs.detection.vocabulary import IDENTIFIER, ITEM_NAME, KEY_NAME, MOMENT, NUMBER, PERSON_NAME, Shape
from closedglobal.inputs.tables.cells import ANY_SEPARATOR, possible_separators
from closedglobal.inputs.tables.coded import Coded, combined
from closedglobal.inputs.tables.grid import Grid, are_filled_down, carried_on

_NUMBERS = Shape(r"[-+0-9.,eE ]+")
_MOST_READINGS = 4


def detect(evidence: Evidence) -> Layout | None:
    sample = evidence.kept
    keys, items = _named_columns(evidence)
    is_named = bool(keys and items)
    if not is_named:
        keys, items = _unnamed_columns(evidence)
    has_header = is_named or _has_header(evidence)
    if len(keys) != 1 or len(items) != 1 or has_header is None:
        return None
    layout = evidence.layout("long", has_header, keys=(keys[0],), item=items[0])
    assert isinstance(layout.body, Grid)
    head = layout.body.head()
    # An id that never recurs may hold a list, and one that recurs on another day is no transaction by itself.
    if not evidence.options.format and evidence.item is None and not repeat(head, keys):
        cells = head.column(items[0])
        is_listed = any(mark in cell for cell in cells for mark in ANY_SEPARATOR) or possible_separators(cells)
        is_doubtful = is_listed or not is_named or any(len(row) > len(layout.names) for row in sample.rows)
        if is_doubtful and (2 * len(set(cells)) >= len(cells) or not _repeat_later(layout.body, keys)):
            return None
    days = [] if evidence.keys else [sample.positions[at] for at in sample.columns_like(MOMENT)]
    for body in (head, layout.body) if days else ():
        ids, *moments = body.columns([keys[0], *days, *layout.needed])[: 1 + len(days)]
        if any(_count(ids, _days_of(column)) > _count(ids) for column in moments):
            return None
    return layout


def assume(evidence: Evidence) -> Layout | None:
    keys, item = evidence.keys, evidence.item
    others = [at for at in evidence.kept.positions if at not in (*keys, item)]
    if len(others) == 1 and (not keys) != (item is None):  # only one column is left for the other role
        keys, item = keys or (others[0],), others[0] if item is None else item
    if keys and item is None and len(named := _named_columns(evidence)[1]) == 1:
        item = named[0]
    if not keys or item is None:
        return detect(evidence)
    has_header = _has_header(evidence)
    return None if has_header is None or item in keys else evidence.layout("long", has_header, keys=keys, item=item)


def readings(evidence: Evidence) -> list[Reading]:
    sample = evidence.kept
    has_baskets = (sample.is_ragged() or sample.width > 3) and sample.wandering >= 0.25 and not sample.has_headings
    if has_baskets and not (evidence.options.format or evidence.options.table_options()):
        return []
    key_columns, named_items = _named_columns(evidence)
    moments = [sample.positions[at] for at in sample.columns_like(MOMENT)]
    numbers = [sample.positions[at] for at in sample.columns_like(NUMBER)]
    keyings = [list(evidence.keys)] if evidence.keys else [[key] for key in key_columns or _likely_keys(sample)]
    if moments and not evidence.keys:  # one person's or one number's rows of a day may be the transaction
        keyings = [each for key in keyings for each in (key, [*key, moments[0]]) if len(set(each)) == len(each)]
    found = []
    for keys in keyings:
        others = [at for at in sample.positions if at not in (*keys, *moments)]
        items = named_items or _likely_items(evidence, keys, [at for at in others if at not in numbers] or others)
        for item, has_header in ((item, has) for item in items[:2] for has in evidence.headers() if item not in keys):
            key_names, [item_name] = evidence.called(keys, has_header), evidence.called([item], has_header)
            columns: dict[str, Any] = {"transaction_column": key_names, "item_column": item_name}
            if (
                isinstance(key_names[0], str)
                and _lacks_some_ids(evidence.whole, keys[0])
                and not evidence.options.filters
            ):
                columns |= {"why": "without the rows that lack an id", "filters": [(key_names[0], "!=", "")]}
            found.append(reading("a row for each item of a transaction", "long", has_header, **columns))
    return found[:_MOST_READINGS]


def _lacks_some_ids(sample: Sample, at: int) -> bool:
    """Whether some rows have no id. Ids that never recur do not count: those stand only on their first row."""
    return len(sample.columns[at]) < len(sample.below) and len(set(sample.columns[at])) < len(sample.columns[at])


def is_headed_so(evidence: Evidence) -> bool:
    """Whether a column that is headed as an id has values that recur."""
    return any(not evidence.whole.is_distinct(at) for at in evidence.keys or named_keys(evidence))


def is_likely(evidence: Evidence) -> bool:
    """Whether a long table is likelier than one of attributes, which also has columns whose values recur."""
    sample = evidence.kept
    has_runs = any(come_in_runs(cells) and len(set(cells)) > len(cells) / 50 + 2 for cells in sample.columns[:2])
    return (
        not evidence.header
        or sample.width < 3
        or any(map(ITEM_NAME.fullmatch, sample.first))
        or has_runs
        or bool(PERSON_NAME.fullmatch(sample.name(0)))
    )


def repeat(grid: Grid, keys: Sequence[int]) -> bool:
    """Whether any two rows agree in these columns."""
    columns = grid.columns(keys)
    return _count(*columns) < len(columns[0].codes)


def _repeat_later(grid: Grid, keys: Sequence[int]) -> bool:
    """Whether ids that are distinct in the first rows recur after them, as in a table that is sorted by item."""
    grid.need_all_rows()
    return repeat(grid, keys)


def named_keys(evidence: Evidence) -> list[int]:
    """The columns headed as ids, best the ones that recur and are no person's."""
    sample = evidence.kept
    with_items = {evidence.item, *evidence.grid.list_columns}
    keys = [at for at, name in enumerate(sample.first) if KEY_NAME.fullmatch(name)]
    keys = [at for at in keys if sample.positions[at] not in with_items]
    keys = [at for at in keys if not sample.is_distinct(at)] or keys
    keys = [at for at in keys if not PERSON_NAME.fullmatch(sample.first[at])] or keys
    return [sample.positions[at] for at in keys] if evidence.header is not False else []


def _named_columns(evidence: Evidence) -> tuple[list[int], list[int]]:
    sample = evidence.kept
    items = [sample.positions[at] for at, name in enumerate(sample.first) if ITEM_NAME.fullmatch(name)]
    if evidence.header is False:
        return [], []
    return list(evidence.keys) or named_keys(evidence), items if evidence.item is None else [evidence.item]


def _unnamed_columns(evidence: Evidence) -> tuple[list[int], list[int]]:
    """The key and item columns of a table that has ids in runs, one column of text, and any dates or times."""
    sample = evidence.kept
    moments = sample.columns_like(MOMENT)
    columns = [evidence.cells(sample, at) for at in range(sample.width)]
    keys = [at for at in sample.columns_like(IDENTIFIER) if come_in_runs(columns[at])]
    if evidence.keys or evidence.grid.has_ids:
        keys = [at for at, position in enumerate(sample.positions) if position in evidence.ids]
    items = [at for at in range(sample.width) if at not in keys and at not in moments]
    if len(keys) != 1 or len(items) != 1 or evidence.item not in (None, sample.positions[items[0]]):
        return [], []
    ids, labels = columns[keys[0]], columns[items[0]]
    is_paired = len(labels) >= 0.9 * len(ids) and set(ids).isdisjoint(labels)
    is_labelled = len(set(labels)) > 2 and share_like(labels, _NUMBERS) < 0.9
    if not is_paired or not (is_labelled or evidence.grid.has_ids or evidence.options.format):
        return [], []
    return [sample.positions[keys[0]]], [sample.positions[items[0]]]


def _likely_keys(sample: Sample) -> list[int]:
    """The columns that may identify transactions: ids that stand together or, in a narrow table, any that recur."""
    leading = [row[0] if row else "" for row in sample.below]
    if are_filled_down(Coded.of(leading)) and 0 in sample.columns_like(IDENTIFIER):
        return sample.positions[:1]
    recurring = [at for at, column in enumerate(sample.columns) if 1 < len(set(column)) < len(column)]
    moments, numbered = set(sample.columns_like(MOMENT)), set(sample.columns_like(IDENTIFIER))
    recurring = [at for at in recurring if at not in moments] or recurring
    grouped = [at for at in recurring if len(set(sample.columns[at])) == len(list(groupby(sample.columns[at])))]
    found = [at for at in grouped if at in numbered]
    if len(sample.columns_like(NUMBER)) == sample.width > 3:  # users, items, ratings and times
        found = [at for at in (recurring[:1] if rise(leading) else [0]) if at in numbered] or found
    elif sample.width <= 3:
        found = found or sorted({*grouped, *recurring[:1], *[at for at in recurring if at in numbered][:1]})
    return [sample.positions[at] for at in found[:2]]


def _likely_items(evidence: Evidence, keys: list[int], positions: list[int]) -> list[int]:
    """These columns, those first that differ most within a transaction."""
    head = evidence.grid.head().part(bool(evidence.header))
    ids = list(zip(*(carried_on(head.column(key)) for key in keys), strict=True))

    def rank(at: int) -> tuple[bool, int]:
        """A column that hardly repeats a value, as one of times does, comes last. A near tie goes to the left one."""
        cells = head.column(at)
        n_pairs = len({pair for pair in zip(ids, cells, strict=True) if pair[1]})
        hardly_repeats = len(cells) > 20 and len(set(cells)) > 0.95 * len(cells) and at > positions[0]
        return hardly_repeats, -round(20 * n_pairs / len(cells))

    return sorted(positions, key=rank) if ids else positions


def _has_header(evidence: Evidence) -> bool | None:
    sample = evidence.whole
    if evidence.header is None and sample.first_row_stands_apart:
        return sample.has_headings or header.chance_as_data(sample) < 0.01 or None
    return evidence.header


def _days_of(moments: Coded) -> Coded:
    return moments.mapped(["" if ":" in moment[:3] else moment[:10] for moment in moments.labels()])


def _count(*columns: Coded) -> int:
    """How many different rows these columns have."""
    column = combined(columns)
    return len(column.values) + int(column.codes.min(initial=0) < 0)
