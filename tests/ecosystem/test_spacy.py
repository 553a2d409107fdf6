import os
import pickle
import shutil
import subprocess
import sys
import tomllib

import pytest
import spacy
from spacy.tokens import Doc
from spacy.training import Example

import hdcore
import hdcore.spacy_component
from hdcore.parsing.pipeline import Pipeline
from tests.support import CHECKOUT, FIXTURES

TINY_MODEL = FIXTURES / "neural-format-1.safetensors"
TEXT = "राम ने सीता को किताब दी । मोहन घर गया ।"


def pipeline(**config):
    blank = spacy.blank("hi")
    blank.add_pipe("hdcore", config=config)
    return blank


@pytest.fixture(scope="module")
def language():
    return pipeline()


def analysis(doc):
    """As hdcore would give it, with white space left out."""
    for sentence in doc.sents:
        words = [token for token in sentence if not token.is_space]
        for token in words:
            head = (0, "ROOT") if token.head == token else (words.index(token.head) + 1, token.dep_)
            yield token.text, token.lemma_, token.tag_, token.pos_, token.morph.to_dict(), *head


def expected(corpus):
    tokens = [token for sentence in corpus for token in sentence]
    return [(t.form, t.lemma or "", t.xpos, t.upos, t.feats, t.head, t.deprel if t.head else "ROOT") for t in tokens]


def test_a_doc_gets_hdcores_analysis(language, nlp):
    doc = language(TEXT)
    assert list(analysis(doc)) == expected(nlp(TEXT))
    assert [sentence.root.dep_ for sentence in doc.sents] == ["ROOT", "ROOT"]


def test_the_docs_tokens_and_sentences_stand(language, nlp):
    words = ["नई दिल्ली", "भारत-नेपाल", "।", "राम", "सीता", "आई"]
    doc = language(Doc(language.vocab, words, sent_starts=[True, False, False, False, True, False]))
    assert list(analysis(doc)) == expected(nlp([words[:4], words[4:]]))


@pytest.mark.parametrize(
    "text",
    [
        "प्रो. मेहता कल आए। ए. पी. सिंह भी आए।",
        "नियम ४.१. में लिखा है। उसने कहा, “चलो।” हम चले।",
        "सामान लाएँ:\n1. चावल लें\n2. दाल लें",
        "वह गया। \u200bवह आई। \0 हम रुके",
    ],
)
def test_sentences_are_those_of_the_command_line(language, text):
    def letters(sentences):
        return ["".join(filter(str.isalpha, sentence.text)) for sentence in sentences]

    assert letters(language(text).sents) == letters(hdcore.loads(text.replace("\0", " "), "text"))


def test_abbreviations_can_be_added(language):
    text = "वह कखग. रामपुर का है।"
    assert [len(list(nlp(text).sents)) for nlp in (language, pipeline(abbreviations=["कखग."]))] == [2, 1]


def test_universal_dependencies():
    language = pipeline(scheme="ud")
    doc = language(TEXT)
    assert list(analysis(doc)) == expected(hdcore.load(scheme="ud")(TEXT))
    assert {token.dep_ for token in doc} <= set(language.pipe_labels["hdcore"])
    assert [chunk.text for chunk in doc.noun_chunks][:3] == ["राम", "सीता", "किताब"]
    with pytest.raises(hdcore.UsageError, match="scheme"):
        pipeline(scheme="penn")


@pytest.mark.parametrize(
    "labels",
    [
        "det advmod amod nsubj case compound punct nmod case nummod obj case compound ROOT",
        "nmod__adj jjmod__intf nmod__adj k1 lwg__psp pof__cn rsym r6 lwg__psp nmod__adj k2 lwg__psp pof ROOT",
    ],
)
def test_noun_chunks(language, labels):
    words = "उस बहुत पुराने दोस्त ने भारत - नेपाल के दो गाँवों की मदद की"
    tags = "DET ADV ADJ NOUN ADP PROPN PUNCT PROPN ADP NUM NOUN ADP NOUN VERB"
    heads = [3, 2, 3, 13, 3, 7, 5, 10, 7, 10, 13, 10, 13, 13]
    doc = Doc(language.vocab, words.split(), pos=tags.split(), heads=heads, deps=labels.split())
    assert [chunk.text for chunk in doc.noun_chunks] == ["उस बहुत पुराने दोस्त", "भारत - नेपाल", "दो गाँवों"]
    assert [chunk.root.text for chunk in doc[5:].noun_chunks] == ["नेपाल", "गाँवों"]


def test_evaluate_and_labels(language):
    gold = language("राम ने सीता को किताब दी")
    assert {token.dep_ for token in gold} <= set(language.get_pipe("hdcore").labels)
    gold[1].dep_ = gold[1].tag_ = "other"
    scores = language.evaluate([Example(language.make_doc(gold.text), gold)])
    assert [scores[name] for name in ("dep_uas", "sents_f", "pos_acc", "lemma_acc")] == [1, 1, 1, 1]
    assert scores["dep_las"] == scores["tag_acc"] == pytest.approx(5 / 6)


def test_the_error_handler_is_told_of_a_batch_that_fails():
    language, told = pipeline(model=str(FIXTURES / "tiny.ssf")), []
    with pytest.raises(hdcore.ModelError):
        list(language.pipe([TEXT]))
    language.set_error_handler(lambda name, component, docs, error: told.append((name, len(docs), type(error))))
    assert list(language.pipe([TEXT] * 3, batch_size=2)) == []
    assert told == [("hdcore", 2, hdcore.ModelError), ("hdcore", 1, hdcore.ModelError)]


def test_the_factory_has_real_annotations():
    """spaCy 3.7.5 to 3.8.11 cannot resolve postponed ones."""
    assert not any(isinstance(hint, str) for hint in hdcore.spacy_component.make_component.__annotations__.values())


def test_pipe_parses_a_batch_at_once_and_keeps_white_space(language, nlp, monkeypatch):
    texts = ["\n शीर्षक\n\nराम  घर\nगया ।\n", "", " \n", "सीता आई", TEXT]
    wanted, calls, call = [expected(nlp(text)) for text in texts], [], Pipeline.__call__
    monkeypatch.setattr(Pipeline, "__call__", lambda *arguments: calls.append(1) or call(*arguments))
    docs = list(language.pipe(texts, batch_size=3))
    assert len(calls) == 2
    assert [doc.text for doc in docs] == texts
    assert [list(analysis(doc)) for doc in docs] == wanted
    assert all(doc.has_annotation("DEP", require_complete=True) for doc in docs)
    assert language("")[:].text == ""


def test_a_saved_pipeline_carries_its_model_and_loads_by_entry_point(tmp_path):
    model = shutil.copy(TINY_MODEL, tmp_path / "mine")
    language = pipeline(model=str(model))
    doc = language(TEXT)
    assert list(analysis(doc)) == expected(hdcore.load(TINY_MODEL)(TEXT))
    assert doc.to_json() != pipeline()(TEXT).to_json()
    language.to_disk(tmp_path / "saved")
    os.remove(model)
    for copy in (pickle.loads(pickle.dumps(language)), pipeline(model=str(model)).from_bytes(language.to_bytes())):
        assert copy(TEXT).to_json() == doc.to_json()

    # What pip would install for pyproject.toml's table.
    points = tomllib.loads((CHECKOUT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["entry-points"]
    (info := tmp_path / "points-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: points\nVersion: 1\n")
    (info / "entry_points.txt").write_text(f"[spacy_factories]\nhdcore = {points['spacy_factories']['hdcore']}\n")
    script = (
        "import sys; sys.modules['torch'] = None; import spacy; print(spacy.load(sys.argv[1])(sys.argv[2]).to_json())"
    )
    environment = {**os.environ, "PYTHONPATH": str(tmp_path), "PYTHONUTF8": "1"}
    shown = subprocess.check_output(
        [sys.executable, "-c", script, tmp_path / "saved", TEXT], cwd=CHECKOUT, env=environment
    )
    assert shown.decode().strip() == str(doc.to_json())


def test_the_bundled_model_is_not_copied(language, tmp_path):
    language.to_disk(tmp_path)
    assert not list(tmp_path.rglob("*.safetensors"))
    assert spacy.load(tmp_path)(TEXT).to_json() == language(TEXT).to_json()


def test_a_bad_model_or_a_missing_extra_is_named(monkeypatch):
    with pytest.raises(hdcore.ModelError, match=r"tiny\.ssf"):
        pipeline(model=str(FIXTURES / "tiny.ssf"))(TEXT)
    monkeypatch.setitem(sys.modules, "spacy.language", None)
    monkeypatch.delitem(sys.modules, "hdcore.spacy_component")
    with pytest.raises(hdcore.UsageError, match=r"\[spacy\]"):
        __import__("hdcore.spacy_component")
