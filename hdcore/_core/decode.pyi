from typing import Any

import numpy as np
from numpy.typing import NDArray

from hdcore.corpus.column import Codes

def best(scores: NDArray[Any], lengths: Codes, single_root: bool, projective: bool, threads: int, /) -> Codes: ...
def k_best(
    scores: NDArray[Any],
    siblings: NDArray[Any] | None,
    lengths: Codes,
    single_root: bool,
    projective: bool,
    k: int,
    threads: int,
    /,
) -> tuple[Codes, NDArray[np.float64]]: ...
def tree_sums(
    scores: NDArray[Any], lengths: Codes, single_root: bool, projective: bool, with_marginals: bool, threads: int, /
) -> tuple[NDArray[np.float64], NDArray[Any]]: ...
