"""A full disk, a closed pipe and Ctrl-C leave no partial output. `launch` checks that they show no traceback."""

import shutil
import signal
import subprocess
from importlib.util import find_spec

import pytest

from hdcore.cli import _COMMANDS
from tests.prepositions.english import clause, conllu, wordnet_folder
from tests.support import CHECKOUT, FIXTURES, HDCORE

TRAIN = "train tiny.conllx --parser arc-eager --epochs 3 --threads 1 -o"
TEACHER = "neural-format-1.safetensors"
MOSES = "align en.txt hi.txt --to moses --source-lang en --target-lang hi -o"
STREAMING = [
    "parse hi.txt --threads 1",
    "parse hi.txt --threads 2",
    "parse hi.txt --to parquet",
    "convert tiny.conllx --to ssf",
    "align en.txt hi.txt",
    "view tiny.conllx --to html",
    "discourse discourse.conllu",
    "prepositions english.conllu",
    "expand tiny.conllx",
    "annotate tiny.conllx",
    "chunks tiny.conllx",
    "clauses tiny.conllx --brackets",
    "frames tiny.conllx",
    "constraints tiny.conllx",
    "nulls tiny.conllx",
    "search label=k1 tiny.conllx",
    "roles tiny.conllx",
]
PRINTING = [
    "eval tiny.conllx tiny.conllx",
    "validate hi.txt",
    "stats tiny.conllx",
    "info",
    "experiment tiny.conllx --features pos --folds 2 --epochs 1",
    "bench --algorithms eisner --lengths 5 --threads 1 --seconds 0",
    "align-eval en.txt hi.txt --method gale-church --size 20",
    "completion bash",
    "--version",
    "--help",
]
TO_FILES = [
    *(f"{line} -o out" for line in STREAMING),
    *(f"parse hi.txt --threads 2 -o out.{ending}" for ending in ("gz", "xz", "bz2")),
    "align en.txt en.txt --save-dictionary out",
    "eval tiny.conllx tiny.conllx --html out",
    "calibrate discourse.conllu -o out",
    "expand --train tiny.conllx -o out",
    f"{TRAIN} out",
    "train-nulls tiny.conllx -o out",
    f"distil tiny.conllx --teacher {TEACHER} --epochs 1 --threads 1 -o out",
]


@pytest.fixture(autouse=True)
def inputs(tmp_path, request):
    if "prepositions" in request.node.name:
        wordnet_folder()
    if "distil" in request.node.name and not find_spec("torch"):
        pytest.skip("needs the [train] extra")
    for name in ("tiny.conllx", "discourse.conllu", TEACHER):
        shutil.copy(FIXTURES / name, tmp_path)
    texts = {
        "en.txt": "".join(f"On day {day} he sold {day * 7919} mangoes in the market.\n" for day in range(40)),
        "hi.txt": "".join(f"दिन {day} को उसने बाज़ार में {day * 7919} आम बेचे।\n" for day in range(40)),
        "english.conllu": conllu(clause("went", "to", "school")),
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text, encoding="utf-8")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_every_command_is_tried():
    assert {line.split()[0] for line in TO_FILES + PRINTING} >= _COMMANDS.keys()


@pytest.mark.parametrize("line", TO_FILES)
def test_a_full_disk_is_named_and_the_old_file_stays(launch, tmp_path, line):
    output = line.split()[-1]
    (tmp_path / output).write_text("old")
    before = contents(tmp_path)
    status, said = launch(line, file_bytes=20)
    assert status == 1
    assert said.splitlines()[-1].replace(".checkpoint", "") == f"hdcore: error: {output}: File too large."
    assert contents(tmp_path) == before


@pytest.mark.parametrize("line", TO_FILES)
def test_ctrl_c_removes_the_draft(launch, tmp_path, line):
    before = contents(tmp_path)
    status, said = launch(line, interrupt=("os.rename", 1, signal.SIGINT))
    assert (status, "error" in said) == (130, False)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("line", STREAMING + PRINTING)
def test_a_full_standard_output_is_named(launch, line):
    status, said = launch(line, stdout="/dev/full")
    assert (status, said.splitlines()[-1]) == (1, "hdcore: error: standard output: No space left on device.")


@pytest.mark.parametrize("line", STREAMING + PRINTING)
def test_a_closed_pipe_is_no_error(launch, line):
    status, said = launch(line, stdout="closed pipe")
    assert (status, "error" in said) == (0, False)


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGHUP])
def test_other_signals_remove_the_drafts_too(launch, tmp_path, stop):
    before = contents(tmp_path)
    assert launch(f"{MOSES} out", interrupt=("os.rename", 1, stop)) == (128 + stop, "")
    assert contents(tmp_path) == before


@pytest.mark.parametrize("ending", ["", ".gz", ".xz", ".bz2"])
@pytest.mark.parametrize("texts", ["en.txt hi.txt", "hi.txt en.txt"])
def test_one_moses_file_never_appears_without_the_other(launch, tmp_path, texts, ending):
    line, before = f"{MOSES.replace('en.txt hi.txt', texts)} out{ending}", contents(tmp_path)
    assert launch(line)[0] == 0
    smaller, larger = sorted(path.stat().st_size for path in tmp_path.glob("out*"))
    assert smaller < larger
    for path in tmp_path.glob("out*"):
        path.unlink()
    assert launch(line, file_bytes=larger - 1)[0] == 1
    assert contents(tmp_path) == before


def test_a_stopped_batch_keeps_its_finished_files(launch, tmp_path):
    (tmp_path / "batch").write_text("en.txt\thi.txt\tout.beads\nhi.txt\ten.txt\tout.tsv\n")
    assert launch("align --batch batch")[0] == 0
    finished = contents(tmp_path)
    del finished["out.tsv"]
    for conditions, status in (({"file_bytes": 2000}, 1), ({"interrupt": ("os.rename", 2, signal.SIGINT)}, 130)):
        for path in tmp_path.glob("out*"):
            path.unlink()
        assert launch("align --batch batch", **conditions)[0] == status
        assert contents(tmp_path) == finished


def test_a_checkpoint_outlives_ctrl_c_and_a_full_disk(launch, tmp_path):
    assert launch(f"{TRAIN} out")[0] == 0
    finished = contents(tmp_path)
    (tmp_path / "out").unlink()
    assert launch(f"{TRAIN} out", interrupt=("os.rename", 2, signal.SIGINT))[0] == 130
    stopped = contents(tmp_path)
    assert stopped.keys() ^ finished.keys() == {"out", "out.checkpoint"}
    assert launch(f"{TRAIN} out", file_bytes=1000)[0] == 1
    assert contents(tmp_path) == stopped
    assert "resuming after epoch 1" in launch(f"{TRAIN} out")[1]
    assert contents(tmp_path) == finished


@pytest.mark.parametrize("stderr", ["/dev/full", "closed pipe"])
def test_lost_messages_do_not_stop_the_work(launch, tmp_path, stderr):
    assert launch(f"{TRAIN} out", stderr=stderr)[0] == 0
    assert (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ("tests/fixtures/tiny.conllx >&-", "hdcore: error: standard output: Bad file descriptor.\n"),
        ("<&-", "hdcore: error: <stdin>: Bad file descriptor.\n"),
        ("missing.txt 2>&-", ""),
    ],
)
def test_a_closed_stream_is_an_ordinary_error(rest, message):
    command = ["sh", "-c", f'"$@" convert {rest}', "sh", *HDCORE]
    result = subprocess.run(command, cwd=CHECKOUT, capture_output=True, text=True, timeout=300)
    assert (result.returncode, result.stdout, result.stderr) == (1, "", message)
