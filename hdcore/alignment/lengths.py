"""Length models, as tables for the core's curves (csrc/align/lengths.hpp).

But for Gale and Church's, a model scores a bead by how much likelier its lengths are for a translation than for
unrelated sentences. An unmatched sentence then costs only its prior.
"""

import math
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from hdcore.alignment.bitext import running_total
from hdcore.corpus.column import Offsets
from hdcore.formats.beads import Alignment
from hdcore.native import core

Floats: TypeAlias = NDArray[np.float64]

GALE_CHURCH_VARIANCE = 6.8  # for each character
BROWN_VARIANCE = 0.043  # of the log of the ratio of words

_KNEE = 400  # past this length, a translation's length varies in proportion to it and not to its square root
_BIN = 0.1
_STUDENT_PEAK = math.log(8 / (3 * math.pi * math.sqrt(5)))
_STUDENT_MEAN_DEVIATION = 0.949
_USUAL_SPREAD, _SPREADS = 0.65, (0.2, 1.2)
_USUAL_WEIGHT = 8  # as many beads as the values before a fit count for


def _levelled(lengths: Floats | Offsets) -> Floats:
    """A scale on which translations of short and of long sentences vary alike."""
    return np.asarray(np.arcsinh(np.sqrt(lengths / _KNEE)) * math.sqrt(_KNEE))


def _log_density(sample: Floats, points: Floats) -> Floats:
    """A kernel estimate, with long tails."""
    bandwidth = max(0.3, 1.06 * max(sample.std(), sample.mean() / 4) * len(sample) ** -0.2)
    counts = np.bincount((sample / _BIN + 0.5).astype(int), minlength=int(points.max() / _BIN) + 2)
    distances = np.arange(1 - len(counts), len(counts)) * _BIN / bandwidth
    kernel = np.exp(_STUDENT_PEAK) * (1 + distances**2 / 5) ** -3 / bandwidth
    density = np.convolve(kernel, counts, "valid") / len(sample)
    return np.asarray(np.interp(points / _BIN, np.arange(len(counts)), np.log(density)))


class _Table:
    """What one side's lengths are like, for runs of up to `largest` sentences."""

    def __init__(self, lengths: Offsets, largest: int, unit: float = 1) -> None:
        self.before = running_total(lengths)
        sizes = [min(size, len(lengths)) for size in range(1, largest + 1)]
        self._runs = [self.before[size:] - self.before[:-size] for size in sizes]
        self.lengths = np.maximum(np.arange(self._runs[-1].max() + 1), 0.5) * unit
        self.no_bias = np.zeros((largest, len(self.lengths)))

    def log_levelled_chance(self) -> Floats:
        levels = _levelled(self.lengths)
        return np.array([_log_density(levels[runs], levels) for runs in self._runs])

    def log_chance(self) -> Floats:
        log_stretch: Floats = np.log(2 * np.sqrt(self.lengths * (1 + self.lengths / _KNEE)))
        return self.log_levelled_chance() - log_stretch


@dataclass(frozen=True)
class Lengths:
    source: Offsets
    target: Offsets
    ratio: float  # of a translation's length to its source's
    spread: float = _USUAL_SPREAD  # of the robust model

    def fitted(self, pairs: Alignment) -> "Lengths":
        """With the ratio and the spread that these beads show."""
        source, target = (
            before[pairs.ends[:, side]] - before[pairs.starts[:, side]]
            for side, before in enumerate(map(running_total, (self.source, self.target)))
        )
        usual = _USUAL_WEIGHT * np.median(self.source)
        ratio = float((target.sum() + usual * self.ratio) / (source.sum() + usual))
        deviations = np.abs(_levelled(source * math.sqrt(ratio)) - _levelled(target / math.sqrt(ratio)))
        total = np.minimum(deviations, 4).sum() / _STUDENT_MEAN_DEVIATION + _USUAL_WEIGHT * _USUAL_SPREAD
        return replace(self, ratio=ratio, spread=float(np.clip(total / (len(pairs) + _USUAL_WEIGHT), *_SPREADS)))

    def robust(self, largest: int) -> core.align.Evidence:
        """Student's t on levelled lengths. It treats the two sides alike, and forgives a free translation."""
        constant = _STUDENT_PEAK - math.log(self.spread)
        tables = _Table(self.source, largest, self.ratio**0.5), _Table(self.target, largest, self.ratio**-0.5)
        source, target = (
            (table.before, _levelled(table.lengths) / self.spread, (constant - table.log_levelled_chance()) / 2)
            for table in tables
        )
        return core.align.length_evidence(core.align.Curve.STUDENT, source, target)

    def gale_church(self, largest: int) -> core.align.Evidence:
        unit = self.ratio / GALE_CHURCH_VARIANCE  # gives (ratio s - t) / sqrt(variance (s + t / ratio) / 2)
        tables = _Table(self.source, largest, self.ratio * unit), _Table(self.target, largest, unit)
        source, target = ((table.before, table.lengths, table.no_bias) for table in tables)
        return core.align.length_evidence(core.align.Curve.GALE_CHURCH, source, target)

    def brown(self, largest: int) -> core.align.Evidence:
        source, target = _Table(self.source, largest, self.ratio), _Table(self.target, largest)
        deviation = math.sqrt(BROWN_VARIANCE)
        bias = -np.log(target.lengths * deviation * math.sqrt(2 * math.pi)) - target.log_chance()
        return core.align.length_evidence(
            core.align.Curve.NORMAL,
            (source.before, np.log(source.lengths) / deviation, source.no_bias),
            (target.before, np.log(target.lengths) / deviation, bias),
        )

    def poisson(self, largest: int) -> core.align.Evidence:
        source, target = _Table(self.source, largest, self.ratio), _Table(self.target, largest)
        log_factorials = np.cumsum(np.log(np.maximum(target.lengths, 1)))
        return core.align.length_evidence(
            core.align.Curve.POISSON,
            (source.before, source.lengths, source.no_bias),
            (target.before, target.lengths, -log_factorials - target.log_chance()),
        )
