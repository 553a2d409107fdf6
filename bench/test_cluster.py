"""What one Dask worker does in a second and writes for a word, and so what ten billion words cost."""

import gzip

import hdcore
from bench.measure import at_least, measure, once, report
from tests.cluster.local import local_cluster
from tests.support import HDCORE, data_file, read_whole

WEB_WORDS = 10_000_000_000
WORKERS = 100
SHARDS = 10


def test_the_cost_of_ten_billion_words(benchmark, tmp_path):
    """Each shard is the treebank's text, which repeats nothing, so compression is not flattered."""
    text = hdcore.dumps(read_whole(data_file("hdtb/train.words.conll.gz")), "lines")
    (inputs := tmp_path / "in").mkdir()
    for shard in range(SHARDS):
        (inputs / f"{shard}.txt.gz").write_bytes(gzip.compress(text.encode()))
    alone = measure(*HDCORE, "parse", inputs, "-o", tmp_path / "alone.conllu.gz", "--threads", 1)
    with local_cluster(1, tmp_path / "dask") as client:
        command = (*HDCORE, "parse", inputs, "-o", tmp_path / "*.conllu.gz", "--scheduler", client.scheduler.address)
        cluster = once(benchmark, lambda: measure(*command))
        [memory] = client.run(lambda dask_worker: max(dask_worker.monitor.quantities["memory"])).values()

    parsed = hdcore.load()(read_whole(inputs / "0.txt.gz"))
    speed = SHARDS * parsed.token_count / cluster.seconds
    worker_hours = WEB_WORDS / speed / 3600
    report(benchmark, words_a_second=speed, share_of_one_process=alone.seconds / cluster.seconds)
    report(benchmark, worker_megabytes=memory / 1e6, worker_hours=worker_hours)
    report(benchmark, minutes_on_100_workers=60 * worker_hours / WORKERS)
    for ending in ("conllu", "conllu.gz", "jsonl.gz", "parquet"):
        hdcore.write(parsed, path := tmp_path / f"whole.{ending}")
        size = path.stat().st_size / parsed.token_count
        report(benchmark, **{f"{ending}_bytes_a_word": size, f"{ending}_gigabytes": size * WEB_WORDS / 1e9})
    assert gzip.decompress((tmp_path / "0.conllu.gz").read_bytes()) == (tmp_path / "whole.conllu").read_bytes()
    at_least(benchmark, share_of_one_process=0.62)
