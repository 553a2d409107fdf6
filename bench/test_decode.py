"""The batched decoders beside their peers, on one thread."""

import ctypes
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

import hdcore
from bench.measure import at_least, once, report
from tests.support import data_file, read_whole


def microseconds(benchmark, sentences, *functions):
    """A sentence, for each function: the fastest of nine runs, taken in turns."""

    def seconds(function):
        start = time.perf_counter()
        function()
        return time.perf_counter() - start

    return np.min(once(benchmark, lambda: [list(map(seconds, functions)) for _ in range(9)]), axis=0) / sentences * 1e6


def random_scores(words):
    return np.random.default_rng(0).standard_normal((30_000 // words, words + 1, words + 1))


def model_scores(words):
    """The bundled model's, on the development text cut into runs of this length."""
    tokens = read_whole(data_file("hdtb/dev.plain.conll.gz")).column("form").tolist()[:30_000]
    runs = hdcore.Corpus.from_tokens(tokens[first : first + words] for first in range(0, len(tokens), words))
    return np.pad([arcs for arcs, _ in hdcore.load()._model.scores(runs)], [(0, 0), (1, 0), (0, 0)]).astype(np.float64)


@pytest.mark.parametrize(
    ("make", "words", "floor"),
    [(random_scores, 25, 12), (random_scores, 100, 17), (model_scores, 25, 8), (model_scores, 100, 7)],
)
def test_chu_liu_edmonds_beside_ufal(benchmark, make, words, floor):
    """Both get float64. ufal's decoder allows several roots; ours does the harder single-root search."""
    peer = pytest.importorskip("ufal.chu_liu_edmonds").chu_liu_edmonds
    scores = make(words)
    ours, theirs = microseconds(
        benchmark,
        len(scores),
        lambda: hdcore.decode.chu_liu_edmonds(scores, threads=1),
        lambda: list(map(peer, scores)),
    )
    report(benchmark, microseconds=ours, ufal_microseconds=theirs, ratio=theirs / ours)
    at_least(benchmark, ratio=floor)


def test_eisner_beside_scalar_code(benchmark, tmp_path):
    source = Path(__file__).with_name("scalar_eisner.cpp")
    subprocess.run(
        ["c++", "-O3", "-fno-tree-vectorize", "-shared", "-fPIC", source, "-o", tmp_path / "eisner.so"], check=True
    )
    scalar = ctypes.CDLL(str(tmp_path / "eisner.so")).eisner
    scores = random_scores(25).astype(np.float32)
    heads = np.empty(scores.shape[:2], np.int32)
    ours, theirs = microseconds(
        benchmark,
        len(scores),
        lambda: hdcore.decode.eisner(scores, threads=1),
        lambda: scalar(scores.ctypes, len(scores), 26, heads.ctypes),
    )
    report(benchmark, microseconds=ours, scalar_microseconds=theirs, ratio=theirs / ours)
    assert np.array_equal(heads, hdcore.decode.eisner(scores, single_root=False))
    at_least(benchmark, ratio=12)
