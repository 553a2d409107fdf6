"""This module defines `hdcore view`, which draws trees."""

import re
from typing import Annotated, Literal

import typer

from hdcore.cli import options
from hdcore.errors import UsageError, warn
from hdcore.formats.sink import write_text
from hdcore.formats.source import PathLike, plain_suffix
from hdcore.render.picture import numbered_trees
from hdcore.render.trees import as_html, as_svg, as_text

_RANGE = re.compile(r"\s*([1-9][0-9]{0,11})(?:-([1-9][0-9]{0,11}))?\s*")


Medium = Literal["terminal", "svg", "html"]


_BY_SUFFIX = {".svg": "svg", ".html": "html", ".htm": "html", ".txt": "terminal", "": "terminal"}


def _medium_of(output: PathLike | None) -> str:
    suffix = plain_suffix(output or "")
    if suffix not in _BY_SUFFIX:
        remedy = "End the name in .svg, .html or .txt, or pass --to."
        warn(f"{output} will hold text for a terminal: trees cannot be drawn as {suffix}.", remedy=remedy)
    return _BY_SUFFIX.get(suffix, "terminal")


def _ranges(choice: str) -> list[range]:
    matches = [_RANGE.fullmatch(part) for part in choice.split(",")]
    ranges = [range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0) for match in matches]
    if not all(ranges):
        raise UsageError(f"--sentences takes numbers from 1 and ranges, such as 3 or 1-5,9, not '{choice}'.")
    return ranges


def command(
    files: options.Files = None,
    output: options.Output = None,
    source_format: options.From = None,
    target_format: Annotated[
        Medium | None, typer.Option("--to", help="The kind of picture. Follows OUT's ending, or else terminal.")
    ] = None,
    sentences: Annotated[
        str | None, typer.Option("--sentences", "-s", metavar="LIST", help="Only these, counted from 1: 3 or 1-5,9.")
    ] = None,
    gold: Annotated[
        str | None, typer.Option("--gold", metavar="GOLD", help="Mark the differences from this treebank.")
    ] = None,
    chunks: Annotated[bool, typer.Option("--chunks", help="Draw the chunks alone, each as one node.")] = False,
    scheme: options.Scheme = "paninian",
    model: options.ModelPath = None,
    encoding: options.Encoding = None,
    on_error: options.Policy = "stop",
) -> None:
    """Draw trees in the terminal, as SVG or as HTML.

    It draws Paninian and UD trees. Input that has no trees is parsed first.

    \b
    Examples:
      echo 'राम ने सीता को किताब दी।' | hdcore view
      hdcore view news.ssf -s 3 --chunks -o tree.svg
      hdcore view parsed.conllu --gold dev.conllu -o errors.html
    """
    ranges = [] if sentences is None else _ranges(sentences)
    medium = target_format or _medium_of(output)
    with options.Reading(source_format, encoding, on_error) as reading:
        treebank = options.Reading(None, encoding).whole([gold]) if gold else None
        trees = numbered_trees(
            reading.batches(files), treebank, chunks=chunks, scheme=scheme, model=model, ranges=ranges
        )
        if medium == "svg":
            pieces = as_svg(trees)
        elif medium == "html":
            pieces = as_html(trees, with_gold=treebank is not None)
        else:
            pieces = as_text(trees, colour=options.uses_colour(output))
        write_text(pieces, output)
