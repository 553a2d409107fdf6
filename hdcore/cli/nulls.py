"""This module reads the arguments of `hdcore nulls`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from hdcore.cli import options
from hdcore.cli.streaming import Stream, streaming
from hdcore.paninian.nulls import METHODS, Restorer

Method = Literal[*METHODS]  # type: ignore[valid-type]


@streaming("Restoring")
def command(
    stream: Stream,
    method: Annotated[
        Method, typer.Option(help="A classifier over the parse, or the rules of Gsk et al. (2011), which find fewer.")
    ] = "statistical",
    classifier: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Your own classifier, from `hdcore train-nulls`.")
    ] = None,
    cues: Annotated[Path | None, typer.Option(metavar="FILE", help="For the rules: your own cue lists.")] = None,
    explain: Annotated[
        bool, typer.Option("--explain", help="For the rules: name the one that fired in the NULL's MISC.")
    ] = False,
    anew: Annotated[bool, typer.Option("--anew", help="First discard the input's trees and NULL nodes.")] = False,
) -> None:
    """Restore empty categories: the treebank's NULL verbs, conjunctions and nouns.

    The input may be raw, tagged or parsed. A sentence that already has NULL nodes stays as it is.

    \b
    Examples:
      echo 'गौरतलब है कि मीरा कल आई थी।' | hdcore nulls
      hdcore nulls parsed.ssf --method rules --explain -o whole.conllu
    """
    if explain:
        options.refuse_ssf("what --explain adds", stream.target_format, stream.output)
    stream.write(Restorer(method, classifier, cues, explain, anew, stream.on_error), stream.batches())
