"""This module reads the arguments of `hdcore parse`."""

import os
from functools import partial
from typing import Annotated

import typer

from hdcore.cli import options
from hdcore.errors import UsageError
from hdcore.formats.streams import with_small_end_batches, write_through
from hdcore.loading import load
from hdcore.parallel import thread_count


def command(
    files: options.Files = None,
    output: Annotated[
        str | None,  # a Path would spoil a URL
        typer.Option(
            "--output",
            "-o",
            metavar="OUT",
            help="Write here, not to standard output. .gz, .xz, .bz2 and .zst compress. "
            "With --scheduler: a folder, or a pattern such as 'parsed/*.conllu.gz'.",
        ),
    ] = None,
    source_format: options.From = None,
    target_format: options.To = None,
    text_field: options.TextField = None,
    abbreviations: options.Abbreviations = None,
    spaces_after: options.SpacesAfter = False,
    model: options.ModelPath = None,
    keep_tags: Annotated[
        bool | None,
        typer.Option(
            "--keep-tags/--predict-tags",
            help="Keep the lemmas, tags, features and chunks that come with the input, "
            "or predict them all anew. By default they are kept only if the model reads them.",
        ),
    ] = None,
    nulls: Annotated[bool, typer.Option("--nulls", help="Restore the treebank's NULL nodes.")] = False,
    confidence: Annotated[
        bool, typer.Option("--confidence", help="Add to MISC the probability that each word's arc is right.")
    ] = False,
    scheme: options.Scheme = "paninian",
    threads: options.Threads = None,
    encoding: options.Encoding = None,
    on_error: options.Policy = "stop",
    scheduler: options.Scheduler = None,
) -> None:
    """Tag, chunk and parse text.

    Plain text and documents (DOCX, HTML, Markdown, subtitles) are split into sentences. If each line is a paragraph,
    pass --from paragraphs; if it is a sentence, --from lines; if spaces also separate its tokens, --from tokens.

    \b
    Examples:
      echo 'राम ने सीता को किताब दी।' | hdcore parse
      hdcore parse news.txt.gz -o news.conllu.gz
      hdcore parse news.txt --scheme ud
      hdcore parse tagged.conllu --keep-tags --to jsonl
      hdcore parse pages.jsonl --text-field body -o pages.parquet
      hdcore parse shards/ -o parsed/ --scheduler tcp://127.0.0.1:8786
    """
    if confidence:
        options.refuse_ssf("confidences", target_format, output)
    if scheme == "ud":
        options.refuse_ssf("Universal Dependencies", target_format, output)
    splitter = options.splitter(abbreviations, spaces_after)
    if scheduler is not None:
        from hdcore.cli.cluster_console import cluster_console
        from hdcore.cluster.parse import Options, SentModel, parse_shards

        if not files or not output:
            raise UsageError("a cluster reads and writes files. Name the input shards, and a folder with -o.")
        sent = SentModel.read(model, nulls, confidence, scheme)
        chosen = Options(source_format, text_field, encoding, on_error == "skip", keep_tags, threads or 1, splitter)
        with cluster_console("Parsing") as console:
            parse_shards(scheduler, files, output, target_format, sent, chosen, console)
        return
    for name in [*(files or []), output or ""]:
        if "://" in name and not os.path.exists(os.path.dirname(name)):
            raise UsageError(f"{name} is a URL, and those work only with --scheduler. Name a local file.")
    # The threads take a batch each, so that reading and writing overlap with parsing.
    nlp = load(model, threads=1, nulls=nulls, confidence=confidence, scheme=scheme)
    with options.Reading(source_format, encoding, on_error) as reading, options.progress_bar("Parsing", output) as bar:
        batches = reading.batches(files, bar, text_field=text_field, splitter=splitter)
        if (threads := thread_count(threads)) > 1:
            batches = with_small_end_batches(batches)
        write_through(partial(nlp, keep_tags=keep_tags), batches, output, target_format, threads)
