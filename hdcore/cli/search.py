"""This module defines the command `hdcore search`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Literal

import typer

from hdcore.cli import options
from hdcore.cli.console import say
from hdcore.cli.streaming import Stream, streaming
from hdcore.errors import UsageError
from hdcore.formats.sink import write_text
from hdcore.render.concordance import RESULT_FORMATS, write_counts, write_matches
from hdcore.treebank.search import Hits, find, read_condition

ResultFormat = Literal[*RESULT_FORMATS]  # type: ignore[valid-type]


@streaming("Searching")
def command(
    stream: Stream,
    condition: Annotated[str, typer.Argument(metavar="CONDITION", help="Such as 'label=k2 & marker=को'. Quote it.")],
    count: Annotated[bool, typer.Option("--count", help="Print only the number of matches.")] = False,
    count_by: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ATTRIBUTE", help="Count the matches by this, such as parent.lemma. Repeat it, or use commas."
        ),
    ] = None,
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
    condition = options.in_utf8(condition)
    test = read_condition(condition, lists)
    total = 0

    def counted(results: Iterator[Hits]) -> Iterator[Hits]:
        nonlocal total
        for hits in results:
            total += int(hits.mask.sum())
            yield hits

    results = counted(find(stream.batches(splitter=options.splitter(abbreviations)), test, model, threads))
    if count:
        write_text([f"{sum(hits.mask.sum() for hits in results)}\n"], stream.output)
    elif count_by:
        write_counts(results, list(map(options.in_utf8, count_by)), stream.output, target_format)
    else:
        write_matches(results, condition, stream.output, target_format, options.uses_colour(stream.output))
    if not (total or count):
        say("No matches.")
