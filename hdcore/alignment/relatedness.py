"""This module judges whether two texts translate each other at all.

Some path through unrelated texts always looks best, so a bead's own probability cannot tell. The pairs' scores can:
each is a log likelihood ratio against unrelated sentences.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hdcore.formats.beads import Alignment

_MIN_SENTENCES = 8  # fewer say too little to be judged
_MIN_MATCHED = 0.25
# The least evidence, in nats a sentence, that is not put down to chance. It lies between the freest of the picture
# books for training and those books paired at random. More is asked of a few pairs that were picked out of many
# sentences.
_MIN_EVIDENCE = -0.2
_MIN_EVIDENCE_IF_POOR = 1.0
_MIN_FIT_BY_LENGTH = 0.5


class Fit(NamedTuple):
    """How well an alignment accounts for the shorter of its two texts.

    Attributes:
        sentences: That text's number of sentences.
        matched: The share of them that is expected to be rightly paired.
        evidence: The pairs' total score, for each of those sentences.
    """

    sentences: int
    matched: float
    evidence: float

    @classmethod
    def of(cls, alignment: Alignment, scores: NDArray[np.float32]) -> "Fit":
        """Return the fit of an alignment whose beads have these scores."""
        sizes = alignment.shapes.sum(axis=0)
        paired = alignment.paired
        matched = (alignment.probabilities[paired] * alignment.shapes[paired, sizes.argmin()]).sum()
        sentences = int(sizes.min())
        return cls(sentences, float(matched) / max(sentences, 1), float(scores[paired].sum()) / max(sentences, 1))

    @property
    def is_poor(self) -> bool:
        """Whether little of the text is matched."""
        return self.matched < _MIN_MATCHED

    @property
    def by_length(self) -> float:
        """For scores from lengths alone: about 1.5 for a clean translation, and 0.3 for unrelated texts."""
        return self.matched + self.evidence

    @property
    def could_be_chance_by_length(self) -> bool:
        """Whether scores from lengths alone fail to show a translation. They often do if it is short or free."""
        return self.sentences >= _MIN_SENTENCES and self.by_length < _MIN_FIT_BY_LENGTH

    @property
    def could_be_chance(self) -> bool:
        """Whether the scores of `auto` fail to show a translation."""
        needed = _MIN_EVIDENCE_IF_POOR if self.is_poor else _MIN_EVIDENCE
        return self.sentences >= _MIN_SENTENCES and self.evidence < needed
