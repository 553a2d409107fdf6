"""This module parses the arguments of `hdcore align`."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hdcore.aligning import FileAligner, align_files, check_anchors, check_sharding, list_rows
from hdcore.alignment.settings import LENGTH_MODELS, MAX_BEAD, METHODS, Options, Settings
from hdcore.cli import options
from hdcore.formats.bead_writers import FORMATS
from hdcore.formats.bitext import LAYOUTS, read_lines
from hdcore.formats.source import Source

if TYPE_CHECKING:
    MethodName = StrEnum
    FormatName = StrEnum
    LengthModel = StrEnum
    Layout = StrEnum
else:
    MethodName, FormatName, LengthModel, Layout = (
        StrEnum("Choice", {name: name for name in names}) for names in (METHODS, FORMATS, LENGTH_MODELS, LAYOUTS)
    )


def command(
    source: Annotated[str | None, typer.Argument(metavar="SRC", help="A text, or - for standard input.")] = None,
    target: Annotated[str | None, typer.Argument(metavar="TGT", help="Its translation.")] = None,
    output: options.Output = None,
    method: Annotated[MethodName | None, typer.Option(help="By default auto, the most accurate.")] = None,
    layout: Annotated[
        Layout | None,
        typer.Option(
            "--from",
            help="A sentence a line (the default), running text, or a paragraph a line.",
        ),
    ] = None,
    abbreviations: options.Abbreviations = None,
    to: Annotated[
        FormatName | None, typer.Option(help="The output's format. Follows OUT's ending, or else tsv.")
    ] = None,
    batch: Annotated[
        str | None, typer.Option(metavar="FILE", help="Rows of source<TAB>target<TAB>output, to share one word model.")
    ] = None,
    shard_size: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Take the batch N rows at a time, each with its own word model."),
    ] = None,
    scheduler: options.Scheduler = None,
    threshold: Annotated[float, typer.Option(metavar="P", help="Keep only beads at least this probable.")] = 0.0,
    one_to_one: Annotated[bool, typer.Option("--one-to-one", help="Keep only 1-1 beads.")] = False,
    paired: Annotated[bool, typer.Option("--paired", help="Leave out unmatched sentences.")] = False,
    dictionary: Annotated[
        str | None, typer.Option(metavar="FILE", help="Lines of source<TAB>target, or hunalign's target @ source.")
    ] = None,
    save_dictionary: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the learnt dictionary: as TSV, or as hunalign's if .dic.")
    ] = None,
    lexicon: Annotated[bool, typer.Option(help="Use the bundled lexicon if the texts are English and Hindi.")] = True,
    encoder: Annotated[
        str | None,
        typer.Option(metavar="NAME|PATH", help="Also weigh the embeddings of this Sentence Transformers model."),
    ] = None,
    anchors: Annotated[
        str | None, typer.Option(metavar="FILE", help="Keep these beads, or these rows of text, and align round them.")
    ] = None,
    max_bead: Annotated[
        int | None,
        typer.Option(
            min=1,
            max=MAX_BEAD,
            metavar="N",
            help="Most sentences a side in a bead: 4 for auto, or else 2; more if the text needs it.",
        ),
    ] = None,
    length_model: Annotated[LengthModel | None, typer.Option(help="For gale-church and brown.")] = None,
    length_ratio: Annotated[
        float | None, typer.Option(metavar="R", help="Target length over source length. Estimated if left out.")
    ] = None,
    stop_words: Annotated[
        list[str] | None, typer.Option(metavar="FILE", help="For melamed, in place of the English and Hindi lists.")
    ] = None,
    source_lang: Annotated[
        str | None, typer.Option(metavar="CODE", help="For tmx, xliff, moses and html, such as en.")
    ] = None,
    target_lang: Annotated[
        str | None, typer.Option(metavar="CODE", help="Likewise. English and Hindi are detected.")
    ] = None,
    threads: options.Threads = None,
    encoding: options.Encoding = None,
) -> None:
    """Align the sentences of a text and its translation.

    A bead is a group of sentences that translate each other, with a probability. Every line is in exactly one bead,
    unless you filter. An empty line or <p> marks a paragraph. One aligned .tsv or .csv file, given alone, is converted.

    \b
    Examples:
      hdcore align book.en book.hi -o book.tsv
      hdcore align book.en.docx book.hi.docx -o check.html
      hdcore align book.en book.hi --one-to-one --threshold 0.9 --to moses -o corpus
      hdcore align edited.tsv -o memory.tmx
    """
    stop_list = [line for name in stop_words or () for line in read_lines(Source(name, encoding))]
    keywords = Options(
        dictionary=dictionary,
        save_dictionary=save_dictionary,
        max_bead=max_bead,
        threshold=threshold,
        one_to_one=one_to_one,
        paired=paired,
        length_model=length_model and length_model.value,
        length_ratio=length_ratio,
        stop_words=stop_list if stop_words else None,
        lexicon=lexicon,
        encoder=encoder,
        threads=threads if scheduler is None else threads or 1,
    )
    method_name = str(method or "auto")
    layout_name = layout and layout.value
    words = list(options.splitter(abbreviations).abbreviations)
    format_name = to and to.value
    if scheduler is not None:
        from hdcore.cli.cluster_console import cluster_console
        from hdcore.cluster.align import AlignJob, align_shards

        settings = Settings.of(method_name, keywords, encoding)
        aligner = FileAligner(settings, layout_name, format_name, (source_lang, target_lang), words)
        check_anchors(anchors, batch)
        check_sharding(settings, batch, "scheduler")
        rows = list_rows(source, target, output, batch, encoding)
        aligner.check_formats(rows)
        with cluster_console("Aligning") as console:
            return align_shards(scheduler, rows, shard_size, AlignJob(aligner, encoding), console)
    with options.progress_bar("Aligning", output or batch) as bar:
        align_files(
            source,
            target,
            output,
            method_name,
            batch=batch,
            shard_size=shard_size,
            layout=layout_name,
            abbreviations=words,
            anchors=anchors,
            format=format_name,
            source_lang=source_lang,
            target_lang=target_lang,
            encoding=encoding,
            on_progress=bar.progress,
            **keywords,
        )
