"""This module reads the arguments of `hdcore convert`."""

from enum import StrEnum
from typing import Annotated

import typer

from hdcore.cli import options
from hdcore.corpus import Corpus
from hdcore.corpus.scheme import coarse_label
from hdcore.errors import UsageError
from hdcore.formats import write
from hdcore.text.transliteration import transliterate


class Script(StrEnum):
    wx = "wx"
    devanagari = "devanagari"
    telugu = "telugu"


def command(
    files: options.Files = None,
    output: options.Output = None,
    source_format: options.From = None,
    target_format: options.To = None,
    text_field: options.TextField = None,
    abbreviations: options.Abbreviations = None,
    spaces_after: options.SpacesAfter = False,
    script: Annotated[
        Script | None, typer.Option(help="Rewrite forms, lemmas and vibhakti: into WX, or from WX into a script.")
    ] = None,
    coarse: Annotated[bool, typer.Option("--coarse", help="Replace fine labels by coarse ones: k7t by k7.")] = False,
    scheme: options.Scheme = options.SchemeName.paninian,
    encoding: options.Encoding = None,
    on_error: options.Policy = options.ErrorPolicy.stop,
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

        options.refuse_ssf("Universal Dependencies", target_format, output)
        if coarse:
            raise UsageError("--coarse is for Paninian labels.", remedy="Leave out either it or --scheme ud.")

    def convert(batch: Corpus) -> Corpus:
        if scheme == "ud":
            batch = to_ud(batch, reading.on_error)
        if coarse:
            batch = batch.with_columns(deprel=batch.column("deprel").map(coarse_label))
        return transliterate(batch, script.value) if script else batch

    splitter = options.splitter(abbreviations, spaces_after)
    with (
        options.Reading(source_format, encoding, on_error, text_field, splitter) as reading,
        options.progress_bar("Converting", output) as bar,
    ):
        write(map(convert, reading.batches(files, bar)), output or "-", target_format)
