"""This module makes the jobs that time each decoder and transition system, on random scores and trees."""

from collections.abc import Callable
from functools import partial

import numpy as np

from hdcore import decode
from hdcore.native import core

Job = Callable[[int], object]  # takes the number of threads

_SCORES_PER_BATCH = 1 << 21  # 8 MB of float32: enough that the cost of a call does not count
_LABELS = 40  # about as many as a treebank has


def _scores(words: int, axes: int, slowness: int = 1) -> np.ndarray:
    """Return a batch of random scores. A slow algorithm gets a smaller one, by a factor of `slowness`."""
    sentences = max(2, _SCORES_PER_BATCH // slowness // (words + 1) ** axes)
    return np.random.default_rng(0).standard_normal((sentences, *[words + 1] * axes), np.float32)


def _first_order(decoder: Callable[..., object], slowness: int, words: int) -> tuple[int, Job]:
    scores = _scores(words, 2, slowness)
    return len(scores), lambda threads: decoder(scores, threads=threads)


def _labelled(decoder: Callable[..., object], words: int) -> tuple[int, Job]:
    sentences = max(2, _SCORES_PER_BATCH // (words + 1) ** 2 // _LABELS)
    scores = np.random.default_rng(0).standard_normal((sentences, words + 1, words + 1, _LABELS), np.float32)
    return sentences, lambda threads: decoder(scores, labelled=True, threads=threads)


def _second_order(decoder: Callable[..., object], words: int) -> tuple[int, Job]:
    siblings = _scores(words, 3)
    scores = siblings[..., 0].copy()
    return len(scores), lambda threads: decoder(scores, siblings=siblings, threads=threads)


def _transitions(system: core.transition.System, words: int) -> tuple[int, Job]:
    """Return a job that follows the static oracle through random projective trees, and their number."""
    trees = np.tile(decode.eisner(_scores(words, 2, 8)), (16, 1))
    return len(trees), lambda threads: core.transition.follow_oracle(system, trees, threads)


# For each: what makes a batch of sentences of a given length, and whether it has code for each instruction set.
DECODERS: dict[str, tuple[Callable[[int], tuple[int, Job]], bool]] = {
    "chu-liu-edmonds": (partial(_first_order, decode.chu_liu_edmonds, 1), True),
    "chu-liu-edmonds-labelled": (partial(_labelled, decode.chu_liu_edmonds), True),
    "chu-liu-edmonds-5-best": (partial(_first_order, partial(decode.k_best, k=5), 32), True),
    "eisner": (partial(_first_order, decode.eisner, 1), True),
    "eisner-labelled": (partial(_labelled, decode.eisner), True),
    "eisner-5-best": (partial(_first_order, partial(decode.k_best, k=5, projective=True), 8), True),
    "eisner-siblings": (partial(_second_order, decode.eisner), False),
    "hill-climb": (partial(_second_order, decode.hill_climb), False),
    "log-partition": (partial(_first_order, decode.log_partition, 1), True),
    "log-partition-labelled": (partial(_labelled, decode.log_partition), True),
    "log-partition-projective": (partial(_first_order, partial(decode.log_partition, projective=True), 1), True),
    "marginals": (partial(_first_order, decode.marginals, 1), True),
    "marginals-labelled": (partial(_labelled, decode.marginals), True),
    "marginals-projective": (partial(_first_order, partial(decode.marginals, projective=True), 1), True),
    "arc-eager": (partial(_transitions, core.transition.System.arc_eager), False),
    "covington": (partial(_transitions, core.transition.System.covington), False),
    "covington-projective": (partial(_transitions, core.transition.System.covington_projective), False),
}
