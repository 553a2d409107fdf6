"""The paired bootstrap: could the difference between two systems come from the choice of test sentences?"""

import numpy as np

from hdcore.corpus.column import Offsets
from hdcore.evaluation.comparison import Comparison

SAMPLES = 10_000
_SAMPLES_AT_ONCE = 500


def _counts(pair: Comparison) -> list[Offsets]:
    """For each gold sentence: its arcs on both sides together, and those right by UAS and by LAS."""
    ours = theirs = pair.gold.sentence_of
    if pair.spans:
        gold, system = pair.spans
        theirs = np.searchsorted(gold.starts[pair.gold.offsets[1:-1]], system.starts, side="right")
    chosen = ours[pair.has_arc], theirs[pair.system_has_arc], ours[pair.attached], ours[pair.right]
    wanted, given, attached, right = (np.bincount(rows, minlength=len(pair.gold)) for rows in chosen)
    return [wanted + given, attached, right]


def _differences(sums: np.ndarray) -> np.ndarray:
    """Of UAS and LAS, from the counts of both systems."""
    first, second = (200 * part[..., 1:] / np.maximum(part[..., :1], 1) for part in np.split(sums, 2, axis=-1))
    return np.asarray(first - second)


def paired_bootstrap(first: Comparison, second: Comparison) -> dict[str, dict[str, float]]:
    """For UAS and LAS: the first system's lead, its 95% interval, and the two-sided p-value. The seed is fixed."""
    counts = np.column_stack([*_counts(first), *_counts(second)])
    kinds, frequencies = np.unique(counts, axis=0, return_counts=True)  # sentences with equal counts are alike
    random = np.random.default_rng(0)
    draws = (
        random.multinomial(len(counts), frequencies / len(counts), _SAMPLES_AT_ONCE)
        for _ in range(SAMPLES // _SAMPLES_AT_ONCE)
    )
    sampled = _differences(np.concatenate([weights @ kinds for weights in draws]))
    observed = _differences(counts.sum(axis=0))
    as_extreme = (np.abs(sampled - observed) >= np.abs(observed) - 1e-9).sum(axis=0)
    low, high = np.percentile(sampled, [2.5, 97.5], axis=0)
    figures = {"difference": observed, "low": low, "high": high, "p": (as_extreme + 1) / (SAMPLES + 1)}
    return {score: {name: float(both[i]) for name, both in figures.items()} for i, score in enumerate(("uas", "las"))}
