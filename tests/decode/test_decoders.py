import signal

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from hdcore.decode import chu_liu_edmonds, eisner, hill_climb, k_best
from tests.decode.brute_force import is_projective, is_tree, tree_score, trees

DECODERS = [chu_liu_edmonds, eisner]
KINDS = {
    "normal": lambda random, shape: random.standard_normal(shape),
    "ties": lambda random, shape: random.integers(0, 2, shape).astype(float),
    "negative": lambda random, shape: -1 - random.random(shape),
    "huge": lambda random, shape: random.standard_normal(shape) * 1e30,
    "root lovers": lambda random, shape: random.random(shape) + 1e3 * (np.arange(shape[-1]) == 0),
    "forbidden": lambda random, shape: np.where(random.random(shape) < 0.45, -np.inf, random.standard_normal(shape)),
}


def draw(seed, kind, words, dtype=np.float64, axes=2):
    return KINDS[kind](np.random.default_rng(seed), (words + 1,) * axes).astype(dtype)


def ranked(scores, single_root, projective, siblings=None):
    totals = (tree_score(scores, tree, siblings) for tree in trees(len(scores) - 1, single_root, projective))
    return sorted((total for total in totals if total > -np.inf), reverse=True)


@pytest.mark.parametrize("decoder", DECODERS)
@pytest.mark.parametrize("single_root", [True, False])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_the_best_tree_by_brute_force(isa, decoder, single_root, dtype):
    for seed in range(90):
        scores = draw(seed, list(KINDS)[seed % 6], 1 + seed % 5 if seed < 30 else 4, dtype)
        if totals := ranked(scores, single_root, decoder is eisner):
            heads = tuple(decoder(scores, single_root=single_root))
            assert heads in trees(len(scores) - 1, single_root, decoder is eisner)
            assert tree_score(scores, heads) == approx(totals[0], rel=1e-6)
        else:
            with pytest.raises(ValueError, match="sentence 0: the -inf scores forbid every tree"):
                decoder(scores, single_root=single_root)


cases = st.tuples(st.integers(0, 10**6), st.sampled_from(list(KINDS)), st.integers(1, 5))


@given(cases, st.booleans(), st.sampled_from(["spanning", "projective", "siblings"]))
def test_the_k_best_trees_by_brute_force(case, single_root, way):
    scores, siblings = draw(*case), draw(*case, axes=3) if way == "siblings" else None
    expected = ranked(scores, single_root, way != "spanning", siblings)[:12]
    if not expected:
        with pytest.raises(ValueError, match="forbid every tree"):
            k_best(scores, 12, None, single_root, projective=way != "spanning", siblings=siblings)
        return
    heads, totals = k_best(scores, 12, None, single_root, projective=way != "spanning", siblings=siblings)
    found = list(map(tuple, heads[: len(expected)]))
    assert totals.tolist() == approx(expected + [-np.inf] * (12 - len(expected)))
    assert [tree_score(scores, tree, siblings) for tree in found] == approx(expected)
    assert len(set(found) & set(trees(case[2], single_root, way != "spanning"))) == len(found)
    assert (heads[len(expected) :] == -1).all()
    if way != "spanning":
        assert tuple(eisner(scores, None, single_root, siblings=siblings)) == found[0]


@pytest.mark.parametrize("single_root", [True, False])
def test_hill_climbing_ends_where_no_one_change_gains(single_root):
    left_projectivity = 0
    for seed in range(40):
        scores, siblings = draw(seed, "normal", 7), draw(seed + 99, "normal", 7, axes=3)
        heads = hill_climb(scores, single_root=single_root, siblings=siblings).tolist()
        reached = tree_score(scores, heads, siblings)
        assert is_tree(heads, single_root)
        assert reached >= tree_score(scores, eisner(scores, None, single_root, siblings=siblings), siblings) - 1e-9
        neighbours = ([*heads[:d], h, *heads[d + 1 :]] for d in range(1, 8) for h in range(8))
        assert reached == approx(max(tree_score(scores, t, siblings) for t in neighbours if is_tree(t, single_root)))
        left_projectivity += not is_projective(heads)
    assert left_projectivity > 10


@pytest.mark.parametrize("single_root", [True, False])
@pytest.mark.parametrize("words", [15, 16, 33])
def test_chu_liu_edmonds_agrees_with_networkx(isa, words, single_root):
    scores, graph = draw(words, "normal", words) + 1.5 * (np.arange(words + 1) == 0), nx.DiGraph()
    arcs = [(h, d) for d in range(1, words + 1) for h in range(words + 1) if h != d]
    graph.add_weighted_edges_from((h, d, scores[d, h] + 200 - 100 * (single_root and h == 0)) for h, d in arcs)
    expected = sorted((d, h) for h, d in nx.maximum_spanning_arborescence(graph).edges)
    assert list(enumerate(chu_liu_edmonds(scores, single_root=single_root)))[1:] == expected


@pytest.mark.parametrize("decoder", DECODERS)
@pytest.mark.parametrize("kind", ["normal", "ties"])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_a_padded_batch_gives_what_each_sentence_gives_alone(isa, decoder, kind, dtype):
    random = np.random.default_rng(1)
    scores, lengths = KINDS[kind](random, (3, 45, 41, 41)).astype(dtype), random.integers(0, 41, (3, 45))
    expected = np.full((3, 45, 41), -1)
    for place, words in np.ndenumerate(lengths):
        expected[place][: words + 1] = decoder(scores[place][: words + 1, : words + 1])
        scores[place][words + 1 :] = scores[place][:, words + 1 :] = scores[place][0] = np.nan
        np.fill_diagonal(scores[place], np.inf)
    for threads in (1, 3):
        assert np.array_equal(decoder(scores, lengths, threads=threads), expected)


@pytest.mark.parametrize("single_root", [True, False])
@pytest.mark.parametrize("kind", KINDS)
def test_eisner_in_lanes_breaks_ties_as_it_does_alone(isa, kind, single_root):
    """The lengths reach past the longest that shares a vector with others."""
    lengths = [*range(12), 25, 64, 109, 110, 110, 111]
    scores = KINDS[kind](np.random.default_rng(3), (len(lengths), 112, 112)).astype(np.float32)
    scores[:, range(1, 112), range(111)] = 0  # so that some tree is allowed
    for matrix, words, heads in zip(scores, lengths, eisner(scores, lengths, single_root), strict=True):
        assert np.array_equal(heads[: words + 1], eisner(matrix[: words + 1, : words + 1], single_root=single_root))


def test_eisner_names_the_sentence_of_a_batch_that_has_no_tree(isa):
    for fault, message in [(-np.inf, "the -inf scores forbid every tree"), (3e38, "the scores are so large")]:
        scores = np.zeros((20, 9, 9), np.float32)
        scores[11, 3:5] = fault
        with pytest.raises(ValueError, match=f"sentence 11: {message}"):
            eisner(scores)


def test_eisner_agrees_with_its_second_order_chart_on_long_sentences(isa):
    scores = np.random.default_rng(2).standard_normal((3, 61, 61))
    assert np.array_equal(eisner(scores), eisner(scores, siblings=np.zeros((3, 61, 61, 61))))


@pytest.mark.parametrize("decoder", DECODERS)
def test_every_kind_of_array_gives_the_same_tree(decoder):
    torch = pytest.importorskip("torch")
    scores = draw(3, "normal", 12).round(1)
    scores += np.arange(13 * 13).reshape(13, 13) ** 2 % 97 / 9700  # no ties
    scores.flags.writeable = False
    forms = [
        scores.astype(np.float32),
        scores.T.copy().T,
        scores.astype(">f8"),
        scores.tolist(),
        (scores * 1e6).astype(int),
    ]
    for form in [*forms, torch.tensor(scores, requires_grad=True)]:
        assert np.array_equal(decoder(form), decoder(scores))
    assert decoder(np.zeros((0, 4, 4))).shape == (0, 4)


@pytest.mark.parametrize("decoder", DECODERS)
def test_two_thousand_words(decoder):
    scores = np.zeros((2001, 2001), np.float32)
    words = np.arange(1, 2001)
    scores[words, words - 1], scores[words[:-1], words[1:]] = 2, 1  # a chain, and nested cycles on the way to it
    assert decoder(scores).tolist() == list(range(-1, 2000))


@pytest.mark.parametrize("decoder", [*DECODERS, lambda *arguments: k_best(arguments[0], 2, *arguments[1:])])
def test_bad_arrays_name_the_sentence(decoder):
    for bad in (np.nan, np.inf):
        for place in ((17, 2, 1), (17, 3, 0)):
            scores = np.zeros((40, 5, 5))
            scores[place] = bad
            with pytest.raises(ValueError, match=r"sentence 17: a score is NaN or \+inf"):
                decoder(scores)
    for arguments, message in [
        ((np.zeros((2, 3, 4)),), "square"),
        ((np.zeros((2, 2, 3, 3)), [[1, 2], [3, 1]]), r"sentence \(1, 0\): the length 3 is not from 0 to 2"),
        ((np.zeros((2, 3, 3)), [-1, 1]), "sentence 0: the length -1"),
        ((np.zeros((2, 3, 3)), [1.0, 1.0]), "whole numbers"),
        (([["a"]],), "real numbers"),
    ]:
        with pytest.raises(ValueError, match=message):
            decoder(*arguments)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("lowest", [True, False])
def test_rows_that_are_wholly_masked_leave_the_other_scores_their_say(dtype, lowest):
    siblings = draw(0, "normal", 5, dtype, axes=3)
    for seed in range(10):
        plain = draw(seed, "normal", 5, dtype)
        plain[[2, 4]] = 0
        masked = plain.copy()
        masked[[2, 4]] = np.finfo(dtype).min if lowest else -1e9
        best = ranked(plain, True, True)
        assert [tree_score(plain, heads) for heads in eisner([masked, plain, masked])] == approx(
            [best[0]] * 3, abs=1e-5
        )
        found = k_best(masked, 3, projective=True)[0]
        assert [tree_score(plain, heads) for heads in found] == approx(best[:3], abs=1e-5)
        second_order = tree_score(plain, eisner(masked, siblings=siblings), siblings)
        assert second_order == approx(ranked(plain, True, True, siblings)[0], abs=1e-5)


def test_eisner_takes_masked_arcs_if_it_must():
    scores = np.full((7, 7), np.finfo(np.float32).min)
    scores[[1, 2, 3, 4, 5, 6], [3, 0, 2, 6, 2, 5]] = 1  # two arcs cross others
    assert is_projective(eisner(scores)) and is_tree(eisner(scores), single_root=True)


@pytest.mark.parametrize("decoder", DECODERS)
def test_labelled_scores_and_masks(decoder):
    scores, lengths = np.random.default_rng(4).standard_normal((3, 5, 5, 2)), np.array([4, 2, 0])
    mask = np.arange(5) <= lengths[:, None]
    heads, labels = decoder(scores, mask, labelled=True)
    for same in (lengths, mask[:, 1:], mask & (np.arange(5) > 0)):
        assert np.array_equal(heads, decoder(scores.max(-1), same))
    assert np.array_equal(labels < 0, heads < 0)
    total = sum(scores[0, word, heads[0, word], labels[0, word]] for word in range(1, 5))
    assert total == approx(ranked(scores[0].max(-1), True, decoder is eisner)[0])
    with pytest.raises(ValueError, match="sentence 1: the mask has a word after padding"):
        decoder(scores, ~mask, labelled=True)
    with pytest.raises(ValueError, match="pass labelled=True"):
        decoder(scores)


def test_a_signal_interrupts_a_long_search():
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.05)
    try:
        with pytest.raises(KeyboardInterrupt):  # hours of work otherwise
            k_best(np.random.default_rng(0).random((2, 900, 900)), 5000, threads=2)
    finally:
        signal.signal(signal.SIGALRM, previous)
