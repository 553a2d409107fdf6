"""The aligner: accuracy on public bitexts, and the speed and memory of the whole process."""

import gzip
import sys
from functools import cache

import pytest

import hdcore
from bench.measure import at_least, at_most, measure, once, report
from hdcore.alignment.evaluation import Score, one_to_one_score, strict_score
from hdcore.alignment.experiment import make_condition
from hdcore.alignment.settings import METHODS
from hdcore.formats.bitext import read_lines
from hdcore.formats.source import Source
from tests.support import HDCORE, data_file

ONE_TO_ONE_FLOORS = {
    "news-clean": 99.8,
    "news-noisy-same": 99.6,
    "news-noisy-diff": 99.7,
    "bible2500-noisy-same": 99.7,
    "bible2500-noisy-diff": 99.7,
    "bible10k-clean": 99.8,
    "bible10k-noisy-diff": 99.8,
}
STRICT_FLOORS = {"textberg": 88.8, "parice": 90.2}
VARIANTS = {
    **{method: {"method": method} for method in METHODS},
    **{f"{method}-poisson": {"method": method, "length_model": "poisson"} for method in ("gale-church", "brown")},
}
PEER = """
import sys, galechurch
source, target = (open(name, encoding="utf-8").read().splitlines() for name in sys.argv[1:])
print(galechurch.align(source, target, max_block_size=10**11))
"""


def lines(path):
    return read_lines(Source(path))


def check_accuracy(benchmark, score_of, floor):
    scores = once(benchmark, lambda: {name: score_of(options).f for name, options in VARIANTS.items()})
    report(benchmark, **{f"{name} F %": 100 * f for name, f in scores.items()})
    at_least(benchmark, **{"auto F %": floor})


@pytest.mark.parametrize("name", ONE_TO_ONE_FLOORS)
def test_one_to_one_accuracy(benchmark, name):
    folder = data_file(f"bitext/{name}")
    source, target, gold = lines(folder / "src.txt.gz"), lines(folder / "tgt.txt.gz"), folder / "gold.tsv"
    beads = hdcore.read_alignment(gold, "pairs")
    check_accuracy(
        benchmark,
        lambda options: one_to_one_score(beads, hdcore.align(source, target, **options)),
        ONE_TO_ONE_FLOORS[name],
    )


@pytest.mark.parametrize("name", STRICT_FLOORS)
def test_many_to_many_accuracy(benchmark, name):
    """Each document is aligned alone."""

    def score(gold, options):
        beads = hdcore.align(lines(gold.with_suffix(".src")), lines(gold.with_suffix(".tgt")), **options)
        return strict_score(hdcore.read_alignment(gold), beads)

    golds = sorted(data_file(f"bitext/{name}").glob("*.gold"))
    check_accuracy(
        benchmark, lambda options: sum((score(gold, options) for gold in golds), Score()), STRICT_FLOORS[name]
    )


def test_speed_beside_galechurch(benchmark, tmp_path):
    pytest.importorskip("galechurch")
    texts = tmp_path / "src", tmp_path / "tgt"
    for path in texts:
        path.write_bytes(gzip.decompress(data_file(f"bitext/bible10k-clean/{path.name}.txt.gz").read_bytes()))
    peer = once(benchmark, lambda: measure(sys.executable, "-c", PEER, *texts))
    report(benchmark, peer_cpu_seconds=peer.cpu_seconds, peer_megabytes=peer.peak_megabytes)
    ratios = {}
    for method in METHODS:
        runs = [measure(*HDCORE, "align", *texts, "--method", method) for _ in range(3)]
        median = sorted(runs, key=lambda usage: usage.cpu_seconds)[1]
        ratios[method] = peer.cpu_seconds / median.cpu_seconds
        figures = {"cpu seconds": median.cpu_seconds, "times peer": ratios[method], "megabytes": median.peak_megabytes}
        report(benchmark, **{f"{method} {name}": value for name, value in figures.items()})
    floors = {"auto": 10.5, "gale-church": 45, "brown": 32, "moore": 15, "melamed": 22}
    at_least(benchmark, **{f"{method} times peer": floor for method, floor in floors.items()})


@pytest.fixture(scope="module")
def large_run(tmp_path_factory):
    """Aligns the Bible, repeated up to a number of pairs, with 10% of noise on each side. Gives the usage and F."""
    verses = list(zip(*(lines(data_file(f"bitext/bible/{side}.txt.gz")) for side in ("en", "hi")), strict=True))
    noise = lines(data_file("bitext/ntrex/en.txt.gz"))[:1000], lines(data_file("bitext/ntrex/hi.txt.gz"))[1000:]

    @cache
    def run(pairs, missing=0.0):
        *sides, gold = make_condition((verses * (pairs // len(verses) + 1))[:pairs], "noisy-same", noise, seed=1)
        cut = int(len(sides[1]) * (1 - missing))
        folder = tmp_path_factory.mktemp("align")
        for name, side in (("src", sides[0]), ("tgt", sides[1][:cut])):
            (folder / name).write_text("\n".join(side), encoding="utf-8")
        usage = measure(*HDCORE, "align", folder / "src", folder / "tgt", "-o", folder / "out.beads", "--threads", 2)
        beads = hdcore.read_alignment(folder / "out.beads")
        return usage, one_to_one_score((bead for bead in gold if bead.target[0] < cut), beads).f

    return run


@pytest.mark.parametrize(
    ("pairs", "missing", "ceiling"),
    [(10_000, 0.0, 8.5), (3_000, 0.5, 14.5), (100_000, 0.0, 11)],
    ids=["10k", "half-missing", "to-a-million"],
)
def test_ten_times_the_input(benchmark, large_run, pairs, missing, ceiling):
    (small, _), (large, f) = once(benchmark, lambda: (large_run(pairs, missing), large_run(10 * pairs, missing)))
    ratio = large.cpu_seconds / small.cpu_seconds
    report(benchmark, small_cpu_seconds=small.cpu_seconds, large_cpu_seconds=large.cpu_seconds, ratio=ratio, f=f)
    at_most(benchmark, ratio=ceiling)
    at_least(benchmark, f=0.997)


def test_a_million_pairs(benchmark, large_run):
    usage, f = once(benchmark, lambda: large_run(1_000_000, 0.0))
    cores = usage.cpu_seconds / usage.seconds
    report(benchmark, seconds=usage.seconds, cores_used=cores, megabytes=usage.peak_megabytes, f=f)
    at_most(benchmark, megabytes=2500)
    at_least(benchmark, cores_used=1.3, f=0.997)
