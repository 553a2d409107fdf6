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
        bounds = corpus.offsets
        if ends is not None:
            is_bound = np.append(True, ends)
            is_bound[bounds] = True
            bounds = np.flatnonzero(is_bound)
        self.first: Offsets = np.repeat(bounds[:-1], np.diff(bounds))
        self.last: Offsets = np.repeat(bounds[1:] - 1, np.diff(bounds))

    def up_to(self, mask: Mask) -> Offsets:
        """For each token, count those of its segment that are in `mask`, up to and including itself."""
        counts = np.append(0, np.cumsum(mask))
        return np.asarray(counts[1:] - counts[self.first])

    def after(self, mask: Mask) -> Offsets:
        """For each token, count the later ones of its segment that are in `mask`."""
        counts = np.append(0, np.cumsum(mask))
        return np.asarray(counts[self.last + 1] - counts[1:])


def concatenated_ranges(firsts: Integers, ends: Integers) -> tuple[Offsets, Offsets]:
    """Concatenate the ranges `firsts[i]` to `ends[i]`, and return each number's `i`, and the numbers."""
    sizes = ends - firsts
    owners = np.repeat(np.arange(len(sizes)), sizes)
    return owners, np.arange(len(owners)) + (ends - np.cumsum(sizes))[owners]
