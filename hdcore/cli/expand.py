"""This module reads the arguments of `hdcore expand`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from hdcore.cli import options
from hdcore.cli.console import ProgressBar, say
from hdcore.errors import UsageError
from hdcore.formats.streams import write_through
from hdcore.paninian.expansion import Expander
from hdcore.parallel import thread_count


class Method(StrEnum):
    rules = "rules"
    statistical = "statistical"
    hybrid = "hybrid"


class Labels(StrEnum):
    treebank = "treebank"
    paper = "paper"


def command(
    files: options.Files = None,
    output: options.Output = None,
    source_format: options.From = None,
    target_format: options.To = None,
    method: Annotated[
        Method | None, typer.Option(help="By default rules, or what --rules and --model imply.", show_default=False)
    ] = None,
    rules: Annotated[Path | None, typer.Option(metavar="FILE", help="Your own five-column rules.")] = None,
    model: Annotated[
        Path | None, typer.Option("--model", "-m", metavar="PATH", help="Your own model, from --train.")
    ] = None,
    labels: Annotated[
        Labels, typer.Option(help="The treebank's conventions, or the twelve labels of Kosaraju et al. (2012).")
    ] = Labels.treebank,
    train: Annotated[bool, typer.Option("--train", help="Learn from word trees, and write a model to OUT.")] = False,
    credit: Annotated[str | None, typer.Option(metavar="TEXT", help="With --train: who made the data.")] = None,
    licence: Annotated[str | None, typer.Option(metavar="TEXT", help="With --train: the model's licence.")] = None,
    threads: options.Threads = None,
    encoding: options.Encoding = None,
    on_error: options.Policy = options.ErrorPolicy.stop,
) -> None:
    """Turn trees over chunks into trees over words.

    \b
    Examples:
      hdcore expand treebank.ssf -o words.conllu
      hdcore expand treebank.ssf --method hybrid --labels paper --to ssf
      hdcore expand --train words.conllu -o mine.safetensors
    """
    if train and (
        output in (None, Path("-")) or method or rules or model or target_format or labels != Labels.treebank
    ):
        raise UsageError("--train needs -o MODEL, and takes no --method, --rules, --model, --labels or --to.")
    if not train and (credit or licence):
        raise UsageError("--credit and --licence are for --train.")
    with options.Reading(source_format, encoding, on_error) as reading:
        if train and output:
            from hdcore.paninian.expansion.statistical import train_expander

            with ProgressBar("Training") as bar:
                train_expander(
                    reading.batches(files),
                    output,
                    credit=credit,
                    licence=licence,
                    on_error=reading.on_error,
                    progress=bar,
                )
            say(f"Wrote {output}.")
            return
        expander = Expander(method and method.value, rules, model, labels.value)
        with options.progress_bar("Expanding", output) as bar:
            write_through(expander, reading.batches(files, bar), output, target_format, thread_count(threads))
