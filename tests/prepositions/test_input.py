"""Plain text, spaCy's Docs, and running without WordNet."""

import json
import warnings

import pytest

import hdcore
from hdcore.paninian.prepositions import selection
from hdcore.paninian.prepositions.english import ENGLISH_MODEL, english_parser
from hdcore.paninian.prepositions.tokens import treebank_tokens
from tests.prepositions.english import chosen, clause, conllu, wordnet_folder
from tests.support import run

TEXT = "She didn't go to the doctor on Friday. Mira's well-known aunt has lived in Pune for ten years."
CHOICES = [("to", "के_पास"), ("on", "को"), ("in", "में"), ("for", "से")]


def choices(corpus):
    return [(word.form, word.misc["Postposition"]) for each in corpus for word in each if "Postposition" in word.misc]


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("I don't, can’t and won't", "I do n't , ca n’t and wo n't"),
        ("WE'RE sure she shouldn't've", "WE 'RE sure she should n't 've"),
        ("O'Neil's boys' toys cannot", "O'Neil 's boys ' toys can not"),
        ("the U.S.'s 20-year-old anti-war e-mail", "the U.S. 's 20 - year - old anti-war e-mail"),
        ("mail a-b@c.com or see my-site.org at 5pm", "mail a-b@c.com or see my-site.org at 5 pm"),
        ("the letter 's' sells", "the letter ' s ' sells"),
    ],
)
def test_text_is_cut_as_in_the_treebank(text, tokens):
    sentence = treebank_tokens(hdcore.loads(text, "lines"))[0]
    assert [word.form for word in sentence] == [text[word.start : word.end] for word in sentence] == tokens.split()
    assert sentence.text == text


def test_plain_text(tmp_path):
    marked = hdcore.prepositions(TEXT, wordnet=wordnet_folder())
    assert choices(marked) == CHOICES
    assert " ".join(sentence.text for sentence in marked) == TEXT
    (tmp_path / "english.txt").write_text(TEXT)
    assert run("prepositions", tmp_path / "english.txt").stdout == hdcore.dumps(marked)


def test_tokens_that_were_given_are_kept():
    wordnet_folder()
    words = ["I", "don't", "live", "in", "Pune"]
    assert [word.form for word in hdcore.prepositions(hdcore.Corpus.from_tokens([words]))[0]] == words
    printed = run("prepositions", "--from", "tokens", "--to", "jsonl", stdin=" ".join(words)).stdout
    assert [word["form"] for word in json.loads(printed)["tokens"]] == words


def test_only_the_sentences_without_arcs_are_parsed():
    tree = hdcore.loads(conllu(clause("left", "on", "Friday", "NNP").replace("obl", "odd")), "conllu")
    words = hdcore.Corpus.from_tokens([["We", "live", "in", "Pune"]])
    marked = hdcore.prepositions([tree, words, tree], wordnet=wordnet_folder())
    assert [sentence[3].deprel for sentence in marked] == ["odd", "obl", "odd"]
    assert choices(marked) == [("on", "को"), ("in", "में"), ("on", "को")]


def test_input_that_is_not_english():
    wordnet_folder()
    with pytest.warns(hdcore.HdcoreWarning, match="does not look like English"):
        chosen("वह/PRP/2/k1 गई/VM/0/main")
    with pytest.warns(hdcore.HdcoreWarning, match="in Devanagari script, but the model reads Latin"):
        hdcore.prepositions("वह घर गई।")


def test_spacy_docs():
    spacy = pytest.importorskip("spacy")
    wordnet_folder()
    nlp = spacy.blank("en")
    text = TEXT.replace(" Mira", "\n\n Mira")
    doc = nlp(text)
    marked = hdcore.prepositions(doc)
    assert choices(marked) == CHOICES
    assert [(w.form, w.start) for s in marked for w in s] == [(t.text, t.idx) for t in doc if not t.is_space]
    assert choices(hdcore.prepositions(nlp.pipe([text, "", text]))) == CHOICES * 2
    assert [word.start for word in hdcore.prepositions(doc[3:7])[0]] == [token.idx for token in doc[3:7]]
    assert len(hdcore.prepositions(nlp(" "))) == 0


def test_a_parsed_doc_keeps_its_tree():
    spacy = pytest.importorskip("spacy")
    doc = spacy.tokens.Doc(
        spacy.blank("en").vocab,
        words=["Go", "\n", "to", "doctors", "Sit", "on", "chairs"],
        tags=["VB", "_SP", "IN", "NNS", "VB", "IN", "NNS"],
        heads=[0, 0, 1, 2, 4, 4, 5],
        deps=["ROOT", "dep", "prep", "pobj", "ROOT", "prep", "pobj"],
    )
    marked = hdcore.prepositions(doc, wordnet=wordnet_folder())
    assert [[(word.head, word.deprel) for word in each] for each in marked] == [
        [(0, "ROOT"), (1, "prep"), (2, "pobj")]
    ] * 2
    assert choices(marked) == [("to", "के_पास"), ("on", "पर")]


def test_docs_mixed_with_anything_else_are_refused():
    doc = pytest.importorskip("spacy").blank("en")("Sit on it.")
    with pytest.raises(TypeError, match="there is a str among them"):
        hdcore.prepositions([doc, "Go to bed."], wordnet=wordnet_folder())


def test_without_wordnet_the_word_lists_serve_and_it_is_said_once(monkeypatch):
    monkeypatch.delenv("WNSEARCHDIR", raising=False)
    monkeypatch.setattr("hdcore.paninian.prepositions.wordnet._USUAL_FOLDERS", [])
    selection._open_wordnet.cache_clear()
    no_lemmas = [clause("went", "to", noun, "NNS") for noun in ("doctors", "oculists")]
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert choices(hdcore.prepositions(TEXT)) == CHOICES
        # The model's lemmas for these verbs are "prepar", "referre" and "flow".
        inflected = "They are preparing for the exam. The committee referred to the report. He flew to Paris."
        assert choices(hdcore.prepositions(inflected)) == [("for", "का"), ("to", "का"), ("to", "ZZ")]
        listed, unlisted = choices(hdcore.prepositions(hdcore.loads(conllu(*no_lemmas), "conllu"), "telugu"))
    assert (listed[1], unlisted[1]) == ("దగ్గరకు", "కి")
    assert ["apt install wordnet-base" in str(warning.message) for warning in caught] == [True]


def test_the_model_is_small_and_may_be_used_commercially():
    assert ENGLISH_MODEL.stat().st_size <= 4_000_000
    assert english_parser().info["licence"] == "CC BY-SA 4.0"
    assert "UD English-EWT" in english_parser().info["credit"]
