"""This module defines the command `hdcore frames`."""

import os
from pathlib import Path
from typing import Annotated

import typer

from hdcore.cli import options
from hdcore.corpus.trees import acyclic, sound_trees
from hdcore.errors import UsageError, warn
from hdcore.formats.sink import open_output
from hdcore.formats.streams import write_through
from hdcore.paninian.demand_frames import frames
from hdcore.paninian.demand_frames.induction import LEAST_COUNT
from hdcore.paninian.prepare import prepared


def command(
    files: options.Files = None,
    output: options.Output = None,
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
    source_format: options.From = None,
    target_format: options.To = None,
    encoding: options.Encoding = None,
    on_error: options.Policy = options.ErrorPolicy.stop,
) -> None:
    """Induce demand frames, or correct a parse with them.

    \b
    Examples:
      hdcore frames train.conllu -o frames.txt
      hdcore frames --frames frames.txt --verb भेज --tam या_जा+या१
      hdcore frames --frames frames.txt parsed.conllu -o corrected.conllu
    """
    for is_wrong, cause in (
        (tam and not verb, "--tam needs --verb."),
        (least and path, "--least is for inducing frames. Leave it out, or leave out --frames."),
        (target_format and (verb or not path), "--to is for a corrected parse, which needs --frames and no --verb."),
        (files and verb and path, "with --frames, --verb reads no FILE. Leave one of them out."),
    ):
        if is_wrong:
            raise UsageError(cause)
    with options.Reading(source_format, encoding, on_error) as reading, options.progress_bar("Frames", output) as bar:
        batches = (prepared(batch, "tags", "chunks", "tree") for batch in reading.batches(files, bar))
        found = frames(path or (sound_trees(batch, reading.on_error) for batch in batches), least=least or LEAST_COUNT)
        if path and not verb:
            write_through(found.correct, (acyclic(b, reading.on_error) for b in batches), output, target_format, 1)
            return
    text = str(found)
    if verb:
        verb, tam = (os.fsencode(word or "").decode(errors="replace") for word in (verb, tam))  # UTF-8 in any locale
        if verb not in found:
            warn(f"'{verb}' has no frame of its own, so it has that of every verb. Give a root, such as भेज.")
        text = "".join(f"{demand}\n" for demand in (found.demands(verb, tam) if tam else found.demands(verb)))
    with open_output(output) as file:
        file.write(text.encode())
