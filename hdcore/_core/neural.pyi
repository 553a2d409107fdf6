from typing import Any

import numpy as np
from numpy.typing import NDArray

from hdcore.corpus.column import Codes, Mask, Offsets

class Network:
    def __init__(self, tensors: dict[str, NDArray[Any]], lemma_endings: bytes, /) -> None: ...
    @property
    def task_sizes(self) -> list[int]: ...
    @property
    def label_count(self) -> int: ...
    @property
    def knows_marks(self) -> bool: ...
    @property
    def multiply_adds(self) -> int: ...
    def knows(self, word: str, /) -> bool: ...
    def analyse(
        self,
        cased: bytes,
        lowered: bytes,
        spellings: bytes,
        words: Codes,
        is_mark: Mask | None,
        offsets: Offsets,
        threads: int,
        arc_scores: list[Any] | None,
        label_names: Codes | None,
        class_groups: Codes | None,
        group_count: int,
        /,
    ) -> tuple[Codes, Codes, Codes, Codes, NDArray[np.float32], NDArray[np.float32], NDArray[np.float32]]: ...

def feature_keys(cased: bytes, lowered: bytes, /) -> NDArray[np.uint64]: ...
