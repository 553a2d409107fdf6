"""This module calibrates the network's probability of an arc, and writes it as the attribute Confidence."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hdcore.corpus import Column, Corpus
from hdcore.corpus.attributes import with_attributes, without_attributes
from hdcore.corpus.column import Mask

Probabilities: TypeAlias = NDArray[np.floating]

CONFIDENCE = "Confidence"
_STEPS = 1000  # a confidence is written with three decimals


def _log_odds(probabilities: Probabilities) -> Probabilities:
    bounded = np.nan_to_num(probabilities.astype(np.float64)).clip(1e-6, 1 - 1e-6)
    return np.asarray(np.log(bounded / (1 - bounded)))


class Calibration(NamedTuple):
    """Platt scaling (Platt 1999): a linear map of the log odds."""

    slope: float = 1.0
    intercept: float = 0.0

    def __call__(self, probabilities: Probabilities) -> Probabilities:
        return 0.5 + 0.5 * np.tanh((self.slope * _log_odds(probabilities) + self.intercept) / 2)

    @classmethod
    def fit(cls, probabilities: Probabilities, right: Mask) -> "Calibration":
        """By Newton's method. The targets stop short of 0 and 1, so that the line is finite even with no wrong arc."""
        targets = np.where(right, (right.sum() + 1) / (right.sum() + 2), 1 / ((~right).sum() + 2))
        inputs, line = np.stack([_log_odds(probabilities), np.ones(len(probabilities))]), np.zeros(2)
        for _ in range(30):
            guesses = cls(*line)(probabilities)
            curvature = (inputs * guesses * (1 - guesses)) @ inputs.T + 1e-3 * np.eye(2)
            line += np.linalg.solve(curvature, inputs @ (targets - guesses))
        return cls(*line.round(4).tolist())


def calibration_error(confidences: Probabilities, right: Mask) -> float:
    """Return the expected calibration error, in points, over ten bins of confidence."""
    bins = (confidences * 10).astype(np.int64).clip(max=9)
    return float(100 * np.abs(np.bincount(bins, confidences - right)).sum() / len(right))


def with_confidences(corpus: Corpus, confidences: Probabilities) -> Corpus:
    """Return the corpus with each confidence in MISC."""
    values = Column(np.rint(confidences * _STEPS), (f"{step / _STEPS:.3f}" for step in range(_STEPS + 1)))
    return corpus.with_columns(None, misc=with_attributes(corpus.column("misc"), {CONFIDENCE: values}))


def without_confidences(corpus: Corpus) -> Corpus:
    """Those of an earlier parse do not hold for new arcs."""
    if CONFIDENCE.encode() not in corpus.column("misc").vocabulary.data:
        return corpus
    return corpus.with_columns(None, misc=without_attributes(corpus.column("misc"), [CONFIDENCE]))


def without_stale_confidences(corpus: Corpus, before: Corpus) -> Corpus:
    """`before` has the same words. Only the arcs that are still as they were there keep their confidences."""
    if (bare := without_confidences(corpus)) is corpus:
        return corpus
    same = (corpus.heads == before.heads) & corpus.column("deprel").equals(before.column("deprel"))
    return corpus.with_columns(None, misc=corpus.column("misc").where(same, bare.column("misc")))
