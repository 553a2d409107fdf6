"""This module reads the arguments of `hdcore chunks`."""

from typing import Annotated

import typer

from hdcore.cli import options
from hdcore.formats.streams import write_through
from hdcore.paninian.chunk_view import chunks


def command(
    files: options.Files = None,
    output: options.Output = None,
    source_format: options.From = None,
    target_format: options.To = None,
    keep_words: Annotated[
        bool, typer.Option("--keep-words", help="Keep every word: only mark the heads and give them their vibhakti.")
    ] = False,
    encoding: options.Encoding = None,
    on_error: options.Policy = options.ErrorPolicy.stop,
) -> None:
    """Collapse each chunk into its head word, with the chunk's vibhakti or TAM.

    \b
    Examples:
      hdcore chunks treebank.ssf -o heads.conllu
      hdcore chunks chunked.ssf --keep-words --to ssf-chunks
    """
    with options.Reading(source_format, encoding, on_error) as reading, options.progress_bar("Chunks", output) as bar:
        batches = reading.batches(files, bar)
        write_through(lambda batch: chunks(batch, collapse=not keep_words), batches, output, target_format, 1)
