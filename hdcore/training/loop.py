"""The training loop that all parsers share: epochs, checkpoints, scores on held-out data, the model file."""

import os
import zlib
from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, Protocol

from numpy.typing import NDArray

from hdcore.corpus import Corpus
from hdcore.corpus.trees import without_nulls
from hdcore.errors import DataError, ModelError, warn
from hdcore.evaluation.scores import evaluate
from hdcore.formats import dumps
from hdcore.formats.sink import replacing
from hdcore.models.base import open_model
from hdcore.models.file import ModelFile, read_model_file
from hdcore.models.kinds import KINDS, imported
from hdcore.parsing.linear.chunk_heads import chunk_trees
from hdcore.parsing.neural import needs_torch
from hdcore.text.sentences import LONGEST_SENTENCE
from hdcore.training.recipe import Recipe


class Trainer(Protocol):
    """It may also have a `fingerprint`: a text that changes with the templates or rules that it has read."""

    def run_epoch(self, epoch: int, on_progress: Callable[[float], None]) -> None: ...
    def model_file(self) -> ModelFile: ...
    def state(self) -> dict[str, NDArray[Any]]: ...
    def restore(self, state: dict[str, NDArray[Any]]) -> None: ...


class Reporter(Protocol):
    def progress(self, share: float) -> None: ...
    def say(self, message: str) -> None: ...


def neural_trainer(corpus: Corpus, recipe: Recipe, threads: int) -> Trainer:
    with needs_torch():
        from hdcore.parsing.neural import examples
        from hdcore.training.neural import trainer
    reads = examples.tag_columns(corpus) if recipe.features == "tags" else ()
    if recipe.features == "tags" and not reads:
        raise DataError("the treebank has no tags for the parser to read. Use --features words.")
    inventory = examples.take_inventory(corpus, reads)
    return trainer.Trainer(examples.make_examples(corpus, inventory), recipe.epoch_count, recipe.seed, threads)


def make_trainer(corpus: Corpus, recipe: Recipe, threads: int = 1) -> Trainer:
    kind = KINDS[recipe.parser]
    trainer: Trainer = imported(kind.trainer)(corpus, recipe, *([threads] if kind.threaded else []))
    return trainer


def with_chunks(corpus: Corpus, recipe: Recipe) -> Corpus:
    """The same treebank, for a parser that cannot do without chunks."""
    if not corpus.column("ChunkId").present().any():
        raise DataError(f"the treebank has no chunks, which {recipe.parser} needs. Choose another --parser.")
    return corpus


def usable_trees(corpus: Corpus, recipe: Recipe) -> Corpus:
    """Raw text has no NULL nodes, so a model of words alone never sees them."""
    if recipe.nulls:
        from hdcore.parsing.folding import fold_nulls

        corpus = fold_nulls(corpus)
    elif recipe.learner.parser == "neural" and recipe.features != "tags":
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


def _chosen(run: dict[str, Any]) -> dict[str, Any]:
    """Without the options left unset, which a checkpoint from an older release does not name."""
    return {name: value for name, value in run.items() if value is not None and value is not False}


def _resume(trainer: Trainer, checkpoint: Path, run: dict[str, Any]) -> int:
    """The number of epochs done."""
    if not checkpoint.exists():
        return 0
    saved = read_model_file(checkpoint)
    if _chosen(saved.description.get("run", {})) != _chosen(run):
        cause = "this checkpoint is from a run with other data or options. Delete it, or choose another output name."
        raise ModelError(cause, str(checkpoint))
    trainer.restore(saved.tensors)
    return int(saved.description["epochs_done"])


def check_writable(output: Path) -> None:
    if output.is_dir() or not os.access(output.parent, os.W_OK):
        raise DataError("the model cannot be written here. Name a file in a folder that exists.", str(output))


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
    """Trains, and writes the model with `facts` in its description. `dev` is only scored.

    It goes on from the checkpoint beside `output`, if there is one for the same `corpus` and `settings` (JSON values).
    """
    check_writable(output)
    fingerprint = 0
    for first in range(0, len(corpus), 5000):
        fingerprint = zlib.crc32(dumps(corpus[first : first + 5000]).encode(), fingerprint)
    fingerprint = zlib.crc32(getattr(trainer, "fingerprint", "").encode(), fingerprint)
    checkpoint = output.with_name(output.name + ".checkpoint")
    run = {**settings, "epochs": epochs, "data": fingerprint}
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
    _save(replace(file, description={**file.description, "data": data, **(facts or {})}), output)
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
    """Trains the recipe's parser on sound trees."""
    corpus = usable_trees(treebank, recipe)
    if not len(corpus):
        raise DataError("there are no trees to train on.")
    check_writable(output)
    settings = asdict(recipe)
    for name in ("frames", "rules"):
        if settings[name] and os.path.isfile(settings[name]):
            settings[name] = zlib.crc32(Path(settings[name]).read_bytes())
    run_epochs(
        make_trainer(corpus, recipe, threads),
        corpus,
        recipe.epoch_count,
        output,
        reporter,
        settings=settings,
        dev=dev and usable_trees(dev, recipe),
        threads=threads,
        facts={**(provenance or {}), **({"folds_nulls": True} if recipe.nulls else {})},
    )
