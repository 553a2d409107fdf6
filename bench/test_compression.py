"""What each kind of output costs in CPU time, and how much of that holds up the one thread that writes."""

import importlib
import time

import pytest

import hdcore
from bench.measure import at_most, once, report
from hdcore.formats.source import COMPRESSORS
from hdcore.formats.streams import write_through
from tests.support import data_file, read_whole

WRITER_PERCENT_CEILINGS = {"conllu": 17, "conllu.gz": 15, "conllu.xz": 11, "conllu.bz2": 6, "parquet": 32}
MICROSECOND_CEILINGS = {"conllu": 0.7, "conllu.gz": 2.8, "conllu.xz": 8, "conllu.bz2": 24, "parquet": 2.3}
ONE_STREAM = {"gzip": {"compresslevel": 4}, "lzma": {"preset": 1}, "bz2": {}}


@pytest.fixture(scope="module")
def text(tmp_path_factory):
    path = tmp_path_factory.mktemp("text") / "news.txt.gz"
    hdcore.write(read_whole(data_file("hdtb/train.words.conll.gz")), path, "lines")
    return path


@pytest.fixture(scope="module")
def parsed(text):
    return list(map(hdcore.load(), hdcore.read(text)))


def cpu_seconds(benchmark, stage, batches, path):
    """Those of all threads, and of the one that reads and writes."""
    hdcore.write(hdcore.loads("राम"), path)  # for the imports
    in_all, in_writer = time.process_time(), time.thread_time()
    once(benchmark, lambda: write_through(stage, batches, path, None, threads=2))
    return time.process_time() - in_all, time.thread_time() - in_writer


@pytest.mark.parametrize("ending", WRITER_PERCENT_CEILINGS)
def test_the_share_of_a_parse_on_the_thread_that_reads_and_writes(benchmark, text, tmp_path, ending):
    in_all, in_writer = cpu_seconds(benchmark, hdcore.load(threads=1), hdcore.read(text), tmp_path / f"out.{ending}")
    report(benchmark, percent=in_writer / in_all * 100)
    at_most(benchmark, percent=WRITER_PERCENT_CEILINGS[ending])


@pytest.mark.parametrize("ending", MICROSECOND_CEILINGS)
def test_the_cost_of_output(benchmark, parsed, tmp_path, ending):
    path, words = tmp_path / f"out.{ending}", sum(batch.token_count for batch in parsed)
    in_all, in_writer = cpu_seconds(benchmark, lambda batch: batch, parsed, path)
    size = path.stat().st_size
    report(benchmark, cpu_microseconds=in_all / words * 1e6, writer_microseconds=in_writer / words * 1e6)
    report(benchmark, bytes_a_word=size / words)
    if module := COMPRESSORS.get(path.suffix):
        library = importlib.import_module(module)
        growth = size / len(library.compress(library.decompress(path.read_bytes()), **ONE_STREAM[module]))
        report(benchmark, size_over_one_stream=growth, writer_share=in_writer / in_all)
        at_most(benchmark, size_over_one_stream=1.03, writer_share=0.25)
    at_most(benchmark, cpu_microseconds=MICROSECOND_CEILINGS[ending])
