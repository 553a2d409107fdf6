"""Grows a Forest by gradient boosting on the logistic loss."""

import numpy as np
from numpy.typing import NDArray

from hdcore.corpus.column import Codes, Mask
from hdcore.paninian.nulls.forest import Cues, Forest

Floats = NDArray[np.float64]

_DEPTH, _RATE, _DAMPING, _LEAST_HESSIAN = 5, 0.07, 4.0, 0.5
_LEAST_SIGHTINGS, _MOST_VALUES = 12, 100
_SHARE_OF_CUES = 0.3  # that each tree may ask about
_NEVER = -20.0  # the log odds of a kind that has no example
_SURE = 0.15  # a row with a smaller error is only sampled, in proportion to it


def _table(cues: Cues) -> tuple[list[tuple[str, str]], Codes]:
    """The questions, and for each cue and row the one that is answered yes. Question 0 stands for all rare values."""
    questions, table = [(next(iter(cues)), "\t")], []
    for name, given in cues.items():
        column = given.compact()
        counts = np.bincount(column.codes)
        common = np.argsort(-counts, kind="stable")[: min(_MOST_VALUES, (counts >= _LEAST_SIGHTINGS).sum())]
        numbers = np.zeros(len(counts), np.int32)
        numbers[common] = len(questions) + np.arange(len(common))
        questions += [(name, column.vocabulary.strings[code]) for code in common]
        table.append(numbers[column.codes])
    return questions, np.array(table)


def _best_questions(table: Codes, at: Codes, shape: tuple[int, int], gradients: Floats, hessians: Floats) -> Codes:
    """For each node of one level, the question that lowers the loss most."""
    cells = (table + at * shape[1]).ravel()
    yes_gradient, yes_hessian = (
        np.bincount(cells, np.tile(values, len(table)), shape[0] * shape[1]).reshape(shape)
        for values in (gradients, hessians)
    )
    no_gradient = np.bincount(at, gradients, shape[0])[:, None] - yes_gradient
    no_hessian = np.bincount(at, hessians, shape[0])[:, None] - yes_hessian
    gains = yes_gradient**2 / (yes_hessian + _DAMPING) + no_gradient**2 / (no_hessian.clip(0) + _DAMPING)
    gains[np.minimum(yes_hessian, no_hessian) < _LEAST_HESSIAN] = 0
    gains[:, 0] = 0
    return np.asarray(gains.argmax(axis=1), np.int32)


def grow_forest(cues: Cues, wanted: Mask, trees: int) -> Forest:
    random, (questions, table) = np.random.default_rng(0), _table(cues)
    cue_of = np.array([list(cues).index(name) for name, _ in questions])
    rows = np.arange(len(wanted))
    prior = np.log((wanted.sum() + 1) / ((~wanted).sum() + 1)) if wanted.any() else _NEVER
    odds, nodes, leaves = np.full(len(wanted), prior), [], []

    def descend(at: Codes, asked: Codes, chosen: NDArray[np.int64]) -> Codes:
        return np.asarray(2 * at + ((table[cue_of[asked[at]], chosen] == asked[at]) & (asked[at] > 0)))

    for _ in range(trees):
        chances = 1 / (1 + np.exp(-odds))
        shares = 0.7 * np.clip(np.abs(wanted - chances) / _SURE, 0.02, 1)
        sample = np.flatnonzero(random.random(len(rows)) < shares)
        gradients, hessians = ((wanted - chances) / shares)[sample], (chances * (1 - chances) / shares)[sample]
        seen = table[np.ix_(random.permutation(len(table))[: 1 + int(_SHARE_OF_CUES * len(table))], sample)]
        at, all_at, levels = np.zeros(len(sample), np.int32), np.zeros(len(rows), np.int32), []
        for depth in range(_DEPTH):
            levels.append(_best_questions(seen, at, (1 << depth, len(questions)), gradients, hessians))
            all_at = descend(all_at, levels[-1], rows)
            at = all_at[sample]
        sums = [np.bincount(at, values, 1 << _DEPTH) for values in (gradients, hessians)]
        nodes.append(np.concatenate(levels))
        leaves.append(_RATE * sums[0] / (sums[1] + _DAMPING))
        odds += leaves[-1][all_at]
    leaves[0] += prior
    used, numbers = np.unique(nodes, return_inverse=True)
    shape = np.shape(nodes)
    return Forest([questions[i] for i in used], numbers.reshape(shape).astype(np.int32), np.array(leaves, np.float32))
