"""This module defines the command `hdcore annotate`."""

from itertools import chain
from typing import Annotated

import typer

from hdcore.cli import options
from hdcore.formats.guards import chosen_format
from hdcore.formats.streams import write_through
from hdcore.paninian.annotator import Annotator, rules_as_comments


def command(
    files: options.Files = None,
    output: options.Output = None,
    source_format: options.From = None,
    target_format: options.To = None,
    rules: Annotated[
        str | None,
        typer.Option(
            metavar="NAME|FILE", help="baseline, full, robust or your own file. Default: full; with --correct, robust."
        ),
    ] = None,
    correct: Annotated[
        bool,
        typer.Option("--correct", help="Keep the input's trees, but for the arcs that the rules make differently."),
    ] = False,
    explain: Annotated[
        bool, typer.Option("--explain", help="Give the file and line of the rule that made each arc.")
    ] = False,
    encoding: options.Encoding = None,
    on_error: options.Policy = options.ErrorPolicy.stop,
) -> None:
    """Mark karaka relations between chunks by rules.

    Chunks that no rule is sure of get no head.

    \b
    Examples:
      hdcore annotate chunked.ssf --rules robust -o marked.ssf
      echo 'राम ने सीता को किताब दी।' | hdcore annotate --explain
      hdcore annotate parsed.conllu --correct --rules mine.txt
    """
    annotator = Annotator(rules, correct, explain)
    with (
        options.Reading(source_format, encoding, on_error) as reading,
        options.progress_bar("Annotating", output) as bar,
    ):
        batches = reading.batches(files, bar)
        format = chosen_format(target_format, output)
        if format == "ssf" and not target_format and (first := next(batches, None)):  # `.ssf` names both styles
            is_expanded = correct and not first.note("ssf_bracketed").present().any()
            batches, format = chain([first], batches), "ssf" if is_expanded else "ssf-chunks"
        as_comments = explain and format.startswith("ssf")
        write_through(
            lambda batch: rules_as_comments(annotator(batch)) if as_comments else annotator(batch),
            batches,
            output,
            format,
            1,
        )
