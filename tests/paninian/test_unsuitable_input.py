"""Input, files and output formats that would otherwise spoil a result in silence."""

import warnings
from dataclasses import replace

import pytest

import hdcore
from hdcore.corpus import Column
from hdcore.models.file import read_model_file
from hdcore.paninian.constraints.lexical import read_lexical
from hdcore.paninian.nulls.rules import read_cues
from hdcore.paninian.prepositions.rules import read_rules
from tests.cli.in_process import call
from tests.paninian.sketches import sketch
from tests.support import FIXTURES

GIFT = "राम/NP/0_ने/3/k1 सीता/NP/0_के_लिए/3/rt गा/VGF/या/0/main"


def with_confidence(corpus):
    return corpus.with_columns(misc=corpus.column("misc").map(lambda misc: f"{misc}|Confidence=0.900"))


def confident(corpus):
    return [token.form for token in corpus[0] if "Confidence" in token.misc]


@pytest.mark.parametrize(
    "step",
    [hdcore.expand, hdcore.annotate, hdcore.clauses, lambda c: hdcore.frames(FIXTURES / "frames.txt").correct(c)],
)
def test_universal_trees_get_a_warning(step):
    with pytest.warns(hdcore.HdcoreWarning, match="Universal Dependencies"):
        step(sketch("राम/NP/0/2/nsubj आ/VGF/या/0/root"))


def test_a_paninian_tree_may_call_its_root_root():
    assert [token.deprel for token in hdcore.restore_nulls(sketch(GIFT.replace("main", "root")))[0]][-1] == "root"


def test_discourse_warns_of_chunk_heads():
    with pytest.warns(hdcore.HdcoreWarning, match="only chunk heads"):
        hdcore.discourse(sketch(*[GIFT] * 40))


def test_a_confidence_goes_with_the_arc_that_it_was_of():
    parsed = with_confidence(sketch(GIFT.replace("k1", "k5")))
    corrected = hdcore.annotate(parsed, "baseline", correct=True)
    assert corrected[0][0].deprel == "k1" and confident(corrected) == ["सीता", "गा"]
    words = hdcore.load()("राम ने गाया")
    wrong = with_confidence(words.with_columns(deprel=Column.of(["k1", "mod", "main"])))
    assert confident(hdcore.expand(wrong)) == ["राम", "गाया"]
    assert confident(hdcore.load(FIXTURES / "three-stage-format-1.safetensors")(wrong)) == []


def test_the_constraint_parser_drops_earlier_confidences():
    pytest.importorskip("highspy")
    assert confident(next(iter(hdcore.constraint_parses(with_confidence(sketch(GIFT)))))) == []


def test_a_staged_parser_warns_of_tagged_wx():
    nlp, tagged = hdcore.load(FIXTURES / "three-stage-format-1.safetensors"), hdcore.load()("राम ने गाया")
    with warnings.catch_warnings(action="error"):
        nlp(tagged)
    with pytest.warns(hdcore.HdcoreWarning, match="hdcore.transliterate"):
        nlp(hdcore.transliterate(tagged, "wx"))


def test_induced_markers_are_in_the_treebanks_script():
    assert "marker=लिए" in str(hdcore.frames(sketch(GIFT), least=1))


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (read_lexical, "unique k1"),
        (read_cues, "@subject-cues += ज़ाहिर"),
        (lambda path: read_rules("hindi", path), "@place_names += Zembla"),
    ],
)
def test_a_rule_file_with_nothing_in_it_gets_a_warning(tmp_path, read, text):
    path = tmp_path / "mine.txt"
    path.write_text(f"# {text}\n", "utf-8")
    with pytest.warns(hdcore.HdcoreWarning, match="mine.txt: the file"):
        read(path)
    path.write_text(text, "utf-8")
    with warnings.catch_warnings(action="error"):
        read(path)


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (["nulls", "--classifier", FIXTURES / "frames.txt"], 1, "`hdcore train-nulls`"),
        (["expand", "--model", FIXTURES / "frames.txt"], 1, "`hdcore expand --train`"),
        (["expand", "--rules", FIXTURES / "expander-format-1.safetensors"], 1, "Check that it is a rule file"),
        (["parse", "--confidence", "-o", "out.ssf"], 2, "no place for confidences"),
        (["nulls", "--method", "rules", "--explain", "--to", "ssf-chunks"], 2, "no place for what --explain"),
        (["prepositions", "-o", "out.conll"], 2, "no place for the postpositions"),
    ],
)
def test_the_error_names_the_remedy(capfd, tmp_path, monkeypatch, arguments, status, cause):
    monkeypatch.chdir(tmp_path)
    assert cause in call(capfd, *arguments, FIXTURES / "tiny.conllx", status=status).err


def test_a_constraint_model_with_folded_labels_is_sent_to_parse(capfd, tmp_path):
    file = read_model_file(FIXTURES / "constraint-format-1.safetensors")
    (tmp_path / "model").write_bytes(replace(file, description=file.description | {"folds_nulls": True}).to_bytes())
    printed = call(capfd, "constraints", "--model", tmp_path / "model", FIXTURES / "tiny.conllx", status=1)
    assert "trained with --nulls" in printed.err
