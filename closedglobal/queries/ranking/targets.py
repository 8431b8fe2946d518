"""The target that a score sets a pattern against: a class or a number for each transaction."""

import math
from collections.abc import Hashable
from decimal import Decimal
from numbers import Real

import numpy as np
from numpy.typing import NDArray

from closedglobal.base.classes import Classes
from closedglobal.errors import InputError

_LARGEST = 1e280  # it is multiplied by the square of the number of transactions


def target_numbers(classes: Classes, value: Hashable, option: str) -> NDArray[np.float64]:
    """1 for each transaction of the class `value` and 0 for the others. Without a value, the classes as numbers.

    `option` is the name by which the user gives the value.
    """
    if value is not None:
        return (classes.numbers == classes.position(value)).astype(float)
    if not all(isinstance(label, Real | Decimal | np.bool_) for label in classes.labels):
        raise InputError(f"the target is not a number: give {option}= (--{option}), one of {classes.listed()}")
    # A whole number may be too large for a float.
    numbers = [float(label) if abs(label) < _LARGEST else math.inf for label in classes.labels]  # type: ignore
    return np.array(numbers, float)[classes.numbers]


def check_target(numbers: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the numbers, or refuse them if no pattern could be scored against them."""
    if not (np.abs(numbers) < _LARGEST).all():
        raise InputError(f"the target has an infinite value, or one beyond {_LARGEST:g}: drop or correct those rows")
    if not len(numbers) or numbers.min() == numbers.max():
        cause = "is the same in every row" if len(numbers) else "has no value in any row"
        raise InputError(f"the target {cause}, so nothing can stand out")
    return numbers
