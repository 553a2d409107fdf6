"""This module has the first stage of Husain et al. (2009), which finds only the arcs inside clauses."""

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.column import Mask
from hdcore.corpus.trees import ROOT_LABEL, cut_arcs, parent_rows
from hdcore.models.base import Model, open_model
from hdcore.models.file import ModelFile
from hdcore.paninian.clauses import inter_clausal
from hdcore.parsing.linear.chunk_heads import parse_chunk_heads
from hdcore.parsing.linear.presets import load_features
from hdcore.training.linear import Trainer as LinearTrainer
from hdcore.training.loop import with_chunks
from hdcore.training.recipe import Recipe

_DUMMY = "_ROOT_"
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
    return longer.with_columns(heads, **columns), real


def _partial_trees(chunks: Corpus) -> Corpus:
    """A clause in the middle of another gets the top's label but keeps its head: an arc to the dummy would cross."""
    cut = inter_clausal(chunks)
    ends = np.sort([np.flatnonzero(~cut), parent_rows(chunks)[~cut]], axis=0)
    opened, closed = (np.bincount(rows, minlength=len(cut)) for rows in ends)
    is_embedded = np.cumsum(opened - closed) > opened
    partial = cut_arcs(chunks, cut, ROOT_LABEL)
    return partial.with_columns(np.where(is_embedded, chunks.heads, partial.heads))


class FirstStageModel(Model):
    """A parser that gives a partial parse: the top of each clause is a root, and so is each word between clauses."""

    def __init__(self, file: ModelFile) -> None:
        super().__init__(file)
        self._base = open_model(file.part("base"))

    def annotate(self, corpus: Corpus, keep_tags: bool = False, threads: int = 1) -> Corpus:
        return parse_chunk_heads(corpus, lambda chunks: self._parse(chunks, threads), keep_inner_arcs=False)

    def reparse(self, corpus: Corpus, threads: int = 1) -> Corpus:
        return parse_chunk_heads(corpus, lambda chunks: self._parse(chunks, threads), keep_inner_arcs=True)

    def _parse(self, chunks: Corpus, threads: int) -> Corpus:
        longer, real = _with_dummies(chunks)
        parsed = self._base.annotate(longer, True, threads)
        chunks = chunks.with_columns(parsed.heads[real], deprel=parsed.column("deprel").take(real))
        on_dummy = (chunks.heads == 0) | (chunks.heads > chunks.lengths[chunks.sentence_of])
        return cut_arcs(chunks, on_dummy | chunks.column("deprel").is_among([ROOT_LABEL, _DUMMY]), ROOT_LABEL)


class Trainer(LinearTrainer):
    """The trainer of a first stage, on trees over chunks whose inter-clausal arcs are cut."""

    def __init__(self, corpus: Corpus, recipe: Recipe) -> None:
        partial, _ = _with_dummies(_partial_trees(Chunks(with_chunks(corpus, recipe)).collapsed()))
        super().__init__(partial, load_features(recipe.features or "default"), recipe.learner, False, _HASH_BITS)

    def model_file(self) -> ModelFile:
        file = super().model_file().around("intra-clausal", ["ChunkId"])
        file.description["labels"].remove(_DUMMY)
        return file
