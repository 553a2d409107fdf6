import numpy as np
import pytest

import hdcore
from hdcore.corpus.trees import sound_trees, without_nulls
from hdcore.models.file import read_model_file
from hdcore.parsing.neural.examples import conforming
from hdcore.parsing.neural.grammar import Grammar
from hdcore.training.distillation import distil
from hdcore.training.loop import train
from hdcore.training.neural.short_sentences import short_sentences
from hdcore.training.neural.variations import variations
from hdcore.training.recipe import Recipe
from tests.support import FIXTURES, Interrupter, forms, read_whole, run

pytest.importorskip("torch", reason="training needs the [train] extra")

TREEBANK = read_whole(FIXTURES / "tiny.conllu")
TEXT = hdcore.loads("मोहन घर गया। बच्चे खेल रहे हैं।")


@pytest.fixture(scope="module")
def teachers(tmp_path_factory):
    paths = [tmp_path_factory.mktemp("teacher") / f"seed{seed}" for seed in (1, 2)]
    for seed, path in enumerate(paths):
        train(TREEBANK, Recipe(epochs=40, seed=seed), path, Interrupter(), provenance={"licence": "CC0"})
    return paths


def test_a_student_is_sparse_and_keeps_what_it_was_taught(teachers, tmp_path):
    student, text = tmp_path / "student", tmp_path / "text.txt"
    hdcore.write(TEXT, text, "text")
    options = ["--threads", 1, "--teacher", teachers[0], "--teacher", teachers[1]]
    run("distil", FIXTURES / "tiny.conllu", *options, "--text", text, "--density", 0.2, "--epochs", 12, "-o", student)
    arrays = read_model_file(student).tensors
    weights = [arrays[name] for name in arrays if name.endswith(".weight") and name != "embedding.weight"]
    assert np.concatenate([part.reshape(-1, 4).any(1) for part in weights]).mean() == pytest.approx(0.2, abs=0.005)
    nlp = hdcore.load(student)
    assert hdcore.evaluate(TREEBANK, nlp(TREEBANK))["las"] == 100
    assert nlp.info["licence"] == "CC0"
    assert "--teacher seed1 --teacher seed2 --text text.txt --density 0.2" in nlp.info["command"]


def test_a_small_student_learns_from_a_larger_teacher(teachers, tmp_path):
    nlp = hdcore.distil(TREEBANK, tmp_path / "small", teachers[0], size="small", epochs=20, threads=1, progress=False)
    assert hdcore.evaluate(TREEBANK, nlp(TREEBANK))["las"] == 100
    assert (tmp_path / "small").stat().st_size < teachers[0].stat().st_size / 2
    assert "--size small" in nlp.info["command"]


def test_a_resumed_student_is_the_same_file(teachers, tmp_path):
    def teach(name, reporter):
        distil(TREEBANK, TEXT, list(map(read_model_file, teachers)), tmp_path / name, reporter, density=0.5, epochs=4)

    teach("unbroken", Interrupter())
    with pytest.raises(KeyboardInterrupt):
        teach("resumed", Interrupter(at=0.3))
    teach("resumed", Interrupter())
    assert (tmp_path / "resumed").read_bytes() == (tmp_path / "unbroken").read_bytes()


@pytest.mark.parametrize(
    ("other", "cause"),
    [("arc-eager-format-1", "not a plain neural model"), ("neural-format-1", "other words or labels")],
)
def test_teachers_that_do_not_go_together_are_refused(teachers, tmp_path, other, cause):
    files = [read_model_file(path) for path in (teachers[0], FIXTURES / f"{other}.safetensors")]
    with pytest.raises(hdcore.ModelError, match=f"{other}.*{cause}"):
        distil(TREEBANK, TEXT, files, tmp_path / "student", Interrupter(), density=0.5, epochs=1)


def test_variations_are_new_sentences_of_the_treebanks_words():
    made, own = forms(variations(TREEBANK, 20, np.random.default_rng(0))), forms(TREEBANK)
    assert len(made) == 20 * len(own)
    assert {word for words in made for word in words} <= {word for words in own for word in words}
    assert any(words not in own for words in made)


def test_short_sentences_are_trees_in_new_persons_and_tenses():
    trees = without_nulls(read_whole(FIXTURES / "tiny.conllx"))
    grammar = Grammar.learn([trees])
    made = short_sentences(conforming(trees, grammar), grammar.morphology, 300)
    assert len(sound_trees(made)) == 300
    assert {"मैं", "तू", "तुम"} <= set(made.column("form").tolist())
    for sentence in made:
        words = [token.form for token in sentence]
        for token in sentence:
            if token.form.endswith(("ूँगा", "ूँगी", "ऊँगा", "ऊँगी")):
                assert "मैं" in words and token.feats["Person"] == "1"
    assert {"gA", "wA", "ao"} <= set(made.column("Tam").tolist())
