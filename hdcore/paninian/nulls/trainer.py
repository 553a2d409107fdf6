"""This module trains the classifier of NULL nodes."""

from collections import Counter
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.trees import null_tokens
from hdcore.errors import DataError, OnError
from hdcore.formats.inputs import Input, trees_of
from hdcore.formats.source import PathLike
from hdcore.models.base import NULL_CLASSIFIER
from hdcore.models.file import ModelFile
from hdcore.paninian.nulls.boosted_trees import import_lightgbm, train_trees
from hdcore.paninian.nulls.examples import anchors, examples, verdicts
from hdcore.paninian.nulls.features import ChunkFeatures
from hdcore.paninian.nulls.rules import PROCEDURES
from hdcore.paninian.nulls.sites import KINDS
from hdcore.paninian.nulls.training_parses import FOLDS, PARSES, training_parses
from hdcore.text.sentences import LONGEST_SENTENCE
from hdcore.training.api import command_line, reporter_for
from hdcore.training.linear import holds_chunk_heads
from hdcore.training.loop import Reporter, check_writable

TREE_COUNT = 120  # for each kind of NULL
# The probability above which a site gets a node, and the precision above which a procedure of the rules is used.
# In cross-validation on the train split, F is flat from 0.35 to 0.5.
THRESHOLD = 0.4


def train_nulls(
    treebank: Input,
    output: PathLike,
    *,
    credit: str | None = None,
    licence: str | None = None,
    on_error: str | OnError = "stop",
    progress: bool | Reporter = True,
) -> None:
    """Train a classifier for `restore_nulls`, and write its file. This needs LightGBM (the `nulls` extra).

    Args:
        treebank: Hindi trees with all their words, chunks and NULL nodes, in any form that `train` takes.
        output: The file to write.
        credit: Who made the data. It is stored in the file.
        licence: The file's licence. It is stored in it.
        on_error: What to do with a broken sentence: "stop", "skip", or a function to call with the error.
        progress: As for `train`.

    Example:
        >>> whole = hdcore.restore_nulls("गौरतलब है कि मीरा घर से आ रही है। " * 3)
        >>> hdcore.train_nulls(whole, "mine.safetensors", progress=False)
        >>> hdcore.restore_nulls("मोहन घर गया।", classifier="mine.safetensors")
        <Corpus of 1 sentences, 4 tokens>
    """
    import_lightgbm()  # fails before the long work
    check_writable(Path(output))
    trees = trees_of(treebank, on_error)
    provenance = {"command": command_line("train-nulls", trees, {}), "credit": credit, "licence": licence}
    _classifier_file(trees, provenance, reporter_for(progress).progress).save(output)


def _classifier_file(
    treebank: Corpus, provenance: Mapping[str, str | None], on_progress: Callable[[float], None]
) -> ModelFile:
    """Return the classifier's file. `treebank` has sound trees, with all their words, tags and chunks."""
    treebank = treebank.select(
        treebank.any_in_sentence(~null_tokens(treebank)) & (treebank.lengths <= LONGEST_SENTENCE)
    )
    if len(treebank) < FOLDS or not null_tokens(treebank).any():
        raise DataError(f"the classifier needs {FOLDS} or more chunked Hindi trees, some of them with NULL nodes.")
    if holds_chunk_heads(treebank):
        raise DataError(
            "the treebank has only chunk heads.", remedy="Give one with all its words, such as its SSF files."
        )
    found = []
    wanted = anchors(treebank)
    counts: Counter[tuple[str, bool]] = Counter()
    steps = PARSES + len(KINDS)
    for parsed in training_parses(treebank):
        chunk_features = ChunkFeatures(parsed)
        found.append(examples(chunk_features, wanted))
        counts += verdicts(chunk_features, wanted)
        on_progress(len(found) / steps)
    data = {"sentences": len(treebank), "tokens": treebank.token_count}
    trusted = [
        name for name in PROCEDURES if counts[name, True] > THRESHOLD * (counts[name, True] + counts[name, False])
    ]
    settings = {"threshold": THRESHOLD, "procedures": trusted}
    file = ModelFile({"parser": NULL_CLASSIFIER, **settings, "data": data, **provenance}, {})
    for step, kind in enumerate(KINDS, PARSES + 1):
        features, targets = zip(*(part.pop(kind) for part in found), strict=True)
        joined = {name: Column.concatenate([part[name] for part in features]) for name in features[0]}
        file = file.with_part(kind, train_trees(joined, np.concatenate(targets), TREE_COUNT).file())
        on_progress(step / steps)
    return file
