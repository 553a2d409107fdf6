"""Trains the classifier."""

from collections.abc import Callable, Mapping

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.trees import null_tokens
from hdcore.errors import DataError
from hdcore.models.base import NULL_CLASSIFIER
from hdcore.models.file import ModelFile
from hdcore.paninian.nulls.boosting import grow_forest
from hdcore.paninian.nulls.examples import examples
from hdcore.paninian.nulls.sites import KINDS
from hdcore.paninian.nulls.training_parses import FOLDS, PARSES, training_parses
from hdcore.text.sentences import LONGEST_SENTENCE
from hdcore.training.linear import holds_chunk_heads

_TREES, _THRESHOLD = 200, 0.28


def train_classifier(
    treebank: Corpus, provenance: Mapping[str, str | None], on_progress: Callable[[float], None]
) -> ModelFile:
    """`treebank` has sound trees, with all their words, tags and chunks."""
    treebank = treebank.select(
        treebank.any_in_sentence(~null_tokens(treebank)) & (treebank.lengths <= LONGEST_SENTENCE)
    )
    if len(treebank) < FOLDS or not null_tokens(treebank).any():
        raise DataError(f"the classifier needs {FOLDS} or more chunked Hindi trees, some of them with NULL nodes.")
    if holds_chunk_heads(treebank):
        raise DataError("the treebank has only chunk heads. Give one with all its words, such as its SSF files.")
    found, steps = [], PARSES + len(KINDS)
    for parsed in training_parses(treebank):
        found.append(examples(treebank, parsed))
        on_progress(len(found) / steps)
    data = {"sentences": len(treebank), "tokens": treebank.token_count}
    file = ModelFile({"parser": NULL_CLASSIFIER, "threshold": _THRESHOLD, "data": data, **provenance}, {})
    for step, kind in enumerate(KINDS, PARSES + 1):
        cues, wanted = zip(*(part.pop(kind) for part in found), strict=True)
        joined = {name: Column.concatenate([part[name] for part in cues]) for name in cues[0]}
        file = file.with_part(kind, grow_forest(joined, np.concatenate(wanted), _TREES).file())
        on_progress(step / steps)
    return file
