"""This module records what a group of teachers predicts for each token, for a student to learn."""

from collections.abc import Callable, Sequence

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from hdcore.corpus.column import Offsets
from hdcore.parsing.neural.examples import Examples
from hdcore.parsing.neural.model import Prediction
from hdcore.parsing.neural.network import Network
from hdcore.parsing.neural.prediction import distributions


class SoftTargets:
    """The teachers' mean probabilities for every token of `examples` (Hinton et al. 2015).

    Attributes:
        best: Their most probable classes, on the examples' own tree where there is one.
    """

    def __init__(
        self,
        examples: Examples,
        teachers: Sequence[Network],
        encoded: Sequence[NDArray[np.float16] | None],
        on_progress: Callable[[float], None],
    ) -> None:
        inventory, lengths = examples.inventory, np.diff(examples.offsets)
        self.token_count = len(examples.words)
        self.best = Prediction.empty(self.token_count, len(inventory.task_sizes))
        self._sizes = [inventory.label_allowed.shape[1], *inventory.task_sizes]
        self._classes = np.empty((self.token_count, sum(self._sizes)), np.float16)
        self._head_starts = np.concatenate([[0], np.cumsum(np.repeat(lengths + 1, lengths))])
        self._heads = np.empty(self._head_starts[-1], np.float16)
        done = 0
        for batch in distributions(examples, teachers, encoded):
            batch.write_best(self.best)
            self._heads[self._head_places(batch.tokens)] = batch.arcs.half().numpy()
            self._classes[batch.tokens] = torch.cat([batch.labels, *batch.tasks], -1).half().numpy()
            done += batch.tokens.size
            on_progress(done / self.token_count)

    def probabilities(self, tokens: Offsets) -> list[Tensor]:
        """Return those of heads, arc classes and then each tagging task, [sentence, word, class].

        They are zero for a token that comes after the teachers' examples.
        """
        is_known = torch.from_numpy(tokens < self.token_count)[..., None]
        tokens = tokens.clip(max=self.token_count - 1)
        heads = torch.from_numpy(self._heads.take(self._head_places(tokens), mode="clip")).float()
        classes = torch.from_numpy(self._classes[tokens]).float()
        return [heads * is_known, *torch.split(classes * is_known, self._sizes, -1)]

    def _head_places(self, tokens: Offsets) -> Offsets:
        return np.asarray(self._head_starts[tokens][..., None] + np.arange(tokens.shape[1] + 1))
