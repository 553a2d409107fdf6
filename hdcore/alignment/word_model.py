"""Word models, trained on the likely pairs of an earlier pass."""

from dataclasses import dataclass

import numpy as np

from hdcore.alignment.words import Links, Words
from hdcore.formats.beads import Alignment
from hdcore.formats.dictionary import Entry
from hdcore.native import core

# A cell is a source token and a target token of one bead. Training takes about 20 bytes for each.
_MOST_CELLS, _MOST_CELLS_IN_BEAD = 30_000_000, 20_000
_LEAST_COUNT, _LEAST_DICE = 1.5, 0.15  # of an entry that is saved


@dataclass(frozen=True)
class WordModel:
    source: Words
    target: Words
    pairs: Alignment  # what it was trained on
    counts: Links
    evidence: list[core.align.Evidence]

    def entries(self) -> list[Entry]:
        """The translations that are well attested, commonest first. The weight is Dice's coefficient."""
        source, target = self._occurrences(self.source, 0), self._occurrences(self.target, 1)
        s, t, counts = self.counts
        dice = np.minimum(2 * counts / (source[s] + target[t]), 1)
        kept = np.flatnonzero((counts >= _LEAST_COUNT) & (dice >= _LEAST_DICE))
        kept = kept[np.argsort(-counts[kept], kind="stable")]
        sources, targets = self.source.spellings(), self.target.spellings()
        entries = (Entry(sources[s[k]], targets[t[k]], float(dice[k])) for k in kept)
        return [entry for entry in entries if entry.source[:1].isalpha() and entry.target[:1].isalpha()]

    def _occurrences(self, words: Words, side: int) -> np.ndarray:
        edges = np.zeros(len(words.codes) + 1, np.int8)
        np.add.at(edges, words.offsets[self.pairs.starts[:, side]], 1)
        np.add.at(edges, words.offsets[self.pairs.ends[:, side]], -1)
        return np.bincount(words.codes[edges.cumsum(dtype=np.int8)[:-1] > 0], minlength=len(words.terms))


class Trainer:
    def __init__(self, source: Words, target: Words, hints: Links, runner: core.align.Runner) -> None:
        self._sides, self._texts, self._hints, self._runner = (
            (source, target),
            (source.text(), target.text()),
            hints,
            runner,
        )

    def train(self, pairs: Alignment, training: core.align.Training, weight: float = 1, burst: float = 0) -> WordModel:
        """See csrc/align/model1.hpp for `training`, and predictor.hpp for `burst`. `weight` scales the evidence."""
        pairs = self._within_limits(pairs)
        corners = np.concatenate([[[0, 0]], np.hstack([pairs.starts, pairs.ends]).reshape(-1, 2)])
        evidence, counts = core.align.word_evidence(
            self._runner, *self._texts, corners, self._hints, training, weight, burst
        )
        return WordModel(*self._sides, pairs, Links(*counts), evidence)

    def _within_limits(self, pairs: Alignment) -> Alignment:
        """An even sample of a large text."""
        source, target = (
            words.offsets[pairs.ends[:, side]] - words.offsets[pairs.starts[:, side]]
            for side, words in enumerate(self._sides)
        )
        small = np.flatnonzero(source * target <= _MOST_CELLS_IN_BEAD)
        share = min(_MOST_CELLS / max((source * target)[small].sum(), 1), 1)
        return pairs[small[np.diff(np.floor(np.arange(len(small) + 1) * share)) > 0]]
