"""This module reads the arguments of `hdcore convert`."""

from typing import Annotated, Literal

import typer

from hdcore.cli import options
from hdcore.cli.streaming import Stream, streaming
from hdcore.corpus import Corpus
from hdcore.corpus.scheme import coarse_label
from hdcore.errors import UsageError
from hdcore.formats import write
from hdcore.text.transliteration import SCRIPTS, transliterate

Script = Literal[*SCRIPTS]  # type: ignore[valid-type]


@streaming("Converting")
def command(
    stream: Stream,
    text_field: options.TextField = None,
    abbreviations: options.Abbreviations = None,
    spaces_after: options.SpacesAfter = False,
    script: Annotated[
        Script | None, typer.Option(help="Rewrite forms, lemmas and vibhakti: into WX, or from WX into a script.")
    ] = None,
    coarse: Annotated[bool, typer.Option("--coarse", help="Replace fine labels by coarse ones: k7t by k7.")] = False,
    scheme: options.Scheme = "paninian",
) -> None:
    """Convert between formats, scripts and annotation schemes.

    \b
    Examples:
      hdcore convert news.ssf -o news.conllu
      hdcore convert news.conllu --to ssf-chunks --script wx
      hdcore convert news.ssf --scheme ud -o news.conllu
      echo 'rAma Gara gayA' | hdcore convert --to lines --script devanagari
    """

    if scheme == "ud":
        from hdcore.treebank.ud import to_ud

        options.refuse_ssf("Universal Dependencies", stream.target_format, stream.output)
        if coarse:
            raise UsageError("--coarse is for Paninian labels.", remedy="Leave out either it or --scheme ud.")

    def convert(batch: Corpus) -> Corpus:
        if scheme == "ud":
            batch = to_ud(batch, stream.on_error)
        if coarse:
            batch = batch.with_columns(deprel=batch.column("deprel").map(coarse_label))
        return transliterate(batch, script) if script else batch

    batches = stream.batches(text_field=text_field, splitter=options.splitter(abbreviations, spaces_after))
    write(map(convert, batches), stream.output or "-", stream.target_format)
