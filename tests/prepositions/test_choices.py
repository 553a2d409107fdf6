"""The bundled rules, and the trees that they can read."""

import re

import pytest

import hdcore
from tests.prepositions.english import chosen, clause, conllu, wordnet_folder

HAS_LIVED = "She/PRP/3/nsubj has/VBZ/3/aux lived/VBN/0/root for/IN/6/case two/CD/6/nummod years/NNS/3/obl"
HOUSE_WITH = "a/DT/2/det house/NN/0/root with/IN/4/case towers/NNS/2/nmod"


@pytest.mark.parametrize(
    ("sentence", "hindi", "telugu"),
    [
        (clause("waited", "at", "night"), "में", "ZZ"),
        (clause("waited", "at", "stations", "NNS"), "पर", "లో"),
        (clause("taught", "at", "hospitals", "NNS"), "में", "లో"),
        (clause("stared", "at", "him", "PRP"), "की_ओर", "వైపు"),
        (clause("left", "at", "5:30", "CD"), "ZZ", "కి"),
        (HAS_LIVED, "से", "గా"),
        (clause("slept", "for", "days", "NNS"), "तक", "పాటు"),
        (clause("walked", "for", "miles", "NNS"), "तक", "వరకు"),
        (clause("sold", "for", "$40", "CD"), "में", "కి"),
        (clause("fought", "for", "freedom"), "के_लिए", "కోసం"),
        (clause("lived", "in", "Pune", "NNP"), "में", "లో"),
        ("farmers/NNS/0/root in/IN/3/case Peru/NNP/1/nmod", "का", "లో"),
        (clause("left", "on", "Friday", "NNP"), "को", "ZZ"),
        (clause("left", "on", "May", "NNP") + " 3/CD/4/nummod", "को", "న"),
        ("left/VBD/0/root on/IN/3/case 3/CD/4/nummod May/NNP/1/obl", "को", "న"),
        (clause("sat", "on", "chairs", "NNS"), "पर", "పై"),
        (clause("went", "to", "Guntur", "NNP"), "ZZ", "కి"),
        (clause("went", "to", "doctors", "NNS"), "के_पास", "దగ్గరకు"),
        (clause("apologised", "to", "doctors", "NNS"), "से", "కి"),
        (clause("wrote", "to", "doctors", "NNS"), "को", "కి"),
        (clause("stayed", "from", "May", "NNP") + " to/IN/6/case July/NNP/2/obl", "से तक", "నుండి వరకు"),
        (clause("cut", "with", "knives", "NNS"), "से", "తో"),
        (clause("travelled", "with", "friends", "NNS"), "के_साथ", "తో"),
        (HOUSE_WITH, "वाला", "ఉన్న"),
    ],
)
def test_both_words_decide(sentence, hindi, telugu):
    assert (chosen(sentence), chosen(sentence, "telugu")) == (hindi, telugu)


def links(sentence):
    corpus = hdcore.prepositions(hdcore.loads(conllu(sentence), "conllu"), wordnet=wordnet_folder(), explain=True)[0]
    words = {str(token.id): token.form for token in corpus}
    return [
        (words.get(token.misc.get("Modified")), token.misc["Postposition"], words.get(token.misc.get("Modifier")))
        for token in corpus
        if "Postposition" in token.misc
    ]


@pytest.mark.parametrize(
    ("universal", "stanford", "expected"),
    [
        (
            HAS_LIVED,
            "She/PRP/3/nsubj has/VBZ/3/aux lived/VBN/0/ROOT for/IN/3/prep two/CD/6/num years/NNS/4/pobj",
            [("lived", "से", "years")],
        ),
        (
            "She/PRP/4/nsubj is/VBZ/4/cop at/IN/4/case school/NN/0/root",
            "She/PRP/2/nsubj is/VBZ/0/ROOT at/IN/2/prep school/NN/3/pobj",
            [("is", "में", "school")],
        ),
        (
            "Go/VB/0/root to/IN/3/case Agra/NNP/1/obl or/CC/6/cc to/IN/6/case Mira/NNP/3/conj",
            "Go/VB/0/ROOT to/IN/1/prep Agra/NNP/2/pobj or/CC/2/cc to/IN/2/conj Mira/NNP/5/pobj",
            [("Go", "ZZ", "Agra"), ("Go", "के_पास", "Mira")],
        ),
        (
            "speed/NN/0/root at/IN/3/case which/WDT/5/obl it/PRP/5/nsubj grows/VBZ/1/acl:relcl",
            "speed/NN/0/ROOT at/IN/5/prep which/WDT/2/pobj it/PRP/5/nsubj grows/VBZ/1/relcl",
            [("grows", "से", "speed")],
        ),
        (
            "nurses/NNS/0/root we/PRP/3/nsubj went/VBD/1/acl:relcl to/IN/3/obl",
            "nurses/NNS/0/ROOT we/PRP/3/nsubj went/VBD/1/rcmod to/IN/3/prep",
            [("went", "के_पास", "nurses")],
        ),
        (
            "Sit/VB/0/root in/IN/3/case front/NN/1/obl of/IN/5/case me/PRP/3/nmod",
            "Sit/VB/0/ROOT in/IN/1/prep front/NN/2/pobj of/IN/3/prep me/PRP/4/pobj",
            [("Sit", "के_सामने", "me")],
        ),
        (
            "Stop/VB/0/root because/IN/4/case of/IN/2/fixed rain/NN/1/obl",
            "Stop/VB/0/ROOT because/IN/1/prep of/IN/2/pcomp rain/NN/2/pobj",
            [("Stop", "के_कारण", "rain")],
        ),
        (
            "Learn/VB/0/root by/IN/3/mark asking/VBG/1/advcl",
            "Learn/VB/0/ROOT by/IN/1/prep asking/VBG/2/pcomp",
            [("Learn", "कर", "asking")],
        ),
        (
            "easy/JJ/0/root for/IN/5/mark us/PRP/5/nsubj to/TO/5/mark see/VB/1/advcl",
            "easy/JJ/0/ROOT for/IN/5/mark us/PRP/5/nsubj to/TO/5/aux see/VB/1/advcl",
            [("easy", "के_लिए", "us")],
        ),
        (
            "Focus/VB/0/root on/IN/5/mark how/WRB/5/advmod it/PRP/5/nsubj works/VBZ/1/advcl",
            "Focus/VB/0/ROOT on/IN/1/prep how/WRB/5/advmod it/PRP/5/nsubj works/VBZ/2/pcomp",
            [("Focus", "पर", "works")],
        ),
        (
            "Try/VB/0/root to/TO/3/mark log/VB/1/xcomp in/RP/3/compound:prt as/IN/7/mark I/PRP/7/nsubj do/VBP/1/advcl",
            "Try/VB/0/ROOT to/TO/3/aux log/VB/1/xcomp in/RP/3/prt as/IN/7/mark I/PRP/7/nsubj do/VBP/1/advcl",
            [],
        ),
    ],
)
def test_both_schemes_give_the_same_phrases(universal, stanford, expected):
    assert links(universal) == links(stanford) == expected


def test_a_tree_with_no_tags():
    untagged = [re.sub(r"/[A-Z]+/", "/_/", s) for s in (HAS_LIVED, HOUSE_WITH, clause("went", "to", "Agra", "NNP"))]
    assert list(map(chosen, untagged)) == ["से", "वाला", "ZZ"]


def test_other_columns_pass_through_and_a_second_run_replaces_the_first():
    text = "# sent_id = 1\n" + conllu(HAS_LIVED).replace("case\t_\t_", "case\t6:case\tNote=x")
    first = hdcore.prepositions(hdcore.loads(text, "conllu"), wordnet=wordnet_folder(), explain=True)
    second = hdcore.prepositions(first, "telugu", wordnet=wordnet_folder())
    plain = hdcore.dumps(hdcore.loads(text, "conllu"))
    assert hdcore.dumps(second) == plain.replace("Note=x", "Postposition=గా|Note=x")


def test_no_sentences_and_no_prepositions():
    wordnet_folder()
    assert len(hdcore.prepositions(hdcore.Corpus.from_tokens([]))) == 0
    assert chosen("Go/VB/0/root") == ""
