"""This module has the two-stage parser of Ambati et al. (2010): inside each chunk, and then between their heads."""

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus._strings import render
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.intra_chunk import IntraChunkTrees
from hdcore.corpus.trees import IN_CHUNK, with_arcs_of, without_arcs
from hdcore.errors import DataError, phrase
from hdcore.models.base import Model, open_model
from hdcore.models.file import ModelFile
from hdcore.paninian.expansion.by_rules import LEFTOVER_LABEL
from hdcore.paninian.expansion.statistical import expand_by_model, intra_chunk_trainer
from hdcore.paninian.staged.parts import Parts, chunk_columns
from hdcore.parsing.linear.presets import bundled_features, load_features
from hdcore.training.linear import Trainer as LinearTrainer
from hdcore.training.loop import with_chunks
from hdcore.training.recipe import Recipe


def informed_heads(chunks: Chunks, labels: Column) -> Corpus:
    """Return the chunks' heads, each with the set of the other words' `labels` in the column `inside`."""
    inner = labels.filled(chunks.is_head, "")
    is_last = np.roll(chunks.starts, -1)
    listed = Column.split(render([inner, Column(is_last, [" ", "\n"])], len(labels)).replace(b"\n", b"\0"))
    return chunks.corpus.with_columns(inside=listed.map(lambda text: " ".join(sorted(set(text.split()))) or "none"))


class TwoStageModel(Model):
    """A parser inside chunks, whose labels are features of a parser between chunks."""

    def __init__(self, file: ModelFile) -> None:
        super().__init__(file)
        self._inside, self._base = open_model(file.part("inside")), open_model(file.part("base"))

    def annotate(self, corpus: Corpus, keep_tags: bool = False, threads: int = 1) -> Corpus:
        chunks = Chunks(without_arcs(corpus))
        words = expand_by_model(Chunks(chunks.marked), self._inside)
        between = self._base.annotate(informed_heads(chunks, words.column("deprel")), True, threads)
        return with_arcs_of(chunks.put_back(between, words=words), corpus)


class Trainer(Parts):
    """The trainer of both stages."""

    def __init__(self, corpus: Corpus, recipe: Recipe) -> None:
        chunks = Chunks(with_chunks(corpus, recipe))
        self._reads = chunk_columns(corpus)
        small = IntraChunkTrees(Chunks(chunks.marked)).corpus
        if not len(small) or small.column("deprel").is_among([IN_CHUNK]).any():
            remedy = f"Run {phrase('`hdcore expand`', 'hdcore.expand')} on it, or train three-stage."
            raise DataError("the treebank lacks arcs inside its chunks.", remedy=remedy)
        features = load_features(recipe.features or "default").plus(bundled_features("two-stage"))
        inner = Recipe("arc-eager", None, recipe.epoch_count, recipe.seed)
        super().__init__(
            base=LinearTrainer(informed_heads(chunks, corpus.column("deprel")), features, recipe.learner, False),
            inside=intra_chunk_trainer(small, inner),
        )

    def model_file(self) -> ModelFile:
        base, inside = self._parts["base"].model_file(), self._parts["inside"].model_file()
        reads = [*self._reads, *inside.description["reads"]]
        labels = [LEFTOVER_LABEL, *inside.description["labels"]]
        return base.around("two-stage", reads, labels, makes=["inside"]).with_part("inside", inside)
