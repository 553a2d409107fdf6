"""This module drives the banded search in the core (csrc/align/search.hpp), which every method uses."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hdcore.alignment.bitext import Bitext, in_path_order, running_total
from hdcore.alignment.priors import Priors
from hdcore.corpus.column import Codes
from hdcore.formats.beads import Alignment
from hdcore.native import core
from hdcore.parallel import trim_heaps

# A function that is told the share of the work that is done, and what is being done.
OnProgress: TypeAlias = Callable[[float, str], None]

SURE = 0.9  # a bead this probable may guide the next pass
WHOLE_TABLE = 200  # a pair of documents of up to this many sentences a side is searched without a band


_PARAGRAPH_PENALTY = 1.5  # the most, in nats, that a paragraph mark costs if it meets none
_FORBIDDEN = -1e4  # a score that no other evidence outweighs
_MIN_SIZE_FOR_TRIMMING = 200_000  # sentences on both sides. In a smaller text, reusing freed memory is worth more.


def no_progress(share: float, title: str) -> None:
    """Ignore a report of progress."""


class Band(NamedTuple):
    """How widely to search round a guide, in sentences. See csrc/align/search.hpp and anchors.hpp.

    Attributes:
        width: The widest stretch between two points of the guide that is searched whole.
        radius: How far the band extends beyond those stretches at first.
        probe: The length of the probes that find the path in wider stretches, or 0 for none.
    """

    width: int
    radius: int
    probe: int = 0


class Gap(NamedTuple):
    """The log probabilities of a missing passage: `open` once, and `extend` for each of its sentences."""

    open: float
    extend: float


# Cheap, so that sentences which match by chance do not fill a missing passage.
GAP = Gap(-9.0, -0.25)


class Decoded(NamedTuple):
    """The result of a search.

    Attributes:
        alignment: The best path.
        scores: Each bead's log prior plus its log likelihood ratio against unrelated sentences.
        log_likelihood: The log of the total weight of all paths, by which models are compared.
        counts: The expected number of beads of each shape, outside missing passages.
    """

    alignment: Alignment
    scores: NDArray[np.float32]
    log_likelihood: float
    counts: Priors


class Search:
    """The search over one bitext. It adds the evidence that all methods share, and reports their progress."""

    def __init__(self, bitext: Bitext, threads: int, on_progress: OnProgress, stages: int) -> None:
        self.bitext = bitext
        self._threads = threads
        self._on_progress = on_progress
        self._stages = stages
        self._stage = -1
        self._title = ""
        self._furthest = 0.0
        self._shared_evidence = self._paragraph_evidence() + self._unmatched_evidence()

    def begin(self, title: str) -> None:
        """Start the next stage of the work."""
        self._stage += 1
        self._title = title
        self._trim()
        self._report(0)

    @property
    def runner(self) -> core.align.Runner:
        """What a long call into the core needs: the number of threads, and where to report."""
        self._trim()
        return core.align.Runner(self._threads, self._report)

    def _trim(self) -> None:
        """The core's threads cannot reuse the memory that this one has freed, nor it theirs."""
        if self.bitext.corners[-1].sum() >= _MIN_SIZE_FOR_TRIMMING:
            trim_heaps()

    def _report(self, share: float) -> None:
        self._furthest = max(self._furthest, min((self._stage + share) / self._stages, 1))
        self._on_progress(self._furthest, self._title)

    def _paragraph_evidence(self) -> list[core.align.Evidence]:
        """Marks count for less as they get commoner, and as one side has more of them than the other."""
        opens = [side.opens_paragraph for side in self.bitext.sides]
        fewer, more = sorted(int(side.sum()) for side in opens)
        if not fewer:
            return []
        reward = math.log(max(map(len, opens)) / more)
        penalty = min(_PARAGRAPH_PENALTY, reward) * fewer / more
        return [core.align.paragraph_evidence(running_total(opens[0]), running_total(opens[1]), reward, penalty)]

    def _unmatched_evidence(self) -> list[core.align.Evidence]:
        """Forbid each pair that holds a sentence which a person has fixed as unmatched."""
        if not any(side.any() for side in self.bitext.unmatched):
            return []
        totals = [running_total(side) * _FORBIDDEN for side in self.bitext.unmatched]
        source, target = ((np.zeros(len(total), np.int32), total, total) for total in totals)
        return [core.align.boundary_evidence(source, target, np.zeros((1, 1)))]

    def decode(
        self,
        priors: Priors,
        evidence: Sequence[core.align.Evidence],
        band: Band,
        gap: Gap,
        earlier: Alignment | None = None,
        decoding: core.align.Decoding = core.align.Decoding.VITERBI,
    ) -> Decoded:
        """Return the best path, searching round the sure beads of an `earlier` pass if there was one."""
        log_priors = {shape: math.log(prior) for shape, prior in priors.items()}
        model = core.align.Model(log_priors, *gap, [*evidence, *self._shared_evidence])
        fences = self.bitext.fences
        guide: Codes = fences
        if len(self.bitext.pairs) == 1 and fences.max() <= WHOLE_TABLE:
            band = Band(WHOLE_TABLE, band.radius)
        elif earlier is not None:
            sure = earlier.likely_pairs(SURE)
            guide = in_path_order(fences, sure.starts, sure.ends)
        if band.probe:
            guide = core.align.add_anchors(self.runner, model, guide, band.probe, band.width)
        rungs, probabilities, scores, log_likelihood, counts = core.align.search(
            self.runner, model, guide, fences, band.width, band.radius, decoding
        )
        self._trim()
        alignment, rows = self.bitext.with_anchors(Alignment.of_ladder(rungs, probabilities))
        return Decoded(alignment, scores[rows], log_likelihood, dict(zip(sorted(priors), counts.tolist(), strict=True)))
