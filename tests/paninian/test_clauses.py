import numpy as np
import pytest

import hdcore
from hdcore.corpus.segments import Segments
from hdcore.corpus.trees import without_arcs
from hdcore.models.base import open_model
from hdcore.paninian.clause_finder import clausal, first_stage
from hdcore.paninian.clause_finder.marks import bracketed
from hdcore.paninian.clauses import clause_ends, inter_clausal
from hdcore.training.loop import train
from hdcore.training.recipe import Recipe
from tests.paninian.sketches import arcs, sketch
from tests.support import FIXTURES, Interrupter, read_whole, run

SAID = "मीरा/NP/ने/2/k1 कह/VGF/या/0/main कि/CCP//2/k2 आ/VGF/गा/5/ccof और/CCP//3/ccof सो/VGF/गा/5/ccof ।/BLK//2/rsym"
EMBEDDED = "लड़का/NP/0/4/k1 जो/NP/0/3/k1 आ/VGF/या/1/nmod__relc सो/VGF/या/0/main"
NOUNS = "राम/NP/0/2/ccof और/CCP//5/k1 मीरा/NP/0/2/ccof खा/VGNF/कर/5/vmod सो/VGF/या/0/main"
TREEBANK = sketch(SAID, EMBEDDED, NOUNS)
BRACKETS = "[मीरा *कह]1 कि [*आ]2 और [*सो]3 ।\n[लड़का]2 [जो *आ]1 [*सो]2\n[राम और मीरा खा *सो]1\n"


def clause_starts(corpus):
    return sorted(set(Segments(corpus, clause_ends(corpus)).first.tolist()))


def test_spans_end_with_a_finite_verbs_chunk():
    assert clause_starts(TREEBANK) == [0, 2, 4, 6, 7, 10, 11]
    assert clause_starts(read_whole(FIXTURES / "tiny.conllx")[1:3]) == [0, 5, 6, 9, 12]


def test_clauses_are_read_off_trees():
    assert "".join(map(str, inter_clausal(TREEBANK).astype(int))) == "0111111" + "0011" + "00001"
    marked = hdcore.clauses(TREEBANK)
    assert bracketed(marked) == bracketed(hdcore.clauses(marked)) == BRACKETS
    assert marked[0][1].misc == {**TREEBANK[0][1].misc, "Clause": "1", "ClauseHead": "Yes"}
    assert arcs(marked) == arcs(TREEBANK)
    with pytest.raises(hdcore.DataError, match="on a cycle"):
        hdcore.clauses(sketch("घर/NP/0/2/k1 सो/VGF/गा/1/k2"))


def test_the_first_stage_finds_clauses_without_trees(tmp_path):
    train(TREEBANK, Recipe("intra-clausal", epochs=30), tmp_path / "model", Interrupter())
    assert bracketed(hdcore.clauses(without_arcs(TREEBANK), model=tmp_path / "model")) == BRACKETS
    assert arcs(hdcore.load(tmp_path / "model")(TREEBANK[1:2])) == "4/k1 3/k1 0/main 0/main"
    with pytest.raises(hdcore.ModelError, match="no first stage"):
        hdcore.clauses(TREEBANK, model=FIXTURES / "eisner-format-1.safetensors")


def test_no_sentence_gets_its_clauses_from_a_parser_that_saw_it(monkeypatch):
    taught, asked = [], []

    class Watched(first_stage.Trainer):
        def __init__(self, corpus, recipe):
            taught.append({sentence.text for sentence in corpus})
            super().__init__(corpus, recipe)

    def found_tops(model, corpus):
        asked.extend(sentence.text for sentence in corpus)
        assert taught[-1].isdisjoint(sentence.text for sentence in corpus)
        return np.arange(corpus.token_count)

    monkeypatch.setattr(first_stage, "Trainer", Watched)
    monkeypatch.setattr(clausal, "found_tops", found_tops)
    trainer = clausal.Trainer(TREEBANK, Recipe("clausal"))
    trainer.run_epoch(0, lambda _: None)
    assert asked == [sentence.text for sentence in TREEBANK]
    assert trainer.state()["tops"].tolist() == list(range(TREEBANK.token_count))


@pytest.mark.parametrize(
    ("choice", "columns"), [("boundaries", {"clause"}), ("heads", {"clausehead"}), (None, {"clause", "clausehead"})]
)
def test_the_graph_parser_reads_the_chosen_features_and_never_the_given_tree(choice, columns):
    trainer = clausal.Trainer(TREEBANK, Recipe("clausal", epochs=1, clauses=choice))
    trainer.run_epoch(0, lambda _: None)
    model = open_model(trainer.model_file())
    assert {name for name in model.file.part("base").description["reads"] if "clause" in name} == columns
    chain = TREEBANK.with_columns(TREEBANK.ids.astype(np.int32) - 1)
    assert arcs(model.annotate(TREEBANK)) == arcs(model.annotate(chain)) == arcs(model.annotate(without_arcs(chain)))
    assert model.annotate(TREEBANK).columns.keys() == TREEBANK.columns.keys()


def test_the_command_marks_words_and_parses_text_with_a_notice():
    result = run("clauses", FIXTURES / "tiny.conllx", "--brackets")
    assert result.stdout.splitlines()[1:3] == ["[बच्चे बाग में *खेलते हैं]1 ।", "[मोहन *आया ,]1 NULL [मीरा *गई]2 ।"]
    result = run("clauses", stdin="मीरा आई।")
    assert [token.misc.get("Clause") for token in hdcore.loads(result.stdout, "conllu")[0]] == ["1", "1", None]
    assert "bundled" in result.stderr
    assert "no place for clause marks" in run("clauses", "--to", "ssf", status=2).stderr
