"""This module wraps a parser so that it also restores NULL nodes."""

from dataclasses import replace
from typing import Any

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.null_rows import bare_words
from hdcore.corpus.trees import null_tokens
from hdcore.errors import UsageError, phrase
from hdcore.models.base import Model
from hdcore.paninian.nulls.classifier import read_classifier
from hdcore.paninian.nulls.features import ChunkFeatures
from hdcore.paninian.nulls.grafting import with_nulls_at
from hdcore.paninian.nulls.screening import may_have_nulls
from hdcore.paninian.prepare import prepared
from hdcore.parsing.folding import FoldedModel, unfold_nulls
from hdcore.parsing.neural.model import NULL_ODDS, NeuralModel
from hdcore.parsing.tagging import bundled_model


class RestoringModel(Model):
    """A parser that also restores NULL nodes. Those in the input are dropped, like its arcs, and found anew."""

    def __init__(self, parser: Model) -> None:
        super().__init__(parser.file)
        self._parser = parser
        self._raw = parser.folded if isinstance(parser, FoldedModel) else parser
        if isinstance(parser, NeuralModel):
            self._raw = parser.with_null_odds() or parser

    def annotate(self, corpus: Corpus, keep_tags: bool = False, threads: int = 1) -> Corpus:
        if (nulls := null_tokens(corpus)).any():
            corpus = bare_words(corpus, nulls)
        return self._restored(self._raw.annotate(corpus, keep_tags, threads))

    def reparse(self, corpus: Corpus, threads: int = 1) -> Corpus:
        if (nulls := null_tokens(corpus)).any():
            corpus = bundled_model().annotate(bare_words(corpus, nulls), True, threads)
        return self._restored(self._raw.reparse(corpus, threads))

    def _restored(self, parsed: Corpus) -> Corpus:
        if isinstance(self._parser, FoldedModel):
            return unfold_nulls(parsed)
        searched = np.flatnonzero(may_have_nulls(parsed))
        numbers = {name: values for name, values in parsed.numbers.items() if name not in NULL_ODDS}
        parsed = replace(parsed, numbers=numbers)
        if self._raw is self._parser:
            parsed = prepared(parsed, "tags", "chunks")
        if not len(searched):
            return parsed
        features = ChunkFeatures(parsed.select(searched))
        return with_nulls_at(features.chunks, read_classifier().sites(features), parsed, searched)

    def with_confidence(self) -> Model:
        return RestoringModel(self._parser.with_confidence())

    def __reduce__(self) -> tuple[Any, ...]:
        return RestoringModel, (self._parser,)


def restoring(model: Model) -> Model:
    """Return `model` with NULL nodes: it unfolds its labels if it learnt folded ones, or else uses the classifier."""
    description = model.file.description
    is_paninian_hindi = description.get("script") == "Devanagari" and "k1" in description.get("labels", ())
    if not (isinstance(model, FoldedModel) or is_paninian_hindi):
        raise UsageError(
            "this model cannot restore NULL nodes, and the bundled classifier is for Hindi in Devanagari with Paninian "
            "labels.",
            remedy=f"Train the model with {phrase('`hdcore train --nulls`', 'nulls=True')}.",
        )
    return RestoringModel(model)
