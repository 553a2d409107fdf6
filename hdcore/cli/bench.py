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
from hdcore.parsing.throughput import ALGORITHMS, Measurement, measure

_MAX_LENGTH = 250  # words; sibling scores take cubic memory
_MAX_THREADS = 1024


def _choices(text: str | None, option: str, known: list[str]) -> list[str]:
    chosen = text.replace(",", " ").split() if text else known
    for name in set(chosen) - set(known):
        raise UsageError(f"{option} cannot be '{name}' here. Choose from: {', '.join(known)}.")
    return chosen


def _numbers(text: str, option: str, most: int) -> list[int]:
    words = text.replace(",", " ").split()
    if not words or not all(word.isdecimal() and len(word) < 9 and 1 <= int(word) <= most for word in words):
        raise UsageError(f"{option} takes numbers from 1 to {most}, with commas between them, not '{text}'.")
    return list(dict.fromkeys(map(int, words)))


def _print_table(results: list[Measurement], lengths: list[int]) -> None:
    rows: dict[str, list[str]] = {}
    for result in results:
        title = f"{result.algorithm:<24}{result.instruction_set:<13}{result.threads:>7}"
        rows.setdefault(title, []).append(f"{result.sentences_per_second:>13,.0f}")
    print("Sentences a second, on random float32 scores and trees")
    print(f"{'algorithm':<24}{'ISA':<13}threads", *(f"{words:>7} words" for words in lengths))
    for title, cells in rows.items():
        print(title, *cells)


def command(
    algorithms: Annotated[str | None, typer.Option(metavar="LIST", help=f"Of: {', '.join(ALGORITHMS)}.")] = None,
    lengths: Annotated[str, typer.Option(metavar="LIST", help="Sentence lengths, in words.")] = "10,25,50,100",
    isas: Annotated[
        str | None, typer.Option("--isa", metavar="LIST", help="By default, all that this CPU has.")
    ] = None,
    threads: Annotated[str | None, typer.Option(metavar="LIST", help="By default, 1 and the number of cores.")] = None,
    seconds: Annotated[float, typer.Option(min=0, max=60, help="Time spent on each figure.")] = 0.1,
    as_json: options.Json = False,
) -> None:
    """Measure the decoders and transition systems on this machine.

    \b
    Example:
      hdcore bench --algorithms eisner,chu-liu-edmonds --lengths 25,100 --threads 1
    """
    names = _choices(algorithms, "--algorithms", list(ALGORITHMS))
    instruction_sets = _choices(isas, "--isa", core.supported_isas())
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
        _print_table(results, sizes)
