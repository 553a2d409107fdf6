"""Where a parse of running text spends its time, and how near its matrix products run to this CPU's peak."""

import re
import shutil
import subprocess
from collections import Counter

import pytest

import hdcore
from bench.measure import at_least, once, report
from hdcore.native import core
from tests.support import CHECKOUT, HDCORE

FLAGS = {"avx2": "-mavx2", "avx512": "-mavx512bw", "avx512-vnni": "-mavx512bw -mavx512vnni"}
PARTS = {  # the first that matches a sample's library and function
    "matrix products": r"multiply_tile",
    "LSTM gates and layout": r"lstm_cell|mean_codes|Encoder::",
    "word vectors": r"sum_rows|Embedding::|feature_keys",
    "arcs, trees, labels and tags": r"^_core",
    "kernel and C library": r"^\[kernel|^libc\b|^ld-",
    "Python, NumPy, reading and writing": r"",
}


def output_of(*command):
    return subprocess.run(list(map(str, command)), check=True, capture_output=True, text=True).stdout


def test_time_by_part(benchmark, running_text, tmp_path):
    if not shutil.which("perf") or core.active_isa() not in FLAGS:
        pytest.skip("needs Linux's perf, and AVX2")
    samples, peak = tmp_path / "perf.data", tmp_path / "peak"
    parse = *HDCORE, "parse", running_text.path, "--threads", 1, "-o", tmp_path / "out.conllu"
    once(benchmark, lambda: output_of("perf", "record", "-e", "cpu-clock", "-o", samples, *parse))
    seconds = Counter()
    for line in output_of("perf", "report", "-i", samples, "-q", "--fields", "period,dso,symbol").splitlines():
        if words := line.split(maxsplit=1):
            seconds[next(part for part in PARTS if re.search(PARTS[part], words[1]))] += int(words[0]) / 1e9
    if not seconds["matrix products"]:
        pytest.skip("needs the core's symbols: pip install -C install.strip=false .")
    report(benchmark, **{f"{part} %": 100 * seconds[part] / seconds.total() for part in PARTS})

    flags = f"-std=c++20 -O2 -DHDCORE_ISA=portable {FLAGS[core.active_isa()]}".split()
    output_of("c++", *flags, "-I", CHECKOUT / "csrc", CHECKOUT / "bench" / "peak.cpp", "-o", peak)
    per_word, most = hdcore.load()._model.multiply_adds, float(output_of(peak))
    reached = per_word * running_text.tokens / seconds["matrix products"]
    report(benchmark, multiply_adds_a_word=per_word, billions_a_second=reached / 1e9, peak_billions=most / 1e9)
    report(benchmark, share_of_peak=reached / most)
    at_least(benchmark, share_of_peak=0.32)
    assert reached <= most, "the peak or the count of multiply-adds is wrong"
