"""The bundled models: speed and memory of the whole process, file to file, and the time for one sentence."""

import sys
import time
from statistics import mean, median

import pytest

import hdcore
from bench.measure import MILLION, at_least, at_most, goal, measure, once, report
from hdcore.formats import conll
from hdcore.native import core
from hdcore.parsing.neural.model import NeuralModel
from tests.support import HDCORE, data_file, read_whole

MODELS = {"default": (), "fast": ("--model", "fast")}


def parse(source, *options):
    (target := source.with_suffix(".conllu")).unlink(missing_ok=True)  # clearing the last run's file is not timed
    return measure(*HDCORE, "parse", source, "-o", target, *options)


def test_one_thread_beside_spacy(benchmark, running_text, peer):
    """spaCy's long run averages out the machine's drift. So hdcore's time is the mean of runs before and after it."""
    path, tokens = running_text

    def three_runs():
        return [[parse(path, "--threads", 1, *options) for options in MODELS.values()] for _ in range(3)]

    model, split = peer("--spacy-model"), path.with_suffix(".tokens")
    hdcore.write(hdcore.read(path), split, "tokens")  # spaCy is spared the splitting
    runs = three_runs()
    spacy = measure(sys.executable, "-m", "bench.peers", "spacy", model, split, path.with_suffix(".spacy"))
    runs += once(benchmark, three_runs)
    report(benchmark, tokens=tokens, spacy_tokens_a_second=tokens / spacy.seconds, spacy_megabytes=spacy.peak_megabytes)
    for name, usages in zip(MODELS, zip(*runs, strict=True), strict=True):
        times = [usage.seconds for usage in usages]
        figures = {
            "tokens_a_second": tokens / mean(times),
            "megabytes": usages[0].peak_megabytes,
            "times_spacy": spacy.seconds / mean(times),
            "times_spacy_at_worst": spacy.seconds / max(times),
            "times_spacy_at_best": spacy.seconds / min(times),
        }
        report(benchmark, **{f"{name}_{figure}": value for figure, value in figures.items()})
    at_least(benchmark, default_times_spacy=22, fast_times_spacy=40)


def test_one_short_sentence_beside_spacy(benchmark, peer):
    """Each sentence is new to both, and each parses a few in a row, as a service would."""
    spacy = pytest.importorskip("spacy")
    parsers = {"hdcore": hdcore.load(), "fast": hdcore.load("fast"), "spacy": spacy.load(peer("--spacy-model"))}
    sentences = read_whole(data_file("text/short-sentences.txt.xz"), "lines")
    texts = list(dict.fromkeys(sentence.text for sentence in sentences if 5 <= len(sentence) <= 10))[:1000]
    times = {name: [] for name in parsers}

    def run():
        for first in range(0, len(texts), 50):
            for name, nlp in parsers.items():
                for text in texts[first : first + 50]:
                    start = time.perf_counter()
                    nlp(text)
                    times[name].append(time.perf_counter() - start)

    once(benchmark, run)
    report(benchmark, **{f"{name}_microseconds": 1e6 * median(seconds) for name, seconds in times.items()})
    report(benchmark, times_spacy=median(times["spacy"]) / median(times["hdcore"]))
    at_least(benchmark, times_spacy=10)


def test_each_instruction_set(benchmark, running_text, monkeypatch):
    def speed(isa):
        monkeypatch.setenv("HDCORE_ISA", isa)
        return running_text.tokens / parse(running_text.path, "--threads", 1).seconds

    speeds = once(benchmark, lambda: {isa: speed(isa) for isa in core.supported_isas()})
    best = max(speeds.values())
    report(benchmark, **speeds, best_over_portable=best / speeds["portable"])
    if "avx2" not in speeds:
        pytest.skip("only the x86 kernels have measured floors")
    report(benchmark, avx2_over_best=speeds["avx2"] / best)
    at_least(benchmark, best_over_portable=2, avx2_over_best=0.5)


@pytest.mark.parametrize("model", MODELS)
def test_two_threads(benchmark, running_text, model):
    path, tokens = running_text
    runs = once(benchmark, lambda: [[parse(path, "--threads", n, *MODELS[model]) for n in (1, 2)] for _ in range(9)])
    one, two = (median(usage.seconds for usage in usages) for usages in zip(*runs, strict=True))
    report(benchmark, one_thread=tokens / one, two_threads=tokens / two, speed_up=one / two)
    report(benchmark, busy_cores=median(usage.cpu_seconds / usage.seconds for _, usage in runs))
    report(benchmark, megabytes=max(usage.peak_megabytes for _, usage in runs))
    at_least(benchmark, speed_up={"default": 1.5, "fast": 1.4}[model])
    at_most(benchmark, megabytes=200)
    goal(one / two >= 1.75, "two threads at 1.75 times one")


@pytest.mark.parametrize("model", MODELS)
def test_the_serial_share(benchmark, running_text, model, monkeypatch, tmp_path):
    """All but the network, the tagger and the writer's formatting holds the GIL, or is on the one thread that reads."""
    parallel = []

    def timed(function):
        def call(*arguments, **options):
            start = time.process_time()
            result = function(*arguments, **options)
            parallel.append(time.process_time() - start)
            return result

        return call

    for owner, name in ((NeuralModel, "_analyse"), (NeuralModel, "_tags"), (conll, "render")):
        monkeypatch.setattr(owner, name, timed(getattr(owner, name)))
    nlp = hdcore.load(*MODELS[model][1:], threads=1)
    start = time.process_time()
    once(benchmark, lambda: hdcore.write(map(nlp, hdcore.read(running_text.path)), tmp_path / "out.conllu"))
    serial = 1 - sum(parallel) / (time.process_time() - start)
    report(benchmark, serial_percent=100 * serial, greatest_speed_up=1 / serial)
    report(benchmark, **{f"amdahl_on_{cores}": 1 / (serial + (1 - serial) / cores) for cores in (8, 16, 32)})
    at_most(benchmark, serial_percent={"default": 24, "fast": 40}[model])


def test_memory_with_ever_new_words(benchmark, tmp_path):
    def peak(words):
        letters = str.maketrans("0123456789", "कखगचजटतनपम")
        path = tmp_path / "new.txt"
        with path.open("w", encoding="utf-8") as file:
            file.writelines(str(word).translate(letters) + (" " if word % 20 else "।\n") for word in range(words))
        return parse(path, "--threads", 2).peak_megabytes

    small, large = once(benchmark, lambda: (peak(MILLION), peak(10 * MILLION)))
    report(benchmark, megabytes_at_a_million=small, megabytes_at_ten_million=large, ratio=large / small)
    at_most(benchmark, megabytes_at_ten_million=200, ratio=1.3)


def test_cold_start(benchmark, tmp_path):
    path = tmp_path / "one.txt"
    path.write_text("राम ने सीता को किताब दी।\n", encoding="utf-8")
    runs = once(benchmark, lambda: [(parse(path), measure(sys.executable, "-c", "import numpy")) for _ in range(15)])
    ours, numpy = (sorted(usage.seconds for usage in usages)[7] for usages in zip(*runs, strict=True))
    report(benchmark, seconds=ours, import_numpy_seconds=numpy, ratio=ours / numpy)
    at_most(benchmark, ratio=2.8)
