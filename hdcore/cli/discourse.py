"""This module defines the command `hdcore discourse`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from hdcore.cli import options
from hdcore.formats.guards import warn_unless_json_lines
from hdcore.formats.sink import open_output
from hdcore.formats.source import plain_suffix
from hdcore.paninian.discourse.finder import find_relations
from hdcore.paninian.discourse.lexicon import BUNDLED, read_lexicon
from hdcore.paninian.discourse.relations import as_json
from hdcore.paninian.raw_input import ParseIfRaw
from hdcore.render.discourse import discourse_page
from hdcore.render.markup import printable


class Medium(StrEnum):
    jsonl = "jsonl"
    html = "html"
    text = "text"


_BY_SUFFIX = {".html": Medium.html, ".htm": Medium.html, ".txt": Medium.text}


def command(
    files: options.Files = None,
    output: options.Output = None,
    source_format: options.From = None,
    medium: Annotated[
        Medium | None, typer.Option("--to", help="The output's format. Follows OUT's ending, or else jsonl.")
    ] = None,
    lexicon: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Connectives to use in place of the bundled ones.")
    ] = None,
    show_lexicon: Annotated[
        bool, typer.Option("--show-lexicon", help="Write the bundled lexicon, to be edited, and stop.")
    ] = False,
    model: options.ModelPath = None,
    threads: options.Threads = None,
    encoding: options.Encoding = None,
    on_error: options.Policy = options.ErrorPolicy.stop,
) -> None:
    """Find discourse connectives and their arguments.

    Input that has no trees is parsed first. For plain text, spans count the characters of the file; for a treebank,
    those of `hdcore convert FILE --to lines`.

    \b
    Examples:
      echo 'राम घर गया क्योंकि वह बीमार था।' | hdcore discourse --to text
      hdcore discourse news.txt -o relations.jsonl
      hdcore discourse news.conllu -o relations.html
    """
    if show_lexicon:
        with open_output(output) as file:
            file.write(BUNDLED.read_bytes())
        return
    parts = read_lexicon(lexicon)
    if medium is None and plain_suffix(output or "") not in _BY_SUFFIX:
        warn_unless_json_lines(output)
    with options.Reading(source_format, encoding, on_error) as reading, options.progress_bar("Reading", output) as bar:
        batches = map(ParseIfRaw(model, threads), reading.batches(files, bar))
        relations = find_relations(batches, parts, reading.on_error)
        pieces = {
            Medium.jsonl: map(as_json, relations),
            Medium.html: discourse_page(relations),
            Medium.text: (printable(f"{r.sentence}. {r.meaning}: {r}") + "\n" for r in relations),
        }
        with open_output(output) as file:
            for piece in pieces[medium or _BY_SUFFIX.get(plain_suffix(output or ""), Medium.jsonl)]:
                file.write(piece.encode())
