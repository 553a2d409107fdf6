"""This module reads the arguments of `hdcore train-nulls`."""

from pathlib import Path
from typing import Annotated

import typer

from hdcore.cli import options
from hdcore.cli.console import ProgressBar, say
from hdcore.paninian.nulls.trainer import train_nulls


def command(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Hindi treebanks with chunks and NULL nodes.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="CLASSIFIER", help="The file to write.")],
    credit: Annotated[str | None, typer.Option(metavar="TEXT", help="Who made the data. Stored in the file.")] = None,
    licence: Annotated[str | None, typer.Option(metavar="TEXT", help="The file's licence. Stored in it.")] = None,
    source_format: options.From = None,
    encoding: options.Encoding = None,
    on_error: options.Policy = "stop",
) -> None:
    """Train a classifier for `hdcore nulls --classifier`.

    \b
    Example:
      hdcore train-nulls train.ssf -o nulls.safetensors
    """
    with options.Reading(source_format, encoding, on_error) as reading, ProgressBar("Training") as bar:
        train_nulls(
            reading.batches(files), output, credit=credit, licence=licence, on_error=reading.on_error, progress=bar
        )
    say(f"Wrote {output}.")
