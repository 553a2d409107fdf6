"""This module expands chunks with a parser that takes each chunk as a sentence, alone or corrected by rules."""

from pathlib import Path

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.intra_chunk import INTRA_CHUNK_UNIT, IntraChunkTrees
from hdcore.corpus.trees import IN_CHUNK, parent_rows
from hdcore.errors import DataError, ModelError, OnError, phrase
from hdcore.formats.inputs import Input, trees_of
from hdcore.formats.source import PathLike
from hdcore.models.base import Model, open_model
from hdcore.models.file import read_model_file
from hdcore.paninian.expansion.by_rules import LEFTOVER_LABEL, with_inner_arcs
from hdcore.parsing.linear.presets import bundled_features
from hdcore.resources import FOLDER, or_bundled
from hdcore.training.api import command_line, reporter_for
from hdcore.training.linear import Trainer
from hdcore.training.loop import Reporter, run_epochs, usable_trees
from hdcore.training.recipe import Recipe

BUNDLED_EXPANDER = FOLDER / "hindi-chunks.safetensors"

_MAKER = phrase("hdcore expand --train", "hdcore.train_expander")
_RECIPE = Recipe("arc-eager", epochs=6)
_HASH_BITS = 16  # chunks are so alike that a table sized by their number would be nearly empty


def intra_chunk_trainer(trees: Corpus, recipe: Recipe) -> Trainer:
    """Return a trainer of the parser inside chunks, given the corpus of `IntraChunkTrees`."""
    return Trainer(trees, bundled_features("intra-chunk"), recipe, on_chunks=False, most_bits=_HASH_BITS)


def train_expander(
    treebank: Input,
    output: PathLike,
    *,
    credit: str | None = None,
    licence: str | None = None,
    on_error: str | OnError = "stop",
    progress: bool | Reporter = True,
) -> None:
    """Train a model for `expand`, and write its file.

    Args:
        treebank: Trees over words, with POS tags and chunks, in any form that `train` takes.
        output: The file to write.
        credit: Who made the data. It is stored in the file.
        licence: The file's licence. It is stored in it.
        on_error: What to do with a broken sentence: "stop", "skip", or a function to call with the error.
        progress: As for `train`.

    Example:
        >>> hdcore.train_expander("tiny.conllx", "mine.safetensors", progress=False)
        >>> hdcore.expand("राम ने खाना खाया।", model="mine.safetensors")[0][1].deprel
        'lwg__psp'
    """
    words = Chunks(trees_of(treebank, on_error)).marked
    corpus = usable_trees(IntraChunkTrees(Chunks(words)).corpus, _RECIPE)
    if not len(corpus) or corpus.column("deprel").is_among([IN_CHUNK]).any():
        raise DataError(
            "the treebank lacks arcs inside its chunks.", remedy="Give expanded trees, whose words have a ChunkId."
        )
    facts = {
        "command": command_line("expand", words, {"train": True}),
        "credit": credit,
        "licence": licence,
        "unit": INTRA_CHUNK_UNIT,
    }
    trainer = intra_chunk_trainer(corpus, _RECIPE)
    run_epochs(trainer, corpus, _RECIPE.epoch_count, Path(output), reporter_for(progress), settings={}, facts=facts)


@or_bundled(BUNDLED_EXPANDER)
def open_expander(path: PathLike) -> Model:
    """Return the model at `path`, or else the bundled one."""
    file = read_model_file(path, _MAKER)
    if file.description.get("unit") != INTRA_CHUNK_UNIT:
        raise ModelError("this model does not expand chunks.", file.source, remedy=f"Give one that `{_MAKER}` wrote.")
    return open_model(file)


def expand_by_model(chunks: Chunks, model: Model) -> Corpus:
    """Add the arcs inside chunks. The words must have their ChunkType."""
    small = IntraChunkTrees(chunks)
    if not len(small.corpus):
        return chunks.words
    return small.put_back(model.annotate(small.corpus, True), LEFTOVER_LABEL)


def corrected(chunks: Chunks, by_model: Corpus, by_rules: Corpus, trusted: tuple[str, ...]) -> Corpus:
    """Return the model's arcs, but the rules' wherever those give a trusted relation."""
    follows = by_rules.column("deprel").is_among(trusted)
    parents = np.where(follows, parent_rows(by_rules), parent_rows(by_model))
    return with_inner_arcs(chunks, parents, by_rules.column("deprel").where(follows, by_model.column("deprel")))
