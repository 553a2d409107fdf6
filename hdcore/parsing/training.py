"""The training loop that all parsers share: epochs, checkpoints, scores on held-out data, the model file."""

import os
import zlib
from collections.abc import Callable
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, Protocol

from numpy.typing import NDArray

from hdcore.corpus import Corpus
from hdcore.corpus.trees import without_nulls
from hdcore.errors import DataError, ModelError, UsageError, warn
from hdcore.evaluation.scores import evaluate
from hdcore.formats import dumps
from hdcore.formats.sink import replacing
from hdcore.parsing.linear.chunk_heads import chunk_children, chunk_trees
from hdcore.parsing.linear.presets import load_features
from hdcore.parsing.linear.trainer import Trainer as LinearTrainer
from hdcore.parsing.model_file import ModelFile, read_model_file
from hdcore.parsing.models import open_model
from hdcore.parsing.recipe import Recipe
from hdcore.text.sentences import LONGEST_SENTENCE


class Trainer(Protocol):
    def run_epoch(self, epoch: int, on_progress: Callable[[float], None]) -> None: ...
    def model_file(self) -> ModelFile: ...
    def state(self) -> dict[str, NDArray[Any]]: ...
    def restore(self, state: dict[str, NDArray[Any]]) -> None: ...


class Reporter(Protocol):
    def progress(self, share: float) -> None: ...
    def say(self, message: str) -> None: ...


def _neural_trainer(corpus: Corpus, recipe: Recipe, threads: int) -> Trainer:
    try:
        from hdcore.parsing.neural import examples, trainer
    except ModuleNotFoundError as error:
        if error.name != "torch":
            raise
        raise UsageError(
            'the neural parser is trained with PyTorch. In the checkout, run: pip install ".[train]"'
        ) from None
    reads = examples.tag_columns(corpus) if recipe.features == "tags" else ()
    if recipe.features == "tags" and not reads:
        raise DataError("the treebank has no tags for the parser to read. Use --features words.")
    return trainer.Trainer(examples.make_examples(corpus, reads), recipe.epoch_count, recipe.seed, threads)


def holds_chunk_heads(corpus: Corpus) -> bool:
    return bool(corpus.column("ChunkId").present().any() and not chunk_children(corpus).any())


def usable_trees(corpus: Corpus, recipe: Recipe) -> Corpus:
    """Raw text has no NULL nodes, so a model of words alone never sees them."""
    if recipe.nulls:
        from hdcore.parsing.folding import fold_nulls

        corpus = fold_nulls(corpus)
    elif recipe.parser == "neural" and recipe.features != "tags":
        corpus = without_nulls(corpus)
    if recipe.unit == "chunks":
        if not corpus.column("ChunkId").present().any():
            raise DataError("the treebank has no chunks, so it cannot train with --unit chunks.")
        corpus = chunk_trees(corpus)
    too_long = corpus.lengths > LONGEST_SENTENCE
    if too_long.any():
        warn(f"left out {too_long.sum()} sentences of over {LONGEST_SENTENCE} tokens.")
    return corpus.select(~too_long)


def _save(file: ModelFile, path: Path) -> None:
    with replacing(path) as out:
        out.write(file.to_bytes())


def _resume(trainer: Trainer, checkpoint: Path, run: dict[str, Any]) -> int:
    """The number of epochs done."""
    if not checkpoint.exists():
        return 0
    saved = read_model_file(checkpoint)
    if saved.description.get("run") != run:
        cause = "this checkpoint is from a run with other data or options. Delete it, or choose another output name."
        raise ModelError(cause, str(checkpoint))
    trainer.restore(saved.tensors)
    return int(saved.description["epochs_done"])


def train(
    treebank: Corpus,
    recipe: Recipe,
    output: Path,
    reporter: Reporter,
    *,
    dev: Corpus | None = None,
    threads: int = 1,
    provenance: dict[str, str | None] | None = None,
) -> None:
    """Trains on sound trees, and goes on from the checkpoint beside `output` if there is one. `dev` is only scored."""
    corpus = usable_trees(treebank, recipe)
    if not len(corpus):
        raise DataError("there are no trees to train on.")
    if output.is_dir() or not os.access(output.parent, os.W_OK):
        raise DataError("the model cannot be written here. Name a file in a folder that exists.", str(output))
    dev = dev and usable_trees(dev, recipe)
    epochs, fingerprint = recipe.epoch_count, 0
    for first in range(0, len(corpus), 5000):
        fingerprint = zlib.crc32(dumps(corpus[first : first + 5000]).encode(), fingerprint)
    if recipe.parser == "neural":
        trainer = _neural_trainer(corpus, recipe, threads)
    else:
        features = load_features(recipe.features or "default")
        trainer = LinearTrainer(corpus, features, recipe, recipe.unit != "words" and holds_chunk_heads(corpus))
        fingerprint = zlib.crc32(repr((features.templates, sorted(features.paired))).encode(), fingerprint)
    checkpoint = output.with_name(output.name + ".checkpoint")
    run = {**asdict(recipe), "epochs": epochs, "data": fingerprint}
    done = _resume(trainer, checkpoint, run)
    resuming = f", resuming after epoch {done}" if done else ""
    reporter.say(f"Training on {len(corpus):,} sentences, {corpus.token_count:,} tokens{resuming}.")

    def report_share(share: float) -> None:
        reporter.progress((epoch + share) / epochs)

    for epoch in range(done, epochs):
        trainer.run_epoch(epoch, report_share)
        _save(ModelFile({"parser": "checkpoint", "run": run, "epochs_done": epoch + 1}, trainer.state()), checkpoint)
        scores = evaluate(dev, open_model(trainer.model_file()).annotate(dev, threads=threads)) if dev else {}
        shown = [f"  {key.upper()} {scores[key]:.2f}" for key in ("uas", "las", "pos") if key in scores]
        reporter.say(f"epoch {epoch + 1}/{epochs}{''.join(shown)}")

    file = trainer.model_file()
    data = {"sentences": len(corpus), "tokens": corpus.token_count}
    facts = {**(provenance or {}), "data": data, **({"folds_nulls": True} if recipe.nulls else {})}
    _save(replace(file, description={**file.description, **facts}), output)
    checkpoint.unlink(missing_ok=True)
