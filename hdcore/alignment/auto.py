"""This module is the default method, which weighs all the evidence and estimates its models again after each pass.

Its constants were chosen on the picture books for training, and on news, chat and Bible verses 10,000 to 14,000 whose
sentences were joined, split and dropped at random.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hdcore.alignment import priors
from hdcore.alignment.boundaries import Boundaries
from hdcore.alignment.embeddings import Similarity
from hdcore.alignment.length_pass import SHORT_TEXT, Hypothesis, explaining
from hdcore.alignment.lexicon import lexicon_links
from hdcore.alignment.search import GAP, Band, Decoded, Gap, Search
from hdcore.alignment.settings import Settings
from hdcore.alignment.word_model import Trainer, WordModel
from hdcore.alignment.words import Links, Words, cognate_links, dictionary_links
from hdcore.formats.beads import Alignment
from hdcore.native import core

PASSES = 3

_MAX_BEAD = 4
# If more than this share of the beads is as large as that, beads of up to 6 sentences a side and 7 in all are allowed.
_MIN_SHARE_OF_LARGEST = 0.004
_GROWN_MAX_BEAD = 6
_BAND = Band(width=40, radius=2, probe=20)
# Where words are learnt from little text, a freely translated stretch must not pass for a gap on both sides.
_DEAR_GAP = Gap(GAP.open, -1.0)
_MAX_SIZE_FOR_DEAR_GAP = 1000  # sentences a side
_MAX_UNEXPLAINED = 0.2  # the log of the ratio of the numbers of sentences, beyond what the hypothesis explains

_TRAINING = core.align.Training(iterations=4, agreement=True, hint_count=1.0, least_share=0.02, smoothing=1.0)
_MIN_TRAINING_PROBABILITY = 0.7
_MIN_NEW_PAIRS = 0.03  # the word model is trained again only if this share of its pairs has changed
_TOPIC_PROBABILITY = 2e-4  # that a token predicts a word merely by being on the same topic (`burst` in predictor.hpp)
_WORD_WEIGHT = 0.4  # of each direction's log likelihood ratio; words are not independent
_WORD_FLOOR = -1.5  # see csrc/align/words.hpp for this and the tilt
_TILT = 4.0
_MAX_BEADS_FOR_FLOOR = 2000  # a longer text teaches the words well enough to be believed when they reject a pair
_MIN_JOINS_FOR_TILT = 0.03  # the tilt takes time, and a long text with a smaller share of joins has no use for it

_RIVAL_MARGIN = 15  # nats by which lengths alone must rule out a second explanation of a short text
_MIN_RIVAL_DIFFERENCE = 0.1  # in the log of the ratio of lengths, between two explanations of one kind
# A stretch that lengths got wrong teaches the word model to agree, and leaves unmatched sentences at its ends. So a
# text with some of those is aligned again from another start, unless it is long enough to outweigh such a stretch.
_MIN_UNMATCHED_FOR_RESTART = 0.02
_MAX_BEADS_FOR_RESTART = 2000
_PLATT_SLOPE = 0.6  # the posteriors are overconfident, so their log odds are scaled by this (Platt scaling)


def _changed_share(pairs: Alignment, earlier: Alignment) -> float:
    now, before = (beads.ends.view(np.int64).ravel() for beads in (pairs, earlier))  # a point as one number
    return 1 - float(np.isin(now, before, assume_unique=True).sum()) / max(len(now), len(before), 1)


def _rivals(hypotheses: Sequence[Hypothesis]) -> list[Hypothesis]:
    """Return the likeliest hypothesis, and the next that differs from it, if lengths alone cannot rule that out."""
    best, *others = hypotheses
    close = [
        other
        for other in others
        if other.decoded.log_likelihood > best.decoded.log_likelihood - _RIVAL_MARGIN
        and (
            other.count_ratio != best.count_ratio
            or abs(math.log(other.lengths.ratio / best.lengths.ratio)) > _MIN_RIVAL_DIFFERENCE
        )
    ]
    return [best, *close][:2]


def _calibrated(alignment: Alignment) -> Alignment:
    right = alignment.probabilities**_PLATT_SLOPE
    wrong = (1 - alignment.probabilities) ** _PLATT_SLOPE
    return replace(alignment, probabilities=right / (right + wrong))


def _gap(search: Search, hypothesis: Hypothesis) -> Gap:
    """Return the cost of a missing passage, which is higher if the numbers of sentences give no sign of one."""
    source, target = map(len, search.bitext.sides)
    unexplained = abs(math.log(target / source / hypothesis.count_ratio / hypothesis.omission_ratio))
    return _DEAR_GAP if unexplained < _MAX_UNEXPLAINED and max(source, target) < _MAX_SIZE_FOR_DEAR_GAP else GAP


class _Passes:
    """What the passes over one bitext share."""

    def __init__(self, search: Search, settings: Settings, similarity: Similarity | None, gap: Gap) -> None:
        search.begin("reading words")
        bitext = search.bitext
        source, target = (Words(side, stemmed=True) for side in bitext.sides)
        hints = [cognate_links(source, target, search.runner), dictionary_links(source, target, settings.dictionary)]
        if settings.lexicon:
            hints.append(lexicon_links(bitext, source, target))
        self._search = search
        self._gap = gap
        self._similarity = similarity
        self._trainer = Trainer(source, target, Links.merged(*hints), search.runner)
        self._boundaries = Boundaries(bitext)
        self._max_bead = settings.max_bead
        self.is_short = min(map(len, bitext.sides)) < SHORT_TEXT

    def _initial_priors(self, hypothesis: Hypothesis, counts: priors.Priors) -> priors.Priors:
        """Return the priors towards which `counts` are smoothed, with larger beads if the counts call for them."""
        shapes = priors.up_to(priors.DEFAULT, self._max_bead or _MAX_BEAD)
        largest = sum(count for shape, count in counts.items() if max(shape) >= _MAX_BEAD)
        if self._max_bead is None and largest > _MIN_SHARE_OF_LARGEST * sum(counts.values()):
            grown = priors.up_to(priors.DEFAULT, _GROWN_MAX_BEAD)
            shapes |= {shape: prior for shape, prior in grown.items() if sum(shape) <= _GROWN_MAX_BEAD + 1}
        return explaining(shapes, hypothesis.count_ratio, hypothesis.omission_ratio)

    def run(self, hypothesis: Hypothesis, from_scratch: bool = False) -> tuple[Decoded, WordModel]:
        """Refine the alignment by length. Each pass learns from the likely pairs of the one before.

        With `from_scratch`, an extra pass comes first, which takes nothing from that alignment but the length model.
        """
        decoded = hypothesis.decoded
        if from_scratch:
            decoded = decoded._replace(alignment=decoded.alignment[:0])
        lengths = hypothesis.lengths
        shapes = self._initial_priors(hypothesis, {})
        joins = (hypothesis.pairs.shapes.sum(axis=1) > 2).sum()
        tilt = _TILT if self.is_short or joins > _MIN_JOINS_FOR_TILT * len(hypothesis.pairs) else 1
        floor = _WORD_FLOOR if len(decoded.alignment) < _MAX_BEADS_FOR_FLOOR else -math.inf
        scoring = core.align.WordScoring(_WORD_WEIGHT, floor, tilt)
        trained_on = decoded.alignment
        for number in range(1, PASSES + 1 + from_scratch):
            self._search.begin(f"learning words, pass {number}")
            pairs = decoded.alignment.likely_pairs(_MIN_TRAINING_PROBABILITY)
            if number == 1 or _changed_share(pairs, trained_on) > _MIN_NEW_PAIRS:
                word_model = self._trainer.train(pairs, _TRAINING, scoring, _TOPIC_PROBABILITY)
                trained_on = pairs
            if number > 1:
                lengths = lengths.fitted(pairs)
                shapes = priors.estimated(self._initial_priors(hypothesis, decoded.counts), decoded.counts)
            self._search.begin(f"aligning, pass {number}")
            evidence = [lengths.student(max(map(max, shapes))), *word_model.evidence, self._boundaries.evidence(pairs)]
            if self._similarity:
                evidence.append(self._similarity.evidence(pairs))
            decoded = self._search.decode(
                shapes, evidence, _BAND, self._gap, decoded.alignment, core.align.Decoding.MINIMUM_RISK
            )
            del evidence  # before the next pass makes its own
        return decoded, word_model


def align_auto(
    search: Search, hypotheses: Sequence[Hypothesis], settings: Settings, similarity: Similarity | None
) -> tuple[Decoded, WordModel]:
    """Align by lengths, punctuation, cognates, dictionaries, word models in both directions, and embeddings."""
    passes = _Passes(search, settings, similarity, _gap(search, hypotheses[0]))  # one for all, to compare them fairly
    results = [passes.run(hypothesis) for hypothesis in (_rivals(hypotheses) if passes.is_short else hypotheses[:1])]
    first = results[0][0].alignment
    if len(first) < _MAX_BEADS_FOR_RESTART and 1 - first.paired.mean() > _MIN_UNMATCHED_FOR_RESTART:
        results.append(passes.run(hypotheses[0], from_scratch=True))
    decoded, word_model = max(results, key=lambda result: result[0].log_likelihood)
    return decoded._replace(alignment=_calibrated(decoded.alignment)), word_model
