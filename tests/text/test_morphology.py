import pytest

from hdcore.text.morphology import Morphology, induce_verb_stems
from hdcore.text.spelling_variants import spelling_key, usual_spellings
from tests.everyday import unimorph_forms

MORPHOLOGY = Morphology.bundled(["चल", "खा", "पढ़"])


@pytest.mark.parametrize(
    ("stem", "form", "subject", "gender", "word"),
    [
        ("चल", "future", "मैं", "f", "चलूँगी"),
        ("खा", "future", "तुम", "m", "खाओगे"),
        ("खा", "imperative", "आप", "m", "खाइए"),
        ("दे", "future", "हम", "m", "देंगे"),
        ("पी", "perfective", "वह", "m", "पिया"),
        ("पी", "habitual", "वे", "m", "पीते"),
        ("जा", "perfective", "वह", "f", "गई"),
        ("है", "present", "मैं", "f", "हूँ"),
    ],
)
def test_a_verb_inflects_and_is_analysed_back(stem, form, subject, gender, word):
    inflected, cell = MORPHOLOGY.inflect(stem, form, subject, gender)
    assert inflected == word
    assert (stem, spelling_key(stem), cell, True) in MORPHOLOGY.verb_analyses(spelling_key(word))


def test_the_paradigms_explain_unimorphs_forms():
    pairs = {(stem, words[0]) for stem, words, _ in unimorph_forms()}
    morphology = Morphology.bundled({stem for stem, _ in pairs})
    assert len(pairs) > 1000
    assert [
        form
        for stem, form in pairs
        if spelling_key(stem) not in {one.key for one in morphology.verb_analyses(spelling_key(form))}
    ] == []


def test_a_stem_needs_two_forms():
    assert induce_verb_stems({"पहचाना": 5, "पहचाने": 2, "लड़ता": 3, "लडकर": 1}) == ["लड़"]


def test_the_first_corpus_decides_a_spelling():
    assert usual_spellings([{"माँ": 2, "मां": 1}, {"मां": 9, "ज़रूर": 2, "घर": 1}]) == {"मां": "माँ", "जरूर": "ज़रूर"}
