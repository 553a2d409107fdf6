import shlex
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from hdcore.cli import options
from hdcore.cli.console import ProgressBar, say
from hdcore.corpus.trees import sound_trees
from hdcore.parallel import thread_count
from hdcore.parsing.training import Recipe, train


class Parser(StrEnum):
    neural = "neural"


def _recorded_command(files: list[str], recipe: Recipe) -> str:
    """Without folders, so that a shared model does not give away where its data lay."""
    words = ["hdcore", "train", *(Path(file).name for file in files)]
    for name, value in vars(recipe).items():
        words += [] if value is None else [f"--{name}", Path(str(value)).name]
    return shlex.join(words).encode(errors="replace").decode()


def command(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Treebanks: files or folders.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="MODEL", help="The model file to write.")],
    parser: Annotated[Parser, typer.Option(help="The kind of parser. neural needs the [train] extra.")] = Parser.neural,
    features: Annotated[
        str | None, typer.Option(metavar="NAME", help="What the parser reads: words (the default) or tags.")
    ] = None,
    dev: Annotated[str | None, typer.Option(metavar="FILE", help="A treebank to score after each epoch.")] = None,
    epochs: Annotated[int | None, typer.Option(min=1, metavar="N", help="Passes over the data. Default: 60.")] = None,
    seed: Annotated[int, typer.Option(min=0, max=2**32, metavar="N", help="The random seed.")] = 1,
    credit: Annotated[str | None, typer.Option(metavar="TEXT", help="Who made the data. Stored in the model.")] = None,
    licence: Annotated[str | None, typer.Option(metavar="TEXT", help="The model's licence. Stored in it.")] = None,
    threads: options.Threads = None,
    source_format: options.From = None,
    encoding: options.Encoding = None,
    on_error: options.Policy = options.ErrorPolicy.stop,
) -> None:
    """Train a parser on a treebank.

    MODEL.checkpoint is written after each epoch. If training is stopped, run the same command again to resume.

    \b
    Example:
      hdcore train train.conllu --dev dev.conllu -o my.safetensors
    """
    with options.Reading(source_format, encoding, on_error) as reading:
        treebank = sound_trees(reading.whole(files), reading.on_error)
        held_out = sound_trees(reading.whole([dev]), reading.on_error) if dev else None
    recipe = Recipe(parser.value, features, epochs, seed)
    provenance = {"command": _recorded_command(files, recipe), "credit": credit, "licence": licence}
    with ProgressBar("Training") as bar:
        train(treebank, recipe, output, bar, dev=held_out, threads=thread_count(threads), provenance=provenance)
    say(f"Wrote {output}.")
