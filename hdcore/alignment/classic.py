"""The methods of Gale and Church (1993), Brown, Lai and Mercer (1991), Moore (2002) and Melamed (1996)."""

from dataclasses import replace

import numpy as np

from hdcore.alignment import priors
from hdcore.alignment.lengths import Lengths
from hdcore.alignment.search import SURE, Outcome, Search, Survey, likely_pairs
from hdcore.alignment.settings import Settings
from hdcore.alignment.word_model import Trainer
from hdcore.alignment.words import Links, Words, cognate_links, dictionary_links, without
from hdcore.formats.beads import Alignment
from hdcore.native import core
from hdcore.resources import word_lists

_LARGEST_BEAD = 2
_WIDTH, _RADIUS = 96, 6
_MISSING_PASSAGE = -100.0, -2.5  # so dear that only a long one is treated other than as the methods' authors would
_MODEL1 = core.align.Training(iterations=5, agreement=False, hint_count=0, least_share=0.005, smoothing=1e-3)
_POINT_REWARD = 4.0
_LEAST_COGNATE_WEIGHT = 0.15


def _align(search: Search, guide: Alignment, shapes: priors.Priors, *evidence: core.align.Evidence) -> Alignment:
    search.begin("aligning")
    return search.along(search.model(shapes, evidence, _MISSING_PASSAGE), search.guide(guide), _WIDTH, _RADIUS)[0]


def _with_ratio(lengths: Lengths, settings: Settings) -> Lengths:
    return replace(lengths, ratio=settings.length_ratio or lengths.ratio)


def _word_lengths(search: Search, survey: Survey) -> Lengths:
    source, target = (side.word_counts for side in search.bitext.sides)
    return Lengths(source, target, float(target.mean() / source.mean())).fitted(survey.pairs)


def align_gale_church(search: Search, survey: Survey, settings: Settings) -> Outcome:
    lengths, largest = _with_ratio(survey.lengths, settings), settings.max_bead or _LARGEST_BEAD
    evidence = lengths.poisson(largest) if settings.length_model == "poisson" else lengths.gale_church(largest)
    return Outcome(_align(search, survey.alignment, priors.up_to(priors.GALE_CHURCH, largest), evidence))


def align_brown(search: Search, survey: Survey, settings: Settings) -> Outcome:
    lengths, largest = _with_ratio(_word_lengths(search, survey), settings), settings.max_bead or _LARGEST_BEAD
    evidence = lengths.poisson(largest) if settings.length_model == "poisson" else lengths.brown(largest)
    return Outcome(_align(search, survey.alignment, priors.up_to(priors.MOORE, largest), evidence))


def align_moore(search: Search, survey: Survey, settings: Settings) -> Outcome:
    largest = settings.max_bead or _LARGEST_BEAD
    shapes = priors.up_to(priors.MOORE, largest)
    by_length = _with_ratio(_word_lengths(search, survey), settings).poisson(largest)
    first = _align(search, survey.alignment, shapes, by_length)
    search.begin("learning words")
    source, target = (Words(side.sentences, stemmed=False) for side in search.bitext.sides)
    source.pool_rare_terms()
    target.pool_rare_terms()
    pairs = likely_pairs(first[(first.shapes == 1).all(axis=1)], SURE)
    lexicon = Trainer(source, target, Links.of([]), search.runner).train(pairs, _MODEL1)
    return Outcome(_align(search, first, shapes, by_length, *lexicon.evidence), lexicon)


def align_melamed(search: Search, survey: Survey, settings: Settings) -> Outcome:
    """Chains of points decide where they can, and Gale and Church's model decides between them."""
    search.begin("finding chains")
    source, target = (Words(side.sentences, stemmed=False) for side in search.bitext.sides)
    cognates = cognate_links(source, target, search.runner)
    cognates = cognates.only(cognates.weights >= _LEAST_COGNATE_WEIGHT)
    stop_words = settings.stop_words
    if stop_words is None:
        stop_words = [word for words in word_lists("stop-words.txt").values() for word in words]
    known = dictionary_links(source, target, settings.dictionary or ())
    links = without(Links.merged(cognates, known), source, target, stop_words)
    sizes = [np.maximum(np.diff(side.offsets), 1) for side in (source, target)]
    slope = Lengths(sizes[0], sizes[1], float(sizes[1].mean() / sizes[0].mean())).fitted(survey.pairs).ratio
    path = np.concatenate([[[0, 0]], survey.alignment.ends])
    points = core.align.chain_evidence(search.runner, source.text(), target.text(), links, path, slope, _POINT_REWARD)
    largest = settings.max_bead or _LARGEST_BEAD
    by_length = _with_ratio(survey.lengths, settings).gale_church(largest)
    return Outcome(_align(search, survey.alignment, priors.up_to(priors.GALE_CHURCH, largest), by_length, points))
