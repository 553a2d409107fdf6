"""This module defines the command `hdcore discourse`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from hdcore.cli import options
from hdcore.cli.streaming import Stream, streaming
from hdcore.formats.guards import warn_unless_json_lines
from hdcore.formats.sink import write_text
from hdcore.formats.source import plain_suffix
from hdcore.paninian.discourse.finder import find_relations
from hdcore.paninian.discourse.lexicon import BUNDLED, read_lexicon
from hdcore.paninian.discourse.relations import Summary, as_json
from hdcore.paninian.raw_input import ParseIfRaw
from hdcore.render.discourse import discourse_page
from hdcore.render.markup import printable

Medium = Literal["jsonl", "html", "text", "summary"]


_BY_SUFFIX = {".html": "html", ".htm": "html", ".txt": "text"}


@streaming("Reading")
def command(
    stream: Stream,
    target_format: Annotated[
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
) -> None:
    """Find discourse connectives and their arguments.

    Input that has no trees is parsed first. For plain text, spans count the characters of the file; for a treebank,
    those of `hdcore convert FILE --to lines`.

    \b
    Examples:
      echo 'राम घर गया क्योंकि वह बीमार था।' | hdcore discourse --to text
      hdcore discourse news.txt -o relations.jsonl
      hdcore discourse news.conllu -o relations.html
      hdcore discourse news.txt --to summary
    """
    if show_lexicon:
        return write_text([BUNDLED.read_text(encoding="utf-8")], stream.output)
    parts = read_lexicon(lexicon)
    medium = target_format or _BY_SUFFIX.get(plain_suffix(stream.output or ""))
    if medium is None:
        warn_unless_json_lines(stream.output)
    relations = find_relations(map(ParseIfRaw(model, threads), stream.batches()), parts, stream.on_error)
    if medium == "summary":
        return write_text((printable(line) + "\n" for line in Summary(relations).lines()), stream.output)
    pieces = {
        "jsonl": map(as_json, relations),
        "html": discourse_page(relations),
        "text": (printable(f"{each.sentence}. {each.meaning}: {each}") + "\n" for each in relations),
    }
    write_text(pieces[medium or "jsonl"], stream.output)
