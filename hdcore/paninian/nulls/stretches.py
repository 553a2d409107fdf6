"""Runs of chunks between boundaries, such as the clauses of a sentence, and what they hold."""

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.column import Integers, Mask, Offsets


class Stretches:
    """A stretch ends with each chunk of `ends`, and with its sentence. `first` and `last` are given for each chunk."""

    def __init__(self, chunks: Corpus, ends: Mask) -> None:
        ends = ends | (chunks.ids == chunks.lengths[chunks.sentence_of])
        lasts = np.flatnonzero(ends)
        self._firsts, self._of = np.append(0, lasts[:-1] + 1), np.cumsum(ends) - ends
        self.first: Offsets = self._firsts[self._of]
        self.last: Offsets = lasts[self._of]

    def up_to(self, mask: Mask) -> Offsets:
        """For each chunk, how many of its stretch are in `mask`, as far as itself."""
        counts = np.append(0, np.cumsum(mask))
        return np.asarray(counts[1:] - counts[self.first])

    def after(self, mask: Mask) -> Offsets:
        counts = np.append(0, np.cumsum(mask))
        return np.asarray(counts[self.last + 1] - counts[1:])

    def latest(self, mask: Mask) -> Offsets:
        """For each chunk, the row of the last in `mask` of its stretch as far as itself, or -1."""
        rows = np.maximum.accumulate(np.where(mask, np.arange(len(mask)), -1))
        return np.where(rows >= self.first, rows, -1)

    def soonest(self, mask: Mask) -> Offsets:
        """For each chunk, the row of the first in `mask` of its stretch from itself on, or -1."""
        rows = np.minimum.accumulate(np.where(mask, np.arange(len(mask)), len(mask))[::-1])[::-1]
        return np.where(rows <= self.last, rows, -1)

    def union(self, bits: Integers) -> Offsets:
        """For each chunk, the bits of its whole stretch."""
        return np.asarray(np.bitwise_or.reduceat(bits, self._firsts)[self._of])
