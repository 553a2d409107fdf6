from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hdcore._core.transition import System
from hdcore.corpus.column import Codes, Offsets

_Table: TypeAlias = tuple[NDArray[np.uint32], Codes, Codes, Offsets]

MOST_CLASSES: int

class LinearParser:
    @property
    def label_count(self) -> int: ...
    def parse(
        self, table: _Table, structure: NDArray[np.int16], labeller: NDArray[np.int16], threads: int, /
    ) -> tuple[Codes, Codes]: ...
    def learn(
        self,
        table: _Table,
        heads: Codes,
        labels: Codes,
        order: Codes,
        state: NDArray[np.float32],
        start: float,
        end: float,
        seed: int,
    ) -> None: ...

class TransitionParser(LinearParser):
    def __init__(self, tensors: dict[str, NDArray[Any]], system: System, /) -> None: ...
    def survey(self, table: _Table, heads: Codes, labels: Codes, /) -> tuple[NDArray[np.uint64], Codes]: ...

class GraphParser(LinearParser):
    def __init__(self, tensors: dict[str, NDArray[Any]], projective: bool, k: int, /) -> None: ...

def hash_columns(columns: list[tuple[NDArray[np.int32], bytes]], rows: int, /) -> NDArray[np.uint32]: ...
