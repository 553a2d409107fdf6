"""This module takes evidence from the punctuation at sentence boundaries (csrc/align/boundaries.hpp).

The two sides of a bead tend to end alike: a question with a question. And some boundaries, such as one after a colon
or before a small letter, tend to lie inside a bead. How strong each tendency is in this text is learnt from the pass
before. Each feature of a boundary is treated as independent of the others.
"""

from functools import cache
from itertools import chain
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from hdcore.alignment.bitext import Bitext, Side
from hdcore.corpus.column import Codes
from hdcore.formats.beads import Alignment
from hdcore.native import core

_END_MARKS = (".।॥|。۔։።", "?？؟", "!！", ":：", ";；,，、…-–—")  # any other last character is a sixth kind
_QUOTES = "\"'‘’“”„‚«»‹›「」『』"
_DASHES = "-–—"
# The number of values of each feature: the end mark, a closing quote, and how the next sentence starts.
_FEATURE_SIZES = (len(_END_MARKS) + 1, 2, 3)

_PRIOR_AGREEMENT = 0.3  # until there are pairs, this share of them is taken to end alike because they are pairs
_PSEUDO_COUNT = 20  # pairs for which that guess counts
_INSIDE_PSEUDO_COUNT = 10  # boundaries for which the guess counts that those inside beads are like any others
_MEETING_WEIGHT = 0.7  # below 1, because the word models count the same marks again


def _end_features(ending: str) -> int:
    """Return twice the kind of end mark, plus 1 if a quote closes."""
    bare = ending.rstrip(f"{_QUOTES})] ")
    mark = next((kind for kind, marks in enumerate(_END_MARKS) if bare.endswith(tuple(marks))), len(_END_MARKS))
    return 2 * mark + any(character in _QUOTES for character in ending[len(bare) - 1 :])


def _start_feature(first: str) -> int:
    return 1 if first in _QUOTES + _DASHES else 2 if first.islower() else 0


def _features(side: Side) -> NDArray[np.int8]:
    """Return the features of each boundary, from the one before the first sentence, as `[feature, boundary]`."""
    endings, firsts = map(itemgetter(slice(-3, None)), side), map(itemgetter(0), side)
    ends = np.fromiter(chain([0], map(cache(_end_features), endings)), np.int8)
    starts = np.fromiter(chain(map(cache(_start_feature), firsts), [0]), np.int8)
    return np.vstack([*np.divmod(ends, 2), starts])


class Boundaries:
    """The sentence boundaries of a bitext."""

    def __init__(self, bitext: Bitext) -> None:
        self._features = [_features(side) for side in bitext.sides]

    def evidence(self, pairs: Alignment) -> core.align.Evidence:
        """Return the log likelihood ratios that `pairs` suggest, against boundaries that are drawn at random.

        Half a count is added to both terms of each ratio, so that a rare mark proves little.
        """
        values_of_class = np.indices(_FEATURE_SIZES).reshape(len(_FEATURE_SIZES), -1)
        meeting = np.zeros((values_of_class.shape[1],) * 2)
        inside = [np.zeros(features.shape[1]) for features in self._features]
        for feature, size in enumerate(_FEATURE_SIZES):
            values = [features[feature] for features in self._features]
            chance = [(np.bincount(side[1:], minlength=size) + 0.5) / (len(side) - 1 + size / 2) for side in values]

            independent = np.outer(*chance)
            alike = np.diag(np.minimum(*chance))
            prior = (1 - _PRIOR_AGREEMENT * alike.sum()) * independent + _PRIOR_AGREEMENT * alike
            at_ends = values[0][pairs.ends[:, 0]] * size + values[1][pairs.ends[:, 1]]
            counts = np.bincount(at_ends, minlength=size * size).reshape(size, size)
            ratios = (counts + _PSEUDO_COUNT * prior + 0.5) / ((len(pairs) + _PSEUDO_COUNT) * independent + 0.5)
            meeting += _MEETING_WEIGHT * np.log(ratios)[np.ix_(values_of_class[feature], values_of_class[feature])]

            for side in (0, 1):
                counts = np.bincount(values[side][_inner_boundaries(pairs, side)], minlength=size)
                pseudo_counts = _INSIDE_PSEUDO_COUNT * chance[side] + 0.5
                ratios = (counts + pseudo_counts) / (counts.sum() * chance[side] + pseudo_counts)
                inside[side] += np.log(ratios)[values[side]]
        source, target = (
            (np.ravel_multi_index(tuple(features), _FEATURE_SIZES), scores.cumsum(), scores.cumsum() - scores)
            for features, scores in zip(self._features, inside, strict=True)
        )
        return core.align.boundary_evidence(source, target, meeting)


def _inner_boundaries(pairs: Alignment, side: int) -> Codes:
    """Return the boundaries of one side that lie inside a pair."""
    starts, sizes = pairs.starts[:, side], pairs.shapes[:, side]
    return np.concatenate([starts[sizes > step] + step for step in range(1, sizes.max(initial=1) + 1)])
