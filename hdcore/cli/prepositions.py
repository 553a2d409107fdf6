"""This module defines the command `hdcore prepositions`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from hdcore.cli import options
from hdcore.cli.streaming import Stream, streaming
from hdcore.errors import UsageError
from hdcore.formats.registry import PARQUET, output_format
from hdcore.paninian.prepositions.english import english_trees
from hdcore.paninian.prepositions.rules import LANGUAGES
from hdcore.paninian.prepositions.selection import Selector

Language = Literal[*LANGUAGES]  # type: ignore[valid-type]


@streaming("Choosing")
def command(
    stream: Stream,
    source_format: options.From = None,
    language: Annotated[
        Language | None, typer.Option("--language", "-l", help="Whose postpositions. By default, Hindi's.")
    ] = None,
    rules: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Your rules: in place of the bundled ones, or with --language, before them."),
    ] = None,
    wordnet: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="WordNet's database files. By default WNSEARCHDIR, or /usr/share/wordnet."),
    ] = None,
    explain: Annotated[
        bool, typer.Option("--explain", help="Add the rule that chose, and the two words that it tested.")
    ] = False,
) -> None:
    """Translate English prepositions into Hindi or Telugu.

    The input is English text, or trees from any parser. Each preposition gets Postposition in MISC; ZZ means that
    none is needed.

    \b
    Examples:
      echo 'She went to the doctor on Friday.' | hdcore prepositions
      hdcore prepositions english.txt -o marked.conllu
      hdcore prepositions english.conllu --language telugu --explain --to jsonl
    """
    if (format := stream.target_format or output_format(stream.output)) not in ("conllu", "jsonl", PARQUET):
        raise UsageError(f"{format} has no place for the postpositions. Choose --to conllu, jsonl or parquet.")
    selector = Selector(language, rules, wordnet)
    batches = (english_trees(batch, stream.on_error, source_format == "tokens") for batch in stream.batches())
    stream.write(lambda batch: selector.annotate(batch, explain), batches)
