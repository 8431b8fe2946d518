"""The target that a score sets a pattern against: a class or a number for each transaction."""

import contextlib
import math
from collections.abc import Hashable
from decimal import Decimal
from numbers import Real

import numpy as np
from numpy.typing import NDArray

from closedglobal.base.classes import Classes
from closedglobal.errors import InputError
from closedglobal.inputs.item_labels import is_missing

_LARGEST = 1e280  # it is multiplied by the square of the number of transactions


def target_numbers(classes: Classes, target: Hashable) -> NDArray[np.float64]:
    """1 for each transaction of the class `target` and 0 for the others. Without a target, the classes as numbers."""
    check_label(target, "target")
    if any(map(is_missing, classes.labels)):
        raise InputError("the class is missing for some transactions: drop them, or give them a class")
    if target is not None:
        return check_target((classes.numbers == classes.position(target)).astype(float))
    if not all(isinstance(label, Real | Decimal | np.bool_) for label in classes.labels):
        raise InputError(f"the target is not a number: give target= (--target), one of {classes.listed()}")
    # A whole number may be too large for a float.
    numbers = [float(label) if abs(label) < _LARGEST else math.inf for label in classes.labels]  # type: ignore
    return check_target(np.array(numbers, float)[classes.numbers])


def check_label(given: object, option: str) -> None:
    """Refuse a whole column of values where one name or label is meant."""
    if not isinstance(given, Hashable):
        raise InputError(
            f"{option} must be one name or label, not a {type(given).__name__}: "
            "a value for each row belongs in a column of the table, or in the classes of the database"
        )


def check_finite(numbers: NDArray[np.float64]) -> None:
    if not len(numbers):
        raise InputError("the target has no value in any row")
    if not (np.abs(numbers) < _LARGEST).all():
        raise InputError(f"the target has an infinite value, or one beyond {_LARGEST:g}: drop or correct those rows")


def check_target(numbers: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the numbers, or refuse them if no pattern could stand out against them."""
    check_finite(numbers)
    if numbers.min() == numbers.max():
        raise InputError("the target is the same in every row, so nothing can stand out")
    return numbers


def is_same(label: Hashable, value: Hashable) -> bool:
    """Whether a label is a value, either of which may be the text that a file has for it, such as "1.0" or "TRUE"."""
    if isinstance(label, str) == isinstance(value, str):
        return bool(label == value)
    text, other = (label, value) if isinstance(label, str) else (value, label)
    with contextlib.suppress(ValueError):
        return bool(float(str(text)) == other)
    return str(text).lower() == str(other).lower()
