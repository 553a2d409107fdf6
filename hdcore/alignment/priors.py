"""This module holds the prior probability of each shape of bead, and estimates it again from a text."""

from typing import TypeAlias

import numpy as np

# From a shape (source sentences, target sentences) to its probability, or to its expected count.
Priors: TypeAlias = dict[tuple[int, int], float]

# For the methods of Gale and Church (1993) and of Moore (2002).
GALE_CHURCH: Priors = {(1, 1): 0.89, (1, 0): 0.0099, (0, 1): 0.0099, (2, 1): 0.089, (1, 2): 0.089, (2, 2): 0.011}
MOORE: Priors = {(1, 1): 0.94, (1, 0): 0.01, (0, 1): 0.01, (2, 1): 0.02, (1, 2): 0.02, (2, 2): 0.001}
# For a text of which nothing is known. These and the constants below were chosen as `auto`'s were.
DEFAULT: Priors = {(1, 1): 0.72, (1, 0): 0.015, (0, 1): 0.015, (2, 1): 0.1, (1, 2): 0.1, (2, 2): 0.025}

_DECAY = 0.25  # each sentence past two on a side makes a bead this much less probable
_PSEUDO_COUNT = 15  # in an estimate, the priors count for this many beads
_NOISE_PSEUDO_COUNT = 60  # more for unmatched sentences, or a short text would explain each hard pair as noise
_MAX_CROSSINGS = 3.0  # many-to-many beads may be this many times as common as a join meeting a split by chance
_TILTS = np.linspace(-3, 3, 121)  # the logs of the factors that `tilted` tries


def up_to(priors: Priors, max_bead: int) -> Priors:
    """Return `priors` cut down or extended to beads of up to `max_bead` sentences a side."""
    result = {shape: prior for shape, prior in priors.items() if max(shape) <= max_bead}
    for source in range(1, max_bead + 1):
        for target in range(1, max_bead + 1):
            nearest = min(source, 2), min(target, 2)
            result[source, target] = priors[nearest] * _DECAY ** (source + target - sum(nearest))
    return result


def tilted(priors: Priors, count_ratio: float) -> Priors:
    """Return the priors under which splitting alone gives `count_ratio` target sentences for each source sentence.

    This is exponential tilting: a pair's prior is multiplied by one factor for each sentence that its target has
    more than its source. Unmatched sentences keep their priors.
    """
    shapes = np.array([shape for shape in priors if min(shape)])
    before = np.array([prior for shape, prior in priors.items() if min(shape)])
    candidates = before * np.exp(np.outer(_TILTS, shapes[:, 1] - shapes[:, 0]))
    source_counts, target_counts = (candidates @ shapes).T
    best = candidates[np.abs(np.log(target_counts / source_counts / count_ratio)).argmin()]
    paired = (shape for shape in priors if min(shape))
    return priors | dict(zip(paired, (best * before.sum() / best.sum()).tolist(), strict=True))


def with_omissions(priors: Priors, count_ratio: float) -> Priors:
    """Return the priors under which omission alone gives `count_ratio` target sentences for each source sentence."""
    unmatched = (1, 0) if count_ratio < 1 else (0, 1)
    surplus = max(count_ratio, 1 / count_ratio) - 1  # unmatched sentences for each pair
    return {shape: (prior + surplus * (shape == unmatched)) / (1 + surplus) for shape, prior in priors.items()}


def estimated(priors: Priors, counts: Priors) -> Priors:
    """Return the shares of the shapes in `counts`, smoothed towards `priors`."""
    total = sum(counts.values())
    shares = {}
    for shape, prior in priors.items():
        pseudo_count = _PSEUDO_COUNT if min(shape) else _NOISE_PSEUDO_COUNT
        shares[shape] = (counts.get(shape, 0) + pseudo_count * prior) / (total + pseudo_count)
    # A 2-2 bead takes a join and a split. In a text with few of either, it is two pairs that share words.
    many_to_many = sum(share for shape, share in shares.items() if min(shape) > 1)
    one_to_many = sum(share for shape, share in shares.items() if min(shape) == 1 < max(shape))
    limit = _MAX_CROSSINGS * one_to_many**2
    if many_to_many > limit:
        shares |= {shape: share * limit / many_to_many for shape, share in shares.items() if min(shape) > 1}
    return {shape: share / sum(shares.values()) for shape, share in shares.items()}
