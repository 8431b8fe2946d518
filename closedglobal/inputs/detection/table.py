"""Which layout a table has. It answers only where the evidence is clear, or the options say."""

from closedglobal.inputs.detection.evidence import Evidence
from closedglobal.inputs.detection.layout import Layout
from closedglobal.inputs.detection.layouts import baskets, categorical, lists, long, onehot, slotted
from closedglobal.inputs.detection.readings import AmbiguousError, Reading
from closedglobal.inputs.options import ReadOptions, listing, option
from closedglobal.inputs.tables.grid import Grid

_IN_ORDER = (onehot.detect, slotted.detect, lists.detect, long.detect, categorical.detect, baskets.detect)
_OF_FORMAT = {"long": long, "onehot": onehot, "categorical": categorical, "baskets": baskets}


def detect(grid: Grid, options: ReadOptions, suffix: str) -> Layout:
    evidence = Evidence(grid, options, suffix)
    name = options.format
    if name is not None:
        options.check_usable_with(name)
    if lists.are_declared(evidence) and name in (None, "baskets", "long"):
        if layout := lists.assume(evidence):
            return layout
        raise _refusal(evidence, "it is unclear which rows and columns list the items", lists.readings(evidence))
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
    modules = [long, onehot, categorical, baskets]
    if baskets.are_likely(evidence.free):
        modules.insert(0, modules.pop())
    readings = [reading for module in (lists, *modules) for reading in module.readings(evidence)]
    readings = readings or categorical.readings(evidence, is_last_resort=True)
    raise _refusal(evidence, f"the layout is ambiguous{categorical.about_measurements(evidence)}", readings)


def _what_is_missing(evidence: Evidence, name: str) -> str:
    if name == "long" and not (evidence.keys and evidence.item not in (None, *evidence.keys)):
        return f"a long table needs {option('transaction_column')} and another {option('item_column')}"
    return f"{evidence.grid.where(0)} may or may not be a header"


def _refusal(evidence: Evidence, cause: str, readings: list[Reading]) -> AmbiguousError:
    return AmbiguousError(f"{cause} (the first row is {listing(evidence.whole.first)})", readings)
