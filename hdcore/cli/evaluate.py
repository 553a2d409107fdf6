import json
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from hdcore.cli import options
from hdcore.cli.tables import print_table
from hdcore.errors import UsageError
from hdcore.evaluation import breakdown
from hdcore.evaluation.comparison import Comparison
from hdcore.evaluation.null_scores import null_table
from hdcore.evaluation.scores import summary, title
from hdcore.evaluation.significance import paired_bootstrap
from hdcore.formats.sink import open_output
from hdcore.render.report import report

_COLUMNS = ("gold", "system", "precision", "recall", "f1")
_LABELS_IN_MATRIX = 14


class Labels(StrEnum):
    full = "full"
    coarse = "coarse"
    universal = "universal"


def _print_details(pair: Comparison) -> None:
    tables, matrix = breakdown.tables(pair), breakdown.confusion(pair)
    for name, table in tables.items():
        print()
        rows = [[key, *(row[column] for column in _COLUMNS)] for key, row in table.items()]
        print_table([[breakdown.TITLES[name], *map(title, _COLUMNS)], *rows])
    if by_type := null_table(pair):
        print()
        columns = (*_COLUMNS, "exact_f1", "arc_f1")
        rows = [[kind, *(row[column] for column in columns)] for kind, row in by_type.items()]
        print_table([["Type of NULL", *map(title, columns)], *rows])
    errors = {label: sum(row.values()) - row.get(label, 0) for label, row in matrix.items()}
    labels = sorted(errors, key=lambda label: -errors[label])[:_LABELS_IN_MATRIX]
    print("\nThe labels most often mistaken: a row for the gold's, a column for the system's")
    counts = {label: [matrix[label].get(other, 0) for other in labels] for label in labels}
    rows = [[label, *(n or "." for n in row), sum(matrix[label].values()) - sum(row)] for label, row in counts.items()]
    print_table([["", *labels, "other"], *rows])


def command(
    gold: Annotated[str, typer.Argument(metavar="GOLD", help="The treebank.")],
    system: Annotated[str, typer.Argument(metavar="SYSTEM", help="A parser's output for the same text, or -.")],
    punctuation: Annotated[
        bool,
        typer.Option("--punct/--no-punct", " /-p", help="Score punctuation, or leave it out as eval07.pl -p does."),
    ] = True,
    labels: Annotated[
        Labels, typer.Option(help="Compare labels in full, as coarse Paninian ones, or without UD's :subtypes.")
    ] = Labels.full,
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
    treebank = reading.whole([gold])
    pair, *rival = (
        Comparison(treebank, reading.whole([path]), punctuation, labels.value, nulls)
        for path in filter(None, (system, compare))
    )
    scores, test = summary(pair), paired_bootstrap(pair, rival[0]) if rival else {}
    if html:
        with open_output(html) as file:
            file.write(report(pair, test).encode())
    if as_json:
        analysis: dict[str, object] = {**breakdown.tables(pair), "confusion": breakdown.confusion(pair)}
        if by_type := null_table(pair):
            analysis["by_null_type"] = by_type
        print(json.dumps(scores | analysis | ({"compare": test} if test else {}), indent=2, ensure_ascii=False))
        return
    print_table([title(name), value] for name, value in scores.items())
    if details:
        _print_details(pair)
    if test:
        print(f"\nAgainst {compare}, by the paired bootstrap")
        rows = [
            [title(name), t["difference"], f"{t['low']:.2f} to {t['high']:.2f}", f"{t['p']:.4f}"]
            for name, t in test.items()
        ]
        print_table([["", "Lead", "95% interval", "p"], *rows])
