import random
import warnings

import pytest

import hdcore
from hdcore.text._replace import replace_each
from hdcore.text.lexicon import common_words
from hdcore.text.normalise import Normaliser, spelling
from hdcore.text.repair import repaired

DAMAGED = {
    "अादमी": "आदमी",
    "अाेर": "ओर",
    "आैरत": "औरत",
    "एेसा": "ऐसा",
    "लाेग": "लोग",
    "काैन": "कौन",
    "डाॅक्टर": "डॉक्टर",
    "हंै": "हैं",
    "नहंी": "नहीं",
    "बडा़": "बड़ा",
    "केे": "के",
    "हैंं": "हैं",
    "श्ाहर": "शहर",
    "गाॅंव": "गाँव",
    "गर्इ": "गई",
    "िदन": "दिन",
    "िस्थित": "स्थिति",
    "अिधक": "अधिक",
    "सािहत्य": "साहित्य",
    "िंहदी": "हिंदी",
    "राज ् य": "राज्य",
    "अत:": "अतः",
    "दु:खद": "दुःखद",
    "सर- कार": "सरकार",
    "सर\xad कार": "सरकार",
}


@pytest.mark.parametrize(("typed", "meant"), DAMAGED.items())
def test_a_damaged_word_has_the_features_of_the_one_meant(typed, meant):
    assert spelling(typed) == spelling(meant) == meant
    assert Normaliser()(f"घर\0{typed}\0") == Normaliser()(f"घर\0{meant}\0")


def test_sound_words_and_bare_suffixes_are_left_alone():
    words = "\0".join([*sorted(common_words()), "ियों", "िया", "ों", "नाम:", "नाम:राम", "10:30", "New York", "क - ख"])
    assert repaired(words) == words


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("वह अाज अाया अौर घर मंे रहा।", "वह आज आया और घर में रहा।"),
        ("चोटिल श\u200dिक्षक घर गए।", "चोटिल शिक्षक घर गए।"),
        ("िकसान ने एक किवता िलखी।", "किसान ने एक कविता लिखी।"),
        ("राज ् यपाल ने नि:शुल्क दवा दी l", "राज्यपाल ने निःशुल्क दवा दी ।"),
    ],
)
def test_the_parse_is_that_of_the_text_meant_and_the_forms_stay(nlp, typed, meant):
    with warnings.catch_warnings(action="error"):
        (damaged,), (clean,) = nlp(typed), nlp(meant)
    assert damaged.text == typed
    assert [(t.lemma, t.xpos, t.head, t.deprel) for t in damaged] == [
        (t.lemma, t.xpos, t.head, t.deprel) for t in clean
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("मुख् यमंत्री आए।", "'मुख्' ends in half a letter"),
        ("यह कायर् हुआ।", "misplaces its र्"),
        ("वह कीू गया।", "'कीू' has a vowel sign or virama with no consonant"),
        ("वह \ufffdर गया।", "was lost"),
        ("िकसान ने झिलट देखा।", "ि comes before its consonant.*'झिलट'"),
        ("Hkkjr ,d fo'kky ns'k gSA", "Kruti Dev"),
        ("भारत एक देश है".encode().decode("latin-1"), "read as Latin-1"),
    ],
)
def test_what_cannot_be_repaired_draws_a_warning_that_names_the_cause(nlp, text, cause):
    with pytest.warns(hdcore.HdcoreWarning, match=cause):
        nlp(text)


def test_a_terminals_colour_codes_are_white_space():
    text = "\x1b[01;31m\x1b[Kराम\x1b[m\x1b[K आया। \x1b[1 2m \x1b["
    tokens = [token for sentence in hdcore.loads(text) for token in sentence]
    assert [text[token.start : token.end] for token in tokens] == ["राम", "आया", "।", "[", "1", "2m", "["]


@pytest.mark.parametrize("seed", range(20))
def test_many_replacements_at_once_are_those_of_str_replace(seed):
    choose = random.Random(seed)

    def word(shortest, longest):
        return "".join(choose.choices("a\0्क\u0a15😀", k=choose.randint(shortest, longest)))

    replacements = {word(1, 3): word(0, 4) for _ in range(6)}
    text = expected = word(2000, 2100)
    for old, new in replacements.items():
        expected = expected.replace(old, new)
    assert replace_each(text, replacements) == expected


def test_an_interjection_may_end_in_a_virama(nlp):
    with warnings.catch_warnings(action="error"):
        assert len(nlp("उफ्, कितनी गरमी है!")) == 1
