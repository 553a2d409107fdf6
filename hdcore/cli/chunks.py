"""This module reads the arguments of `hdcore chunks`."""

from typing import Annotated

import typer

from hdcore.cli.streaming import Stream, streaming
from hdcore.paninian.chunk_view import chunks


@streaming("Chunks")
def command(
    stream: Stream,
    keep_words: Annotated[
        bool, typer.Option("--keep-words", help="Keep every word: only mark the heads and give them their vibhakti.")
    ] = False,
) -> None:
    """Collapse each chunk into its head word, with the chunk's vibhakti or TAM.

    \b
    Examples:
      hdcore chunks treebank.ssf -o heads.conllu
      hdcore chunks chunked.ssf --keep-words --to ssf-chunks
    """
    stream.write(lambda batch: chunks(batch, collapse=not keep_words), stream.batches())
