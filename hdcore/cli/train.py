"""This module reads the arguments of `hdcore train`."""

from pathlib import Path
from typing import Annotated

import typer

from hdcore.cli import options, training_options
from hdcore.cli.console import ProgressBar, say
from hdcore.parsing.linear.presets import PRESETS
from hdcore.parsing.transformer import DEFAULT_ENCODER
from hdcore.training.api import train


def command(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Treebanks: files or folders.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="MODEL", help="The model file to write.")],
    parser: training_options.Parser = "neural",
    features: Annotated[
        str | None,
        typer.Option(
            metavar="NAME|FILE",
            help=f"For neural: words (default) or tags. For the others: a template file, or {', '.join(PRESETS)}.",
        ),
    ] = None,
    dev: Annotated[str | None, typer.Option(metavar="FILE", help="A treebank to score after each epoch.")] = None,
    epochs: training_options.Epochs = None,
    seed: training_options.Seed = 1,
    unit: training_options.Unit = None,
    order: training_options.Order = None,
    k_best: training_options.KBest = None,
    nulls: Annotated[bool, typer.Option("--nulls", help="Learn to restore NULL nodes, for parse --nulls.")] = False,
    frames: Annotated[
        str | None, typer.Option(metavar="FILE", help="Demand frames. By default they are induced from the treebank.")
    ] = None,
    base: training_options.Base = None,
    rules: Annotated[
        str | None, typer.Option(metavar="FILE", help="For three-stage: expansion rules, in place of the bundled ones.")
    ] = None,
    clauses: Annotated[
        training_options.ClauseFeatures | None,
        typer.Option(help="For clausal: what the graph parser is told of clauses. Default: both."),
    ] = None,
    encoder: Annotated[
        str | None,
        typer.Option(metavar="NAME|PATH", help=f"For transformer: the pretrained encoder. Default: {DEFAULT_ENCODER}."),
    ] = None,
    cache: training_options.Cache = None,
    size: Annotated[
        training_options.SizeName | None, typer.Option(help="For neural: the network's size. Default: base.")
    ] = None,
    credit: Annotated[str | None, typer.Option(metavar="TEXT", help="Who made the data. Stored in the model.")] = None,
    licence: Annotated[str | None, typer.Option(metavar="TEXT", help="The model's licence. Stored in it.")] = None,
    threads: options.Threads = None,
    source_format: options.From = None,
    encoding: options.Encoding = None,
    on_error: options.Policy = "stop",
) -> None:
    """Train a parser on a treebank.

    MODEL.checkpoint is written after each epoch. If training is stopped, run the same command again to resume.

    \b
    Examples:
      hdcore train train.conllu --parser arc-eager -o linear.safetensors
      hdcore train train.conllu --parser three-stage -o staged.safetensors
      hdcore train train.conllu --dev dev.conllu -o my.safetensors
      hdcore train train.conllu --parser transformer --cache vectors -o teacher.safetensors
    """
    with options.Reading(source_format, encoding, on_error) as reading, ProgressBar("Training") as bar:
        train(
            reading.batches(files),
            output,
            parser,
            features=features,
            dev=reading.batches([dev]) if dev else None,
            epochs=epochs,
            seed=seed,
            unit=unit,
            order=order,
            k_best=k_best,
            nulls=nulls,
            frames=frames,
            base=base,
            rules=rules,
            clauses=clauses,
            encoder=encoder,
            cache=cache,
            size=size,
            credit=credit,
            licence=licence,
            threads=threads,
            on_error=reading.on_error,
            progress=bar,
        )
    say(f"Wrote {output}.")
