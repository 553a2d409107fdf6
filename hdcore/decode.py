"""The best trees under arc scores.

`scores[..., dependent, head]` is one square matrix or a padded batch, in which index 0 is the root. `-inf` forbids an
arc. Row 0, the diagonal and the padding are ignored. `lengths[...]` counts each sentence's words, without the root.
The result, `heads[..., dependent]`, has -1 for the root and the padding.

`siblings[..., dependent, head, sibling]` is added for each dependent and the next dependent of the same head on the
way to that head. The nearest dependent on each side has the head itself as its sibling.
"""

import math
import operator
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hdcore.corpus.column import Codes
from hdcore.errors import DataError, UsageError
from hdcore.native import core
from hdcore.parallel import thread_count

__all__ = ["chu_liu_edmonds", "eisner", "hill_climb", "k_best"]


def _array(value: Any, name: str) -> NDArray[Any]:
    if hasattr(value, "detach"):  # a PyTorch tensor, which may have a gradient or a type that NumPy lacks
        value = value.detach()
        value = (value.float() if value.is_floating_point() and value.element_size() < 4 else value).numpy()
    try:
        array = np.asarray(value)
    except ValueError:
        raise DataError(f"the rows of {name} differ in length. Pad them, and pass lengths.") from None
    if array.dtype.kind not in "fiub":
        raise DataError(f"{name} must hold real numbers, not {array.dtype}.")
    return array


class _Batch:
    """The arguments, checked, with the leading axes flattened to one."""

    def __init__(self, scores: ArrayLike, lengths: ArrayLike | None, siblings: ArrayLike | None = None) -> None:
        array = _array(scores, "scores")
        self.axes = array.shape[:-2]
        if array.ndim < 2 or array.shape[-1] != array.shape[-2] or array.shape[-1] == 0:
            cause = f"each sentence needs a square matrix that includes the root, but scores has shape {array.shape}."
            raise DataError(cause, "sentence 0")
        size, count = array.shape[-1], math.prod(self.axes)
        dtype = np.float32 if array.dtype.kind == "f" and array.itemsize <= 4 else np.float64
        self.scores = np.require(array, dtype, ["C", "A"]).reshape(count, size, size)

        words = np.full(self.axes, size - 1) if lengths is None else _array(lengths, "lengths")
        if words.shape != self.axes or (words.size and words.dtype.kind not in "iu"):
            raise DataError(f"lengths must be whole numbers of shape {self.axes}, not {words.dtype} {words.shape}.")
        for index in np.flatnonzero((words < 0) | (words >= size))[:1].tolist():
            cause = f"the length {words.flat[index]} is not from 0 to {size - 1}. Count the words, without the root."
            raise DataError(cause, self._name(index))
        self.lengths = words.astype(np.int32).reshape(count)

        self.siblings = None if siblings is None else np.require(_array(siblings, "siblings"), dtype, ["C", "A"])
        if self.siblings is not None and self.siblings.shape != (*array.shape, size):
            raise DataError(f"siblings must have shape {(*array.shape, size)}, not {self.siblings.shape}.")

    def _name(self, index: int) -> str:
        place = tuple(map(int, np.unravel_index(index, self.axes)))
        return f"sentence {place if len(place) > 1 else index}"

    @contextmanager
    def naming_faults(self) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            cause, index = error.args
            raise DataError(f"{cause}.", self._name(index)) from None


def _best(
    scores: ArrayLike, lengths: ArrayLike | None, single_root: bool, projective: bool, threads: int | None
) -> Codes:
    batch, threads = _Batch(scores, lengths), thread_count(threads)
    with batch.naming_faults():
        heads = core.decode.best(batch.scores, batch.lengths, bool(single_root), projective, threads)
    return heads.reshape(*batch.axes, heads.shape[-1])


def chu_liu_edmonds(
    scores: ArrayLike, lengths: ArrayLike | None = None, single_root: bool = True, *, threads: int | None = None
) -> Codes:
    """The best tree, projective or not, in O(n^2) time. scores[..., dependent, head] -> heads[..., dependent]."""
    return _best(scores, lengths, single_root, False, threads)


def eisner(
    scores: ArrayLike,
    lengths: ArrayLike | None = None,
    single_root: bool = True,
    *,
    siblings: ArrayLike | None = None,
    threads: int | None = None,
) -> Codes:
    """The best projective tree, in O(n^3) time. scores[..., dependent, head] -> heads[..., dependent]."""
    if siblings is None:
        return _best(scores, lengths, single_root, True, threads)
    return k_best(scores, 1, lengths, single_root, projective=True, siblings=siblings, threads=threads)[0][..., 0, :]


def hill_climb(
    scores: ArrayLike,
    lengths: ArrayLike | None = None,
    single_root: bool = True,
    *,
    siblings: ArrayLike,
    threads: int | None = None,
) -> Codes:
    """The best projective tree under arc and sibling scores, then changed one head at a time while its score rises."""
    return k_best(scores, 1, lengths, single_root, siblings=siblings, threads=threads)[0][..., 0, :]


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
    """heads[..., rank, dependent] and totals[..., rank], best first. Ranks past the last tree have -1 and -inf.

    It is exact, except with `siblings` and without `projective`, where it rests on hill climbing.
    """
    if not 1 <= operator.index(k) <= 1_000_000:
        raise UsageError(f"k must be from 1 to 1,000,000, not {k}.")
    batch, threads = _Batch(scores, lengths, siblings), thread_count(threads)
    with batch.naming_faults():
        heads, totals = core.decode.k_best(
            batch.scores, batch.siblings, batch.lengths, bool(single_root), bool(projective), k, threads
        )
    return heads.reshape(*batch.axes, k, heads.shape[-1]), totals.reshape(*batch.axes, k)
