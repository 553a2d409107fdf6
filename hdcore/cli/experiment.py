import json
from collections.abc import Iterator
from enum import StrEnum
from typing import Annotated

import typer

from hdcore.cli import options, training_options
from hdcore.corpus import Corpus
from hdcore.corpus.trees import null_tokens, sound_trees
from hdcore.errors import DataError, UsageError
from hdcore.parallel import thread_count
from hdcore.parsing.linear.presets import load_features
from hdcore.parsing.tagging import bundled_model
from hdcore.training.experiments import Experiment, Row, Split, folds, sample
from hdcore.training.linear import holds_chunk_heads
from hdcore.training.loop import usable_trees
from hdcore.training.recipe import Recipe


class Mode(StrEnum):
    compare = "compare"
    cumulative = "cumulative"
    ablation = "ablation"
    forward = "forward"


def _rows(experiment: Experiment, names: list[str], mode: Mode) -> Iterator[Row]:
    sets = [load_features(name) for name in names]
    if mode == Mode.compare:
        return ((name, experiment.score(features)) for name, features in zip(names, sets, strict=True))
    runs = {Mode.cumulative: experiment.cumulative, Mode.ablation: experiment.ablation}
    return runs.get(mode, experiment.forward_selection)(sets[0])


def _retagged(dev: Corpus, threads: int) -> Corpus:
    if holds_chunk_heads(dev) or null_tokens(dev).any():
        raise DataError("the bundled model tags whole sentences. Give a --dev with all its words and no NULL tokens.")
    return bundled_model().annotate(dev, threads=threads)


def command(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Treebanks: files or folders.")],
    features: Annotated[
        list[str] | None, typer.Option(metavar="NAME|FILE", help="A feature set. Repeat it to compare several.")
    ] = None,
    mode: Annotated[Mode, typer.Option(help="See above.")] = Mode.compare,
    parser: training_options.LinearParser = training_options.ARC_EAGER,
    fold_count: Annotated[int, typer.Option("--folds", min=2, metavar="N", help="Folds of cross-validation.")] = 5,
    dev: Annotated[str | None, typer.Option(metavar="FILE", help="Score on this, without cross-validation.")] = None,
    predict_tags: Annotated[
        bool, typer.Option("--predict-tags", help="Also score on --dev with the bundled model's tags.")
    ] = False,
    sentences: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Use only so many sentences of FILE, evenly spaced.")
    ] = None,
    epochs: training_options.Epochs = None,
    seed: training_options.Seed = 1,
    unit: training_options.Unit = None,
    order: training_options.Order = None,
    k_best: training_options.KBest = None,
    threads: options.Threads = None,
    as_json: options.Json = False,
    encoding: options.Encoding = None,
    on_error: options.Policy = options.ErrorPolicy.stop,
) -> None:
    """Cross-validate, ablate and select the features of a linear parser.

    \b
    Modes:
      compare     score each --features as it is
      cumulative  add the set's groups one by one, in their order
      ablation    leave out each group in turn
      forward     add the group that raises LAS most, until none does

    \b
    Example:
      hdcore experiment train.conll --features feature-pool --mode cumulative
    """
    names, threads = features or ["default"], thread_count(threads)
    if mode != Mode.compare and len(names) > 1:
        raise UsageError(f"--mode {mode} takes one --features.")
    if predict_tags and not dev:
        raise UsageError("--predict-tags needs --dev: sentences that the bundled model was not trained on.")
    recipe = Recipe(parser.value, None, epochs, seed, unit and unit.value, order, k_best)
    with options.Reading(None, encoding, on_error) as reading:
        treebank = usable_trees(sound_trees(reading.whole(files), reading.on_error), recipe)
        test = usable_trees(sound_trees(reading.whole([dev]), reading.on_error), recipe) if dev else None
    if not len(treebank):
        raise DataError("there are no trees to train on.")
    treebank = sample(treebank, sentences or len(treebank))
    if test is None:
        splits = folds(treebank, fold_count)
    else:
        splits = [Split(treebank, test, _retagged(test, threads) if predict_tags else None)]

    rows = _rows(Experiment(splits, recipe, threads), names, mode)
    if as_json:
        print(json.dumps([{"features": name, **scores} for name, scores in rows], indent=2, ensure_ascii=False))
        return
    print(
        "   UAS    LAS  Label"
        + ("   UAS*   LAS* Label*  Features (* predicted tags)" if predict_tags else "  Features")
    )
    for name, scores in rows:
        print(*(f"{score:6.2f}" for score in scores.values()), "", name, flush=True)
