"""This module takes evidence from sentence embeddings (csrc/align/embeddings.hpp), and runs the encoder."""

import os
from collections.abc import Sequence
from functools import lru_cache
from itertools import product
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hdcore.alignment.bitext import Bitext
from hdcore.alignment.search import OnProgress
from hdcore.alignment.settings import MAX_BEAD
from hdcore.errors import ModelError, UsageError, needs_extra, option
from hdcore.formats.beads import Alignment
from hdcore.native import core

Vectors: TypeAlias = NDArray[np.float32]

_BATCH_SIZE = 32  # sentences
_MAX_CHARACTERS = 4000  # of one sentence; encoders read a few hundred tokens at most
_MAX_SAMPLE = 2000  # pairs from which the similarities are estimated
# Until there are pairs, a translation's cosine is taken to be about this. It counts for `_PSEUDO_COUNT` pairs.
_PRIOR_MEAN = 0.6
_PRIOR_DEVIATION = 0.2
_PSEUDO_COUNT = 10
# These five were chosen with paraphrase-multilingual-MiniLM-L12-v2, on the picture books for training and on verses
# that were split and joined at random.
_SHRINKAGE = 2  # mean variances that are added to each direction's before whitening
_LENGTH_EXPONENT = 0.5  # a sentence's weight in a sum is its length to this power
_SIZE_EXPONENT = 0.55  # a bead's evidence grows as its mean number of sentences a side, to this power
_WEIGHT = 0.45  # below 1, because the words tell much of the same
_THRESHOLD = 0.25  # where the evidence is 0, on the way from a neighbour's mean cosine to a translation's


@lru_cache(maxsize=1)
def _load_encoder(name: str) -> Any:
    remedy = "Give a Sentence Transformers model: its name on the Hugging Face Hub, or its folder."
    if (name.startswith((".", "~")) or os.path.isabs(name)) and not os.path.isdir(name):  # it is no name on the Hub
        raise ModelError("the encoder cannot be loaded: there is no such folder.", name, remedy=remedy)
    with needs_extra("embeddings", option("encoder")):
        from sentence_transformers import SentenceTransformer
        from transformers.utils import logging
    shows_bars = logging.is_progress_bar_enabled()
    logging.disable_progress_bar()
    try:
        return SentenceTransformer(name)
    except Exception as error:  # the hub's client and each format of weights have their own classes
        reason = (str(error).strip() or type(error).__name__).splitlines()[0].rstrip(".")
        raise ModelError(f"the encoder cannot be loaded: {reason}.", name, remedy=remedy) from error
    finally:
        if shows_bars:
            logging.enable_progress_bar()


def _encode(name: str, sentences: Sequence[str], on_progress: OnProgress) -> Vectors:
    """Encode each distinct sentence once, in order of length, so that a batch needs little padding."""
    on_progress(0, "loading the encoder")
    encoder = _load_encoder(name)
    distinct = sorted(dict.fromkeys(sentences), key=len)
    characters = np.cumsum([len(sentence[:_MAX_CHARACTERS]) for sentence in distinct])
    batches = []
    for first in range(0, len(distinct), _BATCH_SIZE):
        on_progress(characters[first] / characters[-1], "encoding sentences")
        batch = [sentence[:_MAX_CHARACTERS] for sentence in distinct[first : first + _BATCH_SIZE]]
        batches.append(encoder.encode(batch, batch_size=_BATCH_SIZE, show_progress_bar=False))
    row_of = {sentence: row for row, sentence in enumerate(distinct)}
    return np.asarray(np.concatenate(batches)[[row_of[sentence] for sentence in sentences]], np.float32)


def _checked(vectors: ArrayLike, name: str, lines: int) -> Vectors:
    try:
        array = np.asarray(vectors, np.float32)
    except (TypeError, ValueError, RuntimeError) as error:
        raise UsageError(f"the embeddings of {name} are not an array of numbers: {error}.") from None
    if array.ndim != 2 or len(array) != lines or not array.shape[1]:
        cause = f"the embeddings of {name} have the shape {array.shape}, but it has {lines} lines."
        raise UsageError(cause, remedy="Give a row for each line, paragraph marks included.")
    if not np.isfinite(array).all():
        raise UsageError(f"the embeddings of {name} hold NaN or infinity.")
    return array


def _given_vectors(bitext: Bitext) -> list[Vectors]:
    sides: tuple[list[Vectors], list[Vectors]] = [], []
    for pair in bitext.pairs:
        if pair.embeddings is None or len(pair.embeddings) != 2:
            raise UsageError(f"{option('embeddings')} must be two arrays for each pair: its source's and its target's.")
        for side, document, vectors in zip(sides, pair[:2], pair.embeddings, strict=True):
            if document.lines:
                side.append(_checked(vectors, document.name, len(document.lines))[document.is_sentence])
    if len(widths := {part.shape[1] for side in sides for part in side}) > 1:
        cause = f"the embeddings have {min(widths)} and {max(widths)} dimensions."
        raise UsageError(cause, remedy="Make them all with one multilingual encoder.")
    return [np.concatenate(side) for side in sides]


def _unit(vectors: Vectors) -> Vectors:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-12))


def _whitened(source: Vectors, target: Vectors) -> list[Vectors]:
    """Centre each side, and damp the directions in which the text varies most, which neighbouring sentences share."""
    sides = [unit - unit.sum(axis=0) / (len(unit) + _PSEUDO_COUNT) for unit in (_unit(source), _unit(target))]
    covariance = sum((side.T @ side for side in sides), np.float32(0))
    variances, directions = np.linalg.eigh(covariance)
    shrunk = np.maximum(variances, 0) + _SHRINKAGE * variances.mean() + 1e-12
    transform = directions * np.sqrt(shrunk.max() / shrunk)
    return [_unit(side @ transform) for side in sides]


class Similarity:
    """The cosine similarity of the two sides of a bead, as evidence."""

    def __init__(self, bitext: Bitext, source: Vectors, target: Vectors) -> None:
        weights = (side.characters[:, None].astype(np.float32) ** _LENGTH_EXPONENT for side in bitext.sides)
        self._vectors = [side * weight for side, weight in zip(_whitened(source, target), weights, strict=True)]
        self._native = [core.align.Embeddings(side) for side in self._vectors]

    @classmethod
    def of(cls, bitext: Bitext, encoder: str | os.PathLike[str] | None, on_progress: OnProgress) -> "Similarity | None":
        """Return the similarity by the pairs' own vectors or else by the encoder's, or None if there is neither."""
        if any(pair.embeddings is not None for pair in bitext.pairs):
            return cls(bitext, *_given_vectors(bitext))
        if encoder is None:
            return None
        vectors = _encode(os.fspath(encoder), [*bitext.source, *bitext.target], on_progress)
        return cls(bitext, *np.split(vectors, [len(bitext.source)]))

    def evidence(self, pairs: Alignment) -> core.align.Evidence:
        """Return the log likelihood ratio of a translation against a neighbour, by linear discriminant analysis.

        The two classes are estimated from the 1-1 beads of `pairs`, and from the same with the target moved by two
        sentences. An encoder that does not know the languages cannot tell them apart, and so gets little weight.
        """
        starts = pairs.starts[(pairs.shapes == 1).all(axis=1)]
        i, j = starts[:: len(starts) // _MAX_SAMPLE + 1].T
        source, target = self._vectors
        matched, shifted = ((_unit(source[i]) * _unit(target[(j + step) % len(target)])).sum(axis=1) for step in (0, 2))
        count = len(i) + _PSEUDO_COUNT
        high = (matched.sum() + _PSEUDO_COUNT * _PRIOR_MEAN) / count
        low = shifted.sum() / count
        squares = (((matched - high) ** 2).sum() + ((shifted - low) ** 2).sum()) / 2
        variance = (squares + _PSEUDO_COUNT * _PRIOR_DEVIATION**2) / count
        slope = _WEIGHT * max(high - low, 0) / variance
        threshold = low + _THRESHOLD * (high - low)
        sizes = range(1, MAX_BEAD + 1)
        slopes = {(a, b): slope * ((a + b) / 2) ** _SIZE_EXPONENT for a, b in product(sizes, sizes)}
        lines = {shape: (scaled, -scaled * threshold) for shape, scaled in slopes.items()}
        native_source, native_target = self._native
        return core.align.embedding_evidence(native_source, native_target, lines)
