"""Runs methods over sizes and conditions of one parallel corpus, as Singh and Husain (2005) do."""

import statistics
import time
import warnings
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hdcore.alignment import align
from hdcore.alignment.evaluation import CONDITIONS, confidence_interval, make_condition, one_to_one_score
from hdcore.errors import HdcoreWarning, UsageError

_PAPER_SIZES = (500, 1000, 5000, 10000)
_NOISE_FOR_EACH_PAIR = sum(CONDITIONS["noisy-diff"])


class Run(NamedTuple):
    method: str
    condition: str
    size: int
    seed: int
    precision: float
    recall: float
    f: float
    seconds: float


class Summary(NamedTuple):
    """Means over runs, and the 95% interval of the mean F."""

    method: str
    condition: str
    precision: float
    recall: float
    f: float
    interval: tuple[float, float] | None
    seconds: float


def choose_sizes(wanted: Sequence[int], pairs: int, has_noise: bool) -> list[int]:
    """Without noise of its own, a condition takes it from the rest of the corpus."""
    most = pairs if has_noise else int((pairs - 2) / (1 + _NOISE_FOR_EACH_PAIR))
    if max(wanted, default=1) > most:
        remedy = "" if has_noise else ", or give the noise with --noise"
        cause = f"{pairs:,} pairs allow a size of at most {max(most, 0):,}"
        raise UsageError(f"{cause}. Use a larger corpus or a smaller --size{remedy}.")
    return list(dict.fromkeys(wanted)) or [size for size in _PAPER_SIZES if size <= most] or [most]


def run_all(
    pairs: Sequence[tuple[str, str]],
    noise: tuple[Sequence[str], Sequence[str]] | None,
    methods: Sequence[str],
    sizes: Sequence[int],
    seeds: Sequence[int],
    length_model: str | None,
    threads: int | None,
) -> Iterator[Run]:
    for size in sizes:
        # The two sides' noise comes from different pairs, so that none of it matches.
        rest = pairs[size:]
        pools = noise or ([pair[0] for pair in rest[: len(rest) // 2]], [pair[1] for pair in rest[len(rest) // 2 :]])
        for condition in CONDITIONS:
            for seed in seeds[: 1 if condition == "clean" else None]:
                source, target, gold = make_condition(pairs[:size], condition, pools, seed)
                for method in methods:
                    model = length_model if method in ("gale-church", "brown") else None
                    start = time.perf_counter()
                    with warnings.catch_warnings(action="ignore", category=HdcoreWarning):  # the score will show it
                        beads = align(source, target, method, length_model=model, threads=threads)
                    seconds, score = time.perf_counter() - start, one_to_one_score(gold, beads)
                    yield Run(method, condition, size, seed, score.precision, score.recall, score.f, seconds)


def summarise(runs: Sequence[Run]) -> Iterator[Summary]:
    for condition in (*CONDITIONS, "overall"):
        for method in dict.fromkeys(run.method for run in runs):
            chosen = [run for run in runs if run.method == method and condition in (run.condition, "overall")]
            precision, recall, f, seconds = map(statistics.fmean, zip(*(run[-4:] for run in chosen), strict=True))
            yield Summary(
                method, condition, precision, recall, f, confidence_interval([run.f for run in chosen]), seconds
            )
