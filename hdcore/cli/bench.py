"""This module reads the arguments of `hdcore bench`, and prints its table."""

import json
from dataclasses import asdict
from typing import Annotated

import typer

from hdcore.cli import options
from hdcore.cli.console import ProgressBar
from hdcore.errors import UsageError
from hdcore.native import core
from hdcore.parallel import thread_count
from hdcore.throughput import ALGORITHMS, Measurement, measure
from hdcore.throughput.tasks import TASKS

_MAX_LENGTH = 250  # words; sibling scores take cubic memory
_MAX_THREADS = 1024


def _choices(text: str | None, option: str, known: list[str]) -> list[str]:
    chosen = text.replace(",", " ").split() if text else known
    for name in set(chosen or [str(text)]) - set(known):
        raise UsageError(f"{option} cannot be '{name}' here. Choose from: {', '.join(known)}.")
    return list(dict.fromkeys(chosen))


def _numbers(text: str, option: str, most: int) -> list[int]:
    words = text.replace(",", " ").split()
    if not words or not all(word.isdecimal() and len(word) < 9 and 1 <= int(word) <= most for word in words):
        raise UsageError(f"{option} takes numbers from 1 to {most}, with commas between them, not '{text}'.")
    return list(dict.fromkeys(map(int, words)))


def _print_table(caption: str, headings: list[str], cells: list[tuple[Measurement, float]]) -> None:
    rows: dict[str, list[str]] = {}
    for result, figure in cells:
        title = f"{result.algorithm:<26}{result.instruction_set:<13}{result.threads:>7}"
        rows.setdefault(title, []).append(f"{figure:>13,.0f}")
    print(caption)
    print(f"{'algorithm':<26}{'ISA':<13}threads", *(f"{heading:>13}" for heading in headings))
    for title, figures in rows.items():
        print(title, *figures)


def _print_tables(results: list[Measurement], lengths: list[int]) -> None:
    decoders = [(result, result.sentences_per_second) for result in results if result.algorithm not in TASKS]
    tasks = [
        (result, result.sentences_per_second * units)
        for result in results
        if result.algorithm in TASKS
        for units in (1, result.words)
    ]
    if decoders:
        headings = [f"{words} words" for words in lengths]
        _print_table("Sentences a second, on random float32 scores and trees", headings, decoders)
    if decoders and tasks:
        print()
    if tasks:
        _print_table("Whole tasks, a second, on made-up text and without start-up", ["sentences", "words"], tasks)


def command(
    algorithms: Annotated[str | None, typer.Option(metavar="LIST", help=f"Of: {', '.join(ALGORITHMS)}.")] = None,
    lengths: Annotated[str, typer.Option(metavar="LIST", help="Sentence lengths for the decoders.")] = "10,25,50,100",
    isas: Annotated[
        str | None,
        typer.Option("--isa", metavar="LIST", help="By default, the best for whole tasks and all for decoders."),
    ] = None,
    threads: Annotated[str | None, typer.Option(metavar="LIST", help="By default, 1 and the number of cores.")] = None,
    seconds: Annotated[float, typer.Option(min=0, max=60, help="Least time spent on each figure.")] = 0.1,
    as_json: options.Json = False,
) -> None:
    """Measure parsing, alignment, the decoders and the transition systems on this machine.

    \b
    Examples:
      hdcore bench --algorithms parse,align
      hdcore bench --algorithms eisner,chu-liu-edmonds --lengths 25,100 --threads 1
    """
    names = _choices(algorithms, "--algorithms", ALGORITHMS)
    instruction_sets = _choices(isas, "--isa", core.supported_isas()) if isas else []
    sizes = _numbers(lengths, "--lengths", _MAX_LENGTH)
    thread_counts = _numbers(threads or f"1,{thread_count(None)}", "--threads", _MAX_THREADS)
    results: list[Measurement] = []
    with ProgressBar("Measuring") as bar:
        for done, name in enumerate(names):
            bar.progress(done / len(names), name)
            results += measure(name, sizes, instruction_sets, thread_counts, seconds)
    if as_json:
        print(json.dumps([asdict(result) for result in results], indent=2))
    else:
        _print_tables(results, sizes)
