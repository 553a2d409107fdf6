import os
import pickle
import shutil
import subprocess
import sys
import tomllib

import pytest
import spacy
from spacy.tokens import Doc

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
