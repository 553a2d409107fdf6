from collections.abc import Callable
from enum import Enum
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hdcore.corpus.column import Codes, Integers

_Links: TypeAlias = tuple[Codes, Codes, NDArray[np.float32]]
_Arrays: TypeAlias = tuple[Integers, NDArray[Any], NDArray[Any]]

class Runner:
    def __init__(self, threads: int, on_progress: Callable[[float], None], /) -> None: ...

class Text:
    def __init__(self, words: Codes, offsets: Integers, vocabulary: int, /) -> None: ...

class Embeddings:
    def __init__(self, vectors: NDArray[np.float32], /) -> None: ...

class Evidence: ...

class Model:
    def __init__(
        self, log_priors: dict[tuple[int, int], float], gap_open: float, gap_extend: float, evidence: list[Evidence], /
    ) -> None: ...

class Training:
    def __init__(
        self, iterations: int, agreement: bool, hint_count: float, least_share: float, smoothing: float
    ) -> None: ...

class WordScoring:
    def __init__(self, weight: float, floor: float, tilt: float) -> None: ...

class Curve(Enum):
    GALE_CHURCH = 0
    NORMAL = 1
    POISSON = 2
    STUDENT = 3

class Decoding(Enum):
    VITERBI = 0
    MINIMUM_RISK = 1

def search(
    runner: Runner, model: Model, guide: Integers, fences: Integers, width: int, radius: int, decoding: Decoding, /
) -> tuple[Codes, NDArray[np.float32], NDArray[np.float32], float, NDArray[np.float64]]: ...
def add_anchors(runner: Runner, model: Model, guide: Integers, probe: int, width: int, /) -> Codes: ...
def length_evidence(curve: Curve, source: _Arrays, target: _Arrays, /) -> Evidence: ...
def paragraph_evidence(source: Integers, target: Integers, reward: float, penalty: float, /) -> Evidence: ...
def boundary_evidence(source: _Arrays, target: _Arrays, meeting: NDArray[Any], /) -> Evidence: ...
def embedding_evidence(
    source: Embeddings, target: Embeddings, lines: dict[tuple[int, int], tuple[float, float]], /
) -> Evidence: ...
def word_evidence(
    runner: Runner,
    source: Text,
    target: Text,
    corners: Integers,
    hints: _Links,
    training: Training,
    scoring: WordScoring,
    burst: float,
    /,
) -> tuple[list[Evidence], _Links]: ...
def chain_evidence(
    runner: Runner, source: Text, target: Text, links: _Links, guide: Integers, slope: float, reward: float, /
) -> Evidence: ...
def find_cognates(runner: Runner, source: bytes, target: bytes, least: float, /) -> _Links: ...
