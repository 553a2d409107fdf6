"""The default method: lengths, cognates and word models in both directions, each re-estimated from the pass before."""

from hdcore.alignment import priors
from hdcore.alignment.lexicon import Trainer
from hdcore.alignment.search import Search, Survey, likely_pairs
from hdcore.alignment.task import Outcome, Settings
from hdcore.alignment.words import Links, Words, cognate_links, dictionary_links
from hdcore.native import core

PASSES = 3

_LARGEST_BEAD = 4
_TRAINING = core.align.Training(iterations=4, agreement=True, hint_count=1.0, least_share=0.02, smoothing=1.0)
_TRAINS_ON = 0.5  # beads at least this probable
_WEIGHT = 0.5  # of each direction
_BURST = 1e-4
_PROBE, _WIDTH, _RADIUS = 20, 40, 2


def align_auto(search: Search, survey: Survey, settings: Settings) -> Outcome:
    search.begin("reading words")
    source, target = (Words(side.sentences, stemmed=True) for side in search.bitext.sides)
    known = dictionary_links(source, target, settings.dictionary or ())
    trainer = Trainer(source, target, Links.merged(cognate_links(source, target, search.runner), known), search.runner)
    largest = settings.max_bead or _LARGEST_BEAD
    alignment, lengths = survey.alignment, survey.lengths
    usual = shapes = priors.up_to(priors.UNKNOWN_TEXT, largest)
    for number in range(1, PASSES + 1):
        search.begin(f"learning words, pass {number}")
        pairs = likely_pairs(alignment, _TRAINS_ON)
        lexicon = trainer.train(pairs, _TRAINING, _WEIGHT, _BURST)
        if number > 1:
            lengths, shapes = lengths.fitted(pairs), priors.learnt(usual, alignment)
        search.begin(f"aligning, pass {number}")
        model = search.model(shapes, [lengths.robust(largest), *lexicon.evidence])
        guide = search.anchored(model, search.guide(alignment), _PROBE, _WIDTH)
        alignment, _ = search.along(model, guide, _WIDTH, _RADIUS)
    return Outcome(alignment, lexicon)
