import pickle
from dataclasses import replace

import numpy as np
import pytest

import hdcore
from hdcore.corpus import Column
from hdcore.corpus.attributes import without_attributes
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.trees import sound_trees, without_arcs, without_nulls
from hdcore.models.base import open_model
from hdcore.models.file import read_model_file
from hdcore.paninian.staged.two_stage import informed_heads
from hdcore.parsing.folding import unfold_nulls
from hdcore.parsing.tagging import bundled_model, model_at
from hdcore.training.loop import train
from hdcore.training.recipe import Recipe
from tests.paninian.sketches import arcs
from tests.support import FIXTURES, Interrupter, forms, read_whole, run

TINY = FIXTURES / "tiny.conllx"
TREEBANK = read_whole(TINY)
TAGGED = without_arcs(TREEBANK)
PARSERS = ["two-stage", "three-stage", "hybrid", "clausal"]


@pytest.fixture
def trained(tmp_path):
    def model(parser, treebank=TREEBANK, **options):
        train(treebank, Recipe(parser, **options), tmp_path / "model", Interrupter())
        return tmp_path / "model"

    return model


@pytest.mark.parametrize("parser", PARSERS)
def test_each_learns_its_treebank_and_gives_any_words_one_tree(trained, parser):
    nlp = pickle.loads(pickle.dumps(hdcore.load(trained(parser))))
    assert arcs(nlp(TAGGED)) == arcs(TREEBANK)
    assert set(TREEBANK.column("deprel").tolist()) <= set(nlp.info["labels"])
    random = np.random.default_rng(0)
    offsets = np.cumsum([0, 1, 2, 150, *random.integers(1, 30, 17)])
    salad = TAGGED.rearrange(offsets, random.integers(0, TAGGED.token_count, offsets[-1]), np.zeros(20, int))
    parsed = nlp(salad)
    assert len(sound_trees(parsed)) == (parsed.heads == 0).sum() == 20
    assert arcs(nlp(salad[3:9])) == arcs(parsed[3:9])


@pytest.mark.parametrize("parser", PARSERS)
def test_a_resumed_run_gives_the_same_file(tmp_path, parser):
    recipe = Recipe(parser, epochs=3)
    train(TREEBANK, recipe, tmp_path / "unbroken", Interrupter())
    with pytest.raises(KeyboardInterrupt):
        train(TREEBANK, recipe, tmp_path / "resumed", Interrupter(at=0.7))
    train(TREEBANK, recipe, tmp_path / "resumed", reporter := Interrupter())
    assert "resuming after epoch 2" in reporter.said[0]
    assert (tmp_path / "resumed").read_bytes() == (tmp_path / "unbroken").read_bytes()


@pytest.mark.parametrize("parser", PARSERS)
def test_null_nodes_are_learnt(trained, parser):
    words = without_nulls(TREEBANK)
    folded = model_at(trained(parser, nulls=True)).folded
    assert forms(unfold_nulls(folded.annotate(words))) == forms(TREEBANK) != forms(words)


@pytest.mark.parametrize("parser", PARSERS)
def test_only_the_arcs_change_and_given_ones_play_no_part(parser):
    nlp = hdcore.load(FIXTURES / f"{parser}-format-1.safetensors")
    bare = TREEBANK.with_columns(misc=without_attributes(TREEBANK.column("misc"), ("ChunkType",)))
    chain = bare.with_columns(bare.ids.astype(np.int32) - 1, deprel=Column.constant("rsym__eos", bare.token_count))
    assert arcs(nlp(chain)) == arcs(nlp(without_arcs(bare)))
    assert hdcore.dumps(without_arcs(nlp(chain))) == hdcore.dumps(without_arcs(bare))


def test_the_second_stage_is_told_the_relations_inside_each_chunk(trained):
    heads = informed_heads(Chunks(TREEBANK[:1]), TREEBANK[:1].column("deprel"))
    assert heads.column("inside").tolist() == ["lwg__psp", "nmod__adj", "none", "none"]
    file = read_model_file(trained("two-stage"))
    assert "inside" in set(file.part("base").description["reads"]) - set(file.description["reads"])


def test_the_users_rules_and_frames_travel_in_the_model(tmp_path):
    (tmp_path / "rules.txt").write_text("X  HEAD  X  X  inner\n", encoding="utf-8")
    (tmp_path / "frames.txt").write_text("frame खा\nk3 M marker=ने\n", encoding="utf-8")
    files = ["--rules", tmp_path / "rules.txt", "--frames", tmp_path / "frames.txt"]
    run("train", TINY, "--parser", "three-stage", "--base", "eisner", *files, "-o", tmp_path / "model")
    for path in files[1::2]:
        path.unlink()
    assert arcs(hdcore.load(tmp_path / "model")(TAGGED[:1])) == "5/k3 1/inner 4/inner 5/k2 0/main 5/rsym"


@pytest.mark.filterwarnings("ignore:the model is not calibrated")
def test_the_hybrid_corrects_a_neural_parser_and_keeps_its_confidences():
    file = bundled_model().file.around("hybrid").with_text("frames", "frame आ\nk3 M lemma=मीरा")
    model = pickle.loads(pickle.dumps(open_model(file).with_confidence()))
    tokens = model.annotate(hdcore.loads("मीरा आई।"))[0]
    assert (tokens[0].deprel, ["Confidence" in token.misc for token in tokens]) == ("k3", [False, True, True])


def test_untagged_input_is_tagged_with_a_notice(trained):
    nlp, text = hdcore.load(trained("three-stage")), "मीरा ने किताब पढ़ी।"
    for given, format in ((text, "text"), (hdcore.dumps(hdcore.loads(text)), "conllu")):
        with pytest.warns(hdcore.HdcoreWarning, match="bundled"):
            parsed = nlp(given, format)
        assert arcs(parsed) == arcs(nlp(hdcore.load()(text)))
        assert (parsed[0][1].head, parsed[0][1].deprel) == (1, "lwg__psp")


def test_only_two_stage_needs_arcs_inside_chunks(trained):
    chunks = hdcore.chunks(TREEBANK)
    assert arcs(hdcore.load(trained("three-stage", chunks))(TAGGED)) == arcs(TREEBANK)
    with pytest.raises(hdcore.DataError, match="lacks arcs inside its chunks"):
        trained("two-stage", chunks)
    with pytest.raises(hdcore.DataError, match="no chunks, which clausal needs"):
        trained("clausal", TREEBANK.with_columns(misc=Column.constant("", TREEBANK.token_count)))


@pytest.mark.parametrize(
    ("parser", "options", "cause"),
    [
        ("arc-eager", {"frames": "f"}, "`frames` is for three-stage, hybrid, constraint"),
        ("eisner", {"base": "eisner"}, "`base` is for two-stage"),
        ("clausal", {"base": "arc-eager"}, "is one of chu-liu-edmonds, eisner"),
        ("hybrid", {"order": 1}, "not arc-eager"),
        ("hybrid", {"base": "neural", "features": "pos"}, "'words' or 'tags'"),
    ],
)
def test_an_option_that_would_be_ignored_is_refused(parser, options, cause):
    with pytest.raises(hdcore.UsageError, match=cause):
        Recipe(parser, **options)


@pytest.mark.parametrize("parser", [*PARSERS, "intra-clausal"])
def test_format_1_models_give_the_same_parse_and_are_checked(parser):
    file = read_model_file(FIXTURES / f"{parser}-format-1.safetensors")
    assert arcs(open_model(file).annotate(TAGGED[3:])).split()[:5:2] == ["6/k1", "6/k4", "6/k2"]
    for part in {key.partition("/")[0] for key in file.tensors}:
        with pytest.raises(hdcore.ModelError, match="damaged"):
            open_model(replace(file, tensors={k: v for k, v in file.tensors.items() if not k.startswith(part)}))
