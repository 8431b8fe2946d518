import numpy as np
from numpy.typing import NDArray

from closedglobal.search.batch import Batch

def best_first(batch: Batch, scores: NDArray[np.float64], k: int) -> tuple[Batch, NDArray[np.float64]]: ...
def picked(batch: Batch, order: NDArray[np.int32]) -> Batch: ...
