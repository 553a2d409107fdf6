"""This module reads the arguments of `hdcore nulls`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from hdcore.cli import options
from hdcore.formats.streams import write_through
from hdcore.paninian.nulls import Restorer


class Method(StrEnum):
    statistical = "statistical"
    rules = "rules"


def command(
    files: options.Files = None,
    output: options.Output = None,
    source_format: options.From = None,
    target_format: options.To = None,
    method: Annotated[
        Method, typer.Option(help="A classifier over the parse, or the rules of Gsk et al. (2011), which find fewer.")
    ] = Method.statistical,
    classifier: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Your own classifier, from `hdcore train-nulls`.")
    ] = None,
    cues: Annotated[Path | None, typer.Option(metavar="FILE", help="For the rules: your own cue lists.")] = None,
    explain: Annotated[
        bool, typer.Option("--explain", help="For the rules: name the one that fired in the NULL's MISC.")
    ] = False,
    anew: Annotated[bool, typer.Option("--anew", help="First discard the input's trees and NULL nodes.")] = False,
    encoding: options.Encoding = None,
    on_error: options.Policy = options.ErrorPolicy.stop,
) -> None:
    """Restore empty categories: the treebank's NULL verbs, conjunctions and nouns.

    The input may be raw, tagged or parsed. A sentence that already has NULL nodes stays as it is.

    \b
    Examples:
      echo 'गौरतलब है कि मीरा कल आई थी।' | hdcore nulls
      hdcore nulls parsed.ssf --method rules --explain -o whole.conllu
    """
    if explain:
        options.refuse_ssf("what --explain adds", target_format, output)
    with (
        options.Reading(source_format, encoding, on_error) as reading,
        options.progress_bar("Restoring", output) as bar,
    ):
        restorer = Restorer(method.value, classifier, cues, explain, anew, reading.on_error)
        write_through(restorer, reading.batches(files, bar), output, target_format, 1)
