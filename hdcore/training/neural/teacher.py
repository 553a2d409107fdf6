"""This module trains the transformer parser."""

import os
from collections.abc import Callable
from pathlib import Path

from hdcore.corpus import Corpus
from hdcore.models.file import ModelFile
from hdcore.parsing.neural.examples import make_examples, take_inventory
from hdcore.parsing.transformer import DEFAULT_ENCODER, needs_transformers
from hdcore.training.recipe import Recipe

with needs_transformers():
    import torch

    from hdcore.parsing.neural.network import Shape
    from hdcore.parsing.transformer.cache import encode_corpus
    from hdcore.parsing.transformer.encoder import shared_encoder
    from hdcore.training.neural.trainer import Trainer


class TransformerTrainer(Trainer):
    """The encoder is frozen, so the treebank is encoded once, before the first epoch."""

    def __init__(
        self, corpus: Corpus, recipe: Recipe, threads: int, on_progress: Callable[[float], None] | None = None
    ) -> None:
        torch.set_num_threads(threads)
        name = recipe.encoder or DEFAULT_ENCODER
        self._encoder = shared_encoder(os.path.abspath(name) if os.path.isdir(name) else name)
        encoded = encode_corpus(self._encoder, corpus, Path(recipe.cache) if recipe.cache else None, on_progress)
        # Wider than the neural parser, whose size is set by its speed.
        shape = Shape(embedding=256, units=160, arc=160, label=128, encoder=self._encoder.width)
        super().__init__(
            make_examples(corpus, take_inventory(corpus)), recipe.epoch_count, recipe.seed, threads, shape, encoded
        )

    def model_file(self) -> ModelFile:
        file = super().model_file()
        return ModelFile({**file.description, "parser": "transformer", "encoder": self._encoder.name}, file.tensors)
