"""The default model: speed and memory of the whole process, file to file."""

import sys
from statistics import mean

import pytest

from bench.measure import MILLION, at_least, at_most, measure, once, report
from hdcore.native import core
from tests.support import HDCORE


def parse(source, *options):
    (target := source.with_suffix(".conllu")).unlink(missing_ok=True)  # clearing the last run's file is not timed
    return measure(*HDCORE, "parse", source, "-o", target, *options)


def test_one_thread_beside_spacy(benchmark, million, peer):
    """spaCy's long run averages out the machine's drift. So hdcore's time is the mean of runs before and after it."""

    def five_runs():
        return [parse(million, "--from", "tokens", "--threads", 1) for _ in range(5)]

    model, ours = peer("--spacy-model"), five_runs()
    spacy = measure(sys.executable, "-m", "bench.peers", "spacy", model, million, million.with_suffix(".spacy"))
    ours += once(benchmark, five_runs)
    times = [usage.seconds for usage in ours]
    ratio = spacy.seconds / mean(times)
    report(benchmark, words_a_second=MILLION / mean(times), megabytes=ours[0].peak_megabytes, times_spacy=ratio)
    report(benchmark, times_spacy_at_worst=spacy.seconds / max(times), times_spacy_at_best=spacy.seconds / min(times))
    report(benchmark, spacy_words_a_second=MILLION / spacy.seconds, spacy_megabytes=spacy.peak_megabytes)
    at_least(benchmark, times_spacy=15.5)


def test_each_instruction_set(benchmark, million, monkeypatch):
    def speed(isa):
        monkeypatch.setenv("HDCORE_ISA", isa)
        return MILLION / parse(million, "--from", "tokens", "--threads", 1).seconds

    speeds = once(benchmark, lambda: {isa: speed(isa) for isa in core.supported_isas()})
    best = max(speeds.values())
    report(benchmark, **speeds, best_over_portable=best / speeds["portable"])
    if "avx2" not in speeds:
        pytest.skip("only the x86 kernels have measured floors")
    report(benchmark, avx2_over_best=speeds["avx2"] / best)
    at_least(benchmark, best_over_portable=2, avx2_over_best=0.5)


def test_two_threads_on_running_text(benchmark, million):
    runs = once(benchmark, lambda: [[parse(million, "--threads", threads) for threads in (1, 2)] for _ in range(2)])
    one, two = (min(usage.seconds for usage in usages) for usages in zip(*runs, strict=True))
    peak = max(usages[1].peak_megabytes for usages in runs)
    report(benchmark, one_thread=MILLION / one, two_threads=MILLION / two, speed_up=one / two, megabytes=peak)
    at_least(benchmark, speed_up=1.3)
    at_most(benchmark, megabytes=140)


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
