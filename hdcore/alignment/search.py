"""The search that every method uses, and the first rough pass that guides them all."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from hdcore.alignment import priors
from hdcore.alignment.bitext import Bitext, running_total
from hdcore.alignment.fit import Fit, Scores
from hdcore.alignment.lengths import Lengths
from hdcore.alignment.word_model import WordModel
from hdcore.corpus.column import Codes
from hdcore.formats.beads import Alignment
from hdcore.native import core

# Told the share of the work that is done, and what is being done.
OnProgress: TypeAlias = Callable[[float, str], None]

SURE = 0.9  # a bead this probable may guide the next pass
WHOLE_TABLE = 200  # documents of up to this many sentences a side are searched whole

_GAP = -9.0, -0.25  # a missing passage costs the first once, and the second for each sentence
_LENGTH_PROBE, _LENGTH_WIDTH = 128, 96
_FEW_SENTENCES, _RATIO_FACTORS = 300, (1.25, 0.8, 1.55, 0.65, 1.95, 0.51)
_CLEAR_FIT = 1.1
_LARGE_TEXT, _CLEAR_FIT_IF_LARGE = 20_000, 0.75  # there a second survey is dear, and chance fits less well
_PARAGRAPH_PENALTY = 1.5


@dataclass(frozen=True)
class Survey:
    """What the sentences' lengths alone show."""

    alignment: Alignment
    lengths: Lengths
    scores: Scores

    @property
    def pairs(self) -> Alignment:
        return likely_pairs(self.alignment, 0.5)


def no_progress(share: float, title: str) -> None:
    """Ignore a report of progress."""


class Outcome(NamedTuple):
    alignment: Alignment
    word_model: WordModel | None = None
    scores: Scores | None = None


def likely_pairs(alignment: Alignment, least: float) -> Alignment:
    return alignment[alignment.paired & (alignment.probabilities >= least)]


class Search:
    def __init__(self, bitext: Bitext, threads: int, on_progress: OnProgress, stages: int) -> None:
        self.bitext, self._threads, self._on_progress, self._stages = bitext, threads, on_progress, stages
        self._stage, self._title, self._furthest = -1, "", 0.0
        self._paragraphs = self._paragraph_evidence()

    def begin(self, title: str) -> None:
        """Starts the next stage of the work."""
        self._stage, self._title = self._stage + 1, title
        self._report(0)

    @property
    def runner(self) -> core.align.Runner:
        return core.align.Runner(self._threads, self._report)

    def _report(self, share: float) -> None:
        self._furthest = max(self._furthest, min((self._stage + share) / self._stages, 1))
        self._on_progress(self._furthest, self._title)

    def _paragraph_evidence(self) -> list[core.align.Evidence]:
        """Marks count for less as they get commoner, and as one side has more of them than the other."""
        opens = [side.opens_paragraph.astype(np.int64) for side in self.bitext.sides]
        fewer, more = sorted(int(side.sum()) for side in opens)
        if not fewer:
            return []
        rarity = math.log(max(map(len, opens)) / more)
        penalty = min(_PARAGRAPH_PENALTY, rarity) * fewer / more
        return [core.align.paragraph_evidence(running_total(opens[0]), running_total(opens[1]), rarity, penalty)]

    def model(
        self, shapes: priors.Priors, evidence: Sequence[core.align.Evidence], gap: tuple[float, float] = _GAP
    ) -> core.align.Model:
        log_priors = {shape: math.log(prior) for shape, prior in shapes.items()}
        return core.align.Model(log_priors, *gap, [*evidence, *self._paragraphs])

    def guide(self, alignment: Alignment) -> Codes:
        """The ends of the documents, and of the beads that are sure."""
        sure = likely_pairs(alignment, SURE)
        points = np.concatenate([self.bitext.fences, sure.starts, sure.ends])
        return np.asarray(points[np.unique(points.sum(axis=1), return_index=True)[1]])

    def anchored(self, model: core.align.Model, guide: Codes, probe: int, width: int) -> Codes:
        return core.align.add_anchors(self.runner, model, guide, probe, width)

    def along(self, model: core.align.Model, guide: Codes, width: int, radius: int) -> tuple[Alignment, Scores]:
        """The best path, and each bead's score. See csrc/align/search.hpp for the width and the radius."""
        if np.diff(self.bitext.fences, axis=0).max() <= WHOLE_TABLE and len(self.bitext.fences) == 2:
            guide, width = self.bitext.fences, WHOLE_TABLE
        rungs, probabilities, scores, *_ = core.align.search(
            self.runner, model, guide, self.bitext.fences, width, radius, core.align.Decoding.VITERBI
        )
        return Alignment.of_ladder(rungs, probabilities), scores

    def survey(self) -> Survey:
        """Aligns by length, knowing nothing of the ratio of lengths, the noise, or what is missing."""
        self.begin("comparing lengths")
        source, target = self.bitext.source.characters, self.bitext.target.characters
        of_sentences, of_texts = float(np.median(target) / np.median(source)), float(target.sum() / source.sum())
        best = self._survey_at(Lengths(source, target, of_sentences))
        # That ratio is wrong if one side is split more finely, or if its extra passages are unlike the rest.
        others = [of_texts] if 0.1 < abs(math.log(of_texts / of_sentences)) < 1.2 else []
        if min(len(source), len(target)) < _FEW_SENTENCES and max(len(source), len(target)) < 40 * _FEW_SENTENCES:
            others += [of_sentences * factor for factor in _RATIO_FACTORS]
        clear = _CLEAR_FIT if len(source) + len(target) < _LARGE_TEXT else _CLEAR_FIT_IF_LARGE
        for ratio in others:
            if Fit.of(best.alignment, best.scores).by_length > clear:
                break
            best = max(best, self._survey_at(Lengths(source, target, ratio)), key=lambda survey: survey.scores.sum())
        return best

    def _survey_at(self, lengths: Lengths) -> Survey:
        model = self.model(priors.UNKNOWN_TEXT, [lengths.robust(2)])
        guide = self.anchored(model, self.bitext.fences, _LENGTH_PROBE, _LENGTH_WIDTH)
        alignment, scores = self.along(model, guide, _LENGTH_WIDTH, 4)
        return Survey(alignment, lengths.fitted(likely_pairs(alignment, 0.5)), scores)
