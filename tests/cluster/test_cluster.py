import gzip
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
import zipfile

import dask
import fsspec
import pytest

from hdcore.cluster import layout, runner
from hdcore.cluster.storage import Location
from tests.alignment.texts import ENGLISH, HINDI
from tests.cli.in_process import call
from tests.cluster.local import local_cluster
from tests.support import CHECKOUT, FIXTURES, HDCORE

TINY_MODEL = FIXTURES / "neural-format-1.safetensors"


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with local_cluster(2, tmp_path_factory.mktemp("dask")) as client:
        yield client


@pytest.fixture
def address(client):
    return client.scheduler.address


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(gzip.compress(text.encode()) if path.suffix == ".gz" else text.encode())
    return path


def story(sentences, who="राम"):
    return "".join(f"{who} ने {number} आम खाए।\n" for number in range(sentences))


def contents(folder):
    files = (file for file in folder.rglob("*") if file.is_file() and not file.name.startswith(".hdcore-job"))
    return {str(file.relative_to(folder)): file.read_bytes() for file in files}


def wait_for(condition):
    deadline = time.monotonic() + 200
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return found


def loads_on_workers(client):
    code = "__import__('hdcore.cluster.parse').cluster.parse._pipeline.cache_info().misses"
    return client.run(eval, code, {})


@pytest.fixture
def alone(capfd, tmp_path):
    """The bytes that one process writes."""

    def parse(source, name, *options):
        call(capfd, "parse", source, "-o", tmp_path / name, *options)
        return (tmp_path / name).read_bytes()

    return parse


def test_shards_equal_one_process_and_a_rerun_skips_them(client, address, tmp_path, capfd, alone, monkeypatch):
    texts = {"a.txt": story(9), "deep/a.txt.gz": story(5, "मोहन"), "part.001": "This is English.", "empty.txt": ""}
    files = [write(tmp_path / "in" / name, text) for name, text in texts.items()]
    write(tmp_path / "in" / ".hidden", "x")
    monkeypatch.chdir(tmp_path)  # the workers are elsewhere
    before, command = loads_on_workers(client), ("parse", "in", "-o", "out", "--scheduler", address)
    assert "part.001:1: a sentence is in Latin script" in call(capfd, *command).err
    names = ["a.conllu", "deep/a.conllu", "part.001.conllu", "empty.conllu"]
    expected = {name: alone(file, "one.conllu") for name, file in zip(names, files, strict=True)}
    assert contents(tmp_path / "out") == expected
    assert {count - before[worker] for worker, count in loads_on_workers(client).items()} <= {0, 1}

    (tmp_path / "out/a.conllu").unlink()
    write(tmp_path / "out/empty.conllu", "finished")
    assert "3 of 4 shards are already finished" in call(capfd, *command).err
    assert contents(tmp_path / "out") == expected | {"empty.conllu": b"finished"}
    assert "made with another --from" in call(capfd, *command, "--from", "lines", status=2).err


def test_a_model_reaches_workers_that_cannot_open_its_file(address, tmp_path, capfd, alone, monkeypatch):
    model, run_job = shutil.copy(TINY_MODEL, tmp_path / "mine"), runner.run_job
    monkeypatch.setattr("hdcore.cluster.parse.run_job", lambda *job: (os.remove(model), run_job(*job)))
    source = write(tmp_path / "pages.jsonl", '{"url": 1, "body": "राम आया\\nसीता गई"}\n{"url": 2}\n')
    with zipfile.ZipFile(tmp_path / "in.zip", "w") as archive:
        archive.write(source, source.name)
    options = ("--text-field", "body", "--from", "lines", "--on-error", "skip", "--threads", 2)
    urls = (f"zip://*.jsonl::file://{tmp_path}/in.zip", "-o", f"file://{tmp_path}/out/*.jsonl.gz")
    assert "skipped 1 broken" in call(capfd, "parse", *urls, "-m", model, *options, "--scheduler", address).err
    assert contents(tmp_path / "out") == {"pages.jsonl.gz": alone(source, "one.jsonl.gz", "-m", TINY_MODEL, *options)}


@pytest.mark.parametrize("option", ["--keep-tags", "--nulls", "--confidence", "--scheme=ud", "--to=parquet"])
def test_options_reach_the_workers(address, tmp_path, capfd, alone, option):
    text = (FIXTURES / "tiny.conllx").read_text(encoding="utf-8") + "\n"
    words = ["राम", "ने", "आम", "खाया", ",", "सीता", "ने", "केला", "।"]
    source = write(
        tmp_path / "in.conll", text + "".join(f"{n}\t{w}\t_\t_\tX\t_\t_\t_\n" for n, w in enumerate(words, 1))
    )
    call(capfd, "parse", source, "-o", tmp_path / "out", option, "--scheduler", address)
    assert list(contents(tmp_path / "out").values()) == [alone(source, "one", option)]


def test_a_bad_shard_does_not_stop_the_others(address, tmp_path, capfd):
    write(tmp_path / "in/good.txt", story(2))
    (tmp_path / "in/bad.txt").write_bytes(b"one\n\xff\n")
    said = call(capfd, "parse", tmp_path / "in/*.txt", "-o", tmp_path / "out", "--scheduler", address, status=1).err
    assert "bad.txt:2: the byte 0xFF" in said
    assert "1 of 2 shards failed" in said
    assert list(contents(tmp_path / "out")) == ["good.conllu"]


@pytest.mark.parametrize(
    ("options", "shards"), [([], 1), (["--shard-size", 2], 2), (["--shard-size", 1, "--to", "moses"], 3)]
)
def test_alignment_equals_one_process(address, tmp_path, capfd, options, shards):
    rows = [
        [write(tmp_path / f"{n}.{code}", "\n".join(text[n:] * 2)) for code, text in (("en", ENGLISH), ("hi", HINDI))]
        for n in range(3)
    ]
    (tmp_path / "one").mkdir()
    for name in ("one", "many"):
        write(tmp_path / f"{name}.tsv", "".join(f"{a}\t{b}\t{tmp_path}/{name}/{a.stem}\n" for a, b in rows))
    call(capfd, "align", "--batch", tmp_path / "one.tsv", *options)
    command = ("align", "--batch", tmp_path / "many.tsv", *options, "--scheduler", address)
    call(capfd, *command)
    assert contents(tmp_path / "many") == contents(tmp_path / "one") != {}
    min((tmp_path / "many").iterdir()).unlink()
    assert (f"{shards - 1} of {shards} shards are already" in call(capfd, *command).err) == (shards > 1)
    assert contents(tmp_path / "many") == contents(tmp_path / "one")


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("parse in", 2, "a folder with -o"),
        ("parse - -o out", 2, "standard input"),
        ("parse in -o out.conllu.gz", 2, "'FOLDER/*.conllu.gz'"),
        ("parse in -o */x", 2, "one *"),
        ("parse in -o in/out", 2, "a rerun would read it"),
        ("parse in/a.txt -o in/*.txt", 2, "both an input and an output"),
        ("parse in in/a.txt -o out", 2, "would both be written"),
        ("parse missing -o out", 1, "missing: No such file"),
        ("parse in/*.ssf -o out", 1, "no files"),
        ("parse nonesuch://a -o out", 2, "nonesuch"),
        ("parse zip://*.txt::in/a.txt -o out", 1, "BadZipFile"),
        ("parse in -o out -m batch", 1, "batch: "),
        ("parse in -o out --encoding elvish", 2, "no text encoding"),
        ("align in/a.txt in/a.txt", 2, "--batch"),
        ("align --batch batch", 2, "would replace an input"),
        ("align --batch batch --save-dictionary d", 2, "its own dictionary"),
    ],
)
def test_a_wrong_job_is_refused_before_any_work(address, tmp_path, capfd, monkeypatch, arguments, status, message):
    write(tmp_path / "in/a.txt", story(1))
    write(tmp_path / "batch", "in/a.txt\tin/a.txt\t./in/a.txt\n")
    monkeypatch.chdir(tmp_path)
    assert message in call(capfd, *arguments.split(), "--scheduler", address, status=status).err
    assert sorted(contents(tmp_path)) == ["batch", "in/a.txt"]


def test_no_scheduler_or_no_extra(tmp_path, capfd, monkeypatch):
    command = ("parse", write(tmp_path / "a.txt", story(1)), "-o", tmp_path / "out", "--scheduler")
    with socket.socket() as deaf, dask.config.set({"distributed.comm.timeouts.connect": "200ms"}):
        deaf.bind(("127.0.0.1", 0))
        assert "no Dask scheduler" in call(capfd, *command, f"127.0.0.1:{deaf.getsockname()[1]}", status=1).err
    assert "not a scheduler's address" in call(capfd, *command, "", status=2).err
    monkeypatch.setitem(sys.modules, "distributed", None)
    for name in [name for name in sys.modules if name.startswith(("hdcore.cluster", "hdcore.cli.cluster"))]:
        monkeypatch.delitem(sys.modules, name)
    assert 'pip install ".[cluster]"' in call(capfd, *command, "", status=2).err


def test_a_scheduler_of_another_version_is_refused(client, address, tmp_path, capfd, monkeypatch):
    monkeypatch.setitem(
        client.cluster.scheduler.handlers, "versions", lambda: {"packages": {"distributed": "2023.1.0"}}
    )
    command = ("parse", write(tmp_path / "a.txt", story(1)), "-o", tmp_path / "out", "--scheduler", address)
    [said] = call(capfd, *command, status=1).err.splitlines()
    assert "has Dask 2023.1.0, and this client has" in said


def test_linked_folders_are_read_as_on_one_machine(address, tmp_path, capfd):
    write(tmp_path / "in/a.txt", story(1))
    write(tmp_path / "elsewhere/b.txt", story(2))
    (tmp_path / "in/linked").symlink_to(tmp_path / "elsewhere")
    (tmp_path / "in/loop").symlink_to(tmp_path / "in")
    call(capfd, "parse", tmp_path / "in", "-o", tmp_path / "out", "--scheduler", address)
    assert sorted(contents(tmp_path / "out")) == ["a.conllu", "linked/b.conllu"]
    sentences = sum(data.count(b"# text") for data in contents(tmp_path / "out").values())
    assert sentences == call(capfd, "parse", tmp_path / "in").out.count("# text")


def test_documents_and_reading_options(address, tmp_path, capfd, alone):
    page = write(tmp_path / "in/page.html", "<h1>समाचार</h1><p>वह कखग.  रामपुर का है।</p>")
    options = ("--abbreviations", write(tmp_path / "short.txt", "कखग.\n"), "--spaces-after")
    call(capfd, "parse", tmp_path / "in", "-o", tmp_path / "out", *options, "--scheduler", address)
    [written] = contents(tmp_path / "out").values()
    assert written == alone(page, "one.conllu", *options)
    assert written.count(b"# text") == 2


def test_a_folder_whose_name_looks_like_a_glob():
    store = fsspec.filesystem("memory")
    store.pipe({"/odd/in [1]/a.txt": b"a", "/odd/in 1/wrong.txt": b"b"})
    pattern, _ = layout.output_pattern("memory://odd/out [1]", "jsonl")
    [shard] = layout.plan_shards(["memory://odd/in [1]/*.txt"], pattern)
    with shard.outputs[0].writing() as file:
        file.write(b"whole")
    assert store.find("/odd/out [1]") == ["/odd/out [1]/a.jsonl"]
    for path in store.find("/odd"):
        store.rm_file(path)


def test_a_store_that_is_no_disk_gets_whole_files():
    store = fsspec.filesystem("memory")
    store.pipe({"/store/in/a.txt": b"a", "/store/in/b/c.txt": b"c"})
    pattern, _ = layout.output_pattern("memory://store/out", "jsonl")
    first, second = (shard.outputs[0] for shard in layout.plan_shards(["memory://store/in"], pattern))
    with second.writing() as file:
        file.write(b"whole")
        assert not store.exists(second.path)
    with pytest.raises(KeyboardInterrupt), first.writing() as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert store.cat(store.find("/store/out")) == {"/store/out/b/c.jsonl": b"whole"}
    assert second == Location.of("memory://store/out/b/c.jsonl")
    store.rm("/store", recursive=True)


def start(tmp_path, address):
    """The command, once a worker has written part of a shard."""
    command = [*HDCORE, "parse", tmp_path / "in", "-o", tmp_path / "out", "-m", TINY_MODEL, "--scheduler", address]
    process = subprocess.Popen(
        command, cwd=CHECKOUT, stderr=subprocess.PIPE, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    )

    def has_draft():
        assert process.poll() is None, process.stderr.read()
        return (tmp_path / "out/.hdcore-job.conllu.json").exists() and any((tmp_path / "out").glob("*.partial"))

    wait_for(has_draft)
    return process


def test_ctrl_c_stops_the_workers_and_leaves_nothing(client, address, tmp_path):
    write(tmp_path / "in/endless.txt", story(1000) * 1000)
    with start(tmp_path, address) as process:
        process.send_signal(signal.SIGINT)
        assert (process.stderr.read().strip(), process.wait()) == (b"", 130)
    wait_for(lambda: not any(client.run(lambda dask_worker: dask_worker.state.executing_count).values()))
    assert contents(tmp_path / "out") == {}


def test_a_worker_killed_in_mid_shard(client, address, tmp_path, alone):
    source, processes = write(tmp_path / "in/long.txt", story(15_000)), client.run(os.getpid)
    with start(tmp_path, address) as process:
        for worker in processes.values():  # so that neither can finish while we find out which has the shard
            os.kill(worker, signal.SIGSTOP)
        try:
            [busy] = [worker for worker, keys in client.processing().items() if keys]
            assert [name.endswith(".partial") for name in contents(tmp_path / "out")] == [True]
            os.kill(processes.pop(busy), signal.SIGKILL)
        finally:
            for worker in processes.values():
                os.kill(worker, signal.SIGCONT)
        assert (process.stderr.read(), process.wait()) == (b"", 0)
    assert contents(tmp_path / "out") == {"long.conllu": alone(source, "one.conllu", "-m", TINY_MODEL)}
