from collections.abc import Iterator
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from hdcore.cli import options
from hdcore.corpus import Corpus
from hdcore.corpus.trees import sound_trees
from hdcore.errors import OnError
from hdcore.formats.streams import write_through
from hdcore.paninian.nulls import Restorer
from hdcore.paninian.prepare import lacking


class Method(StrEnum):
    statistical = "statistical"
    rules = "rules"


def _without_broken_trees(batches: Iterator[Corpus], on_error: OnError) -> Iterator[Corpus]:
    """A sentence with no arcs at all is not broken: it will be parsed."""
    for batch in batches:
        kept, numbered = lacking(batch, "tree"), replace(batch, numbers={**batch.numbers, "index": batch.sentence_of})
        kept[np.unique(sound_trees(numbered.select(~kept), on_error).number("index"))] = True
        yield batch if kept.all() else batch.select(kept)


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
    restorer = Restorer(method.value, classifier, cues, explain, anew)
    with (
        options.Reading(source_format, encoding, on_error) as reading,
        options.progress_bar("Restoring", output) as bar,
    ):
        batches = reading.batches(files, bar)
        write_through(
            restorer, batches if anew else _without_broken_trees(batches, reading.on_error), output, target_format, 1
        )
