import numpy as np
from numpy.typing import NDArray

from closedglobal.base.transactions import Transactions

class Columns:
    words: int
    nbytes: int
    def __init__(self, transactions: Transactions) -> None: ...
    def supports(self, itemsets: Transactions) -> NDArray[np.int32]: ...

class Tiles:
    def __init__(
        self,
        columns: Columns,
        itemsets: Transactions,
        numbers: NDArray[np.int32],
        weight: int,
        is_area: bool,
        following: Tiles | None,
    ) -> None: ...
