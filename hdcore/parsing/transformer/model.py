"""This module parses with a network that reads a pretrained encoder's vectors."""

from collections.abc import Callable
from functools import cached_property, lru_cache
from pathlib import Path

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.column import Offsets
from hdcore.errors import ModelError
from hdcore.models.file import ModelFile
from hdcore.native import core
from hdcore.parsing.neural.examples import Inventory, make_examples
from hdcore.parsing.neural.inputs import Inputs
from hdcore.parsing.neural.model import NetworkModel, Prediction
from hdcore.parsing.transformer import needs_transformers

with needs_transformers():
    import torch

    from hdcore.parsing.neural.network import Network
    from hdcore.parsing.neural.prediction import distributions
    from hdcore.parsing.transformer.cache import encode_corpus, sentence_words
    from hdcore.parsing.transformer.encoder import Encoder, Vectors, shared_encoder


@lru_cache(maxsize=1)
def _encoded(encoder: Encoder, sentences: tuple[tuple[str, ...], ...]) -> Vectors:
    """The last result is kept, because training parses the same dev set after each epoch."""
    return encoder.encode(sentences)


class TransformerModel(NetworkModel):
    """The model file names its encoder, which is loaded on first use, and does not hold it."""

    def __init__(self, file: ModelFile, gives_confidence: bool = False) -> None:
        super().__init__(file, gives_confidence)
        self._encoder_name = str(file.description["encoder"])
        self._inventory = Inventory.of(file)
        self._network = Network.of(file)

    def encode(self, corpus: Corpus, cache: Path | None, on_progress: Callable[[float], None]) -> Vectors:
        return encode_corpus(self._encoder, corpus, cache, on_progress)

    @cached_property
    def _encoder(self) -> Encoder:
        encoder = shared_encoder(self._encoder_name)
        if encoder.width != self._network.shape.encoder:
            cause = f"its encoder had {self._network.shape.encoder} dimensions, but {encoder.name} has {encoder.width}."
            raise ModelError(cause, self.file.source, remedy="Put back the encoder that it was trained with.")
        return encoder

    def _knows(self, word: str) -> bool:
        data = f"{word}\0".encode()
        return bool(core.neural.feature_keys(data, data)[0] in self._inventory.feature_keys)

    def _predict(self, inputs: Inputs, offsets: Offsets, threads: int, with_probabilities: bool) -> Prediction:
        torch.set_num_threads(threads)
        pieces = Corpus(offsets, {"form": Column(inputs.words, inputs.forms)})
        prediction = Prediction.empty(pieces.token_count, len(self._tasks))
        label_names = Column.split(self._labels.data).codes
        encoded = _encoded(self._encoder, tuple(map(tuple, sentence_words(pieces))))
        for batch in distributions(make_examples(pieces, self._inventory), [self._network], [encoded]):
            batch.write_best(prediction)
            is_chosen_label = label_names == label_names[prediction.arcs[batch.tokens], None]
            of_head = np.take_along_axis(batch.arcs.numpy(), batch.heads[..., None], -1)[..., 0]
            prediction.probabilities[batch.tokens] = of_head * (batch.labels.numpy() * is_chosen_label).sum(-1)
        return prediction
