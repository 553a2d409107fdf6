"""Trains the network, an epoch at a time."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor
from torch.nn import functional

from hdcore.corpus.column import Offsets
from hdcore.parsing.model_file import ModelFile
from hdcore.parsing.neural.examples import Examples
from hdcore.parsing.neural.network import Network, Shape

_BATCH_TOKENS = 800
_FEWEST_BATCHES = 20  # in an epoch, so that a small treebank gets enough steps
_RATE, _EMBEDDING_RATE, _WEIGHT_DECAY, _EMBEDDING_DECAY = 0.005, 0.01, 0.05, 0.01
_WARM_SHARE, _COOL_SHARE = 0.015, 0.8  # of all training, over which the rates rise from zero, and fall to it
_MINOR_TASK_WEIGHT = 0.25  # against 1 for heads, labels and POS
_WORD_DROPOUT = 0.1
_FINAL_MARK_DROPOUT = 0.05  # headlines and chat have none


def _loss(scores: Tensor, targets: NDArray[np.int64]) -> Tensor:
    return functional.cross_entropy(scores.flatten(0, 1), torch.from_numpy(targets.ravel()), reduction="sum")


class Trainer:
    """Each epoch is seeded on its own, so a resumed run ends with the same weights as an unbroken one."""

    def __init__(self, examples: Examples, epochs: int, seed: int, threads: int, shape: Shape | None = None) -> None:
        torch.set_num_threads(threads)
        torch.manual_seed(seed)
        self._examples, self._epochs, self._seed = examples, epochs, seed
        self._batch_tokens = min(_BATCH_TOKENS, math.ceil(len(examples.words) / _FEWEST_BATCHES))
        self.network = Network(examples, shape or Shape())
        self._optimiser = torch.optim.AdamW(
            self.network.parameters(), _RATE, betas=(0.9, 0.98), weight_decay=_WEIGHT_DECAY, fused=True
        )
        self._row_variances = torch.zeros(len(self.network.embeddings))
        # A feature is hidden more often the rarer it is, which teaches the network to cope with new words.
        self._feature_dropout = 1 / (1 + examples.feature_counts[examples.features])
        self._feature_dropout[:, 0] = self._feature_dropout[:, 0].clip(_WORD_DROPOUT)

    def run_epoch(self, epoch: int, on_progress: Callable[[float], None]) -> None:
        """Epochs count from 0. `on_progress` is told the share of this one that is done."""
        random = np.random.default_rng([self._seed, epoch])
        torch.manual_seed(int(random.integers(2**62)))
        torch.set_flush_denormal(True)
        self.network.train()
        try:
            batches = self._batches(random)
            for done, tokens in enumerate(batches, 1):
                elapsed = (epoch + (done - 0.5) / len(batches)) / self._epochs
                self._step(tokens, min(elapsed / _WARM_SHARE, 1, (1 - elapsed) / _COOL_SHARE), random)
                on_progress(done / len(batches))
        finally:
            torch.set_flush_denormal(False)

    def model_file(self) -> ModelFile:
        return ModelFile(self._examples.description, self.network.export(self._examples))

    def state(self) -> dict[str, NDArray[Any]]:
        tensors = {f"network/{name}": tensor for name, tensor in self.network.state_dict().items()}
        for index, moments in self._optimiser.state_dict()["state"].items():
            tensors |= {f"optimiser/{index}/{name}": tensor for name, tensor in moments.items()}
        return {name: tensor.numpy() for name, tensor in {**tensors, "variances": self._row_variances}.items()}

    def restore(self, state: dict[str, NDArray[Any]]) -> None:
        tensors = {name: torch.from_numpy(array.copy()) for name, array in state.items()}
        self._row_variances = tensors["variances"]
        self.network.load_state_dict({name: tensors[f"network/{name}"] for name in self.network.state_dict()})
        optimiser = self._optimiser.state_dict()
        for name, tensor in tensors.items():
            if name.startswith("optimiser/"):
                _, index, key = name.split("/")
                optimiser["state"].setdefault(int(index), {})[key] = tensor.reshape(()) if key == "step" else tensor
        self._optimiser.load_state_dict(optimiser)

    def _batches(self, random: np.random.Generator) -> list[Offsets]:
        """Token rows [sentence, word], for sentences of one length in each batch."""
        examples = self._examples
        lengths = np.diff(examples.offsets)
        lengths -= examples.ends_in_mark & (random.random(len(lengths)) < _FINAL_MARK_DROPOUT)
        batches = []
        for length in np.unique(lengths).tolist():
            firsts = random.permutation(examples.offsets[:-1][lengths == length])
            count = min(len(firsts), math.ceil(len(firsts) * length / self._batch_tokens))
            batches += [part[:, None] + np.arange(length) for part in np.array_split(firsts, count)]
        return [batches[index] for index in random.permutation(len(batches))]

    def _step(self, tokens: Offsets, pace: float, random: np.random.Generator) -> None:
        examples, words = self._examples, self._examples.words[tokens.T]
        features = examples.features[words]
        features[random.random(features.shape) < self._feature_dropout[words]] = 0
        distinct, places = map(torch.from_numpy, np.unique(features.ravel(), return_inverse=True))
        rows = self.network.embeddings[distinct].requires_grad_()
        embedded = functional.embedding_bag(places.view(words.size, -1), rows, mode="sum").view(*words.shape, -1)

        scores = self.network(embedded, torch.from_numpy(examples.heads[tokens]))
        itself = functional.pad(torch.eye(tokens.shape[1], dtype=torch.bool), (1, 0))
        unfit = torch.from_numpy(~examples.fitting_rules[words.T])
        loss = _loss(scores.arcs.masked_fill(itself, -1e4), examples.heads[tokens])
        loss += _loss(scores.labels, examples.arcs[tokens])
        loss += _MINOR_TASK_WEIGHT * _loss(scores.rules.masked_fill(unfit, -1e4), examples.rules[tokens])
        for task, task_scores in enumerate(scores.tags.split(examples.task_sizes, -1) if examples.task_sizes else []):
            loss += (_MINOR_TASK_WEIGHT if task else 1) * _loss(task_scores, examples.tags[tokens, task])

        self._optimiser.zero_grad()
        torch.autograd.backward(loss / self._batch_tokens)
        torch.nn.utils.clip_grad_norm_(self.network.parameters(), 2.0, foreach=True)
        self._optimiser.param_groups[0]["lr"] = _RATE * pace
        self._optimiser.step()
        self._update_embeddings(distinct, rows, _EMBEDDING_RATE * pace)

    @torch.no_grad()
    def _update_embeddings(self, distinct: Tensor, rows: Tensor, rate: float) -> None:
        """RMSProp with one variance for each row, on the rows in use: Adam over the whole table would cost far more."""
        assert rows.grad is not None
        variances = self._row_variances[distinct].lerp(rows.grad.square().mean(1), 0.02)
        self._row_variances[distinct] = variances
        change = rows.grad / (2 * variances.sqrt()[:, None] + 1e-7) + _EMBEDDING_DECAY * rows
        self.network.embeddings[distinct] = rows - rate * change
        self.network.embeddings[0] = 0
