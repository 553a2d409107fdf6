"""This module is the network in PyTorch, for training. csrc/neural/ is its twin for parsing."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from hdcore.models.file import ModelFile
from hdcore.parsing.neural.examples import Inventory

_DISTANCE_EDGES = [1, 2, 3, 4, 5, 6, 7, 9, 11, 14, 18, 24, 32, 48]
_REACH = _DISTANCE_EDGES[-1] + 1
_OFFSETS = np.arange(-_REACH, _REACH + 1)
# The bucket for each offset from a word to its head. Bucket 0 is for the root.
_BUCKETS = 1 + np.searchsorted(_DISTANCE_EDGES, np.abs(_OFFSETS)) + (len(_DISTANCE_EDGES) + 1) * (_OFFSETS > 0)
_BUCKET_COUNT = int(_BUCKETS.max()) + 1
_FLOAT_ARRAYS = ("root_arc", "root_label", "distance_labels")
_ENCODER_ARRAYS = ("encoder_mean", "encoder_deviation")
_NEVER = -1e4
_ENCODER_DROPOUT, _ENCODER_SCALE = 0.2, 0.25


@dataclass(frozen=True)
class Shape:
    """Every width is a multiple of 16."""

    embedding: int = 128
    units: int = 96  # in each direction
    layers: int = 3
    arc: int = 96
    label: int = 96
    tag: int = 128
    dropout: float = 0.33
    view_dropout: float = 0.2
    recurrent_dropout: float = 0.1
    encoder: int = 0  # the width of a pretrained encoder's vectors, if the network reads them too

    @classmethod
    def of(cls, arrays: Mapping[str, NDArray[Any]]) -> "Shape":
        """Return the shape of the network whose weights these are."""
        return cls(
            embedding=arrays["embedding.weight"].shape[1],
            units=arrays["lstm.0.0.recurrent.weight"].shape[1],
            layers=sum(name.endswith(".0.input.weight") for name in arrays),
            arc=len(arrays["root_arc"]),
            label=len(arrays["root_label"]),
            tag=len(arrays["tag_view.weight"]),
            encoder=len(arrays.get("encoder_mean", ())),
        )


class Size(NamedTuple):
    """A value of the option `size`."""

    shape: Shape
    max_features: int  # of a student. Each takes 12 bytes and its embedding, and they are most of the model file.


SIZES = {
    "base": Size(Shape(), 60_000),
    "small": Size(Shape(embedding=64, units=64, layers=2, arc=64, label=64, tag=64, dropout=0.25), 52_000),
}


class Scores(NamedTuple):
    """The network's output for a batch, before the softmax."""

    arcs: Tensor  # [sentence, word, head]
    labels: Callable[[Tensor], Tensor]  # from heads [sentence, word] to [sentence, word, arc class]
    tags: Tensor  # [sentence, word, class], task after task
    rules: Tensor  # [sentence, word, lemma rule]

    def parts(self, heads: Tensor, task_sizes: list[int]) -> list[Tensor]:
        """The scores for each choice that is made for a word."""
        tasks = torch.split(self.tags, task_sizes, -1) if task_sizes else ()
        return [self.arcs, self.labels(heads), self.rules, *tasks]


@lru_cache(maxsize=256)
def _buckets(words: int) -> Tensor:
    offsets = np.arange(words) - np.arange(words)[:, None]
    return torch.from_numpy(np.pad(_BUCKETS[offsets.clip(-_REACH, _REACH) + _REACH], [(0, 0), (1, 0)]))


def _int8(name: str, weight: Tensor, bias: Tensor | None = None) -> dict[str, NDArray[Any]]:
    """Each row gets its own scale."""
    scale = weight.detach().abs().amax(1).clamp_min(1e-12) / 127
    arrays = {"weight": (weight / scale[:, None]).round().to(torch.int8), "scale": scale, "bias": bias}
    return {f"{name}.{part}": array.detach().numpy().copy() for part, array in arrays.items() if array is not None}


class Network(nn.Module):
    """Takes sentences of one length at a time, so nothing is padded and the fast CPU LSTM applies."""

    embeddings: Tensor
    encoder_mean: Tensor
    encoder_deviation: Tensor

    def __init__(self, inventory: Inventory, shape: Shape) -> None:
        super().__init__()
        self.inventory, self.shape, width = inventory, shape, 2 * shape.units
        # A buffer, because the trainer updates only the rows that a batch uses. Row 0 stays zero.
        self.register_buffer("embeddings", 0.1 * torch.randn(1 + len(inventory.feature_keys), shape.embedding))
        self.embeddings[0] = 0
        inputs = [shape.embedding] + [width] * (shape.layers - 1)
        self.lstms = nn.ModuleList(nn.LSTM(size, shape.units, bidirectional=True) for size in inputs)
        self.views = nn.Linear(width, 2 * (shape.arc + shape.label))
        self.query = nn.Linear(shape.arc, shape.arc + _BUCKET_COUNT)
        nn.init.zeros_(self.query.weight)
        self.root_arc = nn.Parameter(torch.zeros(shape.arc))
        self.root_label = nn.Parameter(torch.zeros(shape.label))
        self.distance_labels = nn.Parameter(torch.zeros(_BUCKET_COUNT, shape.label))
        self.labels = nn.Linear(shape.label, inventory.label_allowed.shape[1])
        self.tag_view = nn.Linear(width, shape.tag)
        self.tag_classes = sum(inventory.task_sizes)
        self.tags_and_rules = nn.Linear(shape.tag, self.tag_classes + len(inventory.description["lemma_rules"]))
        if shape.encoder:
            self.projection = nn.Linear(shape.encoder, shape.embedding)
            self.register_buffer("encoder_mean", torch.zeros(shape.encoder))
            self.register_buffer("encoder_deviation", torch.ones(shape.encoder))

    def _drop(self, values: Tensor, rate: float) -> Tensor:
        """One mask for all of the first axis: for every word of a sentence, or every row of a matrix."""
        return values * ((torch.rand(1, *values.shape[1:]) > rate) / (1 - rate)) if self.training and rate else values

    def _encode(self, states: Tensor) -> Tensor:
        start = states.new_zeros(2, states.shape[1], self.shape.units)
        for depth, lstm in enumerate(self.lstms):
            weights = [
                self._drop(weight, self.shape.recurrent_dropout) if name.startswith("weight_hh") else weight
                for name, weight in lstm.named_parameters()
            ]
            inputs = self._drop(states, self.shape.dropout)
            outputs = torch.lstm(inputs, (start, start), weights, True, 1, 0.0, self.training, True, False)[0]
            states = states + outputs if depth else outputs
        return self._drop(states, self.shape.dropout)

    def forward(self, embedded: Tensor, fitting_rules: Tensor, encoded: Tensor | None = None) -> Scores:
        """Score sentences of one length.

        Args:
            embedded: The sums of the words' feature vectors, [word, sentence, width].
            fitting_rules: Which lemma rules fit, [sentence, word, rule].
            encoded: The pretrained encoder's vectors, [word, sentence, width], if the network reads them.
        """
        shape, (words, sentences, _) = self.shape, embedded.shape
        if encoded is not None:
            standardised = (encoded.float() - self.encoder_mean) / self.encoder_deviation
            # The scale keeps a step of the optimiser as small here as in the layers whose inputs are below 1.
            embedded = embedded + self.projection(self._drop(standardised, _ENCODER_DROPOUT) * _ENCODER_SCALE)
        states = self._encode(embedded)
        views, tag_view = (
            self._drop(layer(states).relu(), shape.view_dropout).transpose(0, 1)
            for layer in (self.views, self.tag_view)
        )
        arc_dependent, arc_head, dependent, head = torch.split(views, [shape.arc] * 2 + [shape.label] * 2, -1)

        query, by_distance = self.query(arc_dependent).split([shape.arc, _BUCKET_COUNT], -1)
        keys = torch.cat([self.root_arc.expand(sentences, 1, -1), arc_head], 1)
        buckets = _buckets(words).expand(sentences, -1, -1)
        arcs = query @ keys.transpose(1, 2) + by_distance.gather(2, buckets)
        itself = nn.functional.pad(torch.eye(words, dtype=torch.bool), (1, 0))

        def labels(heads: Tensor) -> Tensor:
            chosen = torch.cat([self.root_label.expand(sentences, 1, -1), head], 1)
            chosen = chosen.gather(1, heads[..., None].expand(-1, -1, shape.label))
            distance = nn.functional.embedding(buckets.gather(2, heads[..., None])[..., 0], self.distance_labels)
            scores: Tensor = self.labels(dependent + chosen + dependent * chosen + distance)
            return scores

        tags, rules = self.tags_and_rules(tag_view).tensor_split([self.tag_classes], -1)
        return Scores(arcs.masked_fill(itself, _NEVER), labels, tags, rules.masked_fill(~fitting_rules, _NEVER))

    def matrices(self) -> list[Tensor]:
        """Return the weight matrices that can be pruned."""
        return [weight for name, weight in self.named_parameters() if "weight" in name]

    def _layers(self) -> dict[str, tuple[Tensor, Tensor]]:
        """Each weight matrix and its bias, by its name in the model file."""
        layers = {}
        for depth, lstm in enumerate(self.lstms):
            weights = dict(lstm.named_parameters())
            for direction, end in enumerate(("l0", "l0_reverse")):
                for name, kind in (("input", "ih"), ("recurrent", "hh")):
                    pair = weights[f"weight_{kind}_{end}"], weights[f"bias_{kind}_{end}"]
                    layers[f"lstm.{depth}.{direction}.{name}"] = (pair[0].data, pair[1].data)
        for name in ("views", "query", "labels", "tag_view", *(["projection"] if self.shape.encoder else [])):
            layers[name] = getattr(self, name).weight.data, getattr(self, name).bias.data
        for name, rows in (("tags", slice(self.tag_classes)), ("lemmas", slice(self.tag_classes, None))):
            layers[name] = self.tags_and_rules.weight.data[rows], self.tags_and_rules.bias.data[rows]
        return layers

    def export(self) -> dict[str, NDArray[Any]]:
        """The arrays of the model file."""
        arrays = _int8("embedding", self.embeddings[1:])
        for name, (weight, bias) in self._layers().items():
            arrays |= _int8(name, weight, bias)
        for name in _FLOAT_ARRAYS + (_ENCODER_ARRAYS if self.shape.encoder else ()):
            arrays[name] = getattr(self, name).detach().numpy().copy()
        if self.inventory.label_unique.any():
            arrays["label_unique"] = self.inventory.label_unique.astype(np.int8)
        return arrays | {
            "embedding.keys": self.inventory.feature_keys,
            "distance_buckets": _BUCKETS.astype(np.int32),
            "label_allowed": self.inventory.label_allowed.astype(np.int8),
            "task_sizes": np.array(self.inventory.task_sizes, np.int32),
        }

    @classmethod
    def of(cls, file: ModelFile) -> "Network":
        """Return the network that a model file holds, ready to predict."""
        return cls(Inventory.of(file), Shape.of(file.tensors)).take_weights(file.tensors).eval()

    def take_weights(self, arrays: Mapping[str, NDArray[Any]]) -> "Network":
        """The reverse of `export`."""

        def floats(name: str) -> Tensor:
            return torch.from_numpy(arrays[f"{name}.weight"] * arrays[f"{name}.scale"][:, None])

        self.embeddings[1:] = floats("embedding")
        for name, (weight, bias) in self._layers().items():
            weight[:], bias[:] = floats(name), torch.tensor(arrays[f"{name}.bias"])
        for name in _FLOAT_ARRAYS + (_ENCODER_ARRAYS if self.shape.encoder else ()):
            getattr(self, name).data[:] = torch.tensor(arrays[name])
        return self
