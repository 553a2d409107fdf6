import os
import re
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hdcore.alignment.aligner import LENGTH_MODELS, METHODS, Filter, check
from hdcore.alignment.batch import BatchAligner, OutputCheck, in_shards
from hdcore.alignment.task import LARGEST_BEAD, Settings
from hdcore.cli import options
from hdcore.errors import UsageError
from hdcore.formats.bead_writers import FORMATS, output_format
from hdcore.formats.bitext import BatchRow, read_batch, read_lines
from hdcore.formats.dictionary import read_dictionary, write_dictionary
from hdcore.formats.sink import open_output
from hdcore.formats.source import Source

if TYPE_CHECKING:
    MethodName = StrEnum
    FormatName = StrEnum
    LengthModel = StrEnum
    Layout = StrEnum
else:
    MethodName, FormatName, LengthModel, Layout = (
        StrEnum("Choice", {name: name for name in names})
        for names in (METHODS, FORMATS, LENGTH_MODELS, ("lines", "text"))
    )

_LANGUAGE = re.compile(r"[A-Za-z]{2,8}(-[A-Za-z0-9]{1,8})*")


def _rows(
    source: str | None, target: str | None, output: Path | None, batch: str | None, encoding: str | None
) -> list[BatchRow]:
    if batch is not None:
        if source is not None or output is not None:
            raise UsageError("a batch file names the texts and the outputs itself. Leave out SRC, TGT and -o.")
        return read_batch(Source(batch, encoding))
    if source is None or target is None:
        raise UsageError("name two files, SRC and TGT, or a list of them with --batch.")
    if source == target == "-":
        raise UsageError("only one of SRC and TGT can be standard input. Name a file for the other.")
    return [BatchRow(source, target, os.fspath(output or "-"))]


def command(
    source: Annotated[str | None, typer.Argument(metavar="SRC", help="A text, or - for standard input.")] = None,
    target: Annotated[str | None, typer.Argument(metavar="TGT", help="Its translation.")] = None,
    output: options.Output = None,
    method: Annotated[MethodName | None, typer.Option(help="By default auto, the most accurate.")] = None,
    layout: Annotated[
        Layout | None, typer.Option("--from", help="A sentence a line (the default), or running text.")
    ] = None,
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
    max_bead: Annotated[
        int | None,
        typer.Option(
            min=1, max=LARGEST_BEAD, metavar="N", help="Most sentences a side in a bead: 4 for auto, or else 2."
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
        str | None, typer.Option(metavar="CODE", help="For tmx, moses and html, such as en.")
    ] = None,
    target_lang: Annotated[
        str | None, typer.Option(metavar="CODE", help="Likewise. English and Hindi are detected.")
    ] = None,
    threads: options.Threads = None,
    encoding: options.Encoding = None,
) -> None:
    """Align the sentences of a text with those of its translation.

    A bead is a group of sentences that translate each other, with a probability. Every line is in exactly one bead,
    unless you filter. An empty line or <p> marks a paragraph.

    \b
    Examples:
      hdcore align book.en book.hi -o book.tsv
      hdcore align book.en book.hi --from text -o check.html
      hdcore align book.en book.hi --one-to-one --threshold 0.9 --to moses -o corpus
    """
    rows, keep = _rows(source, target, output, batch, encoding), Filter(threshold, one_to_one, paired)
    if scheduler is not None or shard_size:
        if batch is None:
            raise UsageError("--scheduler and --shard-size share out the rows of a batch. List the texts with --batch.")
        if save_dictionary:
            raise UsageError("each shard learns its own dictionary. Save one without --scheduler and --shard-size.")
    if "ladder" in [output_format(row.output, to) for row in rows] and keep != Filter():
        raise UsageError("a ladder has no way to leave a bead out. Drop the filters, or use --to beads.")
    for code in (source_lang, target_lang):
        if code is not None and not _LANGUAGE.fullmatch(code):
            raise UsageError(f"'{code}' is not a language code. Write one like hi or en-GB.")
    entries = None if dictionary is None else read_dictionary(Source(dictionary, encoding))
    stop_list = stop_words and [line for name in stop_words for line in read_lines(Source(name, encoding))]
    settings = Settings(
        str(method or "auto"), max_bead, length_model and length_model.value, length_ratio, entries, stop_list
    )
    check(settings, save_dictionary is not None)

    aligner = BatchAligner(settings, keep, layout == "text", to and to.value, (source_lang, target_lang), threads)
    if scheduler is not None:
        from hdcore.cli.cluster_console import cluster_console
        from hdcore.cluster.align import AlignJob, align_shards

        with cluster_console("Aligning") as console:
            job = AlignJob(replace(aligner, threads=threads or 1), encoding)
            align_shards(scheduler, rows, shard_size, job, console)
        return

    check_outputs = OutputCheck(rows)
    check_outputs([os.fspath(save_dictionary or "-")])
    with options.progress_bar("Aligning", output or batch) as bar:

        def open_text(name: str) -> Source:
            return Source(name, encoding, lambda _: bar.progress(0, "reading"))

        for shard in in_shards(rows, shard_size):
            lexicon = aligner(shard, open_text, open_output, bar.progress, check_outputs)
        if save_dictionary:
            write_dictionary(lexicon.entries() if lexicon else [], save_dictionary)
