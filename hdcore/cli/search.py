"""This module defines the command `hdcore search`."""

import os
import sys
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hdcore.cli import options
from hdcore.cli.console import say
from hdcore.errors import UsageError
from hdcore.formats.sink import open_output
from hdcore.render.concordance import RESULT_FORMATS, write_counts, write_matches
from hdcore.treebank.search import Hits, find, read_condition

if TYPE_CHECKING:
    ResultFormat = StrEnum
else:
    ResultFormat = StrEnum("ResultFormat", {name: name for name in RESULT_FORMATS})


def _in_utf8(argument: str) -> str:
    """Arguments are UTF-8 in any locale."""
    return os.fsencode(argument).decode(errors="replace")


def command(
    condition: Annotated[str, typer.Argument(metavar="CONDITION", help="Such as 'label=k2 & marker=को'. Quote it.")],
    files: options.Files = None,
    count: Annotated[bool, typer.Option("--count", help="Print only the number of matches.")] = False,
    count_by: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ATTRIBUTE", help="Count the matches by this, such as parent.lemma. Repeat it, or use commas."
        ),
    ] = None,
    output: options.Output = None,
    source_format: options.From = None,
    target_format: Annotated[
        ResultFormat | None,
        typer.Option(
            "--to",
            help="csv, tsv and xlsx have a row for each match, html has their trees, and the treebank formats their "
            "sentences. Follows OUT's ending, or else concordance.",
        ),
    ] = None,
    lists: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Word lists for the condition, as in lemma=@food.")
    ] = None,
    abbreviations: options.Abbreviations = None,
    model: options.ModelPath = None,
    threads: options.Threads = None,
    encoding: options.Encoding = None,
    on_error: options.Policy = options.ErrorPolicy.stop,
) -> None:
    """Find, count and list the words that meet a condition.

    Input that has no trees is parsed first. A condition tests form, lemma, predicate, pos, label, role, marker, vib,
    tam, voice, chunk, gender, number, person, case, or any key of FEATS or MISC. Join tests with &, || and !, and reach
    other words with parent., child., governor., next., prev. and has.

    \b
    Examples:
      hdcore search 'label=k2 & marker=को' news.conllu
      hdcore search 'label=k2 & marker=को' news.txt --count-by parent.predicate
      hdcore search 'predicate="मदद कर"' corpus/ -o matches.html
    """
    if count and (count_by or target_format):
        raise UsageError("--count prints one number.", remedy="Leave it out, or leave out --count-by and --to.")
    condition = _in_utf8(condition)
    test = read_condition(condition, lists)
    format = target_format and target_format.value
    total = 0

    def counted(results: Iterator[Hits]) -> Iterator[Hits]:
        nonlocal total
        for hits in results:
            total += int(hits.mask.sum())
            yield hits

    with (
        options.Reading(source_format, encoding, on_error, splitter=options.splitter(abbreviations)) as reading,
        options.progress_bar("Searching", output) as bar,
    ):
        results = counted(find(reading.batches(files, bar), test, model, threads))
        if count:
            with open_output(output) as file:
                file.write(b"%d\n" % sum(hits.mask.sum() for hits in results))
        elif count_by:
            write_counts(results, list(map(_in_utf8, count_by)), output, format)
        else:
            colour = output is None and sys.stdout.isatty() and not os.environ.get("NO_COLOR")
            write_matches(results, condition, output, format, colour)
    if not (total or count):
        say("No matches.")
