"""The shared search, against every path written out, the full table and NLTK."""

import math
import random
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from nltk.translate import gale_church
from pytest import approx

import hdcore
from hdcore.alignment import priors, search
from hdcore.alignment.bitext import Bitext, DocumentPair
from hdcore.alignment.lengths import LengthModel
from hdcore.alignment.settings import METHODS
from hdcore.alignment.word_model import Trainer
from hdcore.alignment.words import Links, Words
from hdcore.formats.beads import Alignment
from hdcore.formats.bitext import Document
from hdcore.native import core
from tests.alignment.texts import noisy, sides

RUNNER = core.align.Runner(1, lambda share: None)
lengths = st.lists(st.integers(1, 60), min_size=1, max_size=3)


def model(source, target, shapes, gap):
    evidence = LengthModel(np.array(source), np.array(target), 1.0).gale_church(max(map(max, shapes)))
    return core.align.Model({shape: math.log(prior) for shape, prior in shapes.items()}, *gap, [evidence])


def solve(model, source, target, width, radius):
    corners = np.array([[0, 0], [len(source), len(target)]])
    return core.align.search(RUNNER, model, corners, corners, width, radius, core.align.Decoding.VITERBI)[:3]


def all_paths(source, target, shapes, gap, i=0, j=0, open_gap=None):
    """Each path's score and beads. A bead that is unmatched is named by its sentence alone."""
    if (i, j) == (len(source), len(target)):
        yield 0.0, ()
    for (a, b), prior in shapes.items():
        if i + a <= len(source) and j + b <= len(target):
            x, y = sum(source[i : i + a]), sum(target[j : j + b])
            ways = [(math.log(prior * math.erfc(abs(x - y) / math.sqrt(6.8 * (x + y)))), None)]
            if not a * b:
                ways += [(sum(gap), (a, b))] + [(gap[1], (a, b))] * (open_gap == (a, b))
            bead = tuple(range(i, i + a)), tuple(range(j, j + b))
            for score, state in ways:
                for rest, beads in all_paths(source, target, shapes, gap, i + a, j + b, state):
                    yield score + rest, (bead, *beads)


@settings(max_examples=25)
@given(lengths, lengths, st.integers(1, 3), st.sampled_from([(-2.0, -0.5), (-99.0, -3.0)]))
def test_the_path_and_its_probabilities_are_those_of_brute_force(source, target, largest, gap):
    shapes = priors.up_to(priors.GALE_CHURCH, largest)
    paths = list(all_paths(source, target, shapes, gap))
    weights = Counter()
    for score, beads in paths:
        weights.update(dict.fromkeys(beads, math.exp(score)))
    total = sum(math.exp(score) for score, _ in paths)

    rungs, probabilities, scores = solve(model(source, target, shapes, gap), source, target, 10, 0)
    beads = [(tuple(range(i, k)), tuple(range(j, m))) for (i, j), (k, m) in pairwise(rungs)]
    best = max(score for score, _ in paths)
    assert scores.sum() == approx(best, abs=1e-3)
    assert max(score for score, path in paths if list(path) == beads) == approx(best, abs=1e-3)
    assert probabilities == approx([weights[bead] / total for bead in beads], abs=1e-3)


@pytest.mark.parametrize("seed", range(5))
def test_a_narrow_band_grows_to_hold_the_path(seed):
    generator = random.Random(seed)
    pieces = [generator.randint(20, 300) for _ in range(300)]
    # Sentences are joined early in the source and late in the target, so the path bows away from the diagonal.
    source = [sum(pieces[k : k + 2]) for k in range(0, 30, 2)] + pieces[30:]
    target = pieces[:270] + [sum(pieces[k : k + 2]) for k in range(270, 300, 2)]
    scorer = model(source, target, priors.GALE_CHURCH, (-99.0, -3.0))
    narrow, whole = solve(scorer, source, target, 4, 2), solve(scorer, source, target, 300, 0)
    assert np.abs(whole[0][:, 0] - whole[0][:, 1]).max() == 15
    assert narrow[0].tolist() == whole[0].tolist()
    assert narrow[1] == approx(whole[1], abs=1e-3)


def test_word_evidence_scores_alike_whatever_it_was_asked_before():
    source, target, gold = noisy(120)
    bitext = Bitext([DocumentPair(Document("s", source), Document("t", target), [], None)])
    trainer = Trainer(*(Words(side, stemmed=False) for side in bitext.sides), Links.of([]), RUNNER)
    pairs = Alignment.of_beads(gold, (len(source), len(target)))
    training, scoring = core.align.Training(3, True, 1, 0.02, 1), core.align.WordScoring(0.4, -9, 4)

    def scores(word_model, max_bead, width):
        log_priors = {shape: math.log(prior) for shape, prior in priors.up_to(priors.DEFAULT, max_bead).items()}
        return solve(core.align.Model(log_priors, -9, -0.25, word_model.evidence), source, target, width, 2)[2].tolist()

    used = trainer.train(pairs, training, scoring, 2e-4)
    for asked in (2, 4), (2, 4), (2, 8), (3, 8), (3, 4):
        assert scores(used, *asked) == scores(trainer.train(pairs, training, scoring, 2e-4), *asked)


@pytest.mark.parametrize("method", METHODS)
def test_each_method_finds_in_its_band_what_it_finds_in_the_full_table(method, monkeypatch):
    source, target, _ = noisy(280)
    banded = hdcore.align(source, target, method)
    monkeypatch.setattr(search, "WHOLE_TABLE", 1000)
    whole = hdcore.align(source, target, method)
    assert sides(banded) == sides(whole)
    assert [bead.probability for bead in banded] == approx([bead.probability for bead in whole], abs=0.02)


@pytest.mark.filterwarnings("ignore::hdcore.HdcoreWarning")
@pytest.mark.parametrize("ratio", [1, 1.3])
@pytest.mark.parametrize("seed", range(15))
def test_gale_church_agrees_with_nltk(seed, ratio):
    generator = random.Random(seed)
    source = [generator.randint(10, 120) for _ in range(generator.randint(2, 20))]
    target = [max(round(size * ratio + generator.gauss(0, 8)), 1) for size in source]
    for side in (source, target, source):
        at = generator.randrange(len(side))
        side[at : at + 2] = generator.choice([[sum(side[at : at + 2])], [*side[at : at + 2], 25]])

    class Constants(gale_church.LanguageIndependent):
        AVERAGE_CHARACTERS = ratio

    beads = hdcore.align(["a" * n for n in source], ["b" * n for n in target], "gale-church", length_ratio=ratio)
    links = [(i, j) for bead in beads for i in bead.source for j in bead.target]
    assert links == sorted(gale_church.align_blocks(source, target, Constants))


@pytest.mark.parametrize("guide", [[[0, 0], [3, 1]], [[0, 0], [2, 2], [1, 2]], [[-1, 0], [2, 2]]])
def test_the_core_refuses_a_bad_guide(guide):
    scorer = model([5, 5], [5, 5], priors.GALE_CHURCH, (-9.0, -1.0))
    with pytest.raises(ValueError, match=r"outside|never go back"):
        core.align.search(RUNNER, scorer, np.array(guide), np.array(guide), 10, 1, core.align.Decoding.VITERBI)
