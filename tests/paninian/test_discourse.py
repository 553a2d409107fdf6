"""Each construction of the paper, on the parsed sentences of fixtures/discourse.conllu."""

import re
from itertools import pairwise

import numpy as np
import pytest

import hdcore
from tests.support import FIXTURES, read_whole

TREES = read_whole(FIXTURES / "discourse.conllu")

# [Arg1] *connective* {Arg2}
CONSTRUCTIONS = {
    "subordinating": [
        ("because", "[मीरा घर पर रही] *क्योंकि* {वह बीमार थी}।"),
        ("because", "*क्योंकि* {सड़क बंद थी}, *इसलिए* [हम पैदल गए]।"),
        ("because", "[मोहन] *इसलिए* [नहीं आया] *कि* {उसकी बस छूट गई}।"),
        ("if", "*अगर* {बारिश होगी} *तो* [मैच रुक जाएगा]।"),
        ("if", "{बारिश होगी} *तो* [मैच रुक जाएगा]।"),
        ("if", "मीरा ने कहा कि *यदि* {बस आएगी} *तो* [हम चलेंगे]।"),
        ("when", "{मीरा} *जब* {घर पहुंची} *तब* [बच्चे सो रहे थे]।"),
        ("when", "[मोहन] *तब* [आया] *जब* {खेल ख़त्म हो गया}।"),
        ("until", "*जब तक* {बारिश नहीं रुकेगी} *तब तक* [हम यहीं रहेंगे]।"),
        ("as soon as", "*जैसे ही* {घंटी बजी}, [बच्चे बाहर भागे]।"),
        ("as soon as", "*जैसे ही* {घंटी बजी} *तो* [बच्चे बाहर भागे]।"),
        ("so that", "[गर्मी] *इतनी* [बढ़ गई] *कि* {तालाब सूख गया}।"),
        ("so that", "[उसने] *ऐसा* [गाना गाया] *कि* {सब रो पड़े}।"),
        ("so that", "[मीरा जल्दी उठी] *ताकि* {वह गाड़ी पकड़ सके}।"),
        ("when", "[मोहन निकलने ही वाला था] *कि* {फ़ोन बज गया}।"),
        ("although", "*हालांकि* {घर छोटा है}, *लेकिन* [उसमें धूप आती है]।"),
    ],
    "relative": [
        ("because of which", "[रात भर बारिश हुई], *जिससे* {सड़कें डूब गईं}।"),
        ("because of which", "[तुमने क्या खाया] *जो* {तुम बीमार पड़ गए}।"),
        ("because of which", "[पुल टूट गया] *जिसके कारण* {गाड़ियां रुक गईं}।"),
    ],
    "subordinator": [
        ("upon", "{घंटी बजने} *पर* [बच्चे बाहर गए]।"),
        ("after", "[मीरा ने] {चिट्ठी पढ़}*कर* [जवाब लिखा]।"),
        ("after", "{काम} *करके* [मोहन सो गया]।"),
        ("after", "{खाना खा}*के* [मोहन सो गया]।"),
        ("while", "{सड़क पार करते} *समय* [मीरा गिर गई]।"),
        ("while", "{गाना गाते} *हुए* [मीरा ने खाना बनाया]।"),
        ("after", "{खाना खाने} *के बाद* [मोहन सो गया]।"),
        ("due to", "{बारिश होने} *से* [मौसम ठंडा हो गया]।"),
        ("before", "{घर जाने} *के पहले* [मीरा ने दूध पिया]।"),
        ("in order to", "{दवा लेने और डॉक्टर से मिलने} *के लिए* [मोहन शहर गया]।"),
        ("while", "{पेड़ से उतरने} *में* [मोहन घायल हो गया]।"),
        ("because of", "{बारिश होने} *के कारण* [मैच रुक गया]।"),
    ],
    "coordinating": [
        ("and", "[घंटी बजी] *और* {बच्चे बाहर गए}।"),
        ("but", "[मीरा आई] *पर* {मोहन नहीं आया}।"),
        ("but", "[मीरा ने बुलाया]। *लेकिन* {मोहन नहीं आया}।"),
        ("or", "[मोहन चाय पिएगा] *या* {मीरा दूध लाएगी}।"),
        ("but", "*यों तो* [घर छोटा है] *पर* {उसमें धूप आती है}।"),
        ("not only", "[मीरा] *न केवल* [गाती है] *बल्कि* {वह नाचती भी है}।"),
        ("but", "[मोहन दिल्ली नहीं], *बल्कि* {आगरा गया}।"),
    ],
    "adverbial": [
        ("then", "[घंटी बजी]। *तब* {बच्चे बाहर गए}।"),
        ("later", "[मोहन पहले आया]। {मीरा} *बाद में* {आई}।"),
        ("then", "[सबने हाथ धोए]। *फिर* {सबने खाना खाया}।"),
        ("that is why", "[रास्ता बंद था]। *इसीलिए* {देर हुई}।"),
        ("otherwise", "[जल्दी चलो], *नहीं तो* {गाड़ी छूट जाएगी}।"),
        ("that is why", "[वह रोज़ पढ़ता है]। *तभी तो* {वह पास हुआ}।"),
        ("so", "[बस नहीं आई]। *सो* {हम पैदल गए}।"),
        ("not only that", "[हम देर से पहुंचे]। *यही नहीं*, {हम भीग भी गए}।"),
    ],
}
OTHER_USES = [
    "राम और श्याम बाज़ार गए।",
    "मीरा ने कहा कि किताब मेज़ पर है।",
    "ऐसा लगता है कि वह आएगा।",
    "जो लड़का आया वह तो मेरा भाई है।",
    "मोहन ने आने से इनकार किया।",
    "मीरा ने मोहन से रुकने के लिए कहा।",
    "सरकार कर घटाने पर विचार कर रही है।",
    "किराये को लेकर विवाद हुआ।",
    "बच्चा सो गया।",
    "मीरा एक बार फिर जीती।",
]


def trees_of(text):
    texts = [sentence.text for sentence in TREES]
    return hdcore.Corpus.concatenate(TREES[texts.index(one) :][:1] for one in re.findall(r"\S[^।]*।", text))


@pytest.mark.parametrize(
    ("kind", "meaning", "marked"), [(kind, *case) for kind, cases in CONSTRUCTIONS.items() for case in cases]
)
def test_the_constructions_of_the_paper(kind, meaning, marked):
    found = hdcore.discourse(trees_of(re.sub(r"[][{}*]", "", marked)))
    assert [(relation.kind, relation.meaning, str(relation)) for relation in found] == [(kind, meaning, marked)]


@pytest.mark.parametrize("text", OTHER_USES)
def test_other_uses_are_passed_over(text):
    assert hdcore.discourse(trees_of(text)) == []


def test_an_argument_keeps_its_own_connectives_and_not_those_that_lead_out_of_it():
    found = hdcore.discourse(trees_of("घंटी बजी और बच्चे बाहर गए। तब बच्चे बाहर गए। फिर सबने खाना खाया।"))
    assert [relation.arg1[0].text for relation in found] == ["घंटी बजी", "घंटी बजी और बच्चे बाहर गए", "बच्चे बाहर गए"]


def test_the_final_letters_of_a_pronoun_are_no_suffix():
    found = hdcore.discourse(trees_of("चिट्ठी पढ़कर उसके भाई ने जवाब लिखा।"))
    assert [str(relation) for relation in found] == ["{चिट्ठी पढ़}*कर* [उसके भाई ने जवाब लिखा]।"]


def test_wx_gives_the_same_relations():
    def outline(corpus):
        return [
            (r.meaning, [span.words for span in (*r.connective, *r.arg1, *r.arg2)]) for r in hdcore.discourse(corpus)
        ]

    assert outline(hdcore.transliterate(TREES, "wx")) == outline(TREES)


def test_spans_never_overlap_whatever_the_tree():
    random = np.random.default_rng(0)
    for _ in range(5):
        heads = []
        for length in TREES.lengths:
            order, of_sentence = random.permutation(length), np.zeros(length, np.int32)
            of_sentence[order[1:]] = order[random.integers(0, np.arange(1, length))] + 1
            heads.append(of_sentence)
        relations = hdcore.discourse(TREES.with_columns(np.concatenate(heads)))
        assert relations
        for relation in relations:
            spans = sorted((span.start, span.end) for span in (*relation.connective, *relation.arg1, *relation.arg2))
            assert all(before[1] <= after[0] for before, after in pairwise(spans))
