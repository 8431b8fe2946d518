import numpy as np
from numpy.typing import NDArray

def looked_up(table: NDArray[np.int32], positions: NDArray[np.int32]) -> NDArray[np.int32]: ...
