"""This module trains IBM Model 1 (csrc/align/model1.hpp) on the likely pairs of an earlier pass."""

from dataclasses import dataclass

import numpy as np

from hdcore.alignment.words import Links, Words
from hdcore.formats.beads import Alignment
from hdcore.formats.dictionary import Entry
from hdcore.native import core

# A cell is a source token and a target token of one bead. Training takes time in proportion to them.
_MAX_CELLS = 30_000_000
_MAX_CELLS_IN_BEAD = 20_000
# An entry is saved only if it was aligned more than once, and its Dice coefficient shows that this was not chance.
_MIN_COUNT = 1.5
_MIN_DICE = 0.15
_PLAIN_SCORING = core.align.WordScoring(weight=1, floor=-np.inf, tilt=1)


@dataclass(frozen=True)
class WordModel:
    """A trained model.

    Attributes:
        source: The source's words.
        target: The target's words.
        pairs: The beads that it was trained on.
        counts: The expected number of times that each two terms were aligned.
        evidence: Its evidence for the search, in one direction or in both.
    """

    source: Words
    target: Words
    pairs: Alignment
    counts: Links
    evidence: list[core.align.Evidence]

    def entries(self) -> list[Entry]:
        """Return the translations that are well attested, commonest first. The weight is Dice's coefficient."""
        source, target = self._occurrences(self.source, 0), self._occurrences(self.target, 1)
        s, t, counts = self.counts
        dice = np.minimum(2 * counts / (source[s] + target[t]), 1)
        kept = np.flatnonzero((counts >= _MIN_COUNT) & (dice >= _MIN_DICE))
        kept = kept[np.argsort(-counts[kept], kind="stable")]
        sources, targets = self.source.spellings(), self.target.spellings()
        entries = (Entry(sources[s[k]], targets[t[k]], float(dice[k])) for k in kept)
        return [entry for entry in entries if entry.source[:1].isalpha() and entry.target[:1].isalpha()]

    def _occurrences(self, words: Words, side: int) -> np.ndarray:
        """Return how often each term occurs in the training pairs."""
        edges = np.zeros(len(words.codes) + 1, np.int8)
        np.add.at(edges, words.offsets[self.pairs.starts[:, side]], 1)
        np.add.at(edges, words.offsets[self.pairs.ends[:, side]], -1)
        return np.bincount(words.codes[edges.cumsum(dtype=np.int8)[:-1] > 0], minlength=len(words.terms))


class Trainer:
    """Trains word models of one bitext. `hints` are the links that are known beforehand."""

    def __init__(self, source: Words, target: Words, hints: Links, runner: core.align.Runner) -> None:
        self._sides = source, target
        self._texts = source.text(), target.text()
        self._hints = hints
        self._runner = runner

    def train(
        self,
        pairs: Alignment,
        training: core.align.Training,
        scoring: core.align.WordScoring = _PLAIN_SCORING,
        burst: float = 0,
    ) -> WordModel:
        """Return a model of `pairs`. See csrc/align/words.hpp for `scoring`, and predictor.hpp for `burst`."""
        pairs = self._within_limits(pairs)
        corners = np.concatenate([[[0, 0]], np.hstack([pairs.starts, pairs.ends]).reshape(-1, 2)])
        evidence, counts = core.align.word_evidence(
            self._runner, *self._texts, corners, self._hints, training, scoring, burst
        )
        return WordModel(*self._sides, pairs, Links(*counts), evidence)

    def _within_limits(self, pairs: Alignment) -> Alignment:
        """Return an even sample of the pairs, if they are too many to train on."""
        cells = pairs.sums(0, self._sides[0].offsets) * pairs.sums(1, self._sides[1].offsets)
        small = np.flatnonzero(cells <= _MAX_CELLS_IN_BEAD)
        share = min(_MAX_CELLS / max(cells[small].sum(), 1), 1)
        taken_so_far = np.floor(np.arange(len(small) + 1) * share)
        return pairs[small[np.diff(taken_so_far) > 0]]
