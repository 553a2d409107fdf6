"""This module defines the command `hdcore roles`."""

from typing import Annotated, Literal

import typer

from hdcore.cli import options
from hdcore.cli.streaming import Stream, streaming
from hdcore.treebank.predicates import find_predicates
from hdcore.treebank.predicates.records import RECORD_FORMATS, write_predicates

RecordFormat = Literal[*RECORD_FORMATS]  # type: ignore[valid-type]


@streaming("Reading")
def command(
    stream: Stream,
    target_format: Annotated[
        RecordFormat | None,
        typer.Option(
            "--to", help="jsonl has a line for each verb, and a table a row for each argument. Follows OUT's ending."
        ),
    ] = None,
    abbreviations: options.Abbreviations = None,
    model: options.ModelPath = None,
    threads: options.Threads = None,
) -> None:
    """Say who did what to whom: each verb with its karakas.

    Input that has no trees is parsed first. For plain text, spans count the characters of the file; for a treebank,
    those of its sentences' texts, one to a line.

    \b
    Examples:
      echo 'पुलिस ने राम और श्याम को पकड़ा।' | hdcore roles
      hdcore roles news.conllu -o roles.xlsx
    """
    batches = stream.batches(splitter=options.splitter(abbreviations))
    write_predicates(find_predicates(batches, stream.on_error, model, threads), stream.output, target_format)
