"""log_partition and marginals, against enumeration and against what must hold of any distribution over trees."""

import signal
from itertools import product

import numpy as np
import pytest
from pytest import approx

from hdcore import DataError
from hdcore.decode import chu_liu_edmonds, eisner, log_partition, marginals
from hdcore.native import core
from tests.decode.brute_force import tree_score, trees

SETTINGS = list(product([True, False], [True, False]))  # single_root, projective


def masked(value, share):
    return lambda random, shape: np.where(random.random(shape) < share, value, random.standard_normal(shape))


def with_a_heavy_cycle(random, shape):
    """Plain LU on the Laplacian loses every digit here."""
    words = np.arange(1, shape[-1])
    scores = random.standard_normal(shape)
    scores[..., words, np.roll(words, 1)] += random.choice([40, 150, 300, 900])
    return scores


KINDS = [
    lambda random, shape: random.standard_normal(shape),
    lambda random, shape: random.standard_normal(shape) * 60,
    lambda random, shape: random.standard_normal(shape) * 500,
    lambda random, shape: random.standard_normal(shape) + 800 * (np.arange(shape[-1]) == 0),
    lambda random, shape: masked(-np.inf, 0.4)(random, shape) * 200,
    masked(-np.inf, 0.5),
    masked(-1e4, 0.6),
    with_a_heavy_cycle,
]


def by_enumeration(scores, single_root, projective):
    words = np.arange(1, len(scores))
    heads = np.array(trees(len(words), single_root, projective))[:, 1:]
    totals = scores.astype(float)[words, heads].sum(axis=1)
    log_z = np.logaddexp.reduce(totals)
    arcs = np.zeros(scores.shape)
    if log_z > -np.inf:
        np.add.at(arcs, (words, heads), np.exp(totals - log_z)[:, None])
    return log_z, arcs


@pytest.mark.parametrize(("single_root", "projective"), SETTINGS)
@pytest.mark.parametrize(("dtype", "tolerance"), [(np.float32, 1e-6), (np.float64, 1e-10)])
def test_against_enumeration(single_root, projective, dtype, tolerance):
    for seed in range(400):
        size = 2 + seed % 5
        scores = KINDS[seed % len(KINDS)](np.random.default_rng(seed), (size, size)).astype(dtype)
        log_z, arcs = by_enumeration(scores, single_root, projective)
        if log_z == -np.inf:
            with pytest.raises(DataError, match="sentence 0: the -inf scores forbid every tree"):
                marginals(scores, None, single_root, projective)
            continue
        assert log_partition(scores, None, single_root, projective) == approx(log_z, abs=tolerance), seed
        found = marginals(scores, None, single_root, projective)
        assert found.dtype == dtype
        assert np.abs(found - arcs).max() < tolerance, seed


@pytest.mark.parametrize(("single_root", "projective"), SETTINGS)
def test_the_bits_do_not_depend_on_batch_threads_or_instruction_set(isa, single_root, projective):
    random = np.random.default_rng(1)
    scores = np.stack([KINDS[kind](random, (40, 24, 24)) for kind in (0, 1, 2, 6, 7)])
    lengths = random.integers(0, 24, (5, 40))
    logs, arcs = np.zeros(lengths.shape), np.zeros(scores.shape)
    core.select_isa("portable")
    for place, words in np.ndenumerate(lengths):
        alone = scores[place][: words + 1, : words + 1]
        logs[place] = log_partition(alone, None, single_root, projective)
        arcs[place][: words + 1, : words + 1] = marginals(alone, None, single_root, projective)
        scores[place][words + 1 :] = scores[place][:, words + 1 :] = scores[place][0] = np.nan
        np.fill_diagonal(scores[place], np.inf)
    core.select_isa(isa)
    for threads in (1, 3):
        assert np.array_equal(log_partition(scores, lengths, single_root, projective, threads=threads), logs)
        assert np.array_equal(marginals(scores, lengths, single_root, projective, threads=threads), arcs)


@pytest.mark.parametrize("projective", [True, False])
@pytest.mark.parametrize("scale", [1, 10, 40, 700])
def test_long_sentences(projective, scale):
    random = np.random.default_rng(scale)
    scores, direction = random.standard_normal((2, 121, 121))
    scores *= scale
    arcs = marginals(scores, projective=projective)
    assert arcs[1:].sum(axis=1) == approx(1, abs=1e-9)
    assert arcs[:, 0].sum() == approx(1, abs=1e-9)
    below, log_z, above = log_partition(
        [scores + step * direction for step in (-1e-4, 0, 1e-4)], None, True, projective
    )
    assert (above - below) / 2e-4 == approx((arcs * direction).sum(), abs=1e-4)
    best = tree_score(scores, (eisner if projective else chu_liu_edmonds)(scores))
    assert best - 1e-6 <= log_z <= best + 120 * np.log(120)


def test_more_trees_than_a_double_can_count():
    assert log_partition(np.zeros((401, 401))) == approx(399 * np.log(400))  # Cayley's formula
    # There are C(3n - 2, n - 1) / n projective trees with one root.
    ways = np.log(np.arange(800, 1199)).sum() - np.log(np.arange(1, 400)).sum() - np.log(400)
    assert log_partition(np.zeros((401, 401)), projective=True) == approx(ways)


@pytest.mark.parametrize("projective", [True, False])
def test_the_lowest_float_serves_as_a_mask(projective):
    scores = np.random.default_rng(3).standard_normal((6, 6)).astype(np.float32)
    scores[2, 1:] = scores[4, :3] = -np.inf  # word 2 must be the root
    lowest = np.maximum(scores, np.finfo(np.float32).min)
    assert marginals(lowest, projective=projective) == approx(by_enumeration(scores, True, projective)[1], abs=1e-6)
    lowest[3, 1:] = lowest.min()  # and so must word 3
    with pytest.raises(DataError, match="every tree needs an arc"):
        marginals(lowest, projective=projective)


def test_labels_are_summed_over():
    scores = masked(-np.inf, 0.3)(np.random.default_rng(5), (5, 5, 3))
    scores[1, 2] = -np.inf
    log_z, arcs = by_enumeration(np.logaddexp.reduce(scores[:4, :4], axis=-1), True, False)
    scores[4] = np.nan
    assert log_partition(scores, 3, labelled=True) == approx(log_z)
    found = marginals(scores, 3, labelled=True)
    assert found.sum(axis=-1) == approx(np.pad(arcs, (0, 1)))
    assert found[2, 0] == approx(arcs[2, 0] * np.exp(scores[2, 0]) / np.exp(scores[2, 0]).sum())


@pytest.mark.parametrize("projective", [True, False])
def test_bad_scores_name_their_sentence(projective):
    for bad in (np.nan, np.inf):
        scores = np.zeros((20, 5, 5))
        scores[13, 2, 0] = bad
        with pytest.raises(DataError, match=r"sentence 13: a score is NaN or \+inf"):
            log_partition(scores, projective=projective)
    assert marginals(np.zeros((0, 3, 3)), projective=projective).shape == (0, 3, 3)


def test_a_signal_interrupts_a_long_sum():
    scores = np.zeros((1500, 1500))
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.05)
    try:
        with pytest.raises(KeyboardInterrupt):
            marginals(scores, projective=True)
    finally:
        signal.signal(signal.SIGALRM, previous)
