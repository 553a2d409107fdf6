"""This module defines the command `hdcore frames`."""

import sys
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Annotated

import typer

from hdcore.cli import options
from hdcore.cli.streaming import Stream, streaming
from hdcore.corpus import Corpus
from hdcore.corpus.trees import acyclic, sound_trees
from hdcore.errors import UsageError, warn
from hdcore.formats.sink import write_text
from hdcore.paninian.demand_frames import frames
from hdcore.paninian.demand_frames.induction import LEAST_COUNT
from hdcore.paninian.prepare import prepared


def _piped_in(batches: Iterator[Corpus]) -> Iterator[Corpus] | None:
    """The batches of standard input, or None if that is a terminal or empty."""
    first = None if sys.stdin.isatty() else next(filter(len, batches), None)
    return None if first is None else chain([first], batches)


@streaming("Frames")
def command(
    stream: Stream,
    path: Annotated[
        Path | None, typer.Option("--frames", metavar="FRAMES", help="Read the frames, and correct FILE with them.")
    ] = None,
    verb: Annotated[str | None, typer.Option(metavar="ROOT", help="Only show what this verb demands.")] = None,
    tam: Annotated[
        str | None, typer.Option("--tam", metavar="TAM", help="With --verb: its TAM. Default: ता_है.")
    ] = None,
    least: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help=f"Uses of a verb that gets a frame of its own. Default: {LEAST_COUNT}."),
    ] = None,
) -> None:
    """Induce demand frames, or correct a parse with them.

    With no FILE, no --frames and nothing piped in, --verb shows the bundled frames.

    \b
    Examples:
      hdcore frames --verb दे
      hdcore frames train.conllu -o frames.txt
      hdcore frames --frames frames.txt --verb भेज --tam या_जा+या१
      hdcore frames --frames frames.txt parsed.conllu -o corrected.conllu
    """
    for is_wrong, cause in (
        (tam and not verb, "--tam needs --verb."),
        (least and path, "--least is for inducing frames. Leave it out, or leave out --frames."),
        (
            stream.target_format and (verb or not path),
            "--to is for a corrected parse, which needs --frames and no --verb.",
        ),
        (stream.files and verb and path, "with --frames, --verb reads no FILE. Leave one of them out."),
    ):
        if is_wrong:
            raise UsageError(cause)
    batches = (prepared(batch, "tags", "chunks", "tree") for batch in stream.batches())
    trees = (sound_trees(batch, stream.on_error) for batch in batches)
    treebank = _piped_in(trees) if verb and not (path or least or stream.files) else trees
    found = frames(path or treebank, least=least or LEAST_COUNT)
    if verb:
        verb = options.in_utf8(verb)
        if verb not in found and verb.removesuffix("ना") in found:  # the infinitive, as a dictionary gives it
            verb = verb.removesuffix("ना")
        if verb not in found:
            warn(f"'{verb}' has no frame of its own, so it has that of every verb. Give a root, such as भेज.")
        demands = found.demands(verb, options.in_utf8(tam)) if tam else found.demands(verb)
        write_text((f"{demand}\n" for demand in demands), stream.output)
    elif path:
        stream.write(found.correct, (acyclic(batch, stream.on_error) for batch in batches))
    else:
        write_text([str(found)], stream.output)
