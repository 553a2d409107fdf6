"""This module has the methods of Gale and Church (1993), Brown et al. (1991), Moore (2002) and Melamed (1996)."""

import math
from dataclasses import replace

import numpy as np

from hdcore.alignment import priors
from hdcore.alignment.length_pass import SPLIT_MAX_BEAD, Hypothesis
from hdcore.alignment.lengths import LengthModel
from hdcore.alignment.search import SURE, Band, Gap, Search
from hdcore.alignment.settings import Settings
from hdcore.alignment.word_model import Trainer, WordModel
from hdcore.alignment.words import Links, Words, cognate_links, dictionary_links, without_stop_words
from hdcore.corpus.column import Offsets
from hdcore.formats.beads import Alignment
from hdcore.native import core
from hdcore.resources import word_lists

_MAX_BEAD = 2  # as in the papers
_MIN_UNEVENNESS = 1.2  # with this many sentences on one side for each on the other, the papers' priors are tilted
_BAND = Band(width=96, radius=6)
_GAP = Gap(-100.0, -2.5)  # so dear that only a long missing passage is treated other than as the papers would
_MODEL1 = core.align.Training(iterations=5, agreement=False, hint_count=0, least_share=0.005, smoothing=1e-3)
_POINT_REWARD = 4.0  # nats for each of Melamed's points of correspondence that a bead holds
_MIN_COGNATE_WEIGHT = 0.15  # weaker cognates give him too many false points


class ClassicMethods:
    """The four methods, over one bitext and its likeliest alignment by length. Each returns its word model too."""

    def __init__(self, search: Search, hypothesis: Hypothesis, settings: Settings) -> None:
        self._search = search
        self._hypothesis = hypothesis
        self._settings = settings
        # Whoever gives the ratio gets the papers' constants, whatever the text.
        self._is_uneven = not settings.length_ratio and abs(math.log(hypothesis.count_ratio)) > math.log(
            _MIN_UNEVENNESS
        )
        self._max_bead = settings.max_bead or (SPLIT_MAX_BEAD if self._is_uneven else _MAX_BEAD)

    def _decode(
        self, shapes: priors.Priors, *evidence: core.align.Evidence, earlier: Alignment | None = None
    ) -> Alignment:
        self._search.begin("aligning")
        shapes = priors.up_to(shapes, self._max_bead)
        if self._is_uneven:
            shapes = priors.tilted(shapes, self._hypothesis.count_ratio)
        return self._search.decode(
            shapes, evidence, _BAND, _GAP, earlier or self._hypothesis.decoded.alignment
        ).alignment

    def _fitted(self, source: Offsets, target: Offsets) -> LengthModel:
        ratio = float(target.mean() / source.mean()) * self._hypothesis.count_ratio
        return LengthModel(source, target, ratio).fitted(self._hypothesis.pairs)

    def _lengths(self, in_words: bool) -> LengthModel:
        source, target = self._search.bitext.sides
        lengths = self._fitted(source.word_counts, target.word_counts) if in_words else self._hypothesis.lengths
        return replace(lengths, ratio=self._settings.length_ratio or lengths.ratio)

    def gale_church(self) -> tuple[Alignment, None]:
        """Align by length in characters."""
        lengths = self._lengths(in_words=False)
        model = lengths.poisson if self._settings.length_model == "poisson" else lengths.gale_church
        return self._decode(priors.GALE_CHURCH, model(self._max_bead)), None

    def brown(self) -> tuple[Alignment, None]:
        """Align by length in words."""
        lengths = self._lengths(in_words=True)
        model = lengths.poisson if self._settings.length_model == "poisson" else lengths.brown
        return self._decode(priors.MOORE, model(self._max_bead)), None

    def moore(self) -> tuple[Alignment, WordModel]:
        """Align by length in words, train IBM Model 1 on the sure 1-1 beads, and align again by both."""
        by_length = self._lengths(in_words=True).poisson(self._max_bead)
        first = self._decode(priors.MOORE, by_length)
        self._search.begin("learning words")
        source, target = (Words(side, stemmed=False) for side in self._search.bitext.sides)
        source.pool_rare_terms()
        target.pool_rare_terms()
        pairs = first[(first.shapes == 1).all(axis=1)].likely_pairs(SURE)
        word_model = Trainer(source, target, Links.of([]), self._search.runner).train(pairs, _MODEL1)
        return self._decode(priors.MOORE, by_length, *word_model.evidence, earlier=first), word_model

    def melamed(self) -> tuple[Alignment, None]:
        """Align by chains of points of correspondence where there are some, and by Gale and Church's model between."""
        self._search.begin("finding chains")
        runner = self._search.runner
        source, target = (Words(side, stemmed=False) for side in self._search.bitext.sides)
        cognates = cognate_links(source, target, runner)
        cognates = cognates.only(cognates.weights >= _MIN_COGNATE_WEIGHT)
        stop_words = self._settings.stop_words
        if stop_words is None:
            stop_words = [word for words in word_lists("stop-words.txt").values() for word in words]
        links = Links.merged(cognates, dictionary_links(source, target, self._settings.dictionary))
        links = without_stop_words(links, source, target, stop_words)
        slope = self._fitted(*(np.maximum(np.diff(side.offsets), 1) for side in (source, target))).ratio
        path = np.concatenate([[[0, 0]], self._hypothesis.decoded.alignment.ends])
        points = core.align.chain_evidence(runner, source.text(), target.text(), links, path, slope, _POINT_REWARD)
        by_length = self._lengths(in_words=False).gale_church(self._max_bead)
        return self._decode(priors.GALE_CHURCH, by_length, points), None
