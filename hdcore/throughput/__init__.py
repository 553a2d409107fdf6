"""This package measures how fast hdcore runs on this machine, for `hdcore bench`."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from hdcore.native import core
from hdcore.throughput.decoders import DECODERS
from hdcore.throughput.tasks import MEAN_WORDS, TASKS

ALGORITHMS = [*DECODERS, *TASKS]


@dataclass(frozen=True)
class Measurement:
    """The speed of one algorithm under one setting."""

    algorithm: str
    instruction_set: str  # "any" for code that has just one version
    threads: int
    words: int  # in a sentence; for a whole task, the mean
    sentences_per_second: float


def _fastest(job: Callable[[], object], seconds: float) -> float:
    times: list[float] = []
    deadline = time.perf_counter() + seconds
    while not times or time.perf_counter() < deadline:
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)


def measure(
    algorithm: str, lengths: Sequence[int], isas: Sequence[str], thread_counts: Sequence[int], seconds: float
) -> Iterator[Measurement]:
    """Yield the algorithm's speed under each setting: that of its fastest run in `seconds`.

    A whole task has sentences of mixed lengths, whatever `lengths` says. With no `isas`, it runs on the
    instruction set in use, and a decoder on each that the CPU has.
    """
    active = core.active_isa()

    def timed(isa: str, threads: int, words: int, sentences: float, job: Callable[[], object]) -> Measurement:
        core.select_isa(active if isa == "any" else isa)
        return Measurement(algorithm, isa, threads, words, sentences / _fastest(job, seconds))

    try:
        if algorithm in TASKS:
            for isa in isas or [active]:
                yield from (timed(isa, threads, MEAN_WORDS, *TASKS[algorithm](threads)) for threads in thread_counts)
            return
        prepare, by_isa = DECODERS[algorithm]
        for words in lengths:
            sentences, job = prepare(words)
            for isa in (isas or core.supported_isas()) if by_isa else ["any"]:
                yield from (timed(isa, threads, words, sentences, partial(job, threads)) for threads in thread_counts)
    finally:
        core.select_isa(active)
