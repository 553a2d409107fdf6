"""This module runs networks in PyTorch, for the transformer parser and for the teachers of a student."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from hdcore import decode
from hdcore.corpus.column import Mask, Offsets
from hdcore.parsing.neural.examples import Examples
from hdcore.parsing.neural.model import Prediction
from hdcore.parsing.neural.network import Network

_BATCH_TOKENS = 2000
_PENALTY = 1e4  # as kMarkPenalty in csrc/neural/tree_head.cpp


def batches_by_length(firsts: Offsets, lengths: Offsets, size: int, random: np.random.Generator) -> list[Offsets]:
    """Token rows [sentence, word], for sentences of one length in each batch of at most about `size` tokens."""
    batches = []
    for length in np.unique(lengths).tolist():
        alike = random.permutation(firsts[lengths == length])
        count = min(len(alike), math.ceil(len(alike) * length / size))
        batches += [part[:, None] + np.arange(length) for part in np.array_split(alike, count)]
    return [batches[index] for index in random.permutation(len(batches))]


class Distributions(NamedTuple):
    """The networks' mean probabilities for a batch, each [sentence, word, class]."""

    tokens: Offsets  # [sentence, word]
    heads: Offsets  # the best tree, or the examples' own if they have one
    arcs: Tensor  # over heads
    labels: Tensor  # given `heads`
    rules: Tensor
    tasks: list[Tensor]

    def write_best(self, out: Prediction) -> None:
        """Put the most probable classes in these tokens' rows of `out`."""
        out.heads[self.tokens] = self.heads
        out.arcs[self.tokens] = self.labels.argmax(-1).numpy()
        out.rules[self.tokens] = self.rules.argmax(-1).numpy()
        for classes, task in zip(out.classes, self.tasks, strict=True):
            classes[self.tokens] = task.argmax(-1).numpy()


def _mean_softmax(scores: Sequence[Tensor]) -> Tensor:
    return torch.stack([part.softmax(-1) for part in scores]).mean(0)


def _without_repeats(labels: Tensor, heads: Offsets, is_unique: Mask) -> Tensor:
    """Of siblings that prefer one unique label, only the one that prefers it by the widest margin may have it."""
    if not is_unique.any():
        return labels
    top = labels.topk(2)
    best, margins = top.indices[..., 0].numpy(), (top.values[..., 0] / top.values[..., 1]).numpy()
    rivals = (heads[:, :, None] == heads[:, None]) & (best[:, :, None] == best[:, None]) & is_unique[best][..., None]
    loses = (rivals & (margins[:, :, None] < margins[:, None])).any(-1)
    labels = labels.scatter(-1, top.indices[..., :1], top.values[..., :1] * torch.from_numpy(~loses)[..., None])
    return labels / labels.sum(-1, keepdim=True).clamp_min(1e-30)


def distributions(
    examples: Examples, networks: Sequence[Network], encoded: Sequence[NDArray[np.float16] | None]
) -> Iterator[Distributions]:
    """Yield what the networks make of the examples, a batch at a time. `encoded` has each network's encoder vectors."""
    random, inventory = np.random.default_rng(0), examples.inventory
    for tokens in batches_by_length(examples.offsets[:-1], np.diff(examples.offsets), _BATCH_TOKENS, random):
        with torch.no_grad():
            words, is_mark = examples.words[tokens], examples.is_mark[tokens]
            features = torch.from_numpy(examples.features[words.T]).flatten(0, 1)
            scores = [
                network(
                    torch.nn.functional.embedding_bag(features, network.embeddings, mode="sum").view(
                        *words.T.shape, -1
                    ),
                    torch.from_numpy(examples.fitting_rules[words]),
                    None if vectors is None else torch.from_numpy(vectors[tokens.T]),
                )
                for network, vectors in zip(networks, encoded, strict=True)
            ]
            # A mark heads nothing and is not the root, unless the sentence has only marks.
            penalised = is_mark & ~is_mark.all(1, keepdims=True)
            penalties = np.pad(np.repeat(penalised[:, None], tokens.shape[1], 1), [(0, 0), (0, 0), (1, 0)])
            penalties[:, :, 0] = penalised
            log_arcs = [(one.arcs - _PENALTY * torch.from_numpy(penalties)).log_softmax(-1) for one in scores]
            arcs = torch.stack(log_arcs).logsumexp(0) - math.log(len(networks))
            best = decode.chu_liu_edmonds(np.pad(arcs.numpy(), [(0, 0), (1, 0), (0, 0)]), threads=1)[:, 1:]
            heads = np.where(examples.heads[tokens] < 0, best, examples.heads[tokens])
            allowed = torch.from_numpy(inventory.label_allowed[np.where(heads == 0, 1, 2 * is_mark)])
            parts = [one.parts(torch.from_numpy(heads), inventory.task_sizes)[1:] for one in scores]
            labels, *others = zip(*parts, strict=True)
            rules, *tasks = map(_mean_softmax, others)
            label_probabilities = _mean_softmax([part.masked_fill(~allowed, -_PENALTY) for part in labels])
            label_probabilities = _without_repeats(label_probabilities, heads, inventory.label_unique)
        yield Distributions(tokens, heads, arcs.exp(), label_probabilities, rules, tasks)
