"""The labels of items and classes: their order, their text, and which values count as missing."""

import contextlib
import numbers
import re
import sys
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from closedglobal.errors import FormatError, InputError

_PLAIN_INTEGERS = re.compile(r"(?:(?:0|[1-9][0-9]{0,17})\0)*+")
_PLAIN_TYPES = (str, int, bool, float)


def in_order(positions: list[int], labels: Sequence[Any]) -> list[int]:
    """Numbers, then strings, then other types by name; each group by value or, failing that, by repr."""
    groups: dict[tuple[int, str], list[int]] = {}
    for position in positions:
        label = labels[position]
        rank = 0 if isinstance(label, numbers.Real) else 1 if isinstance(label, str) else 2
        groups.setdefault((rank, type(label).__name__ if rank == 2 else ""), []).append(position)
    order = []
    for _, group in sorted(groups.items()):
        try:
            order += sorted(group, key=lambda position: _sort_key(labels[position]))
        except TypeError:
            order += sorted(group, key=lambda position: repr(labels[position]))
    return order


def _sort_key(label: Any) -> Any:
    # Sets compare by inclusion, and their repr changes with the hash seed.
    return sorted(map(repr, label)) if isinstance(label, frozenset) else label


def plain(label: Any) -> Any:
    """The numbers and strings of numpy and Arrow as Python's."""
    if type(label) in _PLAIN_TYPES:
        return label
    if is_arrow(label, "Scalar"):
        return label.as_py()
    is_simple = isinstance(label, np.number | np.bool_ | np.character) and not isinstance(label, np.timedelta64)
    return label.item() if is_simple else label


def is_arrow(value: object, *classes: str) -> bool:
    """PyArrow is not imported here: whoever has one of its objects has done that."""
    pyarrow = sys.modules.get("pyarrow")
    return pyarrow is not None and isinstance(value, tuple(getattr(pyarrow, name) for name in classes))


def as_labels(labels: object, name: str) -> list[Hashable]:
    if isinstance(labels, str | bytes | set | frozenset | Mapping) or not isinstance(labels, Iterable):
        raise InputError(f"{name} must be a sequence of labels, not {type(labels).__name__}")
    return [plain(label) for label in labels]


def is_missing(value: object) -> bool:
    """Whether the value only pads a row: None, the empty string, NaN, NaT or pandas.NA."""
    if isinstance(value, str):
        return value == ""
    is_marker = value is None or value is getattr(sys.modules.get("pandas"), "NA", None)
    return is_marker or (value != value) in (True, np.True_)


def text_of(value: Any) -> str:
    """A typed value from JSON, a workbook or Arrow as the text that CSV would hold."""
    if isinstance(value, str):
        return value.strip()
    if type(value) is int:
        return str(value)
    if isinstance(value, list | tuple | dict):
        raise FormatError(f"{value!r:.40} stands where one item should: lists of lists, as in sequences, are not read")
    if is_missing(value):
        return ""
    if isinstance(value, float):
        return str(int(value) if value.is_integer() and abs(value) < 2**63 else value)
    if isinstance(value, bytes):  # no two may get the same text
        text = value.decode(errors="surrogateescape")
        return text if text.isprintable() and text == text.strip() else repr(value)
    if type(value).__name__ == "Decimal":
        return re.sub(r"(\.[0-9]*[1-9])0+$|\.0+$", r"\1", f"{value:f}")
    return str(value).removesuffix(" 00:00:00")


def integers_if_all(labels: Sequence[Any]) -> Sequence[Hashable]:
    """Text labels as ints if all are plainly written ones, so that 007 stays as it is."""
    with contextlib.suppress(TypeError, ValueError):
        if _PLAIN_INTEGERS.fullmatch("\0".join([*labels, ""])):
            return list(map(int, labels))
    return labels


def check_distinct(labels: Iterable[Hashable], what: str, error: type[InputError] = InputError) -> None:
    try:
        counts = Counter(labels)
    except TypeError as cause:
        raise error(f"every {what} must be hashable: {cause}") from None
    for label, count in counts.items():
        if count > 1:
            raise error(f"the {what} {label!r} is given {count} times; each must be distinct")
