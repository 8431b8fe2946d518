"""Which layout a table has. It answers only where the evidence is clear, or the options say."""

from closedglobal.inputs.detection.evidence import Evidence
from closedglobal.inputs.detection.layout import Layout
from closedglobal.inputs.detection.layouts import baskets, categorical, listed, long, onehot, slotted
from closedglobal.inputs.detection.readings import AmbiguousError, Reading
from closedglobal.inputs.read_options import ReadOptions, listing, option
from closedglobal.inputs.tables.grid import Grid

_IN_ORDER = (onehot.detect, slotted.detect, listed.detect, long.detect, categorical.detect, baskets.detect)
_OF_FORMAT = {"long": long, "onehot": onehot, "categorical": categorical, "baskets": baskets}


def detect(grid: Grid, options: ReadOptions, suffix: str) -> Layout:
    evidence = Evidence(grid, options, suffix)
    name = options.format
    if name is None and (options.bins is not None or categorical.has_several_answers(evidence)):
        name = "categorical"
    if name is not None:
        options.check_usable_with(name)
    if listed.are_declared(evidence) and name in (None, "baskets", "long"):
        if layout := listed.assume(evidence):
            return layout
        raise _refusal(evidence, "it is unclear which rows and columns list the items", listed.readings(evidence))
    if name is None and options.item_column is not None:
        name = "long"
    elif name is None and options.item_separator is not None:
        name = "baskets"
    if name is not None:
        if layout := _OF_FORMAT[name].assume(evidence):
            return layout
        raise _refusal(evidence, _what_is_missing(evidence, name), _OF_FORMAT[name].readings(evidence))
    for test in _IN_ORDER:
        if layout := test(evidence):
            return layout
    readings = _likeliest_first(evidence) or categorical.readings(evidence, is_last_resort=True)
    raise _refusal(evidence, "the layout is ambiguous", readings)


def _likeliest_first(evidence: Evidence) -> list[Reading]:
    """All readings. Each kind comes early if something speaks for it, and else at the end."""
    longs, lists = long.readings(evidence), listed.readings(evidence, is_clear=True)
    marks, values, rows = (module.readings(evidence) for module in (onehot, categorical, baskets))
    has_answers = values and "item_separator" in values[0].options and not evidence.values.has_headings
    order = [
        longs if long.is_headed_so(evidence) else [],
        values if (has_answers and evidence.free.width > 2) or (evidence.options.header_rows or 1) > 1 else [],
        lists,
        rows if baskets.are_likely(evidence.free) else [],
        longs if long.is_likely(evidence) else [],
        *(marks, values, longs, rows, listed.readings(evidence, is_clear=False)),
    ]
    readings = [reading for some in order for reading in some]
    return [reading for at, reading in enumerate(readings) if reading not in readings[:at]]


def _what_is_missing(evidence: Evidence, name: str) -> str:
    if name == "long" and not (evidence.keys and evidence.item not in (None, *evidence.keys)):
        return f"a long table needs {option('transaction_column')} and another {option('item_column')}"
    return f"{evidence.grid.where(0)} may or may not be a header"


def _refusal(evidence: Evidence, cause: str, readings: list[Reading]) -> AmbiguousError:
    return AmbiguousError(f"{cause} (the first row is {listing(evidence.whole.first, 8)})", readings)
