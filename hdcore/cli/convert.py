from collections.abc import Iterator
from enum import StrEnum
from itertools import chain
from typing import Annotated

import numpy as np
import typer

from hdcore.cli import options
from hdcore.corpus import Corpus
from hdcore.corpus.scheme import coarse_label
from hdcore.errors import UsageError, warn
from hdcore.formats.registry import output_format
from hdcore.formats.streams import write_through
from hdcore.text.transliteration import transliterate


class Script(StrEnum):
    wx = "wx"
    devanagari = "devanagari"
    telugu = "telugu"


def _warning_of_lost_arcs(batches: Iterator[Corpus]) -> Iterator[Corpus]:
    for batch in batches:
        names = batch.column("ssf_target")
        for row in np.flatnonzero(names.present()).tolist():
            cause = f"no node is named '{names[row]}', so this arc is written without a head. See `hdcore validate`."
            warn(str(batch.error_at(row, cause)))
        yield batch


def command(
    files: options.Files = None,
    output: options.Output = None,
    source_format: options.From = None,
    target_format: options.To = None,
    text_field: options.TextField = None,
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

    with (
        options.Reading(source_format, encoding, on_error, text_field) as reading,
        options.progress_bar("Converting", output) as bar,
    ):
        batches, format = reading.batches(files, bar), target_format or output_format(output)
        if format == "ssf" and not target_format and (first := next(batches, None)):  # `.ssf` names both styles
            format = "ssf-chunks" if first.note("ssf_bracketed").present().any() else "ssf"
            batches = chain([first], batches)
        write_through(
            convert, batches if format.startswith("ssf") else _warning_of_lost_arcs(batches), output, format, 1
        )
