import bz2
import gzip
import lzma
import shutil
import subprocess
import threading

import pytest

import hdcore
from hdcore.formats import compression
from hdcore.formats.streams import write_through

LIBRARIES = {"gz": gzip, "xz": lzma, "bz2": bz2}
BATCHES = [hdcore.loads(f"राम ने {number} आम खाए।") for number in range(200)]
TEXT = hdcore.dumps(hdcore.Corpus.concatenate(BATCHES), "conllx").encode()


@pytest.fixture
def small_members(monkeypatch):
    monkeypatch.setattr(compression, "MEMBER_BYTES", 4001)


def written(path, batches=BATCHES, threads=1):
    write_through(lambda batch: batch, batches, path, "conllx", threads)
    return path.read_bytes()


@pytest.mark.parametrize("ending", LIBRARIES)
def test_the_bytes_depend_on_neither_threads_nor_batches(tmp_path, small_members, ending):
    path = tmp_path / f"out.{ending}"
    data = written(path, threads=3)
    assert data.count(data[:4]) > 5
    assert data == written(path) == written(path, [hdcore.Corpus.concatenate(BATCHES)])
    assert "".join(hdcore.dumps(batch, "conllx") for batch in hdcore.read(path)).encode() == TEXT


@pytest.mark.parametrize(("ending", "tool"), [("gz", "gzip"), ("xz", "xz"), ("bz2", "bzip2")])
@pytest.mark.parametrize(("batches", "text"), [(BATCHES, TEXT), ([], b"")], ids=["many members", "empty"])
def test_the_ordinary_tool_reads_it(tmp_path, small_members, ending, tool, batches, text):
    if not shutil.which(tool):
        pytest.skip(f"needs {tool}")
    data = written(tmp_path / f"out.{ending}", batches, threads=2)
    result = subprocess.run([tool, "-dc"], input=data, capture_output=True, check=True)
    assert (result.stdout, result.stderr) == (text, b"")


@pytest.mark.parametrize("ending", LIBRARIES)
def test_small_batches_compress_as_well_as_one(tmp_path, ending):
    assert len(written(tmp_path / f"out.{ending}")) < 1.5 * len(LIBRARIES[ending].compress(TEXT))


def test_members_are_compressed_side_by_side_on_the_threads_that_parse(tmp_path, small_members, monkeypatch):
    threads, compress, both, met = set(), gzip.compress, threading.Barrier(2, timeout=60), threading.Event()

    def stage(batch):
        threads.add(threading.current_thread())
        return batch

    def meeting(data, **settings):
        if not met.is_set():
            both.wait()
            met.set()
        return compress(stage(data), **settings)

    monkeypatch.setattr(gzip, "compress", meeting)
    write_through(stage, [hdcore.Corpus.concatenate(BATCHES)], tmp_path / "out.gz", "conllx", 2)
    assert len(threads - {threading.current_thread()}) == len(threads) == 2
