"""This module cuts sentences into segments, such as clauses, and counts and finds tokens within each."""

import numpy as np

from hdcore.corpus.column import Integers, Mask, Offsets
from hdcore.corpus.corpus import Corpus


class Segments:
    """Runs of tokens. One ends with each sentence, and with each token of `ends`.

    Attributes:
        first: For each token, the first row of its segment.
        last: For each token, the last row of its segment.
    """

    def __init__(self, corpus: Corpus, ends: Mask | None = None) -> None:
        is_last = corpus.ids == corpus.lengths[corpus.sentence_of]
        if ends is not None:
            is_last |= ends
        lasts = np.flatnonzero(is_last)
        segment_of = np.cumsum(is_last) - is_last
        self.first: Offsets = np.append(0, lasts[:-1] + 1)[segment_of]
        self.last: Offsets = lasts[segment_of]

    def up_to(self, mask: Mask) -> Offsets:
        """For each token, count those of its segment that are in `mask`, up to and including itself."""
        counts = np.append(0, np.cumsum(mask))
        return np.asarray(counts[1:] - counts[self.first])

    def after(self, mask: Mask) -> Offsets:
        """For each token, count the later ones of its segment that are in `mask`."""
        counts = np.append(0, np.cumsum(mask))
        return np.asarray(counts[self.last + 1] - counts[1:])

    def latest(self, mask: Mask) -> Offsets:
        """For each token, return the last row of its segment in `mask`, up to and including itself, or -1."""
        rows = np.maximum.accumulate(np.where(mask, np.arange(len(mask)), -1))
        return np.where(rows >= self.first, rows, -1)

    def soonest(self, mask: Mask) -> Offsets:
        """For each token, return the first row of its segment in `mask`, from itself on, or -1."""
        rows = np.minimum.accumulate(np.where(mask, np.arange(len(mask)), len(mask))[::-1])[::-1]
        return np.where(rows <= self.last, rows, -1)


def concatenated_ranges(firsts: Integers, ends: Integers) -> tuple[Offsets, Offsets]:
    """Concatenate the ranges `firsts[i]` to `ends[i]`, and return each number's `i`, and the numbers."""
    sizes = ends - firsts
    owners = np.repeat(np.arange(len(sizes)), sizes)
    return owners, np.arange(len(owners)) + (ends - np.cumsum(sizes))[owners]
