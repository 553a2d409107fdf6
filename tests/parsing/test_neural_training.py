import numpy as np
import pytest

import hdcore
from hdcore.corpus.trees import without_nulls
from hdcore.models.base import open_model
from hdcore.training.loop import train
from hdcore.training.recipe import Recipe
from tests.support import FIXTURES, Interrupter, read_whole, run

torch = pytest.importorskip("torch", reason="training needs the [train] extra")

from hdcore.parsing.neural.examples import make_examples, take_inventory  # noqa: E402
from hdcore.parsing.neural.network import Shape  # noqa: E402
from hdcore.training.neural.trainer import Trainer  # noqa: E402

TREEBANK = read_whole(FIXTURES / "tiny.conllx")


@pytest.fixture(scope="module", params=[Shape(), Shape(32, 16, 2, 16, 48, 16)], ids=["default", "narrow"])
def trained(request):
    corpus = without_nulls(TREEBANK)
    examples = make_examples(corpus, take_inventory(corpus))
    trainer = Trainer(examples, epochs=12, seed=1, threads=1, shape=request.param)
    for epoch in range(12):
        trainer.run_epoch(epoch, lambda share: None)
    return corpus, examples, trainer


def test_the_native_forward_pass_matches_pytorch(trained, isa):
    corpus, examples, trainer = trained
    model, network = open_model(trainer.model_file()), trainer.network.eval()
    parsed = model.annotate(corpus)
    for index, (arcs, tags) in enumerate(model.scores(corpus)):
        rows = slice(*corpus.offsets[index : index + 2])
        with torch.no_grad():
            embedded = network.embeddings[examples.features[examples.words[rows]]].sum(1)[:, None]
            expected = network(embedded, torch.from_numpy(examples.fitting_rules[examples.words[rows]])[None])
            labels = expected.labels(torch.tensor(parsed.heads[rows].tolist())[None])[0].tolist()
        others = ~np.eye(*arcs.shape, 1, bool)  # no word heads itself
        others &= arcs > -1000  # the core penalises the arcs to marks
        for ours, theirs in ((arcs[others], expected.arcs[0].numpy()[others]), (tags, expected.tags[0].numpy())):
            assert np.abs(ours - theirs).max() < 0.04 * np.abs(theirs).max()
        for token, scores, is_mark in zip(parsed[index], labels, examples.is_mark[rows], strict=True):
            allowed = np.where(examples.inventory.label_allowed[1 if token.head == 0 else 2 * is_mark], scores, -np.inf)
            siblings = {other.deprel for other in parsed[index] if other.head == token.head} - {token.deprel}
            taken = [label in siblings for label, _ in examples.inventory.description["arcs"]]
            allowed[taken & examples.inventory.label_unique] = -np.inf
            chosen = [label == token.deprel for label, _ in examples.inventory.description["arcs"]]
            assert allowed[chosen].max() > allowed.max() - 0.04 * np.abs(scores).max()


def test_the_command_learns_a_treebank(tmp_path):
    treebank, model = FIXTURES / "tiny.conllu", tmp_path / "model"
    result = run("train", treebank, "-o", model, "--dev", treebank, "--epochs", 60, "--licence", "CC0", "--threads", 1)
    assert "epoch 60/60  UAS 100.00  LAS 100.00" in result.stderr
    assert run("parse", treebank, "--model", model).stdout == treebank.read_text(encoding="utf-8")
    info = hdcore.load(model).info
    assert (info["licence"], info["command"]) == (
        "CC0",
        "hdcore train tiny.conllu --parser neural --epochs 60 --seed 1",
    )
    assert [path.name for path in tmp_path.iterdir()] == ["model"]


def test_a_resumed_run_gives_the_same_file_and_another_seed_does_not(tmp_path):
    recipe, resumed = Recipe(epochs=4), Interrupter()
    train(TREEBANK, recipe, tmp_path / "unbroken", Interrupter())
    train(TREEBANK, Recipe(epochs=4, seed=2), tmp_path / "other", Interrupter())
    with pytest.raises(KeyboardInterrupt):
        train(TREEBANK, recipe, tmp_path / "resumed", Interrupter(at=0.6))
    with pytest.raises(hdcore.ModelError, match="other data or options"):
        train(TREEBANK[1:], recipe, tmp_path / "resumed", resumed)
    train(TREEBANK, recipe, tmp_path / "resumed", resumed)
    assert "resuming after epoch 2" in resumed.said[0]
    assert (tmp_path / "resumed").read_bytes() == (tmp_path / "unbroken").read_bytes()
    assert (tmp_path / "other").read_bytes() != (tmp_path / "unbroken").read_bytes()


def test_a_treebank_of_bare_trees(tmp_path):
    bare = hdcore.loads("1 a _ _ _ _ 2 x\n2 b _ _ _ _ 0 y\n", "conllx")
    train(bare, Recipe(epochs=30), tmp_path / "model", Interrupter())
    assert [(t.lemma, t.xpos, t.head, t.deprel) for t in hdcore.load(tmp_path / "model")("a b")[0]] == [
        (None, None, 2, "x"),
        (None, None, 0, "y"),
    ]
