"""What each kind of output costs in CPU time, and how much of that holds up the one thread that writes."""

import importlib
import time

import pytest

import hdcore
from bench.measure import once, report
from hdcore.formats.source import COMPRESSORS
from hdcore.formats.streams import write_through
from tests.support import data_file, read_whole

ONE_STREAM = {"gzip": {"compresslevel": 4}, "lzma": {"preset": 1}, "bz2": {}}


@pytest.fixture(scope="module")
def parsed(tmp_path_factory):
    path = tmp_path_factory.mktemp("text") / "news.txt"
    hdcore.write(read_whole(data_file("hdtb/train.words.conll.gz")), path, "lines")
    return list(map(hdcore.load(), hdcore.read(path)))


@pytest.mark.parametrize("ending", ["conllu", "conllu.gz", "conllu.xz", "conllu.bz2", "parquet"])
def test_the_cost_of_output(benchmark, parsed, tmp_path, ending):
    path, words = tmp_path / f"out.{ending}", sum(batch.token_count for batch in parsed)
    hdcore.write(parsed[0], path)  # for the imports
    in_all, in_writer = time.process_time(), time.thread_time()
    once(benchmark, lambda: write_through(lambda batch: batch, parsed, path, None, threads=2))
    in_all, in_writer, size = time.process_time() - in_all, time.thread_time() - in_writer, path.stat().st_size
    report(benchmark, cpu_microseconds=in_all / words * 1e6, writer_microseconds=in_writer / words * 1e6)
    report(benchmark, bytes_a_word=size / words)
    if module := COMPRESSORS.get(path.suffix):
        library = importlib.import_module(module)
        growth = size / len(library.compress(library.decompress(path.read_bytes()), **ONE_STREAM[module]))
        report(benchmark, size_over_one_stream=growth)
        assert growth < 1.03
        assert in_writer < 0.25 * in_all
