"""This module reads the arguments of `hdcore clauses`."""

from pathlib import Path
from typing import Annotated

import typer

from hdcore.cli import options
from hdcore.cli.streaming import Stream, streaming
from hdcore.corpus.trees import acyclic
from hdcore.errors import UsageError
from hdcore.formats.sink import write_text
from hdcore.paninian.clause_finder import ClauseFinder
from hdcore.paninian.clause_finder.marks import bracketed


@streaming("Clauses")
def command(
    stream: Stream,
    model: Annotated[
        Path | None,
        typer.Option("--model", "-m", metavar="PATH", help="An intra-clausal or clausal model, in place of the trees."),
    ] = None,
    brackets: Annotated[bool, typer.Option("--brackets", help="Write a line of text for each sentence.")] = False,
) -> None:
    """Mark each word's clause, and each clause's head.

    They go into MISC as Clause and ClauseHead. Input with no trees is parsed first.

    \b
    Examples:
      echo 'मीरा ने कहा कि वह कल आएगी।' | hdcore clauses --brackets
      hdcore clauses tagged.conllu --model first.safetensors -o marked.conllu
    """
    if brackets and stream.target_format:
        raise UsageError("--brackets is a format of its own. Leave out --to.")
    if not brackets:
        options.refuse_ssf("clause marks", stream.target_format, stream.output)
    find = ClauseFinder(model)
    batches = (batch if model else acyclic(batch, stream.on_error) for batch in stream.batches())
    if brackets:
        write_text((bracketed(find(batch)) for batch in batches), stream.output)
    else:
        stream.write(find, batches)
