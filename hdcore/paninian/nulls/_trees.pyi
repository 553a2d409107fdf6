import numpy as np
from numpy.typing import NDArray

from hdcore.corpus.column import Codes, Offsets

def sum_of_leaves(
    columns: list[tuple[Codes, int]], recoded: Codes, rows: Offsets, tests: Codes, leaves: NDArray[np.float32]
) -> NDArray[np.float32]: ...
