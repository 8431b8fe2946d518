import numpy as np
from numpy.typing import NDArray

from closedglobal.base.transactions import Transactions

class Covers:
    def __init__(
        self, transactions: Transactions, groups: NDArray[np.int32] | None = None, min_support: int = 0
    ) -> None: ...

class SmallSubsets:
    def __init__(self, transactions: Transactions, min_support: int) -> None: ...
    def infrequent(self, items: list[int]) -> list[int] | None: ...
    def implying(self, items: list[int], candidates: list[int]) -> tuple[list[int], list[int]] | None: ...
