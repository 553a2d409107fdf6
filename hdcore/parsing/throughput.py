"""This module measures how fast each decoder and transition system runs on this machine, for `hdcore bench`."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from hdcore import decode
from hdcore.native import core

Job = Callable[[int], object]  # takes the number of threads

_SCORES_PER_BATCH = 1 << 21  # 8 MB of float32: enough that the cost of a call does not count


def _scores(words: int, axes: int, slowness: int = 1) -> np.ndarray:
    """Return a batch of random scores. A slow algorithm gets a smaller one, by a factor of `slowness`."""
    sentences = max(2, _SCORES_PER_BATCH // slowness // (words + 1) ** axes)
    return np.random.default_rng(0).standard_normal((sentences, *[words + 1] * axes), np.float32)


def _first_order(decoder: Callable[..., object], slowness: int, words: int) -> tuple[int, Job]:
    scores = _scores(words, 2, slowness)
    return len(scores), lambda threads: decoder(scores, threads=threads)


def _second_order(decoder: Callable[..., object], words: int) -> tuple[int, Job]:
    siblings = _scores(words, 3)
    scores = siblings[..., 0].copy()
    return len(scores), lambda threads: decoder(scores, siblings=siblings, threads=threads)


def _transitions(system: core.transition.System, words: int) -> tuple[int, Job]:
    """Return a job that follows the static oracle through random projective trees, and their number."""
    trees = np.tile(decode.eisner(_scores(words, 2, 8)), (16, 1))
    return len(trees), lambda threads: core.transition.follow_oracle(system, trees, threads)


# For each: what makes a batch of sentences of a given length, and whether it has code for each instruction set.
ALGORITHMS: dict[str, tuple[Callable[[int], tuple[int, Job]], bool]] = {
    "chu-liu-edmonds": (partial(_first_order, decode.chu_liu_edmonds, 1), True),
    "chu-liu-edmonds-5-best": (partial(_first_order, partial(decode.k_best, k=5), 32), True),
    "eisner": (partial(_first_order, decode.eisner, 1), True),
    "eisner-5-best": (partial(_first_order, partial(decode.k_best, k=5, projective=True), 8), True),
    "eisner-siblings": (partial(_second_order, decode.eisner), False),
    "hill-climb": (partial(_second_order, decode.hill_climb), False),
    "log-partition": (partial(_first_order, decode.log_partition, 1), True),
    "log-partition-projective": (partial(_first_order, partial(decode.log_partition, projective=True), 1), True),
    "marginals": (partial(_first_order, decode.marginals, 1), True),
    "marginals-projective": (partial(_first_order, partial(decode.marginals, projective=True), 1), True),
    "arc-eager": (partial(_transitions, core.transition.System.arc_eager), False),
    "covington": (partial(_transitions, core.transition.System.covington), False),
    "covington-projective": (partial(_transitions, core.transition.System.covington_projective), False),
}


@dataclass(frozen=True)
class Measurement:
    """The speed of one algorithm under one setting."""

    algorithm: str
    instruction_set: str  # "any" for code that has just one version
    threads: int
    words: int
    sentences_per_second: float


def _fastest(job: Callable[[], object], seconds: float) -> float:
    times: list[float] = []
    deadline = time.perf_counter() + seconds
    while not times or time.perf_counter() < deadline:
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)


def measure(
    algorithm: str, lengths: Sequence[int], isas: Sequence[str], thread_counts: Sequence[int], seconds: float
) -> Iterator[Measurement]:
    """Yield the algorithm's speed under each setting: that of its fastest run in `seconds`."""
    prepare, by_isa = ALGORITHMS[algorithm]
    active = core.active_isa()
    try:
        for words in lengths:
            sentences, job = prepare(words)
            for isa in isas if by_isa else ["any"]:
                core.select_isa(isa if by_isa else active)
                for threads in thread_counts:
                    yield Measurement(
                        algorithm, isa, threads, words, sentences / _fastest(partial(job, threads), seconds)
                    )
    finally:
        core.select_isa(active)
