"""`filters`, in the form of pandas.read_parquet. Each condition is tested once for each distinct value."""

import datetime
import numbers
import operator
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from closedglobal.errors import FormatError, InputError
from closedglobal.inputs.detection.vocabulary import MISSING_WORDS, MOMENT, is_present
from closedglobal.inputs.item_labels import is_missing, plain, text_of
from closedglobal.inputs.read_options import Condition
from closedglobal.inputs.tables.coded import Coded

_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def passing(condition: Condition, column: Coded, where: Callable[[int], str]) -> NDArray[np.bool_]:
    """Which rows meet the condition. As in pandas, a missing value only meets "not in", and an "in" that lists None."""
    name, sign, operand = condition
    is_listed = sign in ("in", "not in")
    if is_listed != (isinstance(operand, Iterable) and not isinstance(operand, str | bytes)) or operand is None:
        raise InputError(f"in the filter {condition!r:.80}, {sign} needs {'a list' if is_listed else 'one value'}")
    operands = [plain(each) for each in (operand if is_listed else [operand])]
    if sign not in _ORDERINGS:
        is_equal = _among(column, [each for each in operands if not is_missing(each)])
        lists_none = is_listed and any(map(is_missing, operands))
        if sign == "!=" and _is_number(operands[0]) and column.first_other() is None:
            is_equal |= np.isnan(column.value_numbers)  # a word such as NA among numbers
        return column.per_row(is_equal ^ (sign in ("!=", "not in")), lists_none ^ (sign == "not in"))
    compare, [operand] = _ORDERINGS[sign], operands
    if _is_number(operand) and column.first_other() is None:
        return column.per_row(compare(column.value_numbers, float(operand)), False)
    if isinstance(operand, str) and column.is_numeric:
        raise InputError(f"the column {name!r} holds numbers, but its filter has the text {operand!r}")
    is_moment = isinstance(operand, datetime.date) or bool(MOMENT.fullmatch(str(operand)))
    is_met = np.zeros(len(column.values), bool)
    for code in [column.first_other() or 0] if _is_number(operand) else range(len(is_met)):
        value = column.labels()[code]
        try:
            pair = (_moment(value), _moment(operand)) if is_moment and value not in MISSING_WORDS else (value, operand)
            is_met[code] = value not in MISSING_WORDS and compare(*pair)
        except (TypeError, ValueError):
            advice = "; write dates as 2024-12-31, and times as 09:30" * is_moment
            place = f"{where(column.first_row(code))}, column {name!r}"
            raise FormatError(f"{place}: {value!r:.50} cannot be compared with {operand!r}{advice}") from None
    return column.per_row(is_met, False)


def _among(column: Coded, operands: list[Any]) -> NDArray[np.bool_]:
    """Numbers are compared by value, so that 2 is 2.0. All else, and an id too long for a float, by its text."""
    exact = [float(each) for each in operands if _is_number(each) and abs(each) < 2**53]
    found = np.isin(column.value_numbers, exact) if exact else np.zeros(len(column.values), bool)
    if len(exact) < len(operands):
        texts = set(map(text_of, operands))
        truths = [text.lower() == "true" for text in texts if text.lower() in ("true", "false")]
        cells = map(text_of, column.labels())
        found |= np.array([cell in texts or (bool(truths) and is_present(cell) in truths) for cell in cells], bool)
    return found


def _is_number(value: Any) -> bool:
    return isinstance(value, numbers.Number) and not isinstance(value, bool | complex)


def _moment(value: Any) -> datetime.datetime | datetime.time:
    text = str(value)
    return datetime.time.fromisoformat(text) if ":" in text[:3] else datetime.datetime.fromisoformat(text)
