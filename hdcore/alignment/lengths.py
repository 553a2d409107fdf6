"""This module makes the length models, as tables for the core's curves (csrc/align/lengths.hpp).

Except for Gale and Church's, a model scores a bead by how much likelier its lengths are for a translation than for
unrelated sentences. An unmatched sentence then costs only its prior.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hdcore.alignment.bitext import running_total
from hdcore.corpus.column import Offsets
from hdcore.formats.beads import Alignment
from hdcore.native import core

Floats: TypeAlias = NDArray[np.float64]

GALE_CHURCH_VARIANCE = 6.8  # for each character, from Gale and Church (1993)
BROWN_VARIANCE = 0.043  # of the log of the ratio of words, from Brown, Lai and Mercer (1991)

_KNEE = 400  # past this length, a translation's length varies in proportion to it and not to its square root
_BIN = 0.1  # of the density estimate, on the stabilised scale
_MIN_BANDWIDTH = 0.3  # likewise
# Student's t with 5 degrees of freedom: the log of its density at 0, and its mean absolute deviation.
_STUDENT_PEAK = math.log(8 / (3 * math.pi * math.sqrt(5)))
_STUDENT_MEAN_DEVIATION = 0.949
_DEFAULT_SCALE = 0.8  # of that distribution before it is fitted; chosen on the picture books for training
_SCALE_RANGE = 0.2, 2.0
_MAX_DEVIATION = 4  # a pair that deviates more counts as this much, because it may be wrong
_PSEUDO_COUNT = 8  # in a fit, the earlier ratio and the default scale count for this many beads


def _stabilised(lengths: NDArray[Any]) -> Floats:
    """Return lengths on a variance-stabilising scale: one on which short and long translations vary alike."""
    return np.asarray(np.arcsinh(np.sqrt(lengths / _KNEE)) * math.sqrt(_KNEE))


def _log_density(sample: Floats, points: Floats) -> Floats:
    """Return a kernel density estimate, with Student's t as the kernel and Silverman's rule for the bandwidth."""
    bandwidth = max(_MIN_BANDWIDTH, 1.06 * max(sample.std(), sample.mean() / 4) * len(sample) ** -0.2)
    counts = np.bincount((sample / _BIN + 0.5).astype(int), minlength=int(points.max() / _BIN) + 2)
    distances = np.arange(1 - len(counts), len(counts)) * _BIN / bandwidth
    kernel = np.exp(_STUDENT_PEAK) * (1 + distances**2 / 5) ** -3 / bandwidth
    density = np.convolve(kernel, counts, "valid") / len(sample)
    return np.asarray(np.interp(points / _BIN, np.arange(len(counts)), np.log(density)))


class _Table:
    """What one side's lengths are like, for runs of up to `max_bead` sentences."""

    def __init__(self, lengths: Offsets, max_bead: int, unit: float = 1) -> None:
        self.before = running_total(lengths)
        sizes = [min(size, len(lengths)) for size in range(1, max_bead + 1)]
        self._runs = [self.before[size:] - self.before[:-size] for size in sizes]
        self.lengths = np.maximum(np.arange(self._runs[-1].max() + 1), 0.5) * unit
        self.no_bias = np.zeros((max_bead, len(self.lengths)))

    def log_stabilised_background(self) -> Floats:
        """Return the log density of each stabilised length, for each size of run."""
        levels = _stabilised(self.lengths)
        return np.array([_log_density(levels[runs], levels) for runs in self._runs])

    def log_background(self) -> Floats:
        """Return the same for plain lengths, by a change of variable."""
        log_jacobian: Floats = np.log(2 * np.sqrt(self.lengths * (1 + self.lengths / _KNEE)))
        return self.log_stabilised_background() - log_jacobian


@dataclass(frozen=True)
class LengthModel:
    """The lengths of both sides' sentences, and how they are related. Each model is a method that returns evidence.

    Attributes:
        source: The source sentences' lengths, in characters or in words.
        target: The target sentences' lengths.
        ratio: A translation's length over its source's.
        scale: The scale of Student's t in `student`.
    """

    source: Offsets
    target: Offsets
    ratio: float
    scale: float = _DEFAULT_SCALE

    def fitted(self, pairs: Alignment) -> "LengthModel":
        """Return the model with the ratio and the scale that these beads show."""
        source = pairs.sums(0, running_total(self.source))
        target = pairs.sums(1, running_total(self.target))
        pseudo_length = _PSEUDO_COUNT * np.median(self.source)
        ratio = float((target.sum() + pseudo_length * self.ratio) / (source.sum() + pseudo_length))
        deviations = np.abs(_stabilised(source * math.sqrt(ratio)) - _stabilised(target / math.sqrt(ratio)))
        total = np.minimum(deviations, _MAX_DEVIATION).sum() / _STUDENT_MEAN_DEVIATION
        scale = (total + _PSEUDO_COUNT * _DEFAULT_SCALE) / (len(pairs) + _PSEUDO_COUNT)
        return replace(self, ratio=ratio, scale=float(np.clip(scale, *_SCALE_RANGE)))

    def student(self, max_bead: int) -> core.align.Evidence:
        """Return Student's t on stabilised lengths. It treats both sides alike, and forgives a free translation."""
        constant = _STUDENT_PEAK - math.log(self.scale)
        tables = _Table(self.source, max_bead, self.ratio**0.5), _Table(self.target, max_bead, self.ratio**-0.5)
        source, target = (
            (table.before, _stabilised(table.lengths) / self.scale, (constant - table.log_stabilised_background()) / 2)
            for table in tables
        )
        return core.align.length_evidence(core.align.Curve.STUDENT, source, target)

    def gale_church(self, max_bead: int) -> core.align.Evidence:
        """Return Gale and Church's model: the two-tailed probability of a normal difference in length."""
        unit = self.ratio / GALE_CHURCH_VARIANCE  # gives (ratio s - t) / sqrt(variance (s + t / ratio) / 2)
        tables = _Table(self.source, max_bead, self.ratio * unit), _Table(self.target, max_bead, unit)
        source, target = ((table.before, table.lengths, table.no_bias) for table in tables)
        return core.align.length_evidence(core.align.Curve.GALE_CHURCH, source, target)

    def brown(self, max_bead: int) -> core.align.Evidence:
        """Return Brown, Lai and Mercer's model, in which the log of the ratio of lengths is normal."""
        source, target = _Table(self.source, max_bead, self.ratio), _Table(self.target, max_bead)
        deviation = math.sqrt(BROWN_VARIANCE)
        bias = -np.log(target.lengths * deviation * math.sqrt(2 * math.pi)) - target.log_background()
        return core.align.length_evidence(
            core.align.Curve.NORMAL,
            (source.before, np.log(source.lengths) / deviation, source.no_bias),
            (target.before, np.log(target.lengths) / deviation, bias),
        )

    def poisson(self, max_bead: int) -> core.align.Evidence:
        """Return Moore's model, in which the target's length is Poisson with a mean set by the source's."""
        source, target = _Table(self.source, max_bead, self.ratio), _Table(self.target, max_bead)
        log_factorials = np.cumsum(np.log(np.maximum(target.lengths, 1)))
        return core.align.length_evidence(
            core.align.Curve.POISSON,
            (source.before, source.lengths, source.no_bias),
            (target.before, target.lengths, -log_factorials - target.log_background()),
        )
