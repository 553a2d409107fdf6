"""This module tests by the paired bootstrap whether two systems could differ only by the choice of test sentences."""

import numpy as np

from hdcore.corpus.column import Offsets
from hdcore.evaluation.comparison import Comparison

SAMPLES = 10_000  # so the smallest p-value is about 0.0001
_SAMPLES_AT_ONCE = 500  # bounds the memory used
_TOLERANCE = 1e-9  # points; differences this close count as ties, whatever the rounding


def _counts(pair: Comparison) -> list[Offsets]:
    """Return three counts for each gold sentence: its arcs on both sides together, those right by UAS, and by LAS."""
    sentence_of = system_sentence_of = pair.gold.sentence_of
    if pair.spans:  # a system word belongs to the gold sentence in which it starts
        gold, system = pair.spans
        system_sentence_of = np.searchsorted(gold.starts[pair.gold.offsets[1:-1]], system.starts, side="right")

    def by_sentence(sentences: Offsets) -> Offsets:
        return np.bincount(sentences, minlength=len(pair.gold))

    arcs = by_sentence(sentence_of[pair.has_arc]) + by_sentence(system_sentence_of[pair.system_has_arc])
    return [arcs, by_sentence(sentence_of[pair.attached]), by_sentence(sentence_of[pair.right])]


def _attachment_scores(sums: np.ndarray) -> np.ndarray:
    """Return UAS and LAS, as F1 in percent, from sums of `_counts` along the last axis."""
    arcs, right = sums[..., :1], sums[..., 1:]
    return np.asarray(200 * right / np.maximum(arcs, 1))


def _differences(sums: np.ndarray) -> np.ndarray:
    """Return the first system's lead in UAS and LAS, from both systems' sums side by side."""
    first, second = np.split(sums, 2, axis=-1)
    return np.asarray(_attachment_scores(first) - _attachment_scores(second))


def paired_bootstrap(first: Comparison, second: Comparison) -> dict[str, dict[str, float]]:
    """Return, for UAS and LAS, the first system's lead, its 95% interval and the two-sided p-value."""
    counts = np.column_stack([*_counts(first), *_counts(second)])
    # Sentences with equal counts are interchangeable, so a resample is one multinomial draw over the distinct rows.
    rows, frequencies = np.unique(counts, axis=0, return_counts=True)
    random = np.random.default_rng(0)
    draws = (
        random.multinomial(len(counts), frequencies / len(counts), _SAMPLES_AT_ONCE)
        for _ in range(SAMPLES // _SAMPLES_AT_ONCE)
    )
    sampled = _differences(np.concatenate([weights @ rows for weights in draws]))
    observed = _differences(counts.sum(axis=0))
    # Shifted to a mean of zero, the samples stand for the null hypothesis.
    as_extreme = (np.abs(sampled - observed) >= np.abs(observed) - _TOLERANCE).sum(axis=0)
    low, high = np.percentile(sampled, [2.5, 97.5], axis=0)
    results = {"difference": observed, "low": low, "high": high, "p": (as_extreme + 1) / (SAMPLES + 1)}
    return {score: {name: float(both[i]) for name, both in results.items()} for i, score in enumerate(("uas", "las"))}
