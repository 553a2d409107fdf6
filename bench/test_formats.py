"""Reading speed beside the `conllu` package, by CPU time, and memory as files grow."""

import gzip
import sys
import time

import pytest

import hdcore
from bench.measure import at_least, at_most, measure, once, report
from tests.support import data_file

_ROUNDS = 5
_STYLES = {"conllu": "conllu", "words.ssf": "ssf", "chunks.ssf": "ssf-chunks"}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """The Hindi training split in each format, and the English one, uncompressed."""
    folder = tmp_path_factory.mktemp("treebanks")
    hdcore.write(hdcore.read(data_file("hdtb/train.words.conll.gz")), folder / "conllu")
    sources = {
        "words.ssf": "hdtb/train.words.ssf.gz",
        "chunks.ssf": "hdtb/train.chunks.ssf.gz",
        "english": "ud/en_ewt-ud-train.conllu.gz",
    }
    for name, source in sources.items():
        (folder / name).write_bytes(gzip.decompress(data_file(source).read_bytes()))
    return folder


def our_count(path):
    return sum(batch.token_count for batch in hdcore.read(path, on_error=lambda error: None))


def speed(count, path):
    """Megabytes a CPU second, and the words counted."""
    start = time.process_time()
    words = count(path)
    return path.stat().st_size / (time.process_time() - start) / 1e6, words


@pytest.mark.parametrize("name", ["conllu", "english"])
def test_conllu_beside_the_conllu_package(benchmark, files, name):
    conllu = pytest.importorskip("conllu")

    def their_count(path):
        with open(path, encoding="utf-8") as file:
            return sum(isinstance(token["id"], int) for sentence in conllu.parse_incr(file) for token in sentence)

    ours, words = once(benchmark, lambda: sorted(speed(our_count, files / name) for _ in range(_ROUNDS))[_ROUNDS // 2])
    theirs, their_words = speed(their_count, files / name)
    report(benchmark, megabytes_a_second=ours, conllu_megabytes_a_second=theirs, times_as_fast=ours / theirs)
    assert words == their_words
    at_least(benchmark, times_as_fast=30)


@pytest.mark.parametrize(("name", "floor"), [("words.ssf", 0.37), ("chunks.ssf", 0.29)])
def test_ssf_beside_conllu(benchmark, files, name, floor):
    rounds = once(
        benchmark, lambda: [[speed(our_count, files / n)[0] for n in (name, "conllu")] for _ in range(_ROUNDS)]
    )
    ssf, conllu = (sorted(speeds)[_ROUNDS // 2] for speeds in zip(*rounds, strict=True))
    report(benchmark, megabytes_a_second=ssf, share_of_conllu_speed=ssf / conllu)
    at_least(benchmark, share_of_conllu_speed=floor)


@pytest.mark.parametrize("name", _STYLES)
def test_memory_is_flat(benchmark, files, name, tmp_path):
    def peak(path):
        return measure(sys.executable, "-m", "hdcore", "convert", path, "--to", _STYLES[name]).peak_megabytes

    (tmp_path / "large").write_bytes((files / name).read_bytes() * 5)
    small, large = once(benchmark, lambda: (peak(files / name), peak(tmp_path / "large")))
    (tmp_path / "large").unlink()
    report(benchmark, peak_megabytes=small, peak_megabytes_at_five_times=large, ratio=large / small)
    at_most(benchmark, ratio=1.2)
