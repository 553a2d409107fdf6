"""The trained parsers with gold tags: accuracy, the cost of training, and arc-eager's speed beside UDPipe's."""

import gzip
import sys
from functools import cache

import numpy as np
import pytest

import hdcore
from bench.measure import at_least, at_most, goal, measure, once, report
from hdcore.corpus.trees import without_arcs
from tests.support import HDCORE, data_file, read_whole

TREEBANKS = {
    "words": ("hdtb/train.words.conll.gz", "hdtb/dev.words.conll.gz"),
    "chunks": ("hdtb/train.chunks.conll.gz", "hdtb/dev.chunks.conll.gz"),
    "english": ("ud/en_ewt-ud-train.conllu.gz", "ud/en_ewt-ud-dev.conllu.gz"),
}


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    @cache
    def train(treebank, *options):
        model = tmp_path_factory.mktemp("linear") / "model.safetensors"
        source = data_file(TREEBANKS[treebank][0])
        return model, measure(*HDCORE, "train", source, "-o", model, "--threads", 1, "--on-error", "skip", *options)

    return train


@pytest.mark.parametrize(
    ("treebank", "options", "floor"),
    [
        ("words", "--parser arc-eager", 92.3),
        ("words", "--parser covington", 91.5),
        ("words", "--parser eisner", 92.6),
        ("words", "--parser chu-liu-edmonds", 92.5),
        ("words", "--parser neural --features tags --epochs 15", 93.2),
        ("chunks", "--parser arc-eager", 85.5),
        ("chunks", "--parser covington", 84.7),
        ("chunks", "--parser chu-liu-edmonds", 85.7),
        ("english", "--parser arc-eager", 84.0),
    ],
)
def test_accuracy(benchmark, trained, treebank, options, floor):
    model, usage = once(benchmark, lambda: trained(treebank, *options.split()))
    gold = read_whole(data_file(TREEBANKS[treebank][1]))
    scores = hdcore.evaluate(gold, hdcore.load(model)(without_arcs(gold)))
    report(
        benchmark, uas=scores["uas"], las=scores["las"], cpu_seconds=usage.cpu_seconds, megabytes=usage.peak_megabytes
    )
    at_least(benchmark, las=floor)
    if (treebank, options) == ("words", "--parser arc-eager"):
        at_most(benchmark, cpu_seconds=30, megabytes=500)


def test_arc_eager_beside_udpipe(benchmark, trained, peer, tmp_path):
    """UDPipe would take minutes on a million words, so it gets them once, and its start-up is not counted."""
    model, _ = trained("words", "--parser", "arc-eager")
    sentences = without_arcs(read_whole(data_file("hdtb/dev.plain.conll.gz")))
    repeats = -(-1_000_000 // sentences.token_count)
    hdcore.write([sentences] * repeats, tmp_path / "million.conllu")
    (tmp_path / "once.conllu").write_bytes(gzip.decompress(peer("--udpipe-input").read_bytes()))
    (tmp_path / "empty.conllu").touch()

    def ours():
        return measure(
            *HDCORE, "parse", tmp_path / "million.conllu", "-m", model, "--threads", 1, "-o", tmp_path / "out"
        )

    def udpipe(name):
        command = sys.executable, "-m", "bench.peers", "udpipe", peer("--udpipe-model")
        return measure(*command, tmp_path / name, tmp_path / "out").seconds

    runs = once(benchmark, lambda: [(ours().seconds, udpipe("once.conllu") - udpipe("empty.conllu")) for _ in range(2)])
    speed, theirs = sentences.token_count * np.array([repeats, 1]) / np.min(runs, axis=0)
    report(benchmark, words_a_second=speed, udpipe_words_a_second=theirs, ratio=speed / theirs)
    at_least(benchmark, ratio=65)
    goal(speed / theirs >= 80, "80 times UDPipe")
