"""This module reads the arguments of `hdcore experiment`, and prints its table."""

import json
from typing import Annotated, Literal

import typer

from hdcore.cli import options, training_options
from hdcore.training.experiments import MODES, PARSERS, Trial, experiment

Mode = Literal[*MODES]  # type: ignore[valid-type]
ParserName = Literal[*PARSERS]  # type: ignore[valid-type]


class _Table:
    """Prints each trial as it ends, because an experiment may run for an hour."""

    def __init__(self, predict_tags: bool) -> None:
        last = "   UAS*   LAS* Label*  Features (* predicted tags)" if predict_tags else "  Features"
        self._header = f"   UAS    LAS  Label{last}\n"

    def add(self, trial: Trial) -> None:
        scores = " ".join(f"{score:6.2f}" for score in trial.scores.values())
        print(f"{self._header}{scores}  {trial.features}", flush=True)
        self._header = ""


def command(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Treebanks: files or folders.")],
    features: Annotated[
        list[str] | None, typer.Option(metavar="NAME|FILE", help="A feature set. Repeat it to compare several.")
    ] = None,
    mode: Annotated[Mode, typer.Option(help="See above.")] = "compare",
    parser: Annotated[
        ParserName, typer.Option(help="A linear parser, or a staged one that is built on one.")
    ] = "arc-eager",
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
    base: training_options.Base = None,
    threads: options.Threads = None,
    as_json: options.Json = False,
    encoding: options.Encoding = None,
    on_error: options.Policy = "stop",
) -> None:
    """Cross-validate, ablate and select a linear parser's features.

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
    with options.Reading(None, encoding, on_error) as reading:
        trials = experiment(
            reading.batches(files),
            features or "default",
            mode=mode,
            parser=parser,
            folds=fold_count,
            dev=reading.batches([dev]) if dev else None,
            predict_tags=predict_tags,
            sentences=sentences,
            epochs=epochs,
            seed=seed,
            unit=unit,
            order=order,
            k_best=k_best,
            base=base,
            threads=threads,
            on_error=reading.on_error,
            on_trial=None if as_json else _Table(predict_tags).add,
        )
    if as_json:
        print(json.dumps([{"features": name, **scores} for name, scores in trials], indent=2, ensure_ascii=False))
