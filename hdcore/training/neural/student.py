"""This module trains a sparse network to agree with its teachers and with the treebank."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import torch
from torch import Tensor

from hdcore.corpus.column import Offsets
from hdcore.models.file import ModelFile
from hdcore.parsing.neural.network import Shape
from hdcore.training.neural.pruning import Pruner
from hdcore.training.neural.student_data import StudentData
from hdcore.training.neural.trainer import Trainer

# The most sentences of text, and short sentences, that an epoch draws for each sentence of the treebank.
_TEXT_IN_EPOCH, _SHORT_IN_EPOCH = 2.0, 1.4
_GOLD_WEIGHT = 0.5  # of a target that the treebank gives; the teachers have the rest
_PRUNING_START, _PRUNING_END = 0.05, 0.55  # fractions of all training, between which the density falls
_PRUNING_STEPS = 200
_WARM_START_RATE = 0.7  # of the learning rates for training from nothing
_DROPOUT = 0.12  # at the base size. A pruned network has little capacity to spare, and a smaller one has less.
_EMBEDDING_DEVIATION = 0.15  # of embeddings taken from a teacher: about what training gives them


class Student(Trainer):
    """It starts from random weights unless it is given a teacher's, and is pruned to `density`."""

    def __init__(self, data: StudentData, shape: Shape, density: float, epochs: int, seed: int, threads: int) -> None:
        dropout = _DROPOUT * (shape.units / Shape().units) ** 2
        shape = replace(shape, dropout=dropout, view_dropout=dropout / 4, recurrent_dropout=0.0)
        super().__init__(data.examples, epochs, seed, threads, shape)
        torch.nn.init.normal_(self.network.query.weight, std=1e-3)  # the pruner would hold its zeros at zero
        self._data, self._density = data, density
        self._rate_scale = 1.0
        self._pruner = Pruner(self._optimiser, self.network.matrices())
        self._last_pruning = -1

    def start_from(self, teacher: ModelFile) -> None:
        """Take all the weights of a teacher that has the same shape and vocabulary."""
        self.network.take_weights(teacher.tensors)
        self._rate_scale = _WARM_START_RATE

    def take_embeddings(self, teacher: ModelFile) -> None:
        """Start the features that a teacher of another shape knows from the principal components of its embeddings."""
        arrays, embeddings = teacher.tensors, self.network.embeddings
        _, ours, theirs = np.intersect1d(
            self._examples.inventory.feature_keys, arrays["embedding.keys"], return_indices=True
        )
        rows = torch.from_numpy(arrays["embedding.weight"][theirs] * arrays["embedding.scale"][theirs, None])
        components = torch.linalg.svd(rows, full_matrices=False).Vh[: embeddings.shape[1]]
        projected = rows @ components.T
        embeddings[1 + ours, : len(components)] = projected * (_EMBEDDING_DEVIATION / projected.std())

    def run_epoch(self, epoch: int, on_progress: Callable[[float], None]) -> None:
        self._pruner.read_masks()
        self._last_pruning = -1  # as after a checkpoint
        super().run_epoch(epoch, on_progress)

    def _sentences(self, random: np.random.Generator) -> Offsets:
        sizes, chosen, first = self._data.sizes, [], 0
        for size, ratio in zip(sizes, (1, _TEXT_IN_EPOCH, _SHORT_IN_EPOCH), strict=True):
            chosen.append(first + random.permutation(size)[: round(ratio * sizes[0])])
            first += size
        return np.concatenate(chosen)

    def _targets(self, tokens: Offsets) -> list[Tensor]:
        heads, labels, rules, *tags = super()._targets(tokens)
        is_gold = torch.from_numpy(tokens < self._examples.offsets[self._data.sizes[0]])
        is_short = torch.from_numpy(tokens >= self._data.soft_targets.token_count)
        tree_weight = is_short + _GOLD_WEIGHT * is_gold
        # The text's tags count as gold too, because the paradigms have corrected them.
        tag_weight = is_short + _GOLD_WEIGHT * ~is_short
        weights = [tree_weight, tree_weight, *[tag_weight] * len(tags)]
        mixed = self._data.soft_targets.probabilities(tokens)
        for probabilities, classes, weight in zip(mixed, (heads, labels, *tags), weights, strict=True):
            hard = (weight * (classes >= 0))[..., None]
            probabilities.mul_(1 - hard).scatter_add_(-1, classes.clamp(0)[..., None], hard)
        return [*mixed[:2], rules, *mixed[2:]]

    def _schedule(self, elapsed: float) -> float:
        return self._rate_scale * super()._schedule(elapsed)

    def _step(self, tokens: Offsets, elapsed: float, random: np.random.Generator) -> None:
        super()._step(tokens, elapsed, random)
        self._pruner.apply_masks()
        progress = (elapsed - _PRUNING_START) / (_PRUNING_END - _PRUNING_START)
        due = int(min(max(progress, 0), 1) * _PRUNING_STEPS)
        if due > self._last_pruning:
            self._last_pruning = due
            self._pruner.prune(self._density + (1 - self._density) * (1 - due / _PRUNING_STEPS) ** 3)
