"""This package folds NULL nodes into labels, so that any parser can learn them (Kukkadapu and Mannem 2013)."""

from dataclasses import replace
from typing import Any

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.trees import with_arcs_of, without_nulls
from hdcore.models.base import Model
from hdcore.parsing.folding.fold import fold_nulls
from hdcore.parsing.folding.steps import plain_labels
from hdcore.parsing.folding.unfold import unfold_nulls

__all__ = ["FoldedModel", "fold_nulls", "unfold_nulls"]


def _plain(folded: Corpus) -> Corpus:
    """The arcs that a parser trained without NULL nodes would aim at. A token spelt NULL in the input stays."""
    unfolded = unfold_nulls(folded.with_numbers(given=np.ones(folded.token_count, np.int8)))
    return with_arcs_of(without_nulls(unfolded, unfolded.number("given") < 0), folded)


class FoldedModel(Model):
    """A parser that learnt folded labels, giving plain ones. `folded` is that parser."""

    def __init__(self, folded: Model) -> None:
        description = folded.file.description
        labels = sorted({plain for label in description.get("labels", ()) for plain in plain_labels(label)})
        super().__init__(replace(folded.file, description={**description, "labels": labels}))
        self.folded = folded

    def annotate(self, corpus: Corpus, keep_tags: bool = False, threads: int = 1) -> Corpus:
        return _plain(self.folded.annotate(corpus, keep_tags, threads))

    def reparse(self, corpus: Corpus, threads: int = 1) -> Corpus:
        return _plain(self.folded.reparse(corpus, threads))

    def with_confidence(self) -> Model:
        return FoldedModel(self.folded.with_confidence())

    def __reduce__(self) -> tuple[Any, ...]:
        return FoldedModel, (self.folded,)
