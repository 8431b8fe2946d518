from typing import Any

import numpy as np
from numpy.typing import NDArray

class Printer:
    def __init__(self, words: list[bytes], separator: bytes, frame: list[bytes], not_finite: bytes | None) -> None: ...
    def lines(self, offsets: NDArray[np.int32], cells: NDArray[np.int32], columns: list[NDArray[Any]]) -> bytes: ...
