"""The PyTorch face of the decoders."""

import subprocess
import sys
from itertools import product

import pytest
import torch
from pytest import approx

from hdcore import DataError, UsageError
from hdcore.decode import chu_liu_edmonds, k_best
from hdcore.decode.pytorch import best_tree, crf_loss, log_partition
from tests.decode.brute_force import trees
from tests.support import CHECKOUT

LENGTHS = torch.tensor([3, 2])
HEADS = torch.tensor([[-1, 2, 0, 2], [-1, 0, 1, -100]])
LABELS = torch.tensor([[-1, 1, 0, 1], [-1, 0, 1, -100]])


def scores_of(*shape):
    return torch.randn(shape, dtype=torch.float64, generator=torch.Generator().manual_seed(0), requires_grad=True)


@pytest.mark.parametrize(("single_root", "projective"), list(product([True, False], repeat=2)))
def test_gradcheck(single_root, projective):
    settings = (LENGTHS, single_root, projective)
    assert torch.autograd.gradcheck(lambda scores: log_partition(scores, *settings), scores_of(2, 4, 4))
    assert torch.autograd.gradcheck(lambda scores: crf_loss(scores, HEADS, *settings), scores_of(2, 4, 4))
    labelled = scores_of(2, 4, 4, 2)
    assert torch.autograd.gradcheck(lambda scores: crf_loss(scores, HEADS, *settings, labels=LABELS), labelled)


def test_the_probabilities_of_all_labelled_trees_sum_to_one():
    heads, labels = map(torch.tensor, zip(*product(trees(3), product([0], [0, 1], [0, 1], [0, 1])), strict=True))
    scores = scores_of(4, 4, 2).expand(len(heads), -1, -1, -1)
    assert crf_loss(scores, heads, labels=labels).neg().exp().sum().item() == approx(1)


@pytest.mark.parametrize("dtype", [torch.float32, torch.bfloat16])
def test_padding_and_forbidden_arcs_get_no_gradient(dtype):
    scores = scores_of(2, 4, 4).detach().to(dtype)
    scores[1, 3] = scores[1, :, 3] = torch.nan
    scores[0, 1, 3] = -torch.inf
    loss = crf_loss(scores.requires_grad_(), HEADS, torch.arange(4) <= LENGTHS[:, None])
    loss.sum().backward()
    assert loss.dtype == torch.float32 and (loss > 0).all()
    assert scores.grad[~scores.isfinite()].eq(0).all() and scores.grad.isfinite().all()


def test_best_trees_can_be_gathered():
    scores = scores_of(2, 4, 4)
    heads = best_tree(scores, LENGTHS)
    assert heads.tolist() == chu_liu_edmonds(scores, LENGTHS).clip(0).tolist()
    assert scores.gather(-1, heads.unsqueeze(-1)).shape == (2, 4, 1)
    assert [part.dtype for part in best_tree(scores_of(2, 4, 4, 3), labelled=True)] == [torch.int64] * 2


def test_bad_gold_heads_are_named():
    with pytest.raises(DataError, match=r"heads\[1, 3\] is -100"):
        crf_loss(scores_of(2, 4, 4), HEADS)
    with pytest.raises(DataError, match="with a place for the root"):
        crf_loss(scores_of(2, 4, 4), HEADS[:, 1:])


@pytest.mark.parametrize(("single_root", "projective"), list(product([True, False], repeat=2)))
def test_only_a_gold_tree_that_is_summed_over_is_taken(single_root, projective):
    scores = torch.zeros(2, 5, 5)
    for heads in ((-1, *heads) for heads in product(range(4), repeat=3)):
        arguments = scores, torch.tensor([(-1, 0, 1, 2, 3), (*heads, -100)]), [4, 3], single_root, projective
        if heads in trees(3, single_root, projective):
            assert (crf_loss(*arguments) > 0).all()
        else:
            with pytest.raises(DataError, match="sentence 1: the heads are not a"):
                crf_loss(*arguments)


def test_wrong_scores_get_a_remedy_that_works():
    with pytest.raises(UsageError, match="must be a tensor"):
        log_partition([[0.0]])
    with pytest.raises(DataError, match="pass the gold `labels`"):
        crf_loss(scores_of(2, 4, 4, 2), HEADS)
    with pytest.raises(DataError, match="pass the best score of each arc"):
        k_best(scores_of(2, 4, 4, 2), 2)


def test_pytorch_is_imported_only_on_use():
    script = "import sys, hdcore; hdcore.decode.marginals([[0]]); assert 'torch' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], check=True, cwd=CHECKOUT)
