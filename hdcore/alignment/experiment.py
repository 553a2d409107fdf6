"""This module compares the methods over sizes and noise conditions of one corpus, as Singh and Husain (2005) do."""

import math
import random
import time
from collections.abc import Iterable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from hdcore.alignment.evaluation import one_to_one_score
from hdcore.alignment.search import OnProgress, no_progress
from hdcore.alignment.sentences import Text, align, as_document
from hdcore.alignment.settings import METHODS
from hdcore.errors import DataError, UsageError, option, phrase, sending_warnings
from hdcore.formats.beads import Bead
from hdcore.formats.bitext import PARAGRAPH_MARKS, Document

# The unmatched sentences that are added to the source and to the target, as shares of the pairs.
CONDITIONS = {"clean": (0.0, 0.0), "noisy-same": (0.10, 0.10), "noisy-diff": (0.05, 0.15)}

_PAPER_SIZES = (500, 1000, 5000, 10000)
_NOISE_PER_PAIR = sum(CONDITIONS["noisy-diff"])
_T_975 = (12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228)  # by degrees of freedom, from 1


class Run(NamedTuple):
    """One method's scores on 1-1 beads, and its time, for one size, condition and seed."""

    method: str
    condition: str
    size: int
    seed: int
    precision: float
    recall: float
    f: float
    seconds: float


class Mean(NamedTuple):
    """One method's means over the runs of a condition, or `overall`, with the 95% interval of the mean F."""

    method: str
    condition: str
    precision: float
    recall: float
    f: float
    interval: tuple[float, float] | None
    seconds: float


class Comparison(NamedTuple):
    """The result of `compare_methods`. It prints as two tables.

    Attributes:
        runs: The `method`, `condition`, `size`, `seed`, `precision`, `recall`, `f` and `seconds` of each run.
        means: Their means for each method and condition, with the 95% `interval` of F by Student's t.

    Example:
        >>> print(hdcore.alignment.Comparison([], []))
        condition   method            P      R      F  seconds     size  seed
        ...
    """

    runs: list[Run]
    means: list[Mean]

    def __str__(self) -> str:
        def cells(row: Run | Mean) -> str:
            scores = f"{row.precision:7.3f}{row.recall:7.3f}{row.f:7.3f}"
            return f"{row.condition:<12}{row.method:<12}{scores}{row.seconds:9.2f}"

        heading = f"{'P':>7}{'R':>7}{'F':>7}{'seconds':>9}"
        lines = [f"{'condition':<12}{'method':<12}{heading}{'size':>9}{'seed':>6}"]
        lines += [f"{cells(run)}{run.size:9}{run.seed:6}" for run in self.runs]
        lines += ["", f"{'means':<24}{heading}  95% interval of F"]
        for mean in self.means:
            interval = "{:.3f} to {:.3f}".format(*mean.interval) if mean.interval else "-"
            lines.append(f"{cells(mean)}  {interval}")
        return "\n".join(lines)


def confidence_interval(values: Sequence[float]) -> tuple[float, float] | None:
    """Return the 95% interval of the mean of some proportions, by Student's t. One value has none."""
    freedom = len(values) - 1
    if freedom < 1:
        return None
    # Past the table, a series in 1 / freedom gives the quantile.
    t = _T_975[freedom - 1] if freedom <= len(_T_975) else 1.96 + 2.373 / freedom + 3.1 / freedom**2
    mean = float(np.mean(values))
    margin = t * float(np.std(values, ddof=1)) / math.sqrt(len(values))
    return max(mean - margin, 0.0), min(mean + margin, 1.0)


def _with_noise(
    sentences: Sequence[str], share: float, noise: Sequence[str], generator: random.Random
) -> tuple[list[str], list[int]]:
    """Return the lines, and where each of the sentences is among them."""
    count = round(len(sentences) * share)
    added = generator.sample(noise, count) if count <= len(noise) else generator.choices(noise, k=count)
    places = set(generator.sample(range(len(sentences) + count), count))
    kept = iter(sentences)
    lines = [added.pop() if line in places else next(kept) for line in range(len(sentences) + count)]
    return lines, [line for line in range(len(lines)) if line not in places]


def make_condition(
    pairs: Sequence[tuple[str, str]], condition: str, noise: tuple[Sequence[str], Sequence[str]], seed: int
) -> tuple[list[str], list[str], list[Bead]]:
    """Return a source, a target and their gold beads: the pairs, with sentences of `noise` at random places."""
    generator = random.Random(f"{seed} {condition} {len(pairs)}")
    (source, source_lines), (target, target_lines) = (
        _with_noise([pair[side] for pair in pairs], CONDITIONS[condition][side], noise[side], generator)
        for side in (0, 1)
    )
    return source, target, [Bead((i,), (j,), 1.0) for i, j in zip(source_lines, target_lines, strict=True)]


def _parallel_pairs(source: Document, target: Document) -> list[tuple[str, str]]:
    sides = [list(document.lines) for document in (source, target)]
    for lines in sides:
        while lines and not lines[-1].strip():
            lines.pop()
    if len(sides[0]) != len(sides[1]):
        raise DataError(
            f"{source.name} has {len(sides[0]):,} lines and {target.name} has {len(sides[1]):,}.",
            remedy="They must match line for line. To score an aligner's output, "
            f"{phrase('pass --score', 'use `hdcore.score_alignment`')}.",
        )
    return [pair for pair in zip(*sides, strict=True) if PARAGRAPH_MARKS.isdisjoint(map(str.strip, pair))]


def _noise_sentences(text: Text) -> list[str]:
    document = as_document("the noise", text)
    if not document.is_sentence.any():
        raise DataError("the noise has no sentences.", document.name, remedy="Check its name.")
    return [line for line in document.lines if line.strip() not in PARAGRAPH_MARKS]


def _choose_sizes(wanted: Sequence[int], pairs: int, has_noise: bool) -> list[int]:
    """Without noise of its own, a condition takes it from the rest of the corpus."""
    largest = pairs if has_noise else int((pairs - 2) / (1 + _NOISE_PER_PAIR))
    if min(wanted, default=1) < 1:
        raise UsageError(f"each of {option('sizes', flag='--size')} must be at least 1.")
    if max(wanted, default=1) > largest:
        other_way = "" if has_noise else f", or give the noise with {option('noise')}"
        raise UsageError(
            f"{pairs:,} pairs allow a size of at most {max(largest, 0):,}.",
            remedy=f"Use a larger corpus or {phrase('a smaller --size', 'smaller `sizes`')}{other_way}.",
        )
    return list(dict.fromkeys(wanted)) or [size for size in _PAPER_SIZES if size <= largest] or [largest]


def _mean(runs: Sequence[Run], method: str, condition: str) -> Mean:
    chosen = [run for run in runs if run.method == method and condition in (run.condition, "overall")]
    figures = [(run.precision, run.recall, run.f, run.seconds) for run in chosen]
    precision, recall, f, seconds = np.mean(figures, axis=0).tolist()
    return Mean(method, condition, precision, recall, f, confidence_interval([run.f for run in chosen]), seconds)


def compare_methods(
    source: Text,
    target: Text,
    *,
    methods: Iterable[str] = (),
    sizes: Sequence[int] = (),
    seeds: Iterable[int] = (),
    noise: tuple[Text, Text] | None = None,
    length_model: str | None = None,
    threads: int | None = None,
    on_progress: OnProgress = no_progress,
) -> Comparison:
    """Align a parallel corpus by each method: clean, with 10% of unmatched sentences a side, and with 5% and 15%.

    Args:
        source: Sentences, as `hdcore.align` takes them.
        target: Their translations, line for line.
        methods: By default all five.
        sizes: How many pairs to take from the start. By default those of 500, 1,000, 5,000 and 10,000 that fit.
        seeds: Each places the noise anew. By default 1.
        noise: Unrelated source and target sentences to add. By default the rest of the corpus.
        length_model: `original` or `poisson`, for `gale-church` and `brown`.
        threads: By default one for each core, up to 8.
        on_progress: Is told the share of the work that is done, and what is being done.

    Returns:
        Each run's scores over 1-1 beads, and their means.

    Example:
        >>> lines = ["word " * (1 + number * 7 % 23) for number in range(60)]
        >>> result = hdcore.alignment.compare_methods(lines, lines, methods=["gale-church"], sizes=[40])
        >>> result.runs[0].condition, result.runs[0].f
        ('clean', 1.0)
    """
    pairs = _parallel_pairs(as_document("the source", source), as_document("the target", target))
    given_noise = noise and (_noise_sentences(noise[0]), _noise_sentences(noise[1]))
    methods = list(dict.fromkeys(methods)) or list(METHODS)
    seeds = list(dict.fromkeys(seeds)) or [1]
    trials = [
        (size, condition, seed)
        for size, condition, seed in product(_choose_sizes(sizes, len(pairs), bool(noise)), CONDITIONS, seeds)
        if condition != "clean" or seed == seeds[0]
    ]
    work = len(methods) * sum(size for size, _, _ in trials)
    runs: list[Run] = []
    for size, condition, seed in trials:
        middle = (size + len(pairs)) // 2  # the two sides' noise comes from different pairs, so that none matches
        pools = given_noise or ([pair[0] for pair in pairs[size:middle]], [pair[1] for pair in pairs[middle:]])
        source_lines, target_lines, gold = make_condition(pairs[:size], condition, pools, seed)
        for method in methods:
            model = length_model if "length_model" in METHODS.get(method, ()) else None
            start = time.perf_counter()
            with sending_warnings(lambda warning: None):  # the score will show a poor alignment
                beads = align(source_lines, target_lines, method, length_model=model, threads=threads)
            seconds = time.perf_counter() - start
            score = one_to_one_score(gold, beads)
            runs.append(Run(method, condition, size, seed, score.precision, score.recall, score.f, seconds))
            on_progress(sum(run.size for run in runs) / work, f"{size:,} pairs, {condition}")
    return Comparison(runs, [_mean(runs, method, name) for name in (*CONDITIONS, "overall") for method in methods])
