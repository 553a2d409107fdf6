"""This module checks the decoders' arguments, and hands them to the core as one flat batch."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hdcore.corpus.column import Codes
from hdcore.errors import DataError
from hdcore.native import core
from hdcore.parallel import thread_count


def as_array(value: Any, name: str) -> NDArray[Any]:
    """Return an array, nested lists or a PyTorch tensor as a NumPy array of real numbers. `name` is for errors."""
    if hasattr(value, "detach"):  # a tensor may have a gradient, another device, or a type that NumPy lacks
        value = value.detach().cpu()
        is_half_precision = value.is_floating_point() and value.element_size() < 4
        value = (value.float() if is_half_precision else value).numpy()
    try:
        array = np.asarray(value)
    except ValueError:
        raise DataError(f"the rows of {name} differ in length.", remedy="Pad them, and pass lengths.") from None
    if array.dtype.kind not in "fiub":
        raise DataError(f"{name} must hold real numbers, not {array.dtype}.")
    return array


class ScoreBatch:
    """Checked scores, with their leading axes flattened to one.

    Attributes:
        axes: The leading axes, which results get back.
        scores: `[sentence, dependent, head]`, or `[sentence, dependent, head, label]` if they are labelled.
        lengths: Each sentence's number of words.
    """

    def __init__(
        self,
        scores: ArrayLike,
        lengths: ArrayLike | None,
        threads: int | None,
        labelled: bool = False,
        labels_remedy: str = "If the last axis is of labels, pass labelled=True.",
    ) -> None:
        array = as_array(scores, "scores")
        own_axes = 3 if labelled else 2
        self.axes = array.shape[:-own_axes]
        own_shape = array.shape[-own_axes:]
        if array.ndim < own_axes or own_shape[0] != own_shape[1] or 0 in own_shape:
            wanted = "a square matrix that includes the root" + (", and an axis of labels" if labelled else "")
            raise DataError(
                f"each sentence needs {wanted}, but scores has shape {array.shape}.",
                "sentence 0",
                remedy=labels_remedy if array.ndim > 2 and not labelled else None,
            )
        dtype = np.float32 if array.dtype.kind == "f" and array.itemsize <= 4 else np.float64
        self.scores = np.require(array, dtype, ["C", "A"]).reshape(math.prod(self.axes), *own_shape)
        self.lengths = self._checked_lengths(lengths)
        self._labelled = labelled
        self._threads = thread_count(threads)

    @property
    def _size(self) -> int:
        """The number of nodes in a padded sentence, with the root."""
        return int(self.scores.shape[1])

    def _checked_lengths(self, lengths: ArrayLike | None) -> Codes:
        most = self._size - 1
        words = np.full(self.axes, most) if lengths is None else as_array(lengths, "lengths")
        if words.dtype.kind == "b":
            words = self._lengths_of_mask(words)
        if words.shape != self.axes or (words.size and words.dtype.kind not in "iu"):
            raise DataError(
                f"lengths must be whole numbers of shape {self.axes}, not {words.dtype} {words.shape}.",
                remedy="If it is a mask, make it boolean." if words.ndim > len(self.axes) else None,
            )
        wrong = np.flatnonzero((words < 0) | (words > most))
        if len(wrong):
            cause = f"the length {words.flat[wrong[0]]} is not from 0 to {most}."
            raise DataError(cause, self._name(wrong[0]), remedy="Count the words, without the root.")
        return words.astype(np.int32).reshape(-1)

    def _lengths_of_mask(self, mask: NDArray[np.bool_]) -> NDArray[Any]:
        with_root = (*self.axes, self._size)
        without_root = (*self.axes, self._size - 1)
        if mask.shape not in (with_root, without_root):
            raise DataError(
                f"a mask must have shape {with_root}, or {without_root} without the root, not {mask.shape}."
            )
        is_word = mask[..., 1:] if mask.shape == with_root else mask
        has_gap = (is_word[..., 1:] & ~is_word[..., :-1]).any(axis=-1)
        if has_gap.any():
            remedy = "Make it True for words and False for padding, and put the padding last."
            raise DataError("the mask has a word after padding.", self._name(has_gap.argmax()), remedy=remedy)
        return np.asarray(is_word.sum(axis=-1))

    def _name(self, index: int | np.integer[Any]) -> str:
        place = tuple(map(int, np.unravel_index(index, self.axes)))
        return f"sentence {place if len(place) > 1 else index}"

    @contextmanager
    def _naming_sentences(self) -> Iterator[None]:
        """Turn the core's ValueError(cause, index) into a DataError."""
        try:
            yield
        except ValueError as error:
            message, index = error.args
            cause, _, remedy = message.partition(". ")
            raise DataError(f"{cause}.", self._name(index), remedy=f"{remedy}." if remedy else None) from None

    def _unflattened(self, result: NDArray[Any]) -> NDArray[Any]:
        return result.reshape((*self.axes, *result.shape[1:]))

    def best(self, single_root: bool, projective: bool) -> Codes | tuple[Codes, Codes]:
        """Return the heads of the best trees, and also their labels if the scores have any."""
        arcs = self.scores.max(axis=-1) if self._labelled else self.scores
        with self._naming_sentences():
            heads = core.decode.best(arcs, self.lengths, bool(single_root), bool(projective), self._threads)
        if not self._labelled:
            return self._unflattened(heads)
        sentences = np.arange(len(heads))[:, np.newaxis]
        dependents = np.arange(self._size)
        labels = self.scores[sentences, dependents, heads].argmax(axis=-1)
        return self._unflattened(heads), self._unflattened(np.where(heads < 0, -1, labels).astype(np.int32))

    def check_trees(self, heads: NDArray[Any], single_root: bool, projective: bool) -> None:
        """Raise a DataError unless each sentence's `heads` are a tree of that kind."""
        heads = heads.reshape(-1, self._size)
        # With a point for each of its arcs, such a tree is the only best one.
        points = (heads[..., np.newaxis] == np.arange(self._size)).astype(np.float32)
        best = core.decode.best(points, self.lengths, bool(single_root), bool(projective), self._threads)
        is_wrong = ((best != heads) & (best >= 0)).any(axis=-1)
        if is_wrong.any():
            kind = "projective " * bool(projective) + "tree" + " with a single root" * bool(single_root)
            remedy = "Check them and the lengths."
            if projective:
                remedy += " `hdcore.transition.projectivise` lifts crossing arcs."
            raise DataError(f"the heads are not a {kind}.", self._name(is_wrong.argmax()), remedy=remedy)

    def k_best(
        self, k: int, single_root: bool, projective: bool, siblings: ArrayLike | None
    ) -> tuple[Codes, NDArray[np.float64]]:
        """Return the heads and the scores of the k best trees."""
        second_order = None
        if siblings is not None:
            second_order = np.require(as_array(siblings, "siblings"), self.scores.dtype, ["C", "A"])
            shape = (*self.axes, self._size, self._size, self._size)
            if second_order.shape != shape:
                raise DataError(f"siblings must have shape {shape}, not {second_order.shape}.")
        with self._naming_sentences():
            heads, totals = core.decode.k_best(
                self.scores, second_order, self.lengths, bool(single_root), bool(projective), k, self._threads
            )
        return self._unflattened(heads), self._unflattened(totals)

    def sums(self, single_root: bool, projective: bool, with_marginals: bool) -> tuple[NDArray[Any], NDArray[Any]]:
        """Return the log partition functions, and the marginals, which are an empty array unless they are wanted."""
        arcs, label_probabilities = _sum_out_labels(self.scores) if self._labelled else (self.scores, None)
        with self._naming_sentences():
            logs, marginals = core.decode.tree_sums(
                arcs, self.lengths, bool(single_root), bool(projective), with_marginals, self._threads
            )
        if not with_marginals:
            return self._unflattened(logs), marginals
        if label_probabilities is not None:
            of_arc = marginals[..., np.newaxis]
            marginals = np.where(of_arc > 0, of_arc * label_probabilities, 0)  # unused cells may hold NaN
        return self._unflattened(logs), self._unflattened(marginals)


def _sum_out_labels(scores: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return the log-sum-exp and the softmax over the last axis."""
    best = scores.max(axis=-1, keepdims=True)
    best[~np.isfinite(best)] = 0
    with np.errstate(all="ignore"):  # forbidden arcs give log(0), and the padding may hold anything
        weights = np.exp(scores - best)
        totals = weights.sum(axis=-1, keepdims=True)
        return (np.log(totals) + best)[..., 0], weights / totals
