"""Trains a sparse network to agree with several others, on a treebank and on unlabelled sentences."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import torch
from torch import Tensor

from hdcore.corpus import Corpus
from hdcore.corpus.column import Offsets
from hdcore.models.file import ModelFile
from hdcore.parsing.neural.examples import Inventory, make_examples
from hdcore.parsing.neural.network import Shape
from hdcore.training.neural.lessons import Lessons
from hdcore.training.neural.pruning import Pruner
from hdcore.training.neural.trainer import Trainer
from hdcore.training.neural.variations import variations

_COPIES = 6  # variations of each sentence of the treebank
_VARIATIONS_IN_EPOCH, _TEXT_IN_EPOCH = 1.0, 0.15  # sentences, for each of the treebank
_GOLD_SHARE = 0.5  # of a target that the treebank gives; the teachers have the rest
_PRUNING_SHARE, _PRUNING_STEPS = 0.5, 200  # of all training, over which the density falls
_COOL_SHARE = 0.6
_PACE = 0.7  # of the rates for training from nothing
_DROPOUT = {"dropout": 0.15, "view_dropout": 0.05, "recurrent_dropout": 0.0}  # a pruned network has little to spare


class Student(Trainer):
    """Starts as the first teacher. All the teachers have one inventory."""

    def __init__(
        self,
        treebank: Corpus,
        text: Corpus,
        teachers: Sequence[ModelFile],
        density: float,
        epochs: int,
        seed: int,
        threads: int,
    ) -> None:
        parts = [treebank, variations(treebank, _COPIES, np.random.default_rng(seed)), text]
        examples = make_examples(Corpus.concatenate(parts), Inventory.of(teachers[0]))
        shape = replace(Shape.of(teachers[0].tensors), **_DROPOUT)  # type: ignore[arg-type]
        super().__init__(examples, epochs, seed, threads, shape)
        self.network.take_weights(teachers[0].tensors)
        self._lessons, self._density = Lessons(examples, teachers), density
        self._part_sizes, self._gold_tokens = [len(part) for part in parts], treebank.token_count
        self._pruner = Pruner(self._optimiser, self.network.matrices())
        self._prunings = -1

    def run_epoch(self, epoch: int, on_progress: Callable[[float], None]) -> None:
        self._pruner.note_zeros()
        self._prunings = -1  # as after a checkpoint
        super().run_epoch(epoch, on_progress)

    def _sentences(self, random: np.random.Generator) -> Offsets:
        gold, chosen, first = self._part_sizes[0], [], 0
        for size, share in zip(self._part_sizes, (1, _VARIATIONS_IN_EPOCH, _TEXT_IN_EPOCH), strict=True):
            chosen.append(first + random.permutation(size)[: round(share * gold)])
            first += size
        return np.concatenate(chosen)

    def _targets(self, tokens: Offsets) -> list[Tensor]:
        targets, is_gold = self._lessons.probabilities(tokens), torch.from_numpy(tokens < self._gold_tokens)
        for probabilities, classes in zip(targets, super()._targets(tokens), strict=True):
            share = (_GOLD_SHARE * (is_gold & (classes >= 0)))[..., None]
            probabilities.mul_(1 - share).scatter_add_(-1, classes.clamp(0)[..., None], share)
        return targets

    def _pace(self, elapsed: float) -> float:
        return _PACE * min(super()._pace(min(elapsed, 0.1)), (1 - elapsed) / _COOL_SHARE)

    def _step(self, tokens: Offsets, elapsed: float, random: np.random.Generator) -> None:
        super()._step(tokens, elapsed, random)
        self._pruner.hold_zeros()
        due = min(int(elapsed / _PRUNING_SHARE * _PRUNING_STEPS), _PRUNING_STEPS)
        if due > self._prunings:
            self._prunings = due
            self._pruner.prune(self._density + (1 - self._density) * (1 - due / _PRUNING_STEPS) ** 3)
