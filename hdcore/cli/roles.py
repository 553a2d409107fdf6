"""This module defines the command `hdcore roles`."""

from enum import StrEnum
from typing import Annotated

import typer

from hdcore.cli import options
from hdcore.treebank.predicates import find_predicates
from hdcore.treebank.predicates.records import write_predicates


class RecordFormat(StrEnum):
    """The choices of `--to`."""

    jsonl = "jsonl"
    csv = "csv"
    tsv = "tsv"
    xlsx = "xlsx"


def command(
    files: options.Files = None,
    output: options.Output = None,
    source_format: options.From = None,
    target_format: Annotated[
        RecordFormat | None,
        typer.Option(
            "--to", help="jsonl has a line for each verb, and a table a row for each argument. Follows OUT's ending."
        ),
    ] = None,
    abbreviations: options.Abbreviations = None,
    model: options.ModelPath = None,
    threads: options.Threads = None,
    encoding: options.Encoding = None,
    on_error: options.Policy = options.ErrorPolicy.stop,
) -> None:
    """Say who did what to whom: each verb with its karakas.

    Input that has no trees is parsed first. For plain text, spans count the characters of the file; for a treebank,
    those of its sentences' texts, one to a line.

    \b
    Examples:
      echo 'पुलिस ने राम और श्याम को पकड़ा।' | hdcore roles
      hdcore roles news.conllu -o roles.xlsx
    """
    with (
        options.Reading(source_format, encoding, on_error, splitter=options.splitter(abbreviations)) as reading,
        options.progress_bar("Reading", output) as bar,
    ):
        predicates = find_predicates(reading.batches(files, bar), reading.on_error, model, threads)
        write_predicates(predicates, output, target_format and target_format.value)
