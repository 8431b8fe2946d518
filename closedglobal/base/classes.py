"""The transactions' classes as numbers."""

from collections.abc import Hashable, Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from closedglobal.errors import InputError

_SHOWN = 10


class Classes(NamedTuple):
    """The distinct labels in the order in which they first occur, and each transaction's place among them."""

    labels: tuple[Hashable, ...]
    numbers: NDArray[np.int32]

    @classmethod
    def of(cls, classes: Iterable[Hashable] | None, needed_by: str) -> "Classes":
        if classes is None:
            raise InputError(
                f"{needed_by} needs a class for each transaction: give classes= or class_column= (--class-column)"
            )
        number_of: dict[Hashable, int] = {}
        numbers = np.array([number_of.setdefault(label, len(number_of)) for label in classes], np.int32)
        return cls(tuple(number_of), numbers)

    def positions(self, labels: Iterable[Hashable]) -> list[int]:
        if isinstance(labels, str | bytes) or not isinstance(labels, Iterable):
            raise InputError(f"expected a collection of classes, not {labels!r}: for one class write [{labels!r}]")
        return [self.position(label) for label in labels]

    def position(self, label: Hashable) -> int:
        if label not in self.labels:
            raise InputError(f"{label!r} is not a class; the classes are {self.listed()}")
        return self.labels.index(label)

    def listed(self) -> str:
        return ", ".join(map(repr, self.labels[:_SHOWN])) + ", ..." * (len(self.labels) > _SHOWN)
