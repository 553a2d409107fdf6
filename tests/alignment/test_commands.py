"""`hdcore align` and `hdcore align-eval`."""

import json

import pytest
from pytest import approx

from hdcore.alignment.experiment import confidence_interval, make_condition
from tests.alignment.texts import ENGLISH, HINDI, translations
from tests.support import run


def write(path, lines, encoding="utf-8"):
    path.write_text("".join(f"{line}\n" for line in lines), encoding=encoding)
    return path


@pytest.fixture
def texts(tmp_path):
    return write(tmp_path / "a.en", ENGLISH), write(tmp_path / "a.hi", HINDI, "utf-16")


def test_running_text_from_standard_input(tmp_path):
    target = write(tmp_path / "hi", [" ".join(HINDI[:3]), "", " ".join(HINDI[3:])])
    result = run("align", "-", target, "--from", "text", stdin=" ".join(ENGLISH[:2]) + "\n\n" + "\n".join(ENGLISH[2:]))
    rows = [line.split("\t") for line in result.stdout.splitlines()]
    assert [row[0] for row in rows] == ENGLISH
    assert [row[1] for row in rows] == [HINDI[0], " ".join(HINDI[1:3]), *HINDI[3:]]
    assert result.stderr == ""


def test_filtered_files_are_named_by_language(texts, tmp_path):
    run("align", *texts, "--one-to-one", "--to", "moses", "-o", tmp_path / "corpus")
    assert (tmp_path / "corpus.en").read_text(encoding="utf-8").splitlines() == [ENGLISH[0], *ENGLISH[2:]]
    assert (tmp_path / "corpus.hi").read_text(encoding="utf-8").splitlines() == [HINDI[0], *HINDI[3:]]


def test_a_batch_and_its_score(texts, tmp_path):
    outputs = tmp_path / "one.ladder", tmp_path / "two.beads"
    empty = write(tmp_path / "empty", [])
    batch = write(tmp_path / "batch", [f"{texts[0]}\t{texts[1]}\t{outputs[0]}", f"{empty}\t{texts[1]}\t{outputs[1]}"])
    assert "empty has no sentences" in run("align", "--batch", batch).stderr
    assert outputs[1].read_text().splitlines() == [f"[]:[{line}]:1.0000" for line in range(6)]

    gold = write(tmp_path / "gold", ["[0]:[0]", "[1]:[1]", "[]:[2]", "[2]:[3]", "[3, 4]:[4, 5]"])
    scores = json.loads(run("align-eval", "--score", gold, outputs[0], "--json").stdout)
    assert scores["strict"] == approx({"precision": 2 / 5, "recall": 2 / 4, "f": 4 / 9})
    assert scores["one_to_one"] == approx({"precision": 2 / 4, "recall": 2 / 3, "f": 4 / 7})


def test_an_input_is_never_overwritten(texts, tmp_path):
    assert "would replace an input" in run("align", *texts, "--to", "moses", "-o", tmp_path / "a", status=2).stderr
    assert texts[0].read_text(encoding="utf-8").splitlines() == ENGLISH


def test_a_ladder_cannot_be_filtered(texts):
    assert "--to beads" in run("align", *texts, "--to", "ladder", "--threshold", 0.5, status=2).stderr


def test_the_evaluation_scheme(tmp_path):
    files = [
        write(tmp_path / name, side) for name, side in zip("st", zip(*translations(260), strict=True), strict=True)
    ]
    options = "--size", 200, "--method", "auto", "--method", "brown", "--seed", 1, "--seed", 2, "--json"
    report = json.loads(run("align-eval", *files, *options).stdout)
    means = {(mean["method"], mean["condition"]): mean for mean in report["means"]}
    assert len(report["runs"]) == 2 * (1 + 2 + 2)
    assert means["auto", "noisy-diff"]["f"] > 0.97 > means["brown", "noisy-diff"]["f"]
    low, high = means["brown", "overall"]["interval"]
    assert low < means["brown", "overall"]["f"] < high


def test_the_scheme_needs_a_parallel_corpus(texts):
    assert "has 5 lines" in run("align-eval", *texts, status=1).stderr


def test_a_condition_is_seeded_and_its_gold_is_right():
    pairs, noise = translations(200), (["noise"], ["शोर"])
    source, target, gold = condition = make_condition(pairs, "noisy-diff", noise, seed=3)
    assert (source.count("noise"), target.count("शोर")) == (10, 30)
    assert [(source[bead.source[0]], target[bead.target[0]]) for bead in gold] == pairs
    assert condition == make_condition(pairs, "noisy-diff", noise, 3) != make_condition(pairs, "noisy-diff", noise, 4)


def test_the_interval_is_students():
    assert confidence_interval([0.5, 0.6, 0.7]) == approx((0.3516, 0.8484), abs=1e-4)
    assert confidence_interval([0.4, 0.6] * 10) == approx((0.5 - 0.04802, 0.5 + 0.04802), abs=1e-4)  # t = 2.093
    assert confidence_interval([0.5]) is None


@pytest.mark.parametrize("flag", ["--dictionary", "--anchors", "--batch"])
def test_a_table_that_is_read_is_never_overwritten(texts, tmp_path, flag):
    table = tmp_path / "mine.tsv"
    is_batch = flag == "--batch"
    row = "\t".join(map(str, (*texts, table) if is_batch else (ENGLISH[0], HINDI[0])))
    arguments = () if is_batch else (*texts, "-o", table)
    assert "would replace an input" in run("align", flag, write(table, [row]), *arguments, status=2).stderr
    assert table.read_text(encoding="utf-8") == f"{row}\n"


def test_a_name_that_promises_another_format_gets_a_warning(texts, tmp_path):
    assert "a.json will hold TSV" in run("align", *texts, "-o", tmp_path / "a.json").stderr
    assert "d.xls will hold TSV" in run("align", *texts, "--save-dictionary", tmp_path / "d.xls").stderr
    assert run("align", *texts, "-o", tmp_path / "a.json", "--to", "tsv").stderr == ""
    assert run("align", *texts, "-o", tmp_path / "a.txt", "--save-dictionary", tmp_path / "d.tsv").stderr == ""


def test_the_editor_does_not_get_an_unknown_language_in_silence(texts, tmp_path):
    arguments = "align", write(tmp_path / "de", ["Es regnet."]), texts[1], "-o", tmp_path / "a.html"
    assert "the page's TMX calls it 'und'" in run(*arguments).stderr
    assert "'und'" not in run(*arguments, "--source-lang", "de").stderr
