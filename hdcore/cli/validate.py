import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from hdcore.cli import options
from hdcore.cli.console import say
from hdcore.errors import DataError, UsageError
from hdcore.formats.source import Block, Source
from hdcore.formats.ssf.markup import MarkupCheck
from hdcore.parsing.tagging import model_at
from hdcore.render.words import printable
from hdcore.treebank.suspects import ArcScorer, Suspect, Suspects
from hdcore.treebank.validation import KINDS, Fault, find_faults

_USUAL_SUSPECTS = 20


def _suspects(model: Path | None, most: int | None) -> Suspects | None:
    if model is None and most is None:
        return None
    scorer = model_at(model)
    if not isinstance(scorer, ArcScorer):
        raise UsageError(f"{model} gives no arc scores. Rank with a neural model, or leave out --model.")
    return Suspects(scorer, most or _USUAL_SUSPECTS)


def _faults(reading: options.Reading, files: list[str] | None, suspects: Suspects | None) -> Iterator[Fault]:
    waiting: list[Fault] = []  # those that reading finds, which runs ahead of the batches

    class CheckedSource(Source):
        def blocks(self, cut_at_spaces: bool = False) -> Iterator[Block]:
            check = MarkupCheck(lambda line, cause: waiting.append(Fault(self.name, line, "markup", cause)))
            for block in super().blocks(cut_at_spaces):
                check.feed(block)
                yield block
            check.close()

    def unreadable(error: DataError) -> None:
        cause = error.cause.replace(", or pass --on-error skip", "")
        kind = "broken-chunk" if "))" in cause else "unreadable"
        waiting.append(Fault(error.source or "", error.line or 0, kind, cause))

    reading.on_error = unreadable
    for batch in reading.batches(files, source_class=CheckedSource):
        file, last = batch.note("source")[0], batch.number("line")[-1]
        passed = [fault for fault in waiting if fault.file != file or fault.line <= last]
        waiting[:] = [fault for fault in waiting if fault.file == file and fault.line > last]
        yield from sorted(
            [*passed, *find_faults(batch)], key=lambda fault: (fault.file == file, fault.file, fault.line)
        )
        if suspects:
            suspects.add(batch)
    yield from sorted(waiting)


def _describe(arc: Suspect) -> str:
    given, predicted = f"{arc.label} of {arc.head}", f"{arc.model_label} of {arc.model_head}"
    return (
        f"{arc.file}:{arc.line}: suspect: {arc.word} is {given}, but the model has {predicted} (score {arc.score:.1f})."
    )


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
    if unknown := set(ignore or []) - set(KINDS):
        raise UsageError(f"'{min(unknown)}' is not a kind of fault. Choose from: {', '.join(KINDS)}.")
    suspects, counts = _suspects(model, most), Counter[str]()
    for fault in _faults(options.Reading(source_format, encoding), files, suspects):
        if fault.kind not in (ignore or []):
            counts[fault.kind] += 1
            line = f"{fault.file}:{fault.line}: {fault.kind}: {fault.message}"
            print(json.dumps(asdict(fault), ensure_ascii=False) if as_json else printable(line))
    for arc in suspects.ranked() if suspects else []:
        print(
            json.dumps({"kind": "suspect", **asdict(arc)}, ensure_ascii=False) if as_json else printable(_describe(arc))
        )
    if not counts:
        say("No faults.")
        return
    kinds = ", ".join(f"{count:,} {kind}" for kind, count in counts.most_common())
    say(f"{counts.total():,} fault{'s' * (counts.total() > 1)}: {kinds}.")
    raise typer.Exit(1)
