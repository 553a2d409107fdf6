"""This module defines the command `hdcore validate`."""

import json
from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from hdcore.cli import options
from hdcore.cli.console import say
from hdcore.render.markup import printable
from hdcore.treebank.faults import Fault
from hdcore.treebank.validation import Validator


def command(
    files: options.Files = None,
    source_format: options.From = None,
    ignore: Annotated[
        list[str] | None, typer.Option(metavar="KIND", help="Leave out this kind of fault. May be repeated.")
    ] = None,
    most: Annotated[
        int | None,
        typer.Option("--suspects", min=1, metavar="N", help="Also rank the N arcs that a model finds least likely."),
    ] = None,
    model: Annotated[
        Path | None, typer.Option("--model", "-m", metavar="PATH", help="Rank with this model, not the bundled one.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON Lines: an object for each finding.")] = False,
    encoding: options.Encoding = None,
) -> None:
    """Check a treebank, and list its faults by file and line.

    The exit status is 1 if there are any. Suspect arcs are not faults.

    \b
    Examples:
      hdcore validate treebank/
      hdcore validate news.ssf --ignore quotes --suspects 50
    """
    validator = Validator(ignore or (), most, model)
    reading = options.Reading(source_format, encoding)
    reading.on_error = validator.on_error
    counts = Counter[str]()
    for found in validator.findings(reading.batches(files, source_class=validator.source_class)):
        if as_json:
            record = asdict(found) if isinstance(found, Fault) else {"kind": found.kind, **asdict(found)}
            print(json.dumps(record, ensure_ascii=False))
        else:
            print(printable(f"{found.file}:{found.line}: {found.kind}: {found.message}"))
        if isinstance(found, Fault):
            counts[found.kind] += 1
    if not counts:
        say("No faults.")
        return
    kinds = ", ".join(f"{count:,} {kind}" for kind, count in counts.most_common())
    say(f"{counts.total():,} fault{'s' * (counts.total() > 1)}: {kinds}.")
    raise typer.Exit(1)
