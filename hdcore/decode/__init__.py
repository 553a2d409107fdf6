"""This package finds the best dependency trees under arc scores, and sums over all trees.

`scores[..., dependent, head]` is one square matrix or a padded batch, in which index 0 is the root. It may be a NumPy
array, nested lists or a PyTorch tensor. Row 0, the diagonal and the padding are ignored.

`siblings[..., dependent, head, sibling]` is added for each dependent and the next dependent of the same head on the
way to that head. The nearest dependent on each side has the head itself as its sibling.

`hdcore.decode.pytorch` has the differentiable versions.
"""

import operator
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hdcore.corpus.column import Codes
from hdcore.decode.batch import ScoreBatch
from hdcore.errors import UsageError

__all__ = ["chu_liu_edmonds", "eisner", "hill_climb", "k_best", "log_partition", "marginals"]

_MAX_K = 1_000_000  # the result has k rows for each sentence, however few trees there are


@overload
def chu_liu_edmonds(
    scores: ArrayLike,
    lengths: ArrayLike | None = None,
    single_root: bool = True,
    *,
    labelled: Literal[False] = False,
    threads: int | None = None,
) -> Codes: ...
@overload
def chu_liu_edmonds(
    scores: ArrayLike,
    lengths: ArrayLike | None = None,
    single_root: bool = True,
    *,
    labelled: Literal[True],
    threads: int | None = None,
) -> tuple[Codes, Codes]: ...
def chu_liu_edmonds(
    scores: ArrayLike,
    lengths: ArrayLike | None = None,
    single_root: bool = True,
    *,
    labelled: bool = False,
    threads: int | None = None,
) -> Codes | tuple[Codes, Codes]:
    """Return the best tree, projective or not, in O(n²) time (Chu and Liu 1965; Edmonds 1967; Tarjan 1977).

    Args:
        scores: Arc scores, `[..., dependent, head]`. Index 0 is the root, and `-inf` forbids an arc.
        lengths: Words in each sentence, not counting the root, or a boolean mask `[..., dependent]` of the words.
        single_root: Whether exactly one word hangs from the root.
        labelled: Whether `scores` has a last axis of labels: `[..., dependent, head, label]`.
        threads: How many to use. By default, one for each core.

    Returns:
        `heads[..., dependent]`, with -1 for the root and the padding. If `labelled`, the pair of that and
        `labels[..., dependent]`.

    Example:
        >>> scores = np.zeros((4, 4))
        >>> scores[[1, 2, 3], [3, 0, 2]] = [1, 5, 5]  # the arc 3 -> 1 would cross the root's arc to 2
        >>> chu_liu_edmonds(scores).tolist()
        [-1, 3, 0, 2]
    """
    return ScoreBatch(scores, lengths, threads, labelled).best(single_root, projective=False)


@overload
def eisner(
    scores: ArrayLike,
    lengths: ArrayLike | None = None,
    single_root: bool = True,
    *,
    siblings: ArrayLike | None = None,
    labelled: Literal[False] = False,
    threads: int | None = None,
) -> Codes: ...
@overload
def eisner(
    scores: ArrayLike,
    lengths: ArrayLike | None = None,
    single_root: bool = True,
    *,
    labelled: Literal[True],
    threads: int | None = None,
) -> tuple[Codes, Codes]: ...
def eisner(
    scores: ArrayLike,
    lengths: ArrayLike | None = None,
    single_root: bool = True,
    *,
    siblings: ArrayLike | None = None,
    labelled: bool = False,
    threads: int | None = None,
) -> Codes | tuple[Codes, Codes]:
    """Return the best projective tree, in O(n³) time (Eisner 1996; with `siblings`, McDonald and Pereira 2006).

    Args:
        scores: Arc scores, `[..., dependent, head]`. Index 0 is the root, and `-inf` forbids an arc.
        lengths: Words in each sentence, not counting the root, or a boolean mask `[..., dependent]` of the words.
        single_root: Whether exactly one word hangs from the root.
        siblings: Second-order scores, `[..., dependent, head, sibling]`.
        labelled: Whether `scores` has a last axis of labels: `[..., dependent, head, label]`.
        threads: How many to use. By default, one for each core.

    Returns:
        `heads[..., dependent]`, with -1 for the root and the padding. If `labelled`, the pair of that and
        `labels[..., dependent]`.

    Example:
        >>> scores = np.zeros((4, 4))
        >>> scores[[1, 2, 3], [3, 0, 2]] = [1, 5, 5]  # the arc 3 -> 1 would cross the root's arc to 2
        >>> eisner(scores).tolist()
        [-1, 2, 0, 2]
    """
    if siblings is None:
        return ScoreBatch(scores, lengths, threads, labelled).best(single_root, projective=True)
    if labelled:
        raise UsageError("siblings do not go with labelled scores.", remedy="Pass the best score of each arc.")
    heads, _ = k_best(scores, 1, lengths, single_root, projective=True, siblings=siblings, threads=threads)
    return heads[..., 0, :]


def hill_climb(
    scores: ArrayLike,
    lengths: ArrayLike | None = None,
    single_root: bool = True,
    *,
    siblings: ArrayLike,
    threads: int | None = None,
) -> Codes:
    """Return a good tree, projective or not, under arc and sibling scores (McDonald and Pereira 2006).

    It starts from the best projective tree, and changes one head at a time while the score rises.

    Args:
        scores: Arc scores, `[..., dependent, head]`. Index 0 is the root, and `-inf` forbids an arc.
        lengths: Words in each sentence, not counting the root, or a boolean mask `[..., dependent]` of the words.
        single_root: Whether exactly one word hangs from the root.
        siblings: Second-order scores, `[..., dependent, head, sibling]`.
        threads: How many to use. By default, one for each core.

    Returns:
        `heads[..., dependent]`, with -1 for the root and the padding.

    Example:
        >>> scores = np.zeros((4, 4))
        >>> scores[[1, 2, 3], [3, 0, 2]] = [1, 5, 5]  # the arc 3 -> 1 would cross the root's arc to 2
        >>> hill_climb(scores, siblings=np.zeros((4, 4, 4))).tolist()
        [-1, 3, 0, 2]
    """
    heads, _ = k_best(scores, 1, lengths, single_root, siblings=siblings, threads=threads)
    return heads[..., 0, :]


def k_best(
    scores: ArrayLike,
    k: int,
    lengths: ArrayLike | None = None,
    single_root: bool = True,
    *,
    projective: bool = False,
    siblings: ArrayLike | None = None,
    threads: int | None = None,
) -> tuple[Codes, NDArray[np.float64]]:
    """Return the k best trees and their scores, best first.

    The search is exact, except with `siblings` and without `projective`, where it rests on hill climbing.

    Args:
        scores: Arc scores, `[..., dependent, head]`. Index 0 is the root, and `-inf` forbids an arc.
        k: How many trees to find for each sentence.
        lengths: Words in each sentence, not counting the root, or a boolean mask `[..., dependent]` of the words.
        single_root: Whether exactly one word hangs from the root.
        projective: Whether only trees without crossing arcs count.
        siblings: Second-order scores, `[..., dependent, head, sibling]`.
        threads: How many to use. By default, one for each core.

    Returns:
        `heads[..., rank, dependent]` and `totals[..., rank]`. Ranks past the last tree have -1 and `-inf`.

    Example:
        >>> heads, totals = k_best([[0, 0, 0], [1, 0, 2], [3, 1, 0]], 3)
        >>> heads.tolist(), totals.tolist()
        ([[-1, 2, 0], [-1, 0, 1], [-1, -1, -1]], [5.0, 2.0, -inf])
    """
    if not 1 <= operator.index(k) <= _MAX_K:
        raise UsageError(f"k must be from 1 to {_MAX_K:,}, not {k}.")
    remedy = "If the last axis is of labels, pass the best score of each arc."
    return ScoreBatch(scores, lengths, threads, labels_remedy=remedy).k_best(k, single_root, projective, siblings)


def log_partition(
    scores: ArrayLike,
    lengths: ArrayLike | None = None,
    single_root: bool = True,
    projective: bool = False,
    *,
    labelled: bool = False,
    threads: int | None = None,
) -> NDArray[np.float64]:
    """Return log Z: the logarithm of the sum, over all trees, of exp(the tree's score).

    Uses the matrix-tree theorem (Koo et al. 2007), or the inside algorithm over Eisner's chart if `projective`.

    Args:
        scores: Arc scores, `[..., dependent, head]`. Index 0 is the root, and `-inf` forbids an arc.
        lengths: Words in each sentence, not counting the root, or a boolean mask `[..., dependent]` of the words.
        single_root: Whether exactly one word hangs from the root.
        projective: Whether only trees without crossing arcs count.
        labelled: Whether `scores` has a last axis of labels: `[..., dependent, head, label]`.
        threads: How many to use. By default, one for each core.

    Returns:
        A float64 for each sentence, shaped like the leading axes of `scores`. A sentence of no words has 0.

    Example:
        >>> round(float(np.exp(log_partition(np.zeros((4, 4))))))  # the number of trees over three words
        9
    """
    return ScoreBatch(scores, lengths, threads, labelled).sums(single_root, projective, with_marginals=False)[0]


def marginals(
    scores: ArrayLike,
    lengths: ArrayLike | None = None,
    single_root: bool = True,
    projective: bool = False,
    *,
    labelled: bool = False,
    threads: int | None = None,
) -> NDArray[Any]:
    """Return each arc's probability under the distribution over trees that `scores` defines.

    Uses the matrix-tree theorem (Koo et al. 2007), or inside-outside over Eisner's chart if `projective`.

    Args:
        scores: Arc scores, `[..., dependent, head]`. Index 0 is the root, and `-inf` forbids an arc.
        lengths: Words in each sentence, not counting the root, or a boolean mask `[..., dependent]` of the words.
        single_root: Whether exactly one word hangs from the root.
        projective: Whether only trees without crossing arcs count.
        labelled: Whether `scores` has a last axis of labels: `[..., dependent, head, label]`.
        threads: How many to use. By default, one for each core.

    Returns:
        An array shaped like `scores`, in which each word's row sums to 1. Row 0 and the padding are 0.

    Example:
        >>> marginals(np.zeros((3, 3)))[1]
        array([0.5, 0. , 0.5])
    """
    return ScoreBatch(scores, lengths, threads, labelled).sums(single_root, projective, with_marginals=True)[1]
