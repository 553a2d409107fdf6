import shlex
from pathlib import Path
from typing import Annotated

import typer

from hdcore.cli import options, training_options
from hdcore.cli.console import ProgressBar, say
from hdcore.corpus.trees import sound_trees
from hdcore.parallel import thread_count
from hdcore.parsing.linear.presets import PRESETS
from hdcore.training.loop import train
from hdcore.training.recipe import Recipe


def _recorded_command(files: list[str], recipe: Recipe) -> str:
    """Without folders, so that a shared model does not give away where its data lay."""
    words = ["hdcore", "train", *(Path(file).name for file in files)]
    for name, value in vars(recipe).items():
        if value is not None and value is not False:
            words += ["--" + name.replace("_", "-"), *([] if value is True else [Path(str(value)).name])]
    return shlex.join(words).encode(errors="replace").decode()


def command(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Treebanks: files or folders.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="MODEL", help="The model file to write.")],
    parser: training_options.Parser = training_options.NEURAL,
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
    Examples:
      hdcore train train.conllu --parser arc-eager -o fast.safetensors
      hdcore train train.conllu --parser three-stage -o staged.safetensors
      hdcore train train.conllu --dev dev.conllu -o my.safetensors
    """
    staging = frames, base and base.value, rules, clauses and clauses.value
    recipe = Recipe(parser.value, features, epochs, seed, unit and unit.value, order, k_best, nulls, *staging)
    with options.Reading(source_format, encoding, on_error) as reading:
        treebank = sound_trees(reading.whole(files), reading.on_error)
        held_out = sound_trees(reading.whole([dev]), reading.on_error) if dev else None
    provenance = {"command": _recorded_command(files, recipe), "credit": credit, "licence": licence}
    with ProgressBar("Training") as bar:
        train(treebank, recipe, output, bar, dev=held_out, threads=thread_count(threads), provenance=provenance)
    say(f"Wrote {output}.")
