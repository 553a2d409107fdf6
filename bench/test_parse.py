"""The default model: speed and memory of the whole process, file to file, and accuracy."""

import sys

import pytest

import hdcore
from bench.measure import measure, once, report
from tests.support import HDCORE, data_file, read_whole

MILLION = 1_000_000


def parse(source, *options):
    return measure(*HDCORE, "parse", source, "-o", source.with_suffix(".conllu"), *options)


@pytest.fixture(scope="module")
def million(tmp_path_factory):
    """The treebank's sentences, repeated up to a million words. hdcore keeps nothing from one batch to the next."""
    lines = hdcore.dumps(read_whole(data_file("hdtb/train.words.conll.gz")), "tokens").splitlines(keepends=True)
    path, words = tmp_path_factory.mktemp("parse") / "million.txt", 0
    with path.open("w", encoding="utf-8") as file:
        for line in lines * 4:
            if words < MILLION:
                words += len(line.split())
                file.write(line)
    return path


def test_one_thread_beside_spacy(benchmark, million, peer):
    model = peer("--spacy-model")
    ours = once(benchmark, lambda: parse(million, "--from", "tokens", "--threads", 1))
    spacy = measure(sys.executable, "-m", "bench.peers", "spacy", model, million, million.with_suffix(".spacy"))
    ratio = spacy.seconds / ours.seconds
    report(benchmark, words_a_second=MILLION / ours.seconds, megabytes=ours.peak_megabytes, times_spacy=ratio)
    report(benchmark, spacy_words_a_second=MILLION / spacy.seconds, spacy_megabytes=spacy.peak_megabytes)
    assert ratio >= 12


def test_two_threads_on_running_text(benchmark, million):
    runs = once(benchmark, lambda: [[parse(million, "--threads", threads) for threads in (1, 2)] for _ in range(2)])
    one, two = (min(usage.seconds for usage in usages) for usages in zip(*runs, strict=True))
    peak = max(usages[1].peak_megabytes for usages in runs)
    report(benchmark, one_thread=MILLION / one, two_threads=MILLION / two, speed_up=one / two, megabytes=peak)
    assert one / two >= 1.7
    assert peak <= 300


def test_memory_with_ever_new_words(benchmark, tmp_path):
    def peak(words):
        letters = str.maketrans("0123456789", "कखगचजटतनपम")
        path = tmp_path / "new.txt"
        with path.open("w", encoding="utf-8") as file:
            file.writelines(str(word).translate(letters) + (" " if word % 20 else "।\n") for word in range(words))
        return parse(path, "--threads", 2).peak_megabytes

    small, large = once(benchmark, lambda: (peak(MILLION // 2), peak(4 * MILLION)))
    report(benchmark, megabytes_at_half_a_million=small, megabytes_at_four_million=large)
    assert large <= min(300, 1.2 * small)


def test_cold_start(benchmark, tmp_path):
    path = tmp_path / "one.txt"
    path.write_text("राम ने सीता को किताब दी।\n", encoding="utf-8")
    runs = once(benchmark, lambda: [(parse(path), measure(sys.executable, "-c", "import numpy")) for _ in range(15)])
    ours, numpy = (sorted(usage.seconds for usage in usages)[7] for usages in zip(*runs, strict=True))
    report(benchmark, seconds=ours, import_numpy_seconds=numpy, ratio=ours / numpy)
    assert ours <= 4 * numpy


def test_accuracy(benchmark):
    gold = read_whole(data_file("hdtb/dev.plain.conll.gz"))
    words, nlp = read_whole(data_file("hdtb/dev.plain.tokens.txt"), "tokens"), hdcore.load(threads=1)
    scores = hdcore.evaluate(gold, once(benchmark, lambda: nlp(words)))
    report(benchmark, **scores)
    assert scores["las"] >= 90.2
    assert scores["pos"] >= 96.2
