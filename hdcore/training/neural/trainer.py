"""This module trains the network, an epoch at a time."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor
from torch.nn import functional

from hdcore.corpus.column import Offsets
from hdcore.models.file import ModelFile
from hdcore.parsing.neural.examples import IGNORED, Examples
from hdcore.parsing.neural.network import Network, Shape
from hdcore.parsing.neural.prediction import batches_by_length

_BATCH_TOKENS = 800
_MIN_BATCHES = 20  # in an epoch, so that a small treebank gets enough steps
# The rates and decays were chosen on sentences held out of the Hindi train split.
_LEARNING_RATE, _WEIGHT_DECAY = 0.005, 0.05
_EMBEDDING_RATE, _EMBEDDING_DECAY = 0.01, 0.01
_WARMUP_FRACTION, _DECAY_FRACTION = 0.015, 0.8  # of all training, over which the rates rise from zero, and fall to it
_MAJOR_PARTS = (0, 1, 3)  # heads, labels and POS, in the order of `Scores.parts`, weigh 1 in the loss
_MINOR_TASK_WEIGHT = 0.25
_TOKENS_TO_STANDARDISE = 50_000  # a sample that gives the mean and deviation of an encoder's vectors
_WORD_DROPOUT = 0.1
_FINAL_MARK_DROPOUT = 0.05  # headlines and chat have none


class Trainer:
    """Each epoch is seeded on its own, so a resumed run ends with the same weights as an unbroken one."""

    def __init__(
        self,
        examples: Examples,
        epochs: int,
        seed: int,
        threads: int,
        shape: Shape | None = None,
        encoded: NDArray[np.float16] | None = None,
    ) -> None:
        """`encoded` has a pretrained encoder's vector for each token, if the network is to read them."""
        torch.set_num_threads(threads)
        torch.manual_seed(seed)
        self._examples, self._epochs, self._seed = examples, epochs, seed
        self._batch_tokens = min(_BATCH_TOKENS, math.ceil(len(examples.words) / _MIN_BATCHES))
        self.network = Network(examples.inventory, shape or Shape())
        self._encoded = encoded
        if encoded is not None:
            sample = torch.from_numpy(encoded[:: max(1, len(encoded) // _TOKENS_TO_STANDARDISE)]).float()
            self.network.encoder_mean[:] = sample.mean(0)
            self.network.encoder_deviation[:] = sample.std(0, correction=0) + 1e-4
        self._optimiser = torch.optim.AdamW(
            self.network.parameters(), _LEARNING_RATE, betas=(0.9, 0.98), weight_decay=_WEIGHT_DECAY, fused=True
        )
        self._row_variances = torch.zeros(len(self.network.embeddings))
        # A feature is hidden more often the rarer it is, which teaches the network to cope with new words.
        counts = np.bincount(
            examples.features[examples.words[examples.arcs != IGNORED]].ravel(), minlength=len(self._row_variances)
        )
        self._feature_dropout = 1 / (1 + counts[examples.features].clip(1))
        self._feature_dropout[:, 0] = self._feature_dropout[:, 0].clip(_WORD_DROPOUT)

    def run_epoch(self, epoch: int, on_progress: Callable[[float], None]) -> None:
        """Epochs count from 0. `on_progress` is told the fraction of this one that is done."""
        random = np.random.default_rng([self._seed, epoch])
        torch.manual_seed(int(random.integers(2**62)))
        torch.set_flush_denormal(True)
        self.network.train()
        try:
            batches = self._batches(random)
            for done, tokens in enumerate(batches, 1):
                elapsed = (epoch + (done - 0.5) / len(batches)) / self._epochs
                self._step(tokens, elapsed, random)
                on_progress(done / len(batches))
        finally:
            torch.set_flush_denormal(False)

    def model_file(self) -> ModelFile:
        return ModelFile(self._examples.inventory.description, self.network.export())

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

    def _sentences(self, random: np.random.Generator) -> Offsets:
        """Those that an epoch learns from."""
        return np.arange(len(self._examples.offsets) - 1)

    def _batches(self, random: np.random.Generator) -> list[Offsets]:
        examples, sentences = self._examples, self._sentences(random)
        firsts, lengths = examples.offsets[:-1], np.diff(examples.offsets)
        last_is_head = np.maximum.reduceat(examples.heads, firsts) == lengths
        can_drop = examples.is_final_mark[firsts + lengths - 1] & ~last_is_head & (lengths > 1)
        lengths -= can_drop & (random.random(len(lengths)) < _FINAL_MARK_DROPOUT)
        return batches_by_length(firsts[sentences], lengths[sentences], self._batch_tokens, random)

    def _targets(self, tokens: Offsets) -> list[Tensor]:
        """For heads, arc classes, lemma rules and then each tagging task: class numbers, or their probabilities."""
        examples = self._examples
        return [
            torch.from_numpy(part[tokens]) for part in (examples.heads, examples.arcs, examples.rules, *examples.tags.T)
        ]

    def _schedule(self, elapsed: float) -> float:
        """Return the fraction of the full learning rates to use: a linear warm-up, a plateau and a linear decay."""
        return min(elapsed / _WARMUP_FRACTION, 1, (1 - elapsed) / _DECAY_FRACTION)

    def _step(self, tokens: Offsets, elapsed: float, random: np.random.Generator) -> None:
        """`elapsed` is the fraction of all training that is done."""
        examples, words = self._examples, self._examples.words[tokens.T]
        features = examples.features[words]
        features[random.random(features.shape) < self._feature_dropout[words]] = 0
        distinct, places = map(torch.from_numpy, np.unique(features.ravel(), return_inverse=True))
        rows = self.network.embeddings[distinct].requires_grad_()
        embedded = functional.embedding_bag(places.view(words.size, -1), rows, mode="sum").view(*words.shape, -1)

        encoded = None if self._encoded is None else torch.from_numpy(self._encoded[tokens.T])
        scores = self.network(embedded, torch.from_numpy(examples.fitting_rules[words.T]), encoded)
        parts = scores.parts(torch.from_numpy(examples.heads[tokens]), examples.inventory.task_sizes)
        loss, rate_scale = torch.zeros(()), self._schedule(elapsed)
        for number, (part, targets) in enumerate(zip(parts, self._targets(tokens), strict=True)):
            weight = 1 if number in _MAJOR_PARTS else _MINOR_TASK_WEIGHT
            loss += weight * functional.cross_entropy(part.flatten(0, 1), targets.flatten(0, 1), reduction="sum")

        self._optimiser.zero_grad()
        torch.autograd.backward(loss / self._batch_tokens)
        torch.nn.utils.clip_grad_norm_(self.network.parameters(), 2.0, foreach=True)
        self._optimiser.param_groups[0]["lr"] = _LEARNING_RATE * rate_scale
        self._optimiser.step()
        self._update_embeddings(distinct, rows, _EMBEDDING_RATE * rate_scale)

    @torch.no_grad()
    def _update_embeddings(self, distinct: Tensor, rows: Tensor, rate: float) -> None:
        """RMSProp with one variance for each row, on the rows in use: Adam over the whole table would cost far more."""
        assert rows.grad is not None
        variances = self._row_variances[distinct].lerp(rows.grad.square().mean(1), 0.02)
        self._row_variances[distinct] = variances
        change = rows.grad / (2 * variances.sqrt()[:, None] + 1e-7) + _EMBEDDING_DECAY * rows
        self.network.embeddings[distinct] = rows - rate * change
        self.network.embeddings[0] = 0
