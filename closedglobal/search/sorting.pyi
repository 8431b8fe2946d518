import numpy as np
from numpy.typing import NDArray

from closedglobal.search.batch import Batch

def best_places(batch: Batch, k: int, shorter_first: bool) -> NDArray[np.int32]: ...
