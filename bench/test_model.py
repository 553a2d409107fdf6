"""The bundled model's accuracy: on the development set as it is, in other spellings, and against its confidence."""

import unicodedata

import numpy as np
import pytest

import hdcore
from bench.measure import once, report
from hdcore.parsing.neural.confidence import calibration_error
from tests.support import data_file, read_whole

SPELLINGS = {
    "no nukta": lambda form: unicodedata.normalize("NFD", form).replace("\u093c", ""),
    "nukta on every ज and फ": lambda form: SPELLINGS["no nukta"](form).replace("ज", "\u095b").replace("फ", "\u095e"),
    "anusvara for chandrabindu": lambda form: form.replace("ँ", "ं"),
    "Latin digits": lambda form: form.translate(str.maketrans("०१२३४५६७८९", "0123456789")),
    "Devanagari digits": lambda form: form.translate(str.maketrans("0123456789", "०१२३४५६७८९")),
    "a stop for the danda": lambda form: form.replace("।", "."),
}


@pytest.fixture(scope="module")
def gold():
    return read_whole(data_file("hdtb/dev.plain.conll.gz"))


def right_arcs(gold, parsed):
    return (gold.heads == parsed.heads) & gold.column("deprel").equals(parsed.column("deprel"))


def parse_forms(corpus, forms):
    return hdcore.load()(hdcore.Corpus(corpus.offsets, {"form": forms}))


def test_accuracy(benchmark, gold):
    words = read_whole(data_file("hdtb/dev.plain.tokens.txt"), "tokens")
    scores = hdcore.evaluate(gold, once(benchmark, lambda: hdcore.load()(words)))
    report(benchmark, **scores)
    assert scores["las"] >= 90.5
    assert scores["pos"] >= 96.2


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_another_spelling(benchmark, gold, spelling):
    forms, changed = gold.column("form"), gold.column("form").map(SPELLINGS[spelling])
    before, after = once(benchmark, lambda: [right_arcs(gold, parse_forms(gold, each)) for each in (forms, changed)])
    lost, differing = 100 * (before.mean() - after.mean()), (~forms.equals(changed)).sum()
    report(benchmark, words_changed=int(differing), las_lost=lost)
    assert differing
    assert lost <= 0.5


def test_a_missing_final_mark(benchmark, gold):
    """The marks' own arcs are easy, so losing them lowers LAS by itself. Both ways to count are given."""
    last = gold.offsets[1:] - 1
    is_head = np.maximum.reduceat(gold.heads, gold.offsets[:-1]) == gold.lengths
    cut = gold.column("form").is_among("।.?!|")[last] & ~is_head & (gold.lengths > 1)
    kept = ~np.isin(np.arange(gold.token_count), last[cut])
    bare = gold.rearrange(gold.offsets - np.append(0, np.cumsum(cut)), kept, slice(None))
    before, after = once(benchmark, lambda: [right_arcs(c, parse_forms(c, c.column("form"))) for c in (gold, bare)])
    lost, in_all = 100 * (before[kept].mean() - after.mean()), 100 * (before.mean() - after.mean())
    report(benchmark, marks_removed=int(cut.sum()), las_lost_on_the_same_words=lost, las_lost_in_all=in_all)
    assert max(lost, in_all) <= 0.5


def test_confidence(benchmark, gold):
    parsed = once(benchmark, lambda: hdcore.load(confidence=True)(gold))
    confidences = np.array([float(token.misc["Confidence"]) for sentence in parsed for token in sentence])
    right = right_arcs(gold, parsed)
    for low, high in ((0, 0.5), (0.5, 0.7), (0.7, 0.9), (0.9, 0.99), (0.99, 1.01)):
        band = (confidences >= low) & (confidences < high)
        figures = {"arcs": band.mean(), "confidence": confidences[band].mean(), "right": right[band].mean()}
        report(benchmark, **{f"from {low}: {name} %": 100 * value for name, value in figures.items()})
    report(benchmark, calibration_error=calibration_error(confidences, right))
    assert calibration_error(confidences, right) <= 2
