import copy
import random
from functools import partial
from itertools import pairwise

import numpy as np
import pytest

import hdcore
from hdcore.native import core
from hdcore.transition import ArcEager, Covington, deprojectivise, projectivise
from tests.decode.brute_force import ancestors, is_projective, is_tree, trees
from tests.support import data_file, read_whole

SYSTEMS = {"arc_eager": ArcEager, "covington": Covington, "covington_projective": partial(Covington, projective=True)}


def derive(system, heads):
    state = SYSTEMS[system](len(heads) - 1)
    while not state.is_final:
        state.apply(state.static_oracle(heads))
    return state.heads


@pytest.fixture(scope="module")
def treebank():
    corpus = read_whole(data_file("hdtb/train.words.conll.gz"))
    heads, labels, offsets = corpus.heads.tolist(), corpus.column("deprel").tolist(), corpus.offsets.tolist()
    return [([-1, *heads[a:b]], [None, *labels[a:b]]) for a, b in pairwise(offsets)]


def test_stepping_through_arc_eager():
    state = ArcEager(3)
    assert (state.stack, state.buffer, state.legal_moves()) == ([0], [1, 2, 3], ["shift", "right-arc"])
    state.apply("shift")
    before = copy.deepcopy(state)
    assert state.arc("left-arc") == (2, 1)
    for move, label in [("left-arc", "k1"), ("right-arc", "main"), ("right-arc", "rsym")]:
        state.apply(move, label)
    assert (state.is_final, state.heads, state.labels) == (True, [-1, 2, 0, 2], [None, "k1", "main", "rsym"])
    assert (before.stack, before.heads, state.legal_moves()) == ([0, 1], [-1] * 4, [])


def test_mistakes_are_explained():
    with pytest.raises(hdcore.UsageError, match=r"'reduce' is not legal .* \['shift', 'right-arc'\]"):
        ArcEager(2).apply("reduce")
    with pytest.raises(hdcore.DataError, match="-1 for the root"):
        ArcEager(2).static_oracle([2, 0])
    with pytest.raises(hdcore.DataError, match="word 2 is 7"):
        Covington(2).static_oracle([-1, 0, 7])
    with pytest.raises(hdcore.DataError, match="word 1 is on a cycle"):
        projectivise([-1, 2, 1], [None, "a", "b"])


@pytest.mark.parametrize("system", SYSTEMS)
def test_the_oracle_rebuilds_just_the_small_trees_that_the_system_can_express(system):
    for heads in trees(4, single_root=False):
        assert (tuple(derive(system, heads)) == heads) == (system == "covington" or is_projective(heads))


@pytest.mark.parametrize("system", SYSTEMS)
def test_the_oracle_rebuilds_every_training_tree_that_the_system_can_express(system, treebank):
    native, rebuilt = getattr(core.transition.System, system), 0
    for heads, _ in treebank:
        same = core.transition.follow_oracle(native, np.array([heads], np.int32), 1)[0].tolist() == heads
        assert same or (system != "covington" and not is_projective(heads))
        rebuilt += same
    assert rebuilt > 11_000


@pytest.mark.parametrize("system", SYSTEMS)
def test_no_run_of_legal_moves_makes_a_cycle_or_a_forbidden_crossing(system):
    choose = random.Random(0)
    for _ in range(150):
        state = SYSTEMS[system](7)
        while not state.is_final:
            state.apply(choose.choice(state.legal_moves()))
        assert all(word not in ancestors(state.heads, word) for word in range(1, 8))
        assert system == "covington" or is_projective(
            [-1, *(h if h >= 0 else d for d, h in enumerate(state.heads) if d)]
        )


def test_dynamic_oracle_costs_match_exhaustive_search():
    def most_right(state, gold, costs_checked):
        if state.is_final:
            return sum(map(int.__eq__, state.heads[1:], gold[1:]))
        reach = {}
        for move in state.legal_moves():
            following = state.copy()
            following.apply(move)
            reach[move] = most_right(following, gold, costs_checked)
        best = max(reach.values())
        assert state.costs(gold) == {move: best - right for move, right in reach.items()}
        assert state.dynamic_oracle(gold) == [move for move, right in reach.items() if right == best]
        costs_checked.append(state)
        return best

    for gold in trees(4, single_root=False, projective=True)[::2]:
        checked = []
        assert most_right(ArcEager(4), gold, checked) == 4
        assert len(checked) > 50


def test_lifting_is_undone_when_labels_are_distinct():
    labels = [None, *"abcde"]
    for heads in trees(5):
        new_heads, new_labels = projectivise(heads, labels)
        assert is_tree(new_heads, single_root=True)
        assert is_projective(new_heads)
        assert all(new_heads[word] in ancestors(heads, word) for word in range(1, 6))
        assert (tuple(new_heads) == heads) == is_projective(heads)
        restored, plain = deprojectivise(new_heads, new_labels)
        assert is_tree(restored, single_root=True)
        assert plain == labels
        if sum("↑" in label for label in new_labels[1:]) == 1:
            assert tuple(restored) == heads


def test_most_lifted_arcs_of_the_treebank_come_back(treebank):
    lifted = restored = 0
    for heads, labels in treebank[::4]:
        encoded = projectivise(heads, labels)
        decoded = deprojectivise(*encoded)[0]
        lifted += sum(map(int.__ne__, heads, encoded[0]))
        restored += sum(gold == back != up for gold, up, back in zip(heads, encoded[0], decoded, strict=True))
    assert restored > 0.9 * lifted > 500
