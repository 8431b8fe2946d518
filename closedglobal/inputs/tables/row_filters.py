"""`filters`, in the form of pandas.read_parquet. Each condition is tested once for each distinct value."""

import datetime
import operator
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from closedglobal.errors import InputError
from closedglobal.inputs.detection.vocabulary import MISSING_WORDS, MOMENT, is_present
from closedglobal.inputs.item_labels import is_missing, plain, text_of
from closedglobal.inputs.read_options import Condition
from closedglobal.inputs.tables.coded import Coded, is_number

_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def passing(condition: Condition, column: Coded, where: Callable[[int], str]) -> NDArray[np.bool_]:
    """Which rows meet the condition. As in pandas, a missing value only meets "not in", and an "in" that lists None."""
    name, sign, operand = condition
    is_listed = sign in ("in", "not in")
    if is_listed != (isinstance(operand, Iterable) and not isinstance(operand, str | bytes)) or operand is None:
        raise InputError(f"in the filter {condition!r:.80}, {sign} needs {'a list' if is_listed else 'one value'}")
    operands = [plain(each) for each in (operand if is_listed else [operand])]
    present = [each for each in operands if not is_missing(each)]
    is_ordering, is_negated = sign in _ORDERINGS, sign in ("!=", "not in")
    if any(isinstance(each, datetime.date) for each in present) or (is_ordering and MOMENT.fullmatch(str(operand))):
        is_met = _compared(condition, column, present, _moment, where)
    elif not is_ordering:
        is_met = _among(column, present)
    elif is_number(operand):
        if (code := column.first_other()) is not None:
            raise column.fault(code, name, where, f"cannot be compared with {operand!r}")
        is_met = _ORDERINGS[sign](column.value_numbers, float(operand))
    elif isinstance(operand, str) and column.is_numeric:
        raise InputError(f"the column {name!r} holds numbers, but its filter has the text {operand!r}")
    else:
        is_met = _compared(condition, column, present, plain, where)
    if sign == "!=" and is_number(operand) and column.first_other() is None:
        is_met |= np.isnan(column.value_numbers)  # a word such as NA among numbers is missing
    return column.per_row(is_met ^ is_negated, (is_listed and len(present) < len(operands)) ^ (sign == "not in"))


def _compared(
    condition: Condition, column: Coded, operands: list[Any], convert: Callable[[Any], Any], where: Callable[[int], str]
) -> NDArray[np.bool_]:
    """Compare the converted values one by one. The first that cannot be compared is an error."""
    compare, is_met = _ORDERINGS.get(condition[1], operator.eq), np.zeros(len(column.values), bool)
    for code, value in enumerate(column.labels()):
        try:
            is_met[code] = value not in MISSING_WORDS and any(compare(convert(value), convert(x)) for x in operands)
        except (TypeError, ValueError):
            advice = "; write dates as 2024-12-31, and times as 09:30" if convert is _moment else ""
            raise column.fault(code, condition[0], where, f"cannot be compared with {condition[2]!r}{advice}") from None
    return is_met


def _among(column: Coded, operands: list[Any]) -> NDArray[np.bool_]:
    """Numbers are compared by value, so that 2 is 2.0. All else, and an id too long for a float, by its text."""
    exact = [float(each) for each in operands if is_number(each) and abs(each) < 2**53]
    found = np.isin(column.value_numbers, exact) if exact else np.zeros(len(column.values), bool)
    if len(exact) < len(operands):
        texts = set(map(text_of, operands))
        truths = [text.lower() == "true" for text in texts if text.lower() in ("true", "false")]
        cells = map(text_of, column.labels())
        found |= np.array([cell in texts or (bool(truths) and is_present(cell) in truths) for cell in cells], bool)
    return found


def _moment(value: Any) -> datetime.datetime | datetime.time:
    text = str(value)
    return datetime.time.fromisoformat(text) if ":" in text[:3] else datetime.datetime.fromisoformat(text)
