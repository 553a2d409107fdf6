"""What a group of teacher networks makes of each token."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor

from hdcore.corpus.column import Offsets
from hdcore.models.file import ModelFile
from hdcore.parsing.neural.examples import Examples
from hdcore.parsing.neural.network import Network, Shape
from hdcore.training.neural.trainer import batches_by_length

_TEACHING_BATCH = 2000


class Lessons:
    """The teachers' mean probabilities for every token. Fills in the heads that the examples lack."""

    def __init__(self, examples: Examples, teachers: Sequence[ModelFile]) -> None:
        inventory, lengths = examples.inventory, np.diff(examples.offsets)
        networks = [Network(inventory, Shape.of(file.tensors)).take_weights(file.tensors).eval() for file in teachers]
        self._examples = examples
        self._sizes = [inventory.label_allowed.shape[1], examples.fitting_rules.shape[1], *inventory.task_sizes]
        self._classes = np.empty((len(examples.words), sum(self._sizes)), np.float16)
        self._head_starts = np.concatenate([[0], np.cumsum(np.repeat(lengths + 1, lengths))])
        self._heads = np.empty(self._head_starts[-1], np.float16)
        with torch.no_grad():
            for tokens in batches_by_length(examples.offsets[:-1], lengths, _TEACHING_BATCH, np.random.default_rng(0)):
                self._ask(networks, tokens)

    def _head_places(self, tokens: Offsets) -> Offsets:
        return np.asarray(self._head_starts[tokens][..., None] + np.arange(tokens.shape[1] + 1))

    def _ask(self, networks: list[Network], tokens: Offsets) -> None:
        def mean(scores: Sequence[Tensor]) -> Tensor:
            return torch.stack([part.softmax(-1) for part in scores]).mean(0)

        examples, words = self._examples, self._examples.words[tokens]
        features, fitting = (
            torch.from_numpy(examples.features[words.T]),
            torch.from_numpy(examples.fitting_rules[words]),
        )
        answers = []
        for network in networks:
            embedded = torch.nn.functional.embedding_bag(features.flatten(0, 1), network.embeddings, mode="sum")
            answers.append(network(embedded.view(*words.T.shape, -1), fitting))
        arcs = mean([scores.arcs for scores in answers])
        examples.heads[tokens] = np.where(examples.heads[tokens] < 0, arcs.argmax(-1).numpy(), examples.heads[tokens])
        heads = torch.from_numpy(examples.heads[tokens])
        parts = [scores.parts(heads, self._sizes[2:])[1:] for scores in answers]
        self._heads[self._head_places(tokens)] = arcs.half().numpy()
        self._classes[tokens] = torch.cat([mean(part) for part in zip(*parts, strict=True)], -1).half().numpy()

    def probabilities(self, tokens: Offsets) -> list[Tensor]:
        """For heads, arc classes, lemma rules and then each tagging task: [sentence, word, class]."""
        heads, classes = (
            torch.from_numpy(self._heads[self._head_places(tokens)]),
            torch.from_numpy(self._classes[tokens]),
        )
        return [heads.float(), *torch.split(classes.float(), self._sizes, -1)]
