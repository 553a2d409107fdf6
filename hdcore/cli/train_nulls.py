"""This module reads the arguments of `hdcore train-nulls`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from hdcore.cli import options
from hdcore.cli.console import ProgressBar, say
from hdcore.corpus.trees import sound_trees
from hdcore.formats.sink import replacing
from hdcore.paninian.nulls.trainer import train_classifier
from hdcore.training.loop import check_writable


def command(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Hindi treebanks with chunks and NULL nodes.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="CLASSIFIER", help="The file to write.")],
    credit: Annotated[str | None, typer.Option(metavar="TEXT", help="Who made the data. Stored in the file.")] = None,
    licence: Annotated[str | None, typer.Option(metavar="TEXT", help="The file's licence. Stored in it.")] = None,
    source_format: options.From = None,
    encoding: options.Encoding = None,
    on_error: options.Policy = options.ErrorPolicy.stop,
) -> None:
    """Train a classifier for `hdcore nulls --classifier`.

    \b
    Example:
      hdcore train-nulls train.ssf -o nulls.safetensors
    """
    check_writable(output)
    with options.Reading(source_format, encoding, on_error) as reading:
        treebank = sound_trees(reading.whole(files), reading.on_error)
    typed = (
        shlex.join(["hdcore", "train-nulls", *(Path(file).name for file in files)]).encode(errors="replace").decode()
    )
    with ProgressBar("Training") as bar:
        file = train_classifier(treebank, {"command": typed, "credit": credit, "licence": licence}, bar.progress)
    with replacing(output) as out:
        out.write(file.to_bytes())
    say(f"Wrote {output}.")
