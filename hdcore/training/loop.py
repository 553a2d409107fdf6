"""This module is the training loop that all parsers share: epochs, checkpoints, dev scores and the model file."""

import os
import zlib
from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, Protocol

from hdcore.corpus import Corpus
from hdcore.corpus.trees import without_nulls
from hdcore.errors import DataError, ModelError, option, warn
from hdcore.evaluation.scores import evaluate
from hdcore.formats import dumps
from hdcore.models.base import CHECKPOINT, open_model
from hdcore.models.file import ModelFile, Tensors, read_model_file
from hdcore.models.kinds import KINDS
from hdcore.parsing.linear.chunk_heads import chunk_trees
from hdcore.parsing.neural import needs_torch
from hdcore.text.sentences import LONGEST_SENTENCE
from hdcore.training.recipe import Recipe

_SENTENCES_HASHED_AT_ONCE = 5000  # bounds the memory that fingerprinting a treebank takes


class Trainer(Protocol):
    """The weights of a parser in training.

    It may also have a `fingerprint`: a string that changes with the templates or rules that it has read.
    """

    def run_epoch(self, epoch: int, on_progress: Callable[[float], None]) -> None:
        """Make one pass over the data, and call `on_progress` now and then with the fraction of it that is done."""

    def model_file(self) -> ModelFile:
        """Return the model as it stands."""

    def state(self) -> Tensors:
        """Return all that a checkpoint must hold."""

    def restore(self, state: Tensors) -> None:
        """Go back to an earlier `state()`."""


class Reporter(Protocol):
    """Whatever shows the user how training goes."""

    def progress(self, fraction: float, /) -> None:
        """Show the fraction of the work that is done."""

    def say(self, message: str) -> None:
        """Show a line of text."""


def neural_trainer(corpus: Corpus, recipe: Recipe, threads: int) -> Trainer:
    """Return a trainer of the neural parser."""
    with needs_torch():
        from hdcore.parsing.neural import examples, network
        from hdcore.training.neural import trainer
    reads = examples.tag_columns(corpus) if recipe.features == "tags" else ()
    if recipe.features == "tags" and not reads:
        raise DataError(
            "the treebank has no tags for the parser to read.", remedy=f"Use {option('features', 'words')}."
        )
    inventory = examples.take_inventory(corpus, reads)
    shape = network.SIZES[recipe.size or "base"].shape
    return trainer.Trainer(examples.make_examples(corpus, inventory), recipe.epoch_count, recipe.seed, threads, shape)


def make_trainer(corpus: Corpus, recipe: Recipe, threads: int = 1) -> Trainer:
    """Return a trainer of the recipe's kind of parser."""
    kind = KINDS[recipe.parser]
    trainer: Trainer = resolve_name(kind.trainer)(corpus, recipe, *([threads] if kind.threaded else []))
    return trainer


def with_chunks(corpus: Corpus, recipe: Recipe) -> Corpus:
    """Return the treebank, after checking that it has the chunks that the recipe's parser needs."""
    if not corpus.column("ChunkId").present().any():
        cause = f"the treebank has no chunks, which {recipe.parser} needs."
        raise DataError(cause, remedy=f"Choose another {option('parser')}.")
    return corpus


def usable_trees(corpus: Corpus, recipe: Recipe) -> Corpus:
    """Return the trees in the form that the recipe's parser learns from."""
    if recipe.nulls:
        from hdcore.parsing.folding import fold_nulls

        corpus = fold_nulls(corpus)
    elif recipe.learner.parser in ("neural", "transformer") and recipe.features != "tags":
        from hdcore.parsing.neural.examples import with_null_parents

        corpus = without_nulls(with_null_parents(corpus))  # raw text has none, so a model of words never meets one
    if recipe.unit == "chunks":
        if not corpus.column("ChunkId").present().any():
            raise DataError(f"the treebank has no chunks, so it cannot train with {option('unit', 'chunks')}.")
        corpus = chunk_trees(corpus)
    too_long = corpus.lengths > LONGEST_SENTENCE
    if too_long.any():
        warn(f"left out {too_long.sum()} sentences of over {LONGEST_SENTENCE} tokens.")
    return corpus.select(~too_long)


def _fingerprint(corpus: Corpus, trainer: Trainer) -> int:
    """Return a checksum of the treebank, and of the templates or rules that the trainer has read."""
    crc = 0
    for first in range(0, len(corpus), _SENTENCES_HASHED_AT_ONCE):
        crc = zlib.crc32(dumps(corpus[first : first + _SENTENCES_HASHED_AT_ONCE]).encode(), crc)
    return zlib.crc32(getattr(trainer, "fingerprint", "").encode(), crc)


def _without_unset(run: dict[str, Any]) -> dict[str, Any]:
    """Drop the options that were left unset, which a checkpoint from an older release does not name."""
    return {name: value for name, value in run.items() if value is not None and value is not False}


def _resume(trainer: Trainer, checkpoint: Path, run: dict[str, Any]) -> int:
    """Restore the trainer from the checkpoint, if there is one, and return the number of epochs done."""
    if not checkpoint.exists():
        return 0
    saved = read_model_file(checkpoint)
    if _without_unset(saved.description.get("run", {})) != _without_unset(run):
        cause = "this checkpoint is from a run with other data or options."
        raise ModelError(cause, str(checkpoint), remedy="Delete it, or choose another output name.")
    trainer.restore(saved.tensors)
    return int(saved.description["epochs_done"])


def check_writable(output: Path) -> None:
    """Refuse a place where the model could not be written, before any time is spent on training."""
    if output.is_dir() or not os.access(output.parent, os.W_OK):
        raise DataError("the model cannot be written here.", str(output), remedy="Name a file in a folder that exists.")


def run_epochs(
    trainer: Trainer,
    corpus: Corpus,
    epochs: int,
    output: Path,
    reporter: Reporter,
    *,
    settings: Mapping[str, Any],
    dev: Corpus | None = None,
    threads: int = 1,
    facts: Mapping[str, Any] | None = None,
) -> None:
    """Train for `epochs`, with a checkpoint after each, and write the model.

    Args:
        trainer: Holds the weights.
        corpus: The trees that it learns from.
        epochs: Passes over them.
        output: The model file. A checkpoint beside it is resumed, if it is for the same `corpus` and `settings`.
        reporter: Is told of progress.
        settings: The options that decide the weights, as JSON values.
        dev: Trees to score after each epoch.
        threads: The threads that parse `dev`.
        facts: Entries to add to the model's description.
    """
    check_writable(output)
    checkpoint = output.with_name(output.name + ".checkpoint")
    run = {**settings, "epochs": epochs, "data": _fingerprint(corpus, trainer)}
    done = _resume(trainer, checkpoint, run)
    resuming = f", resuming after epoch {done}" if done else ""
    reporter.say(f"Training on {len(corpus):,} sentences, {corpus.token_count:,} tokens{resuming}.")

    def report_progress(fraction: float) -> None:
        reporter.progress((epoch + fraction) / epochs)

    for epoch in range(done, epochs):
        trainer.run_epoch(epoch, report_progress)
        ModelFile({"parser": CHECKPOINT, "run": run, "epochs_done": epoch + 1}, trainer.state()).save(checkpoint)
        scores = evaluate(dev, open_model(trainer.model_file()).annotate(dev, threads=threads)) if dev else {}
        shown = [f"  {key.upper()} {scores[key]:.2f}" for key in ("uas", "las", "pos") if key in scores]
        reporter.say(f"epoch {epoch + 1}/{epochs}{''.join(shown)}")

    file = trainer.model_file()
    data = {"sentences": len(corpus), "tokens": corpus.token_count}
    replace(file, description={**file.description, "data": data, **(facts or {})}).save(output)
    checkpoint.unlink(missing_ok=True)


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
    """Train the recipe's parser on well-formed trees, and write the model with `provenance` in its description."""
    corpus = usable_trees(treebank, recipe)
    if not len(corpus):
        raise DataError("there are no trees to train on.")
    check_writable(output)
    settings = asdict(replace(recipe, cache=None))
    for name in ("frames", "rules"):  # a checkpoint depends on these files' contents, not on their names
        if settings[name] and os.path.isfile(settings[name]):
            settings[name] = zlib.crc32(Path(settings[name]).read_bytes())
    if recipe.parser == "transformer":
        from hdcore.training.neural.teacher import TransformerTrainer

        reporter.say(f"Encoding {corpus.token_count:,} tokens.")
        trainer: Trainer = TransformerTrainer(corpus, recipe, threads, reporter.progress)
    else:
        trainer = make_trainer(corpus, recipe, threads)
    run_epochs(
        trainer,
        corpus,
        recipe.epoch_count,
        output,
        reporter,
        settings=settings,
        dev=dev and usable_trees(dev, recipe),
        threads=threads,
        facts={**(provenance or {}), **({"folds_nulls": True} if recipe.nulls else {})},
    )
