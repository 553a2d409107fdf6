import os
import re
import sys
from collections.abc import Iterable, Iterator
from enum import StrEnum
from functools import cache
from pathlib import Path
from typing import Annotated

import typer

from hdcore.cli import options
from hdcore.corpus import Corpus
from hdcore.errors import UsageError
from hdcore.evaluation.comparison import Comparison
from hdcore.formats.sink import open_output
from hdcore.formats.source import plain_suffix
from hdcore.loading import load
from hdcore.render.picture import Trees, as_html, as_svg, as_text
from hdcore.render.words import drawn_sentences

_RANGE = re.compile(r"\s*([1-9][0-9]{0,11})(?:-([1-9][0-9]{0,11}))?\s*")


class Medium(StrEnum):
    terminal = "terminal"
    svg = "svg"
    html = "html"


def _ranges(choice: str) -> list[range]:
    matches = [_RANGE.fullmatch(part) for part in choice.split(",")]
    ranges = [range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0) for match in matches]
    if not all(ranges):
        raise UsageError(f"--sentences takes numbers from 1 and ranges, such as 3 or 1-5,9, not '{choice}'.")
    return ranges


def _parsed(batches: Iterable[Corpus], model: Path | None) -> Iterator[Corpus]:
    """Input with neither arcs nor chunks is parsed."""
    nlp = cache(lambda: load(model))
    return (batch if (batch.heads >= 0).any() else nlp()(batch, keep_tags=True) for batch in batches)


def _chosen(parts: Iterable[Corpus | Comparison], ranges: list[range]) -> Trees:
    count = 0
    for part in parts:
        size = len(part if isinstance(part, Corpus) else part.system)
        numbers = [n for n in range(count + 1, count + size + 1) if not ranges or any(n in span for span in ranges)]
        yield from zip(numbers, drawn_sentences(part, [number - count - 1 for number in numbers]), strict=True)
        count += size
        if ranges and count >= max(span[-1] for span in ranges):
            return
    if ranges and (missing := max(span[0] for span in ranges)) > count:
        raise UsageError(f"there is no sentence {missing}: the input has {count}.")


def command(
    files: options.Files = None,
    output: options.Output = None,
    source_format: options.From = None,
    medium: Annotated[
        Medium | None, typer.Option("--to", help="The kind of picture. Follows OUT's ending, or else terminal.")
    ] = None,
    sentences: Annotated[
        str | None, typer.Option("--sentences", "-s", metavar="LIST", help="Only these, counted from 1: 3 or 1-5,9.")
    ] = None,
    gold: Annotated[
        str | None, typer.Option("--gold", metavar="GOLD", help="Mark the differences from this treebank.")
    ] = None,
    model: options.ModelPath = None,
    encoding: options.Encoding = None,
    on_error: options.Policy = options.ErrorPolicy.stop,
) -> None:
    """Draw trees, with their chunks and the names of their labels.

    Input that has no trees is parsed first.

    \b
    Examples:
      echo 'राम ने सीता को किताब दी।' | hdcore view
      hdcore view news.ssf -s 3 -o tree.svg
      hdcore view parsed.conllu --gold dev.conllu -o errors.html
    """
    ranges = [] if sentences is None else _ranges(sentences)
    medium = medium or {".svg": Medium.svg, ".html": Medium.html, ".htm": Medium.html}.get(plain_suffix(output or ""))
    with options.Reading(source_format, encoding, on_error) as reading:
        batches = _parsed(reading.batches(files), model)
        treebank = options.Reading(None, encoding).whole([gold]) if gold else None
        trees = _chosen(batches if treebank is None else [Comparison(treebank, Corpus.concatenate(batches))], ranges)
        colour = output is None and sys.stdout.isatty() and not os.environ.get("NO_COLOR")
        pieces = {Medium.svg: as_svg(trees), Medium.html: as_html(trees, bool(gold)), None: as_text(trees, colour)}
        with open_output(output) as file:
            for piece in pieces.get(medium, pieces[None]):
                file.write(piece.encode())
