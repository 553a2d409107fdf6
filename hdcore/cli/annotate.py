"""This module defines the command `hdcore annotate`."""

from itertools import chain
from typing import Annotated

import typer

from hdcore.cli.streaming import Stream, streaming
from hdcore.formats.guards import chosen_format
from hdcore.formats.streams import write_through
from hdcore.paninian.annotator import Annotator, rules_as_comments


@streaming("Annotating")
def command(
    stream: Stream,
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
    batches = stream.batches()
    format = chosen_format(stream.target_format, stream.output)
    if format == "ssf" and not stream.target_format and (first := next(batches, None)):  # `.ssf` names both styles
        is_expanded = correct and not first.note("ssf_bracketed").present().any()
        batches, format = chain([first], batches), "ssf" if is_expanded else "ssf-chunks"
    stage = (lambda batch: rules_as_comments(annotator(batch))) if explain and format.startswith("ssf") else annotator
    write_through(stage, batches, stream.output, format, 1)
