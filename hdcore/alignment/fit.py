"""Whether two texts translate each other at all."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hdcore.formats.beads import Alignment

Scores: TypeAlias = NDArray[np.float32]  # for each bead, its log prior plus its log likelihood ratio

_FEWEST_TO_JUDGE = 8  # sentences
_LEAST_MATCHED = 0.25


class Fit(NamedTuple):
    sentences: int  # on the shorter side
    matched: float  # the share of them that is expected to be rightly paired
    evidence: float  # the pairs' total score, for each of them

    @classmethod
    def of(cls, alignment: Alignment, scores: Scores) -> "Fit":
        sizes, paired = alignment.shapes.sum(axis=0), alignment.paired
        matched = (alignment.probabilities[paired] * alignment.shapes[paired, sizes.argmin()]).sum()
        sentences = int(sizes.min())
        return cls(sentences, float(matched) / max(sentences, 1), float(scores[paired].sum()) / max(sentences, 1))

    @property
    def is_poor(self) -> bool:
        return self.matched < _LEAST_MATCHED

    @property
    def by_length(self) -> float:
        """For scores from lengths alone: about 1.5 for a clean translation, and 0.3 for unrelated texts."""
        return self.matched + self.evidence

    def could_be_chance(self, from_words: bool) -> bool:
        """Some path through unrelated texts always looks best, so a bead's own probability cannot tell."""
        if self.sentences < _FEWEST_TO_JUDGE:
            return False
        return self.evidence < (1 if self.is_poor else 0.35) if from_words else self.by_length < 0.5
