"""This module reads the arguments of `hdcore distil`."""

from pathlib import Path
from typing import Annotated

import typer

from hdcore.cli import options, training_options
from hdcore.cli.console import ProgressBar, say
from hdcore.training.api import distil


def command(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Treebanks: files or folders.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="MODEL", help="The model file to write.")],
    teachers: Annotated[
        list[Path],
        typer.Option("--teacher", metavar="MODEL", help="A neural or transformer model. Repeatable."),
    ],
    texts: Annotated[
        list[str] | None, typer.Option("--text", metavar="FILE", help="Unlabelled text to learn on too. Repeatable.")
    ] = None,
    size: Annotated[
        training_options.SizeName | None,
        typer.Option(help="The student's size. Default: as a neural teacher, or base."),
    ] = None,
    density: Annotated[
        float, typer.Option(min=0.01, max=1, metavar="SHARE", help="The share of the weights to keep.")
    ] = 0.33,
    epochs: Annotated[int, typer.Option(min=1, metavar="N", help="Passes over the treebank.")] = 20,
    seed: training_options.Seed = 1,
    dev: Annotated[str | None, typer.Option(metavar="FILE", help="A treebank to score after each epoch.")] = None,
    cache: training_options.Cache = None,
    credit: Annotated[
        str | None, typer.Option(metavar="TEXT", help="Who made the data. Default: as the teacher.")
    ] = None,
    threads: options.Threads = None,
    encoding: options.Encoding = None,
    on_error: options.Policy = "stop",
) -> None:
    """Make a fast, sparse neural model from trained ones.

    The teachers must have been trained on one treebank, for instance with different seeds. The student takes the first
    one's licence. If it is stopped, run the same command again to resume.

    \b
    Example:
      hdcore distil train.conllu --teacher a.safetensors --teacher b.safetensors --text news.txt -o my.safetensors
    """
    with options.Reading(None, encoding, on_error) as reading, ProgressBar("Distilling") as bar:
        distil(
            reading.batches(files),
            output,
            teachers,
            text=reading.batches(texts) if texts else None,
            size=size,
            density=density,
            epochs=epochs,
            seed=seed,
            dev=reading.batches([dev]) if dev else None,
            cache=cache,
            credit=credit,
            threads=threads,
            on_error=reading.on_error,
            progress=bar,
        )
    say(f"Wrote {output}.")
