"""This module parses the arguments of `hdcore align-eval`, and prints its results."""

import json
from enum import StrEnum
from typing import Annotated

import typer

from hdcore.alignment import AlignmentScores, compare_methods, score_alignment
from hdcore.cli import options
from hdcore.cli.align import LengthModel, MethodName
from hdcore.cli.console import ProgressBar
from hdcore.errors import UsageError
from hdcore.formats.bitext import Document, read_document
from hdcore.formats.source import Source


class TwoColumns(StrEnum):
    """What a file of two numbers a row may be."""

    ladder = "ladder"
    pairs = "pairs"


def _print_scores(scores: AlignmentScores, as_json: bool) -> None:
    if as_json:
        figures = {name: {"precision": s.precision, "recall": s.recall, "f": s.f} for name, s in vars(scores).items()}
        print(json.dumps(figures, indent=2))
        return
    print(f"{'beads':<8}{'P':>7}{'R':>7}{'F':>7}")
    for title, score in (("strict", scores.strict), ("1-1", scores.one_to_one)):
        print(f"{title:<8}{score.precision:7.3f}{score.recall:7.3f}{score.f:7.3f}")


def command(
    files: Annotated[
        list[str], typer.Argument(metavar="FILE...", help="SRC and TGT, line for line; with --score, GOLD and SYSTEM.")
    ],
    score: Annotated[bool, typer.Option("--score", help="Score alignments: one or more pairs of GOLD SYSTEM.")] = False,
    format: Annotated[
        TwoColumns | None, typer.Option("--from", help="With --score: what files of two numbers a row are.")
    ] = None,
    methods: Annotated[list[MethodName] | None, typer.Option("--method", help="Repeatable. By default all.")] = None,
    sizes: Annotated[
        list[int] | None,
        typer.Option("--size", min=1, metavar="N", help="Repeatable. By default 500, 1000, 5000 and 10000 pairs."),
    ] = None,
    seeds: Annotated[
        list[int] | None, typer.Option("--seed", metavar="N", help="Places the noise. Repeatable. By default 1.")
    ] = None,
    noise: Annotated[
        tuple[str, str] | None,
        typer.Option(metavar="SRC TGT", help="Unrelated sentences to add. By default, the rest of the corpus."),
    ] = None,
    length_model: Annotated[LengthModel | None, typer.Option(help="For gale-church and brown.")] = None,
    as_json: options.Json = False,
    threads: options.Threads = None,
    encoding: options.Encoding = None,
) -> None:
    """Compare the alignment methods, or score any aligner.

    Each size of a parallel corpus is aligned clean, with 10% of unmatched sentences on each side, and with 5% and 15%.

    \b
    Examples:
      hdcore align-eval corpus.en corpus.hi --size 1000 --seed 1 --seed 2
      hdcore align-eval --score book.gold book.ladder
    """
    if len(files) % 2 or (len(files) > 2 and not score):
        raise UsageError(
            f"expected {'pairs of GOLD and SYSTEM' if score else 'SRC and TGT'}, but got {len(files)} files."
        )
    if score:
        if methods or sizes or seeds or noise or length_model:
            remedy = "Leave out --method, --size, --seed, --noise and --length-model."
            raise UsageError("--score runs no method.", remedy=remedy)
        pairs = zip(files[::2], files[1::2], strict=True)
        scores = (score_alignment(gold, system, format=format, encoding=encoding) for gold, system in pairs)
        return _print_scores(sum(scores, AlignmentScores()), as_json)
    if format:
        raise UsageError("--from is for files of beads.", remedy="Pass --score too, or leave it out.")

    def read(name: str) -> Document:
        return read_document(Source(name, encoding))

    with ProgressBar("Evaluating") as bar:
        comparison = compare_methods(
            read(files[0]),
            read(files[1]),
            methods=map(str, methods or ()),
            sizes=sizes or (),
            seeds=seeds or (),
            noise=noise and (read(noise[0]), read(noise[1])),
            length_model=length_model and length_model.value,
            threads=threads,
            on_progress=bar.progress,
        )
    report = {name: [row._asdict() for row in rows] for name, rows in comparison._asdict().items()}
    print(json.dumps(report, indent=2) if as_json else comparison)
