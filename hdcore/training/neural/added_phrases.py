"""This module adds two things to a clause that news seldom has: a question word, and an instrument."""

from random import Random

from hdcore.text.spelling_variants import spelling_key
from hdcore.training.neural.clauses import Clause, Node

# For a phrase's label and case marker, the words that ask for it.
_QUESTION_WORDS = {
    ("k1", "ने"): ["किसने"],
    ("k2", ""): ["क्या"],
    ("k2", "को"): ["किसे", "किसको"],
    ("k4", "को"): ["किसे", "किसको"],
    ("k1s", ""): ["क्या", "कौन"],
    ("k2p", ""): ["कहाँ", "किधर"],
    ("k7p", "में"): ["कहाँ"],
    ("k7p", "पर"): ["कहाँ"],
    ("k7t", ""): ["कब"],
    ("k7t", "को"): ["कब"],
}
_OBLIQUE_SUFFIXES = {"किसने": ("ने", "ne"), "किसे": ("को", "ko"), "किसको": ("को", "ko")}
_YES_NO_QUESTION = 0.25  # of questions, so that the particle क्या is still told from the pronoun
_TOOLS = {
    "m": """चाकू चम्मच हथौड़े डंडे पत्थर हाथ पैर साबुन पानी ब्रश पेन चॉक तीर बाण भाले फावड़े हल कपड़े धागे गोंद तौलिये बल्ले जाल
    चिमटे बेलन कंप्यूटर कैमरे रंग आरे उस्तरे""",
    "f": "कलम पेंसिल छुरी कैंची कुल्हाड़ी तलवार लाठी छड़ी बंदूक सुई झाड़ू रस्सी चाबी आरी कंघी उँगली चोंच मशीन खुरपी कुदाल हथौड़ी",
}
# With these verbs, a noun before से is a source or a person, and not an instrument.
_VERBS_WITH_A_SOURCE = """ले ला निकाल उठा उतार हटा गिरा माँग पूछ कह खरीद चुरा छीन बचा रोक भगा सीख सुन पा मँगा भेज बुला जोड़ छुड़ा
छिपा मिला बता दे चाह जान मान समझ सोच देख रख छोड़ कर"""
_SOURCE_KEYS = frozenset(spelling_key(_VERBS_WITH_A_SOURCE).split())


def _marker(phrase: Node) -> str:
    postpositions = " ".join(child.form for child in phrase.right if child.label == "lwg__psp")
    return postpositions or phrase.features["Vib"].removeprefix("0")


def as_question(clause: Clause, random: Random) -> Clause:
    """Return the clause with a question word in place of one of its nouns, or with क्या before it all."""
    phrases = clause.phrases
    if any(word.xpos == "WQ" for phrase in phrases for word in phrase.words()):
        return clause
    if random.random() < _YES_NO_QUESTION:
        return Clause([Node("क्या", "क्या", "WQ", "PRON", {"Cat": "pn"}, "adv", "RBP"), *phrases], clause.verb)
    nouns = [one for one in phrases if one.chunk == "NP" and (one.label, _marker(one)) in _QUESTION_WORDS]
    if not nouns:
        return clause
    asked = random.choice(nouns)
    word, features = random.choice(_QUESTION_WORDS[asked.label, _marker(asked)]), {"Cat": "pn"}
    if word in _OBLIQUE_SUFFIXES:
        features |= dict(zip(("Vib", "Tam"), _OBLIQUE_SUFFIXES[word], strict=True))
        features |= {"Gender": "any", "Number": "sg", "Person": "3", "Case": "o"}
    question = Node(word, "कौन" if word in _OBLIQUE_SUFFIXES else word, "WQ", "PRON", features, asked.label, "NP")
    return Clause([question if phrase is asked else phrase for phrase in phrases], clause.verb)


def with_instrument(clause: Clause, random: Random) -> Clause:
    """Return the clause with a tool and से before its object, if its verb can take one."""
    labels = [phrase.label for phrase in clause.phrases]
    is_simple_transitive = "k2" in labels and set(labels) <= {"k1", "k2", "k7t", "k7p"}
    if not is_simple_transitive or spelling_key(clause.verb.lemma) in _SOURCE_KEYS:
        return clause
    gender = random.choice("mf")
    word = random.choice(_TOOLS[gender].split())
    features = {"Cat": "n", "Gender": gender, "Number": "sg", "Person": "3", "Case": "o", "Vib": "0", "Tam": "0"}
    postposition = Node("से", "से", "PSP", "ADP", {"Cat": "psp"}, "lwg__psp", "")
    lemma = word[:-1] + "ा" if word.endswith("े") else word
    tool = Node(word, lemma, "NN", "NOUN", features, "k3", "NP", right=[postposition])
    place = labels.index("k2") + (random.random() < 0.3)
    return Clause([*clause.phrases[:place], tool, *clause.phrases[place:]], clause.verb)
