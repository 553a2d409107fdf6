"""This module defines the command `hdcore prepositions`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from hdcore.cli import options
from hdcore.errors import UsageError
from hdcore.formats.registry import PARQUET, output_format
from hdcore.formats.streams import write_through
from hdcore.paninian.prepositions.selection import Selector, english_trees


class Language(StrEnum):
    hindi = "hindi"
    telugu = "telugu"


def command(
    files: options.Files = None,
    output: options.Output = None,
    source_format: options.From = None,
    target_format: options.To = None,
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
    encoding: options.Encoding = None,
    on_error: options.Policy = options.ErrorPolicy.stop,
) -> None:
    """Translate English prepositions into Hindi or Telugu.

    The input is English trees from any parser. Each preposition gets Postposition in MISC; ZZ means that none is
    needed.

    \b
    Examples:
      hdcore prepositions english.conllu -o marked.conllu
      hdcore prepositions english.conllu --language telugu --explain --to jsonl
    """
    if (format := target_format or output_format(output)) not in ("conllu", "jsonl", PARQUET):
        raise UsageError(f"{format} has no place for the postpositions. Choose --to conllu, jsonl or parquet.")
    selector = Selector(language and language.value, rules, wordnet)
    with options.Reading(source_format, encoding, on_error) as reading, options.progress_bar("Choosing", output) as bar:
        batches = (english_trees(batch, reading.on_error) for batch in reading.batches(files, bar))
        write_through(lambda batch: selector.annotate(batch, explain), batches, output, target_format, 1)
