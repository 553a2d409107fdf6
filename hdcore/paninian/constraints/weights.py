"""This module learns and stores the hashed weights of a log-linear model."""

import zlib
from typing import TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from hdcore.corpus.column import Offsets
from hdcore.parsing.linear.token_table import Hashes

Scores: TypeAlias = NDArray[np.float32]

_CELLS = 1 << 22  # the size of the hash table, which the model format fixes
_SCALE = 1 / 32  # of quantisation: stored weights are multiples of this
_PRUNING_THRESHOLD = 0.07  # smaller weights are stored as 0, so that the table compresses well
_ADAGRAD_EPSILON = 0.5  # shortens the first steps of a rare feature
_MIN_ERROR = 0.02  # smaller errors are not learnt from, which keeps the table sparse and training quick


def deflated(data: bytes) -> NDArray[np.uint8]:
    """Compress bytes into a tensor for a model file."""
    return np.frombuffer(zlib.compress(data), np.uint8)


def inflated(packed: NDArray[np.uint8], most: int) -> bytes:
    """Undo `deflated`, or raise ValueError if the data is damaged or takes over `most` bytes."""
    stream = zlib.decompressobj()
    try:
        data = stream.decompress(packed.tobytes(), most + 1)
    except zlib.error as error:
        raise ValueError(error) from None
    if not stream.eof:
        raise ValueError("a compressed table has the wrong size")
    return data


class Weights:
    """A feature's weights for the classes lie side by side, from the cell that its hash names."""

    def __init__(self, classes: int, packed: NDArray[np.uint8] | None = None) -> None:
        self.values = np.zeros(_CELLS + classes, np.float32)
        self._rows = sliding_window_view(self.values, classes)
        if packed is not None:
            data = inflated(packed, len(self.values))
            if len(data) != len(self.values):
                raise ValueError("its labels do not match its weights")
            np.multiply(np.frombuffer(data, np.int8), np.float32(_SCALE), out=self.values)

    def scores(self, hashes: Hashes) -> Scores:
        """Return `scores[example, class]`, given `hashes[example, template]`."""
        cells = hashes & np.uint32(_CELLS - 1)
        if self._rows.shape[1] == 1:  # much faster
            return np.asarray(self.values.take(cells).sum(1, keepdims=True))
        return np.asarray(self._rows[cells].sum(1))

    def learn(self, hashes: Hashes, errors: Scores, squares: Scores, rate: float) -> None:
        """Take a step of AdaGrad. `errors[example, class]` is the gradient, and `squares` sums its squares."""
        examples, classes = np.nonzero(np.abs(errors) > _MIN_ERROR)
        cells = ((hashes[examples] & np.uint32(_CELLS - 1)) + classes[:, None]).ravel()
        steps = np.repeat(errors[examples, classes], hashes.shape[1])
        np.add.at(squares, cells, steps * steps)
        np.add.at(self.values, cells, np.float32(rate) * steps / np.sqrt(squares[cells] + np.float32(_ADAGRAD_EPSILON)))

    def packed(self) -> NDArray[np.uint8]:
        """Return the weights, pruned, quantised to 8 bits and compressed."""
        units = np.rint(self.values / _SCALE).clip(-127, 127) * (np.abs(self.values) >= _PRUNING_THRESHOLD)
        return deflated(units.astype(np.int8).tobytes())


def log_softmax(scores: Scores, starts: Offsets) -> Scores:
    """Normalise each run of `scores` into log probabilities. `starts` has where the runs begin."""
    sizes = np.diff(starts, append=len(scores))
    scores = scores - np.repeat(np.maximum.reduceat(scores, starts), sizes)
    return np.asarray(scores - np.repeat(np.log(np.add.reduceat(np.exp(scores), starts)), sizes))
