"""This module reads the arguments of `hdcore eval`, and prints its tables."""

import json
from pathlib import Path
from typing import Annotated, Literal

import typer

from hdcore.analysis import Evaluation
from hdcore.cli import options
from hdcore.cli.tables import print_table
from hdcore.errors import UsageError
from hdcore.evaluation.breakdown import TITLES, Table
from hdcore.evaluation.comparison import LABEL_VIEWS
from hdcore.evaluation.scores import title
from hdcore.formats.sink import write_text

_COLUMNS = ("gold", "system", "precision", "recall", "f1")
_LABELS_IN_MATRIX = 14  # as many as fit the width of a terminal


Labels = Literal[*LABEL_VIEWS]  # type: ignore[valid-type]


def _print_breakdown(heading: str, table: Table, columns: tuple[str, ...]) -> None:
    print()
    rows = [[key, *(row[column] for column in columns)] for key, row in table.items()]
    print_table([[heading, *map(title, columns)], *rows])


def _print_confusion(matrix: Table) -> None:
    errors = {label: sum(row.values()) - row.get(label, 0) for label, row in matrix.items()}
    labels = sorted(errors, key=lambda label: -errors[label])[:_LABELS_IN_MATRIX]
    print("\nThe labels most often mistaken: a row for the gold's, a column for the system's")
    rows: list[list[object]] = [["", *labels, "other"]]
    for label in labels:
        counts = [matrix[label].get(other, 0) for other in labels]
        rows.append([label, *(count or "." for count in counts), sum(matrix[label].values()) - sum(counts)])
    print_table(rows)


def _print_details(tables: dict[str, Table]) -> None:
    for name, heading in TITLES.items():
        _print_breakdown(heading, tables[name], _COLUMNS)
    if "by_null_type" in tables:
        _print_breakdown("Type of NULL", tables["by_null_type"], (*_COLUMNS, "exact_f1", "arc_f1"))
    _print_confusion(tables["confusion"])


def _print_significance(other: str | None, test: Table) -> None:
    print(f"\nAgainst {other}, by the paired bootstrap")
    rows = [
        [title(name), row["difference"], f"{row['low']:.2f} to {row['high']:.2f}", f"{row['p']:.4f}"]
        for name, row in test.items()
    ]
    print_table([["", "Lead", "95% interval", "p"], *rows])


def command(
    gold: Annotated[str, typer.Argument(metavar="GOLD", help="The treebank.")],
    system: Annotated[str, typer.Argument(metavar="SYSTEM", help="A parser's output for the same text, or -.")],
    punctuation: Annotated[
        bool,
        typer.Option("--punct/--no-punct", " /-p", help="Score punctuation, or leave it out as eval07.pl -p does."),
    ] = True,
    labels: Annotated[
        Labels, typer.Option(help="Compare labels in full, as coarse Paninian ones, or without UD's :subtypes.")
    ] = "full",
    nulls: Annotated[
        bool, typer.Option("--nulls/--no-nulls", help="Score NULL nodes, or first take them out of both files.")
    ] = True,
    details: Annotated[bool, typer.Option("--details", help="Add scores by label and arc, and confusions.")] = False,
    compare: Annotated[
        str | None, typer.Option(metavar="OTHER", help="Test the difference from another system's output.")
    ] = None,
    html: Annotated[Path | None, typer.Option(metavar="OUT", help="Also write a report with plots.")] = None,
    as_json: options.Json = False,
    encoding: options.Encoding = None,
) -> None:
    """Score a parser's output against a treebank.

    Scores are percentages. If the tokens or sentences differ, they are aligned by characters and the scores are F1.

    \b
    Examples:
      hdcore parse dev.conllu | hdcore eval dev.conllu -
      hdcore eval dev.ssf new.conllu --compare old.conllu --html report.html
    """
    if [gold, system, compare].count("-") > 1:
        raise UsageError("only one of the files can be standard input.")
    reading = options.Reading(None, encoding)
    evaluation = Evaluation(
        reading.batches([gold]), reading.batches([system]), punctuation=punctuation, labels=labels, nulls=nulls
    )
    test = evaluation.significance(reading.batches([compare])) if compare else {}
    if html:
        write_text([evaluation.to_html(test)], html)
    if as_json:
        results = {**evaluation.scores(), **evaluation.breakdown(), **({"compare": test} if test else {})}
        print(json.dumps(results, indent=2, ensure_ascii=False))
        return
    print_table([title(name), value] for name, value in evaluation.scores().items())
    if details:
        _print_details(evaluation.breakdown())
    if test:
        _print_significance(compare, test)
