import json
import os
import pty
import signal
import subprocess
import time
from contextlib import suppress

import pytest

import hdcore
from tests.support import CHECKOUT, FIXTURES, HDCORE, run

TINY = FIXTURES / "tiny.conllx"
SENTENCE = "राम ने सीता को किताब दी।\n"


@pytest.fixture(scope="module")
def big(tmp_path_factory):
    path = tmp_path_factory.mktemp("input") / "big.txt"
    path.write_text(SENTENCE * 300_000, encoding="utf-8")
    return path


def start(*arguments, **streams):
    return subprocess.Popen([*HDCORE, *map(str, arguments)], cwd=CHECKOUT, **{"stderr": subprocess.PIPE, **streams})


def test_parse_reads_standard_input_in_any_locale(nlp):
    result = run("parse", stdin=SENTENCE, env={"LC_ALL": "C", "PYTHONIOENCODING": "ascii"})
    assert (result.stdout, result.stderr) == (hdcore.dumps(nlp(SENTENCE)), "")
    assert run("parse", stdin="").stdout == ""


def test_threads_keep_the_order_and_the_numbers(nlp, tmp_path):
    text = "".join(f"राम ने {number} आम खाए।\n" for number in range(7000))
    run("parse", "-o", tmp_path / "out.jsonl", "--threads", 3, stdin=text)
    assert (tmp_path / "out.jsonl").read_text(encoding="utf-8") == hdcore.dumps(nlp(text), "jsonl")


def test_skipping_counts_and_stopping_writes_nothing(tmp_path):
    broken = tmp_path / "broken.conll"
    broken.write_text(TINY.read_text(encoding="utf-8").replace("\t5\tk2", "\tx\tk2"), encoding="utf-8")
    assert "broken.conll:4: the HEAD is 'x'" in run("parse", broken, "-o", tmp_path / "out", status=1).stderr
    assert os.listdir(tmp_path) == ["broken.conll"]
    result = run("parse", broken, "--on-error", "skip", "--to", "lines")
    assert len(result.stdout.splitlines()) == 3
    assert "skipped 1 broken sentence." in result.stderr


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["parse", "missing.txt"], 1, "missing.txt: No such file"),
        (["parse", TINY, "-o", "missing/out"], 1, "missing/out: No such file"),
        (["parse", TINY, "-o", "/dev/full"], 1, "No space left"),
        (["parse", "--model", TINY], 1, "not an hdcore model"),
        (["parse", "--from", "xml"], 2, "conllu"),
        (["parse", "--encoding", "elvish"], 2, "no text encoding"),
        (["train", "README.md", "-o", "model"], 1, "README.md:1: word 1 (hdcore) has no head"),
        (["eval", TINY, FIXTURES / "tiny.conllu"], 1, "tiny.conllu:4: found word 1 'We'"),
    ],
)
def test_errors_name_their_cause(arguments, status, message):
    assert message in run(*arguments, status=status).stderr


def test_info_and_the_instruction_set():
    info = json.loads(run("info", "--json", env={"HDCORE_ISA": "portable"}).stdout)
    assert (info["instruction_set"], info["model"]["parser"]) == ("portable", "neural")
    assert "CC BY-NC-SA 4.0" in run("info").stdout
    assert "Choose from: portable" in run("info", env={"HDCORE_ISA": "mmx"}, status=2).stderr


def test_help_lists_the_commands():
    assert {"parse", "train", "eval", "info"} <= set(run("--help").stdout.split())


def test_a_closed_pipe_ends_quietly(big):
    with start("parse", big, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_stopped_run_leaves_no_file(big, tmp_path, stop):
    default_sigint = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with start("parse", big, "-o", tmp_path / "out", **default_sigint) as process:
        while not any(path.stat().st_size for path in tmp_path.iterdir()) and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(stop)
        assert (process.stderr.read().strip(), process.wait()) == (b"", 128 + stop)
    assert os.listdir(tmp_path) == []


def test_a_terminal_gets_a_progress_bar(big):
    screen, terminal = pty.openpty()
    shown = b""
    with start("parse", big, "-o", os.devnull, stderr=terminal, env={**os.environ, "TERM": "xterm"}) as process:
        os.close(terminal)
        with suppress(OSError):
            while b"words" not in shown:
                shown += os.read(screen, 4096)
        process.kill()
    os.close(screen)
    assert b"Parsing" in shown
