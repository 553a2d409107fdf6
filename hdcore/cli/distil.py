import shlex
from pathlib import Path
from typing import Annotated

import typer

from hdcore.cli import options, training_options
from hdcore.cli.console import ProgressBar, say
from hdcore.corpus import Corpus
from hdcore.corpus.trees import sound_trees
from hdcore.models.file import read_model_file
from hdcore.parallel import thread_count
from hdcore.training.distillation import distil


def command(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Treebanks: files or folders.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="MODEL", help="The model file to write.")],
    teachers: Annotated[
        list[Path],
        typer.Option("--teacher", metavar="MODEL", help="A neural model. Repeat it; the student starts as the first."),
    ],
    texts: Annotated[
        list[str] | None, typer.Option("--text", metavar="FILE", help="Unlabelled text to learn on too. Repeatable.")
    ] = None,
    density: Annotated[float, typer.Option(min=0.01, max=1, metavar="SHARE", help="The weights to keep.")] = 0.33,
    epochs: Annotated[int, typer.Option(min=1, metavar="N", help="Passes over the treebank.")] = 20,
    seed: training_options.Seed = 1,
    dev: Annotated[str | None, typer.Option(metavar="FILE", help="A treebank to score after each epoch.")] = None,
    credit: Annotated[
        str | None, typer.Option(metavar="TEXT", help="Who made the data. Default: as the teacher.")
    ] = None,
    threads: options.Threads = None,
    encoding: options.Encoding = None,
    on_error: options.Policy = options.ErrorPolicy.stop,
) -> None:
    """Make a fast, sparse neural model from one or more trained ones.

    The teachers must have been trained on one treebank, for instance with different seeds. The student takes the first
    one's licence. If it is stopped, run the same command again to resume.

    \b
    Example:
      hdcore distil train.conllu --teacher a.safetensors --teacher b.safetensors --text news.txt -o fast.safetensors
    """
    models = list(map(read_model_file, teachers))
    with options.Reading(None, encoding, on_error) as reading:
        treebank = sound_trees(reading.whole(files), reading.on_error)
        held_out = sound_trees(reading.whole([dev]), reading.on_error) if dev else None
        text = reading.whole(texts) if texts else Corpus.from_tokens([])
    words = ["hdcore", "distil", *(Path(file).name for file in files)]
    for flag, values in (
        ("teacher", teachers),
        ("text", texts or []),
        ("density", [density]),
        ("epochs", [epochs]),
        ("seed", [seed]),
    ):
        words += [word for value in values for word in (f"--{flag}", Path(str(value)).name)]
    provenance = {
        "command": shlex.join(words).encode(errors="replace").decode(),
        "credit": credit or models[0].description.get("credit"),
        "licence": models[0].description.get("licence"),
    }
    with ProgressBar("Distilling") as bar:
        distil(
            treebank,
            text,
            models,
            output,
            bar,
            density=density,
            epochs=epochs,
            seed=seed,
            dev=held_out,
            threads=thread_count(threads),
            provenance=provenance,
        )
    say(f"Wrote {output}.")
