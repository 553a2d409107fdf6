"""The default method: lengths, cognates and word models in both directions, each re-estimated from the pass before."""

import numpy as np

from hdcore.alignment import priors
from hdcore.alignment.search import Outcome, Search, Survey, likely_pairs
from hdcore.alignment.settings import Settings
from hdcore.alignment.word_model import Trainer
from hdcore.alignment.words import Links, Words, cognate_links, dictionary_links
from hdcore.formats.beads import Alignment
from hdcore.native import core

PASSES = 3

_LARGEST_BEAD = 4
_TRAINING = core.align.Training(iterations=4, agreement=True, hint_count=1.0, least_share=0.02, smoothing=1.0)
_TRAINS_ON = 0.7  # beads at least this probable
_WEIGHT = 0.4  # of each direction
_BURST = 4e-4
_PROBE, _WIDTH, _RADIUS = 20, 40, 2
_WORTH_RETRAINING = 0.03  # the share of the pairs that must be new


def _novelty(pairs: Alignment, earlier: Alignment) -> float:
    now, before = (beads.ends.view(np.int64).ravel() for beads in (pairs, earlier))
    return 1 - float(np.isin(now, before).sum()) / max(len(now), len(before), 1)


def align_auto(search: Search, survey: Survey, settings: Settings) -> Outcome:
    search.begin("reading words")
    source, target = (Words(side.sentences, stemmed=True) for side in search.bitext.sides)
    known = dictionary_links(source, target, settings.dictionary or ())
    trainer = Trainer(source, target, Links.merged(cognate_links(source, target, search.runner), known), search.runner)
    largest = settings.max_bead or _LARGEST_BEAD
    alignment, lengths = survey.alignment, survey.lengths
    usual = shapes = priors.up_to(priors.UNKNOWN_TEXT, largest)
    lexicon, trained_on = None, survey.pairs
    for number in range(1, PASSES + 1):
        search.begin(f"learning words, pass {number}")
        pairs = likely_pairs(alignment, _TRAINS_ON)
        if lexicon is None or _novelty(pairs, trained_on) > _WORTH_RETRAINING:
            lexicon, trained_on = trainer.train(pairs, _TRAINING, _WEIGHT, _BURST), pairs
        if number > 1:
            lengths, shapes = lengths.fitted(pairs), priors.learnt(usual, alignment)
        search.begin(f"aligning, pass {number}")
        model = search.model(shapes, [lengths.robust(largest), *lexicon.evidence])
        guide = search.anchored(model, search.guide(alignment), _PROBE, _WIDTH)
        alignment, scores = search.along(model, guide, _WIDTH, _RADIUS)
    return Outcome(alignment, lexicon, scores)
