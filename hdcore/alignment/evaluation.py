"""Scores for alignments, and the test conditions of Singh and Husain (2005)."""

import math
import random
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from hdcore.formats.beads import Bead

# The unmatched sentences that are added to the source and to the target, as shares of the pairs.
CONDITIONS = {"clean": (0.0, 0.0), "noisy-same": (0.10, 0.10), "noisy-diff": (0.05, 0.15)}

_T_975 = (12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228)  # by degrees of freedom, from 1


@dataclass(frozen=True)
class Score:
    """Counts, which add up over documents."""

    right: int = 0
    proposed: int = 0
    found: int = 0
    wanted: int = 0

    def __add__(self, other: "Score") -> "Score":
        return Score(*(mine + theirs for mine, theirs in zip(vars(self).values(), vars(other).values(), strict=True)))

    @property
    def precision(self) -> float:
        return self.right / max(self.proposed, 1)

    @property
    def recall(self) -> float:
        return self.found / max(self.wanted, 1)

    @property
    def f(self) -> float:
        return statistics.harmonic_mean([self.precision, self.recall])


def _sides(beads: Iterable[Bead]) -> set[tuple[frozenset[int], frozenset[int]]]:
    return {(frozenset(bead.source), frozenset(bead.target)) for bead in beads}


def strict_score(gold: Iterable[Bead], system: Iterable[Bead]) -> Score:
    """Precision over all the system's beads; recall over the gold beads that have both sides."""
    wanted, proposed = _sides(gold), _sides(system)
    paired = {bead for bead in wanted if all(bead)}
    return Score(len(proposed & wanted), len(proposed), len(proposed & paired), len(paired))


def one_to_one_score(gold: Iterable[Bead], system: Iterable[Bead]) -> Score:
    gold, system = ([bead for bead in beads if len(bead.source) == len(bead.target) == 1] for beads in (gold, system))
    return strict_score(gold, system)


def confidence_interval(values: Sequence[float]) -> tuple[float, float] | None:
    """The 95% interval of the mean of some shares, by Student's t. One value has none."""
    freedom = len(values) - 1
    if freedom < 1:
        return None
    t = _T_975[freedom - 1] if freedom <= len(_T_975) else 1.96 + 2.373 / freedom + 3.1 / freedom**2
    mean, margin = statistics.fmean(values), t * statistics.stdev(values) / math.sqrt(len(values))
    return max(mean - margin, 0.0), min(mean + margin, 1.0)


def _with_noise(
    sentences: Sequence[str], share: float, noise: Sequence[str], generator: random.Random
) -> tuple[list[str], list[int]]:
    """The lines, and where each of the sentences is among them."""
    count = round(len(sentences) * share)
    added = generator.sample(noise, count) if count <= len(noise) else generator.choices(noise, k=count)
    places = set(generator.sample(range(len(sentences) + count), count))
    kept = iter(sentences)
    lines = [added.pop() if line in places else next(kept) for line in range(len(sentences) + count)]
    return lines, [line for line in range(len(lines)) if line not in places]


def make_condition(
    pairs: Sequence[tuple[str, str]], condition: str, noise: tuple[Sequence[str], Sequence[str]], seed: int
) -> tuple[list[str], list[str], list[Bead]]:
    """A source, a target and their gold beads: the pairs, with sentences of `noise` put in at random places."""
    generator = random.Random(f"{seed} {condition} {len(pairs)}")
    (source, source_lines), (target, target_lines) = (
        _with_noise([pair[side] for pair in pairs], CONDITIONS[condition][side], noise[side], generator)
        for side in (0, 1)
    )
    return source, target, [Bead((i,), (j,), 1.0) for i, j in zip(source_lines, target_lines, strict=True)]
