"""This module reads the arguments of `hdcore expand`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from hdcore.cli import options
from hdcore.cli.console import ProgressBar, say
from hdcore.cli.streaming import Stream, streaming
from hdcore.errors import UsageError
from hdcore.paninian.expansion import LABELS, METHODS, Expander
from hdcore.parallel import thread_count

Method = Literal[*METHODS]  # type: ignore[valid-type]
Labels = Literal[*LABELS]  # type: ignore[valid-type]


@streaming("Expanding")
def command(
    stream: Stream,
    method: Annotated[
        Method | None, typer.Option(help="By default rules, or what --rules and --model imply.", show_default=False)
    ] = None,
    rules: Annotated[Path | None, typer.Option(metavar="FILE", help="Your own five-column rules.")] = None,
    model: Annotated[
        Path | None, typer.Option("--model", "-m", metavar="PATH", help="Your own model, from --train.")
    ] = None,
    labels: Annotated[
        Labels, typer.Option(help="The treebank's conventions, or the twelve labels of Kosaraju et al. (2012).")
    ] = "treebank",
    train: Annotated[bool, typer.Option("--train", help="Learn from word trees, and write a model to OUT.")] = False,
    credit: Annotated[str | None, typer.Option(metavar="TEXT", help="With --train: who made the data.")] = None,
    licence: Annotated[str | None, typer.Option(metavar="TEXT", help="With --train: the model's licence.")] = None,
    threads: options.Threads = None,
) -> None:
    """Turn trees over chunks into trees over words.

    \b
    Examples:
      hdcore expand treebank.ssf -o words.conllu
      hdcore expand treebank.ssf --method hybrid --labels paper --to ssf
      hdcore expand --train words.conllu -o mine.safetensors
    """
    if not train:
        if credit or licence:
            raise UsageError("--credit and --licence are for --train.")
        stream.write(Expander(method, rules, model, labels), stream.batches(), thread_count(threads))
        return

    from hdcore.paninian.expansion.statistical import train_expander

    output = stream.output
    if not output or output == Path("-") or method or rules or model or stream.target_format or labels != "treebank":
        raise UsageError("--train needs -o MODEL, and takes no --method, --rules, --model, --labels or --to.")
    with ProgressBar("Training") as bar:
        treebank = stream.reading.batches(stream.files)
        train_expander(treebank, output, credit=credit, licence=licence, on_error=stream.on_error, progress=bar)
    say(f"Wrote {output}.")
