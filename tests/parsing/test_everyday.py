"""The bundled model on Hindi as people write it."""

import unicodedata
from itertools import permutations

import pytest

import hdcore
from tests.everyday import faults, marked_sentences
from tests.support import FIXTURES

EVERYDAY = marked_sentences(FIXTURES / "everyday.txt")


def word(nlp, sentence, form):
    return next(token for token in nlp(sentence)[0] if token.form == form)


def test_nine_in_ten_everyday_sentences_are_right(nlp):
    wrong = [found for marked in EVERYDAY if (found := faults(nlp, marked))]
    assert len(EVERYDAY) == 30
    assert len(wrong) <= 3, wrong


@pytest.mark.parametrize("order", list(permutations(["कविता ने", "दिनेश को", "घड़ी"])))
def test_karakas_do_not_depend_on_word_order(nlp, order):
    labels = {token.form: token.deprel for token in nlp(" ".join([*order, "दी।"]))[0]}
    assert [labels[form] for form in ("कविता", "दिनेश", "घड़ी")] == ["k1", "k4", "k2"]


@pytest.mark.parametrize(
    ("sentence", "form", "lemma", "person"),
    [
        ("मैं ठीक हूँ।", "हूँ", "है", "1"),
        ("मैं सफ़ाई करूँगा।", "करूँगा", "कर", "1"),
        ("मैं जवाब दूंगा।", "दूंगा", "दे", "1"),
        ("तुम क्या करोगे?", "करोगे", "कर", "2"),
        ("थोड़ा आराम कीजिए।", "कीजिए", "कर", "2h"),
        ("कुर्सी पर बैठिए।", "बैठिए", "बैठ", "2h"),
        ("मैं शाम को आऊँगी।", "आऊँगी", "आ", "1"),
        ("मैं दरवाज़ा खटखटाऊँगा।", "खटखटाऊँगा", "खटखटा", "1"),
        ("मैं रोज़ दौड़ता हूँ।", "दौड़ता", "दौड़", "1"),
    ],
)
def test_a_verb_has_its_lemma_and_person(nlp, sentence, form, lemma, person):
    verb = word(nlp, sentence, form)
    assert (verb.xpos, verb.lemma, verb.feats["Person"]) == ("VM", lemma, person)


@pytest.mark.parametrize(
    "spellings",
    [
        ("मैं थका हूँ।", "मैं थका हूं।"),
        ("वे घर गए।", "वे घर गये।"),
        ("लड़का पढ़ता है।", "लडका पढता है।"),
        ("माँ ज़रूर आएँगी।", "मां जरूर आयेंगी।"),
        ("हम हिंदी बोलते हैं।", "हम हिन्दी बोलते हैं।"),
    ],
)
def test_spelling_variants_get_one_analysis(nlp, spellings):
    first, second = ([(t.lemma, t.xpos, t.feats, t.vibhakti, t.head, t.deprel) for t in nlp(s)[0]] for s in spellings)
    assert first == second


@pytest.mark.parametrize(
    ("sentence", "form", "vibhakti"),
    [
        ("लड़की हँस पड़ी।", "हँस", "0_पड़+या"),
        ("उसने सारा खाना खा डाला।", "खा", "0_डाल+या"),
        ("मुझे रुकना पड़ा।", "रुकना", "ना_पड़+या"),
        ("वह छुट्टी के बाद आया।", "छुट्टी", "0_के_बाद"),
    ],
)
def test_a_vibhakti_comes_from_its_chunk_and_is_in_nfc(nlp, sentence, form, vibhakti):
    assert word(nlp, sentence, form).vibhakti == unicodedata.normalize("NFC", vibhakti)


@pytest.mark.parametrize(
    "sentence", ["बस आ गई!!", "धूप तेज़ थी; हम छाँव में बैठे।", "[समिति ने रिपोर्ट सौंपी।]", "अरे — तुम यहाँ?!", "… हाँ", "वाह * वाह"]
)
def test_punctuation_is_a_leaf_with_its_own_tag(nlp, sentence):
    for parsed in nlp(sentence, "lines"):
        marks = [token for token in parsed if not any(map(str.isalpha, token.form))]
        assert {(token.xpos, token.upos, token.deprel) for token in marks} == {("SYM", "PUNCT", "rsym")}
        assert not {token.head for token in parsed} & {token.id for token in marks}


@pytest.mark.parametrize(("marker", "number"), [("1.", "1"), ("१२)", "१२"), ("(ख)", "ख")])
def test_the_number_of_a_list_item_is_no_karaka(nlp, marker, number):
    tokens = {token.form: token for token in nlp(f"{marker} मोहन ने पत्र लिखा।", "lines")[0]}
    assert (tokens[number].deprel, tokens[number].head, tokens[number].lemma) == ("enm", tokens["लिखा"].id, number)
    assert (tokens["मोहन"].deprel, tokens["पत्र"].deprel) == ("k1", "k2")


def test_a_sentence_of_marks_alone_is_still_a_tree(nlp):
    assert [token.head for token in nlp([["?", "!", "…"]])[0]].count(0) == 1


def test_kept_chunks_get_a_vibhakti_and_tam(nlp):
    chunks = [
        ("सोहन", "NNP", "NP"),
        ("ने", "PSP", "NP"),
        ("पत्र", "NN", "NP2"),
        ("लिख", "VM", "VGF"),
        ("डाला", "VAUX", "VGF"),
    ]
    rows = [f"{n}\t{form}\t_\t_\t{tag}\t_\t_\t_\t_\tChunkId={name}\n" for n, (form, tag, name) in enumerate(chunks, 1)]
    parsed = nlp(hdcore.loads("".join(rows), "conllu"), keep_tags=True)[0]
    assert [token.misc["ChunkId"] for token in parsed] == [name for _, _, name in chunks]
    assert [token.vibhakti for token in parsed] == ["0_ने", None, "0", "0_डाल+या", "या"]
    assert parsed[4].misc["Tam"] == "yA"
