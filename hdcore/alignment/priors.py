"""How common each shape of bead is."""

from typing import TypeAlias

import numpy as np

from hdcore.formats.beads import Alignment

Priors: TypeAlias = dict[tuple[int, int], float]

GALE_CHURCH: Priors = {(1, 1): 0.89, (1, 0): 0.0099, (0, 1): 0.0099, (2, 1): 0.089, (1, 2): 0.089, (2, 2): 0.011}
MOORE: Priors = {(1, 1): 0.94, (1, 0): 0.01, (0, 1): 0.01, (2, 1): 0.02, (1, 2): 0.02, (2, 2): 0.001}
UNKNOWN_TEXT: Priors = {(1, 1): 0.8, (1, 0): 0.04, (0, 1): 0.04, (2, 1): 0.055, (1, 2): 0.055, (2, 2): 0.008}

_EACH_FURTHER_SENTENCE = 0.15
_USUAL_WEIGHT = 15  # as many beads as the priors count for before any text is seen
_CROSSINGS = 1.0
_LONGEST_NOISE = 6  # a longer run of unmatched sentences is a missing passage, and says nothing of the noise rate


def up_to(priors: Priors, largest: int) -> Priors:
    """For beads of up to `largest` sentences a side."""
    result = {shape: prior for shape, prior in priors.items() if max(shape) <= largest}
    for source in range(1, largest + 1):
        for target in range(1, largest + 1):
            nearest = min(source, 2), min(target, 2)
            result[source, target] = priors[nearest] * _EACH_FURTHER_SENTENCE ** (source + target - sum(nearest))
    return result


def learnt(priors: Priors, alignment: Alignment) -> Priors:
    """The shares of the shapes in an alignment, smoothed towards `priors`."""
    run = np.cumsum(alignment.paired)
    counted = alignment[alignment.paired | (np.bincount(run)[run] <= _LONGEST_NOISE + 1)]
    size = max(map(max, priors)) + 1
    counts = np.bincount(counted.shapes[:, 0] * size + counted.shapes[:, 1], minlength=size * size)
    total = len(counted) + _USUAL_WEIGHT
    shares = {(a, b): float(counts[a * size + b] + _USUAL_WEIGHT * prior) / total for (a, b), prior in priors.items()}
    # A 2-2 bead takes a join and a split. In a text with few of either, it is two pairs that share words.
    crossings = sum(share for shape, share in shares.items() if min(shape) > 1)
    most = _CROSSINGS * sum(share for shape, share in shares.items() if min(shape) == 1 < max(shape)) ** 2
    return {shape: share * min(most / crossings, 1) if min(shape) > 1 else share for shape, share in shares.items()}
