"""The aligner: accuracy on public bitexts, and the speed and memory of the whole process."""

import gzip
import json
import sys
import warnings
from functools import cache

import numpy as np
import pytest

import hdcore
from bench.measure import at_least, at_most, measure, once, report
from hdcore.alignment.evaluation import Score, one_to_one_score, strict_score
from hdcore.alignment.experiment import make_condition
from hdcore.alignment.settings import METHODS
from hdcore.formats.bitext import read_lines
from hdcore.formats.source import Source
from tests.alignment.browser import chromium, opened
from tests.alignment.texts import unevenly_joined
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
STRICT_FLOORS = {"textberg": 90.0, "parice": 92.3, "novels": 92.4}
ENCODER = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"
ENCODER_FLOORS = {"textberg": 92.6, "novels": 92.9}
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


def documents(name):
    """The source, the target and the gold beads of each document of a set."""
    golds = sorted(data_file(f"bitext/{name}").glob("*.gold"))
    return [(lines(g.with_suffix(".src")), lines(g.with_suffix(".tgt")), hdcore.read_alignment(g)) for g in golds]


def pooled_score(texts, **options):
    """Each document is aligned alone."""
    return sum((strict_score(gold, hdcore.align(source, target, **options)) for source, target, gold in texts), Score())


@pytest.mark.parametrize("name", STRICT_FLOORS)
def test_many_to_many_accuracy(benchmark, name):
    check_accuracy(benchmark, lambda options: pooled_score(documents(name), **options), STRICT_FLOORS[name])


@pytest.mark.parametrize("name", ENCODER_FLOORS)
def test_with_the_encoder(benchmark, name):
    """Downloads the encoder, and takes some minutes."""
    pytest.importorskip("sentence_transformers")
    report(benchmark, f=100 * once(benchmark, lambda: pooled_score(documents(name), encoder=ENCODER).f))
    at_least(benchmark, f=ENCODER_FLOORS[name])


def test_calibration(benchmark):
    """The expected calibration error of the pairs of the three real sets, over five bins of probability."""

    def outcomes():
        for source, target, gold in (document for name in STRICT_FLOORS for document in documents(name)):
            right = {bead[:2] for bead in gold}
            yield from ((bead.probability, bead[:2] in right) for bead in hdcore.align(source, target, paired=True))

    probabilities, right = np.array(once(benchmark, lambda: list(outcomes()))).T
    edges = [0, 0.5, 0.7, 0.9, 0.99]
    bins = np.digitize(probabilities, edges) - 1
    for number, edge in enumerate(edges):
        chosen = bins == number
        figures = {"pairs": int(chosen.sum()), "mean": probabilities[chosen].mean(), "right": right[chosen].mean()}
        report(benchmark, **{f"from {edge} {name}": value for name, value in figures.items()})
    report(benchmark, error=np.abs(np.bincount(bins, probabilities - right)).sum() / len(bins))
    at_most(benchmark, error=0.03)


@pytest.mark.parametrize(("size", "count", "floor"), [(40, 25, 98), (200, 5, 98), (1000, 1, 98)])
def test_uneven_accuracy(benchmark, size, count, floor):
    """Verses from 14,000 on, where each Hindi verse joins the next with probability 0.45, up to four.

    The lexicon was learnt from these verses too, so the figures without it are the fair ones.
    """
    verses = list(zip(*(lines(data_file(f"bitext/bible/{side}.txt.gz")) for side in ("en", "hi")), strict=True))
    texts = [unevenly_joined(verses[14_000 + n * size :][:size], seed=n) for n in range(count)]
    unspaced = [(source, [line.replace(" ", "") for line in target], gold) for source, target, gold in texts]
    scores = once(benchmark, lambda: {method: pooled_score(texts, method=method) for method in METHODS})
    scores |= {"no lexicon": pooled_score(texts, lexicon=False), "no spaces": pooled_score(unspaced, lexicon=False)}
    report(benchmark, **{name: 100 * score.f for name, score in scores.items()})
    at_least(benchmark, **{"auto": floor, "no lexicon": 90, "no spaces": 88, "gale-church": 60})


def book_side(pages):
    """The sentences of the pages as running text, and for each sentence the page of each letter and digit."""
    page_numbers = iter([number for number, page in enumerate(pages) for character in page if character.isalnum()])
    sentences = [sentence.text for sentence in hdcore.loads(" ".join(pages), "text")]
    return sentences, [[next(page_numbers) for character in text if character.isalnum()] for text in sentences]


def align_book(english, hindi, **options):
    """How many English letters and digits are in beads whose sides lie on the same pages; and whether it warns."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        beads = hdcore.align(english[0], hindi[0], paired=True, **options)
    pages = [[[p for n in bead[k] for p in side[1][n]] for k, side in enumerate((english, hindi))] for bead in beads]
    return sum(len(source) for source, target in pages if set(source) == set(target)), bool(caught)


@pytest.mark.parametrize(
    ("options", "floor"), [({}, 93.8), ({"lexicon": False}, 85), ({"method": "gale-church"}, 80)], ids=str
)
def test_picture_book_accuracy(benchmark, options, floor):
    books = [json.loads(line) for line in lines(data_file("bitext/picture-books/dev.jsonl"))]
    english, hindi = ([book_side(book[side]) for book in books] for side in ("en", "hi"))
    results = once(benchmark, lambda: [align_book(*book, **options) for book in zip(english, hindi, strict=True)])
    unrelated = [align_book(*book, **options) for book in zip(english, [*hindi[1:], hindi[0]], strict=True)]
    report(
        benchmark,
        share=100 * sum(right for right, _ in results) / sum(len(pages) for side in english for pages in side[1]),
        false_warnings=sum(warns for _, warns in results),
        unrelated_books_warned_of=sum(warns for _, warns in unrelated),
    )
    at_least(benchmark, share=floor)
    if not options:
        at_least(benchmark, unrelated_books_warned_of=33)
        at_most(benchmark, false_warnings=0)


def test_the_editor_on_10_000_beads(benchmark, tmp_path):
    """The time to open the page, and the median time of a merge with the layout that follows it."""
    source, target = (lines(data_file(f"bitext/bible/{side}.txt.gz"))[:10_000] for side in ("en", "hi"))
    hdcore.write_alignment([((n,), (n,), 0.5) for n in range(10_000)], source, target, tmp_path / "page.html")
    merges = """() => Array.from({length: 21}, (_, n) => {
        select(400 * n);
        const start = performance.now();
        merge();
        document.body.getBoundingClientRect();
        return performance.now() - start;
    })"""
    with chromium() as browser, opened(browser, tmp_path / "page.html") as page:
        loading = page.evaluate("performance.getEntriesByType('navigation')[0].loadEventStart")
        report(benchmark, open_ms=loading, merge_ms=np.median(once(benchmark, lambda: page.evaluate(merges))))
    at_most(benchmark, open_ms=3000, merge_ms=50)


def test_speed_beside_galechurch(benchmark, tmp_path):
    pytest.importorskip("galechurch")
    texts = tmp_path / "src", tmp_path / "tgt"
    for path in texts:
        path.write_bytes(gzip.decompress(data_file(f"bitext/bible10k-clean/{path.name}.txt.gz").read_bytes()))
    peer = once(benchmark, lambda: measure(sys.executable, "-c", PEER, *texts))
    report(benchmark, peer_cpu_seconds=peer.cpu_seconds, peer_megabytes=peer.peak_megabytes)
    ratios = {}
    for method in METHODS:
        runs = [measure(*HDCORE, "align", *texts, "--method", method, "--threads", 1) for _ in range(3)]
        median = sorted(runs, key=lambda usage: usage.cpu_seconds)[1]
        ratios[method] = peer.cpu_seconds / median.cpu_seconds
        figures = {"cpu seconds": median.cpu_seconds, "times peer": ratios[method], "megabytes": median.peak_megabytes}
        report(benchmark, **{f"{method} {name}": value for name, value in figures.items()})
    floors = {"auto": 20, "gale-church": 45, "brown": 32, "moore": 22, "melamed": 22}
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
    [(10_000, 0.0, 9.5), (3_000, 0.5, 14.5), (100_000, 0.0, 11)],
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
    at_most(benchmark, megabytes=1200)
    at_least(benchmark, cores_used=1.3, f=0.997)
