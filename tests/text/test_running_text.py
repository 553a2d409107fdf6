import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hdcore
from hdcore.formats import source
from tests.support import forms, read_whole


def split(text):
    return [" ".join(words) for words in forms(hdcore.loads(text))]


@pytest.mark.parametrize("mark", ["।", "॥", "|", ".", "?", "!", "।।", "||"])
@pytest.mark.parametrize("layout", ["राम आया{0} सीता गई{0}", "राम आया {0} सीता गई {0}", "राम आया{0}सीता गई{0}"])
def test_every_final_mark_ends_a_sentence(layout, mark):
    assert split(layout.format(mark)) == [f"राम आया {mark}", f"सीता गई {mark}"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("डॉ. वर्मा और श्री. बी. के. सिंह मिले।", ["डॉ. वर्मा और श्री. बी. के. सिंह मिले ।"]),
        ("उ.प्र. से ए.के.सिंह आए।", ["उ.प्र. से ए.के. सिंह आए ।"]),
        ("आई. के. सिंह और एस. आई. मोहन मिले।", ["आई. के. सिंह और एस. आई. मोहन मिले ।"]),
        ("सीता आई. राम गया.", ["सीता आई .", "राम गया ."]),
        ("भाव 2.5 से ₹1,50,000 हुआ।", ["भाव 2.5 से ₹ 1,50,000 हुआ ।"]),
        ("भाव २.५ से १,५०,००० हुआ. 21वीं बार 10:30 पर.", ["भाव २.५ से १,५०,००० हुआ .", "21वीं बार 10:30 पर ."]),
        ("भारत-नेपाल सीमा (उत्तर) पर, पुन: गए...फिर लौटे।", ["भारत - नेपाल सीमा ( उत्तर ) पर , पुन: गए ... फिर लौटे ।"]),
        ('"रुको!" माँ ने कहा। हम रुके।', ['" रुको ! " माँ ने कहा ।', "हम रुके ।"]),
        ("“मैं थका हूँ।” उसने धीरे से कहा।", ["“ मैं थका हूँ । ” उसने धीरे से कहा ।"]),
        ('वह बोला, "चलो।" सब चल पड़े।', ['वह बोला , " चलो । "', "सब चल पड़े ।"]),
        ('वह गया। "तुम आओ।"', ["वह गया ।", '" तुम आओ । "']),
        ("वह आया (सच?) और बैठा।", ["वह आया ( सच ? ) और बैठा ।"]),
        ("1. पानी लो। 2. उबालो।", ["1 . पानी लो ।", "2 . उबालो ।"]),
        ("बड़ी खबर\n\nआज शहर में\nबारिश हुई।", ["बड़ी खबर", "आज शहर में बारिश हुई ।"]),
        ("बड़ी खबर\r\n \r\nआज\r\nबारिश हुई।", ["बड़ी खबर", "आज बारिश हुई ।"]),
        ("वाह! 😀 फिर आना।", ["वाह ! 😀", "फिर आना ।"]),
        ("Dr. Rao met U.S. staff. They left.", ["Dr. Rao met U.S. staff .", "They left ."]),
        ("राम\xa0घर\u200bगया \ufeff \xad आज\ufeff।", ["राम घर गया आज ।"]),
        (" \n\u200d ", []),
    ],
)
def test_sentences_and_tokens(text, expected):
    assert split(text) == expected


@pytest.mark.parametrize(
    "token",
    [
        "https://example.org/खबर?id=3&x=a.b#top",
        "www.example.org",
        "example.co.in/a",
        "meera.rao+x@example.org",
        "#नया_साल",
        "@meera_1",
        "👩🏽‍🌾",
        "🇮🇳",
        "❤️",
        "COVID-19",
        "don't",
        "क्\u200dष",
        "कि\xadताब",
        "NULL",
        "_",
        "#",
    ],
)
@pytest.mark.parametrize("after", ["।", ".", ","])
def test_stays_whole_and_reads_back(token, after):
    corpus = hdcore.loads(f"{token} देखो {token}{after}")
    assert forms(corpus) == [[token, "देखो", token, after]]
    for format in ("conllu", "conllx", "jsonl", "tokens", "lines", "text"):
        assert forms(hdcore.loads(hdcore.dumps(corpus, format), format)) == forms(corpus)


pieces = ["राम", "आई", "के", "कहा", "3", "a", "।", ".", "!", '"', "”", "(", ")", "-", " ", " ", " ", "\n", "\n\n"]
texts = st.lists(st.sampled_from(pieces), max_size=150).map("".join)


@given(
    texts
    | st.text(st.characters(exclude_categories=["Cs", "Cc", "Cf"], exclude_characters=map(chr, range(0xFE00, 0xFE10))))
)
def test_forms_and_spacing_rebuild_the_text(text):
    tokens = [token for sentence in hdcore.loads(text) for token in sentence]
    assert all(token.form == text[token.start : token.end] for token in tokens)
    assert "".join(token.form + " " * token.space_after for token in tokens).split() == text.split()


@given(texts, st.integers(8, 40), st.sampled_from(["text", "lines"]))
def test_a_file_read_in_small_blocks_gives_the_same_sentences(tmp_path_factory, text, block, format):
    path = tmp_path_factory.getbasetemp() / "blocks.txt"
    path.write_text("क " + text, encoding="utf-8")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(source, "BLOCK_BYTES", block)
        streamed = read_whole(path, format)
    whole = hdcore.loads("क " + text, format)
    for target in ("conllu", "jsonl"):
        assert hdcore.dumps(streamed, target) == hdcore.dumps(whole, target)
    assert streamed.numbers["line"].tolist() == whole.numbers["line"].tolist()


def test_endless_text_is_cut_with_a_warning():
    with pytest.warns(hdcore.HdcoreWarning, match="within 500 tokens"):
        assert hdcore.loads("घर " * 1200).lengths.tolist() == [500, 500, 200]
    with warnings.catch_warnings(action="error"):
        assert len(hdcore.loads("घर " * 499 + "।")) == 1


def test_a_lone_surrogate_is_refused():
    with pytest.raises(hdcore.DataError, match="character 2"):
        hdcore.loads("क \udc80")
