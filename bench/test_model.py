"""The bundled models' accuracy: on news, stories and everyday Hindi, in other spellings, and against confidence."""

import lzma
import unicodedata

import numpy as np
import pytest

import hdcore
from bench.measure import at_least, at_most, once, report
from hdcore.corpus.chunks import Chunks
from hdcore.parsing.neural.confidence import calibration_error
from hdcore.text.spelling_variants import spelling_key
from tests.everyday import faults, marked_sentences, unimorph_forms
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


def parse_forms(corpus, forms, model=None):
    return hdcore.load(model)(hdcore.Corpus(corpus.offsets, {"form": forms}))


@pytest.mark.parametrize(
    ("model", "part", "las", "pos"),
    [
        (None, "hdtb", 91.1, 96.7),
        (None, "stories", 86.5, 95.5),
        ("fast", "hdtb", 90, 96.3),
        ("fast", "stories", 85, 95),
    ],
)
def test_accuracy(benchmark, model, part, las, pos):
    gold = read_whole(data_file(f"{part}/dev.plain.conll.gz"))
    report(benchmark, **hdcore.evaluate(gold, once(benchmark, lambda: parse_forms(gold, gold.column("form"), model))))
    at_least(benchmark, las=las, pos=pos)


@pytest.mark.parametrize(("model", "right"), [(None, 44), ("fast", 42)])
def test_everyday_sentences(benchmark, model, right):
    nlp, sentences = hdcore.load(model), marked_sentences(data_file("everyday/sentences.txt"))
    report(benchmark, right=once(benchmark, lambda: sum(not faults(nlp, marked) for marked in sentences)))
    at_least(benchmark, right=right)


def verb_sentences():
    """A pronoun and a verb in the present habitual, the imperative or the future: the kind, the stem, the words."""
    subjects = {"1 SG": "मैं", "1 PL": "हम", "2 SG": "तू", "2 PL": "तुम", "3 SG": "वह", "3 PL": "वे"}
    for stem, words, features in unimorph_forms():
        subject = next((word for key, word in subjects.items() if set(key.split()) <= features), None)
        if {"HAB", "PRS"} <= features:
            yield "habitual", stem, (subject, *words)
        elif "IMP" in features:
            yield "imperative", stem, ("तू" if "INFM" in features else "आप" if "PL" in features else "तुम", *words)
        elif "SBJV" in features and len(words) == 1 and features & {"MASC", "FEM"}:  # as UniMorph files the future
            yield "future", stem, (subject, *words)


def test_verb_forms(benchmark):
    cases = sorted(set(verb_sentences()))
    parsed = once(benchmark, lambda: hdcore.load()([[*words, "।"] for _, _, words in cases]))
    right = np.array(
        [
            sentence[1].xpos == "VM" and spelling_key(sentence[1].lemma) == spelling_key(stem)
            for (_, stem, _), sentence in zip(cases, parsed, strict=True)
        ]
    )
    kinds = np.array([kind for kind, _, _ in cases])
    report(benchmark, sentences=len(cases), right=100 * right.mean())
    report(benchmark, **{kind: 100 * right[kinds == kind].mean() for kind in sorted(set(kinds.tolist()))})
    at_least(benchmark, right=99)


def test_what_is_certain_in_picture_books(benchmark):
    text = lzma.decompress(data_file("text/picture-books.txt.xz").read_bytes()).decode()
    parsed = once(benchmark, lambda: hdcore.load()(text.replace("\n", "\n\n")))
    forms, lemmas, tags, vibhaktis = (parsed.column(name).tolist() for name in ("form", "lemma", "xpos", "Vib"))
    chunks, strays = Chunks(parsed), 0
    for vibhakti, chunk in zip(vibhaktis, chunks.chunk_of.tolist(), strict=True):
        own = lemmas[chunks.bounds[chunk] : chunks.bounds[chunk + 1]]
        strays += any(marker.partition("+")[0] not in own for marker in vibhakti.split("_")[1:])
    pronouns = "मैं मैंने मुझे मुझको मुझसे मेरा मेरी मेरे तू तूने तुझे तुझसे तेरा तेरी तेरे तुम तुमने तुम्हें तुमसे तुम्हारा तुम्हारी तुम्हारे"
    pairs = list(zip(forms, tags, strict=True))
    marks = sum(tag != "SYM" for form, tag in pairs if all(unicodedata.category(letter)[0] == "P" for letter in form))
    mistagged = sum(tag not in ("PRP", "DEM") for form, tag in pairs if form in pronouns.split())
    report(benchmark, tokens=len(forms), stray_markers=strays, marks_as_words=marks, mistagged_pronouns=mistagged)
    at_most(benchmark, stray_markers=0, marks_as_words=0, mistagged_pronouns=0)


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_another_spelling(benchmark, gold, spelling):
    forms, changed = gold.column("form"), gold.column("form").map(SPELLINGS[spelling])
    before, after = once(benchmark, lambda: [right_arcs(gold, parse_forms(gold, each)) for each in (forms, changed)])
    lost, differing = 100 * (before.mean() - after.mean()), (~forms.equals(changed)).sum()
    report(benchmark, words_changed=int(differing), las_lost=lost)
    assert differing
    at_most(benchmark, las_lost=0.1)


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
    at_most(benchmark, las_lost_on_the_same_words=0.2, las_lost_in_all=0.6)


@pytest.mark.parametrize("model", [None, "fast"])
@pytest.mark.parametrize("part", ["hdtb", "stories"])
def test_confidence(benchmark, part, model):
    gold = read_whole(data_file(f"{part}/dev.plain.conll.gz"))
    parsed = once(benchmark, lambda: hdcore.load(model, confidence=True)(gold))
    confidences = np.array([float(token.misc["Confidence"]) for sentence in parsed for token in sentence])
    right = right_arcs(gold, parsed)
    for low, high in ((0, 0.5), (0.5, 0.7), (0.7, 0.9), (0.9, 0.99), (0.99, 1.01)):
        band = (confidences >= low) & (confidences < high)
        figures = {"arcs": band.mean(), "confidence": confidences[band].mean(), "right": right[band].mean()}
        report(benchmark, **{f"from {low}: {name} %": 100 * value for name, value in figures.items()})
    report(benchmark, calibration_error=calibration_error(confidences, right))
    at_most(benchmark, calibration_error=2)
