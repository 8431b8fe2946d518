"""Association rules as the search hands them out: flat arrays, without labels."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from closedglobal.base import stored
from closedglobal.errors import FormatError
from closedglobal.results.association_rule import MEASURES, measures_of
from closedglobal.search.batch import Batch
from closedglobal.search.sorting import picked


@dataclass(frozen=True, slots=True)
class RuleBatch:
    """Rule r goes from pattern 2r of `sides` to pattern 2r + 1. The arrays are empty when counting."""

    sides: Batch
    supports: NDArray[np.int32]

    @classmethod
    def unpacked(cls, arrays: dict[str, bytes], n_items: int) -> "RuleBatch":
        sides, supports = Batch.unpacked(arrays, n_items), stored.unpacked(arrays["rule_supports"])
        if sides.count != 2 * len(supports):
            raise FormatError("the pickle is damaged: its rules and supports differ in number")
        return cls(sides, supports)

    def packed(self) -> dict[str, bytes]:
        sides = self.sides
        return stored.packed(
            offsets=sides.offsets, cells=sides.cells, supports=sides.supports, rule_supports=self.supports
        )

    @property
    def count(self) -> int:
        return self.sides.count // 2

    @property
    def nbytes(self) -> int:
        return self.sides.nbytes + self.supports.nbytes

    def head(self, count: int) -> "RuleBatch":
        return RuleBatch(self.sides.head(2 * count), self.supports[:count])

    def take(self, rules: NDArray[np.intp]) -> "RuleBatch":
        """Only these rules, in this order."""
        sides = np.stack([2 * rules, 2 * rules + 1], axis=1).ravel().astype(np.int32)
        return RuleBatch(picked(self.sides, sides), self.supports[rules])

    def numbers(self, n_transactions: int) -> dict[str, Any]:
        """An array for each number that a rule has."""
        measures = {name: measures_of(self, place, n_transactions) for place, name in enumerate(MEASURES)}
        sides = {"antecedent_support": self.sides.supports[::2], "consequent_support": self.sides.supports[1::2]}
        return measures | {"support": self.supports} | sides
