"""This module has what cross-validation and the jackknife share: folds, and a model trained in memory."""

from collections.abc import Callable

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.column import Mask
from hdcore.models.base import Model, open_model
from hdcore.training.loop import Trainer


def fold_masks(corpus: Corpus, count: int) -> list[Mask]:
    """Return the sentences of each fold. A fold is a run, so that a document is seldom in two; none is empty."""
    fold_of = np.arange(len(corpus)) * count // len(corpus)
    return [fold_of == fold for fold in np.unique(fold_of)]


def trained(trainer: Trainer, epochs: int, on_progress: Callable[[float], None] = lambda _: None) -> Model:
    """Run the epochs with no checkpoint, and return the model."""
    for epoch in range(epochs):
        trainer.run_epoch(epoch, on_progress)
    return open_model(trainer.model_file())
