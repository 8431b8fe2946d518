import numpy as np
from numpy.typing import NDArray

from closedglobal.base.transactions import Transactions

BLOCK_ROWS: int

class Matcher:
    def __init__(
        self, transactions: Transactions, offsets: NDArray[np.int32], cells: NDArray[np.int32], n_items: int
    ) -> None: ...
    def covers(self, start: int) -> tuple[NDArray[np.uint64], NDArray[np.int32]]: ...
    def offers(self, start: int, k: int) -> NDArray[np.int32]: ...
