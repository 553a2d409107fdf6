"""This module reads the arguments of `hdcore clauses`."""

from pathlib import Path
from typing import Annotated

import typer

from hdcore.cli import options
from hdcore.corpus.trees import acyclic
from hdcore.errors import UsageError
from hdcore.formats.sink import open_output
from hdcore.formats.streams import write_through
from hdcore.paninian.clause_finder import ClauseFinder
from hdcore.paninian.clause_finder.marks import bracketed


def command(
    files: options.Files = None,
    output: options.Output = None,
    source_format: options.From = None,
    target_format: options.To = None,
    model: Annotated[
        Path | None,
        typer.Option("--model", "-m", metavar="PATH", help="An intra-clausal or clausal model, in place of the trees."),
    ] = None,
    brackets: Annotated[bool, typer.Option("--brackets", help="Write a line of text for each sentence.")] = False,
    encoding: options.Encoding = None,
    on_error: options.Policy = options.ErrorPolicy.stop,
) -> None:
    """Mark each word's clause, and each clause's head.

    They go into MISC as Clause and ClauseHead. Input with no trees is parsed first.

    \b
    Examples:
      echo 'मीरा ने कहा कि वह कल आएगी।' | hdcore clauses --brackets
      hdcore clauses tagged.conllu --model first.safetensors -o marked.conllu
    """
    if brackets and target_format:
        raise UsageError("--brackets is a format of its own. Leave out --to.")
    if not brackets:
        options.refuse_ssf("clause marks", target_format, output)
    find = ClauseFinder(model)
    with options.Reading(source_format, encoding, on_error) as reading, options.progress_bar("Clauses", output) as bar:
        batches = (batch if model else acyclic(batch, reading.on_error) for batch in reading.batches(files, bar))
        if not brackets:
            write_through(find, batches, output, target_format, 1)
            return
        with open_output(output) as file:
            for batch in batches:
                file.write(bracketed(find(batch)).encode())
