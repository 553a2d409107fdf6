"""This module defines the command `hdcore constraints`."""

from pathlib import Path
from typing import Annotated

import typer

from hdcore.cli.streaming import Stream, streaming
from hdcore.paninian.constraints import MOST_PARSES, Parser
from hdcore.paninian.constraints.model import TIME_LIMIT


@streaming("Parsing")
def command(
    stream: Stream,
    k: Annotated[
        int,
        typer.Option("--k-best", "-k", min=1, max=MOST_PARSES, metavar="N", help="Write N parses of each sentence."),
    ] = 1,
    partial: Annotated[
        bool, typer.Option("--partial", help="Stop after the first stage, which leaves the clauses on the root.")
    ] = False,
    model: Annotated[
        Path | None,
        typer.Option("--model", "-m", metavar="PATH", help="A model from train --parser constraint. One is bundled."),
    ] = None,
    frames: Annotated[Path | None, typer.Option(metavar="FILE", help="Demand frames, in place of the model's.")] = None,
    lexical: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Lexical constraints, in place of the bundled ones.")
    ] = None,
    time_limit: Annotated[
        float, typer.Option(min=0, metavar="SECONDS", help="The solver's time for each sentence.")
    ] = TIME_LIMIT,
) -> None:
    """Find the k best parses under hard constraints.

    The first stage parses inside clauses, and the second joins them. If no parse meets every constraint, or time runs
    out, the sentence gets a warning and still a tree.

    \b
    Examples:
      echo 'मैं घर गया क्योंकि मैं बीमार था।' | hdcore constraints --partial
      hdcore constraints chunked.ssf -k 25 -o parses.conllu
    """
    parser = Parser(k, partial, model, frames, lexical, time_limit)
    stream.write(lambda batch: batch, (parses for batch in stream.batches() for parses, _ in parser(batch)))
