"""This module makes the first pass, by length alone, which guides every method and estimates the ratio of lengths.

Two sides may differ in their numbers of sentences because one leaves sentences out, or because it splits them more
finely. The two explanations imply different ratios and priors, so both are tried and compared by likelihood.
"""

import math
from typing import NamedTuple

import numpy as np

from hdcore.alignment import priors
from hdcore.alignment.lengths import LengthModel
from hdcore.alignment.relatedness import Fit
from hdcore.alignment.search import GAP, Band, Decoded, Search
from hdcore.formats.beads import Alignment

SPLIT_MAX_BEAD = 4  # sentences on one side, where the text is unevenly split
SHORT_TEXT = 300  # sentences on the shorter side

_BAND = Band(width=96, radius=4, probe=128)  # lengths are weak evidence, so a probe must be long
_SPLIT_RANGE = 0.1, 1.2  # the absolute log of the ratio of counts that splitting or scattered omissions may explain
_RATIO_FACTORS = (1.25, 0.8, 1.55, 0.65, 1.95, 0.51)  # tried on a short text, whose median length is a poor guide
_MAX_SIZE_FOR_FACTORS = 12_000  # sentences on the longer side; past that, six more passes are too dear
_CLEAR_FIT = 1.1  # past this value of Fit.by_length, nothing else is tried
_LARGE_TEXT = 20_000  # sentences on both sides. There another pass is dear, and chance fits less well, so:
_CLEAR_FIT_IF_LARGE = 0.75
_FACTOR_PENALTY = 2.0  # nats, about the log of the number of factors: one of them will fit a little by chance


class Hypothesis(NamedTuple):
    """An explanation of the two sides' lengths, and the alignment that follows from it.

    Attributes:
        decoded: The alignment by length.
        lengths: The length model, fitted to that alignment.
        count_ratio: How many target sentences the splitting of sentences gives for each source sentence.
        omission_ratio: The same for omissions that are scattered through the text.
        penalty: What is taken off its log likelihood for being less probable beforehand.
    """

    decoded: Decoded
    lengths: LengthModel
    count_ratio: float
    omission_ratio: float
    penalty: float

    @property
    def pairs(self) -> Alignment:
        """The pairs that are more likely than not."""
        return self.decoded.alignment.likely_pairs(0.5)


def explaining(shapes: priors.Priors, count_ratio: float, omission_ratio: float) -> priors.Priors:
    """Return the priors that go with a hypothesis's two ratios."""
    return priors.with_omissions(priors.tilted(shapes, count_ratio), omission_ratio)


def _try(
    search: Search, ratio: float, count_ratio: float = 1, omission_ratio: float = 1, penalty: float = 0
) -> Hypothesis:
    lengths = LengthModel(search.bitext.source.characters, search.bitext.target.characters, ratio)
    max_bead = 2 if count_ratio == 1 else SPLIT_MAX_BEAD
    shapes = explaining(priors.up_to(priors.DEFAULT, max_bead), count_ratio, omission_ratio)
    decoded = search.decode(shapes, [lengths.student(max_bead)], _BAND, GAP)
    return Hypothesis(
        decoded, lengths.fitted(decoded.alignment.likely_pairs(0.5)), count_ratio, omission_ratio, penalty
    )


def length_hypotheses(search: Search) -> list[Hypothesis]:
    """Return the explanations that were tried, the most likely first."""
    search.begin("comparing lengths")
    source, target = (side.characters for side in search.bitext.sides)
    fewer, more = sorted((len(source), len(target)))
    sentence_ratio = float(np.median(target) / np.median(source))
    text_ratio = float(target.sum() / source.sum())
    count_ratio = len(target) / len(source)
    clear_fit = _CLEAR_FIT if fewer + more < _LARGE_TEXT else _CLEAR_FIT_IF_LARGE

    def is_clear() -> bool:
        return any(Fit.of(tried.decoded.alignment, tried.decoded.scores).by_length > clear_fit for tried in hypotheses)

    hypotheses = [_try(search, sentence_ratio)]
    low, high = _SPLIT_RANGE
    if fewer < SHORT_TEXT or not is_clear():
        if low < abs(math.log(count_ratio)) < high:
            hypotheses.append(_try(search, text_ratio, count_ratio))
            hypotheses.append(_try(search, sentence_ratio, omission_ratio=count_ratio))
        elif low < abs(math.log(text_ratio / sentence_ratio)) < high:
            hypotheses.append(_try(search, text_ratio))
    if fewer < SHORT_TEXT and more < _MAX_SIZE_FOR_FACTORS:
        for factor in _RATIO_FACTORS:
            if not is_clear():
                hypotheses.append(_try(search, sentence_ratio * factor, penalty=_FACTOR_PENALTY))
    return sorted(hypotheses, key=lambda hypothesis: hypothesis.penalty - hypothesis.decoded.log_likelihood)
