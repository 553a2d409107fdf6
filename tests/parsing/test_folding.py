import pickle
import random

import numpy as np
import pytest

import hdcore
from hdcore.corpus import Column
from hdcore.corpus.trees import null_tokens, sound_trees
from hdcore.models.kinds import LINEAR_PARSERS
from hdcore.parsing.folding import fold_nulls, unfold_nulls
from tests.cli.in_process import call
from tests.paninian.chunked import chunked
from tests.paninian.null_trees import TREEBANK, nodes, shapes, words_of
from tests.support import forms
from tests.trees import corpus_of, random_heads


def with_some_nulls(chance):
    """A random tree, often not projective, in which some inner nodes are NULL verbs."""
    heads = random_heads(chance, chance.randint(2, 9))
    names = ["NULL" if n in heads and chance.random() < 0.4 else f"w{n}" for n in range(1, len(heads) + 1)]
    return [
        (name, head, chance.choice(["k1", "k2", "ccof"]) if head else "main", f"ChunkId=NP{n}")
        for n, (name, head) in enumerate(zip(names, heads, strict=True))
    ]


def paths(sentence):
    """For each word, the nodes and labels up to the root."""

    def path(token):
        return [(token.form, token.deprel), *(path(token.parent) if token.parent else [])]

    return [path(token) for token in sentence if token.form != "NULL"]


def test_the_labels_say_where_the_null_was_and_the_chunks_do_not():
    folded = fold_nulls(TREEBANK)
    assert [token.deprel for token in folded[1]][:3] == ["k1⟨VM⟩", "chunk", "k7p⟨VM>⟩ccof"]
    assert "NULL" not in hdcore.dumps(folded, "conllx")
    assert shapes(unfold_nulls(folded)) == shapes(TREEBANK)


def test_a_null_under_a_null_at_the_root_comes_back():
    tree = chunked(
        "NP>k1:NULL__VGF राम/NNP ; NP2>k7p:NULL__VGF इधर/NST ; NULL__VGF>ccof:NULL__CCP NULL/VM ; NULL__CCP NULL/CC ; "
        "NP3>k1:NULL__VGF2 मीरा/NNP ; NP4>k7p:NULL__VGF2 उधर/NST ; NULL__VGF2>ccof:NULL__CCP NULL/VM"
    )
    assert shapes(unfold_nulls(fold_nulls(tree))) == shapes(tree)


def test_every_word_keeps_its_path_to_the_root():
    """Two NULLs of one tag above one heir cannot be told apart, so each NULL here has a tag of its own."""
    chance = random.Random(0)
    trees = corpus_of(*(with_some_nulls(chance) for _ in range(300)))
    trees = trees.with_columns(xpos=Column.of([f"V{n}" for n in trees.ids]))
    folded = fold_nulls(trees)
    assert null_tokens(trees).sum() > 200 and not null_tokens(folded).any() and len(sound_trees(folded)) == 300
    assert list(map(paths, unfold_nulls(folded))) == list(map(paths, trees))


def test_labels_that_disagree_still_give_trees():
    chance, labels = random.Random(1), ["k1", "k1⟨VM⟩", "ccof⟨CC⟩", "k2⟨VM>+9⟩ccof⟨CC⟩", "rs⟨PRP<-9⟩k1⟨VM>⟩main"]
    heads = [random_heads(chance, chance.randint(1, 9)) for _ in range(300)]
    trees = corpus_of(*([(f"w{n}", head, chance.choice(labels)) for n, head in enumerate(row)] for row in heads))
    unfolded = unfold_nulls(trees)
    assert len(sound_trees(unfolded)) == np.sum(unfolded.heads == 0) == 300
    assert [[form for form in row if form != "NULL"] for row in forms(unfolded)] == forms(trees)
    assert "⟨" not in hdcore.dumps(unfolded)


@pytest.mark.parametrize("parser", LINEAR_PARSERS)
def test_a_parser_learns_nulls_and_gives_them_only_on_request(capfd, tmp_path, parser):
    hdcore.write(TREEBANK, tmp_path / "train.conllu")
    call(capfd, "train", tmp_path / "train.conllu", "--parser", parser, "--nulls", "--epochs", 20, "-o", tmp_path / "m")
    restoring, plain = pickle.loads(pickle.dumps(hdcore.load(tmp_path / "m", nulls=True))), hdcore.load(tmp_path / "m")
    words = words_of(TREEBANK)
    assert nodes(restoring(words)) == nodes(restoring(TREEBANK)) == nodes(TREEBANK)
    assert forms(sound_trees(plain(words))) == forms(words)
    assert "⟨" not in hdcore.dumps(plain(words)) + str(plain.info["labels"])
