"""This module has the first stage of Husain et al. (2009), which finds only the arcs inside clauses."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.column import Mask
from hdcore.corpus.trees import parent_rows
from hdcore.models.base import Model, open_model
from hdcore.models.file import ModelFile, Tensors
from hdcore.paninian.clauses import inter_clausal
from hdcore.parsing.linear.chunk_heads import ChunkHeads
from hdcore.parsing.linear.presets import load_features
from hdcore.training.linear import Trainer as LinearTrainer
from hdcore.training.loop import with_chunks
from hdcore.training.recipe import Recipe

_DUMMY = "_ROOT_"
_TOP_LABEL = "main"
_HASH_BITS = 21  # the weight table has at most 2**21 cells


def _with_dummies(chunks: Corpus) -> tuple[Corpus, Mask]:
    """A dummy ends each sentence, and is the head of all its roots. The mask tells the real tokens."""
    offsets = chunks.offsets + np.arange(len(chunks) + 1)
    real = np.ones(offsets[-1], bool)
    real[offsets[1:] - 1] = False
    longer = chunks.rearrange(offsets, np.cumsum(real) - 1, slice(None))
    heads = np.where(longer.heads == 0, longer.lengths[longer.sentence_of], longer.heads) * real
    fillers = {"form": _DUMMY, "lemma": _DUMMY, "xpos": _DUMMY, "misc": f"ChunkId={_DUMMY}", "deprel": _DUMMY}
    columns = {
        name: column.where(real, Column.constant(fillers.get(name, ""), len(real)))
        for name, column in longer.columns.items()
    }
    return longer.with_columns(heads.astype(np.int32), **columns), real


def _cut_at(chunks: Corpus, cut: Mask) -> Corpus:
    labels = Column.constant(_TOP_LABEL, len(cut)).where(cut, chunks.column("deprel"))
    return chunks.with_columns(np.where(cut, 0, chunks.heads).astype(np.int32), deprel=labels)


def _partial_trees(chunks: Corpus) -> Corpus:
    """A clause in the middle of another gets the top's label but keeps its head: an arc to the dummy would cross."""
    cut = inter_clausal(chunks)
    ends = np.sort([np.flatnonzero(~cut), parent_rows(chunks)[~cut]], axis=0)
    opened, closed = (np.bincount(rows, minlength=len(cut)) for rows in ends)
    partial, is_embedded = _cut_at(chunks, cut), np.cumsum(opened - closed) > opened
    return partial.with_columns(np.where(is_embedded, chunks.heads, partial.heads))


class FirstStageModel(Model):
    """A parser that gives a partial parse: the top of each clause is a root, and so is each word between clauses."""

    def __init__(self, file: ModelFile) -> None:
        super().__init__(file)
        self._base = open_model(file.part("base"))

    def annotate(self, corpus: Corpus, keep_tags: bool = False, threads: int = 1) -> Corpus:
        return self._parse(corpus, threads, keep_inner_arcs=False)

    def reparse(self, corpus: Corpus, threads: int = 1) -> Corpus:
        return self._parse(corpus, threads, keep_inner_arcs=True)

    def _parse(self, corpus: Corpus, threads: int, keep_inner_arcs: bool) -> Corpus:
        units = ChunkHeads(corpus)
        longer, real = _with_dummies(units.corpus)
        parsed, chunks = self._base.annotate(longer, True, threads), units.corpus
        chunks = chunks.with_columns(parsed.heads[real], deprel=parsed.column("deprel").take(real))
        on_dummy = (chunks.heads == 0) | (chunks.heads > chunks.lengths[chunks.sentence_of])
        chunks = _cut_at(chunks, on_dummy | chunks.column("deprel").is_among([_TOP_LABEL, _DUMMY]))
        return units.put_back(chunks, keep_inner_arcs)


class Trainer:
    """The trainer of a first stage, on trees over chunks whose inter-clausal arcs are cut."""

    def __init__(self, corpus: Corpus, recipe: Recipe) -> None:
        chunks = Chunks(with_chunks(corpus, recipe)).collapsed()
        partial, _ = _with_dummies(_partial_trees(chunks))
        self._labels = sorted(partial.column("deprel").compact().vocabulary.strings)
        self._base = LinearTrainer(
            partial, load_features(recipe.features or "default"), recipe.learner, False, _HASH_BITS
        )
        self.fingerprint = self._base.fingerprint

    def run_epoch(self, epoch: int, on_progress: Callable[[float], None]) -> None:
        self._base.run_epoch(epoch, on_progress)

    def model_file(self) -> ModelFile:
        file = self._base.model_file().around("intra-clausal", ["ChunkId"])
        return replace(file, description={**file.description, "labels": [x for x in self._labels if x != _DUMMY]})

    def state(self) -> Tensors:
        return self._base.state()

    def restore(self, state: Tensors) -> None:
        self._base.restore(state)
