"""Whatever the command line does, Python does, with the same results."""

import json
import warnings
from pathlib import Path

import pytest

import hdcore
from hdcore.parallel import cpu_quota
from tests.cli.in_process import call
from tests.support import FIXTURES, Interrupter, forms, read_whole

TINY = FIXTURES / "tiny.conllx"
TREES = read_whole(TINY)


def kinds_of_input():
    return [TREES, list(TREES), hdcore.read(TINY), iter([TREES[:1], TREES[1:]]), TINY]


def test_train_writes_the_commands_model_from_every_kind_of_input(tmp_path, capfd):
    call(capfd, "train", TINY, "--parser", "eisner", "--epochs", 2, "--licence", "CC0", "-o", tmp_path / "command")
    for treebank in [*kinds_of_input(), str(TINY), [str(TINY)]]:
        nlp = hdcore.train(treebank, tmp_path / "python", parser="eisner", epochs=2, licence="CC0", progress=False)
        assert (tmp_path / "python").read_bytes() == (tmp_path / "command").read_bytes()
    assert nlp.info["command"] == "hdcore train tiny.conllx --parser eisner --epochs 2 --seed 1"
    assert hdcore.dumps(nlp(TREES)) == hdcore.dumps(hdcore.load(tmp_path / "command")(TREES))
    assert capfd.readouterr() == ("", "")


def test_train_shows_dev_scores_and_resumes(tmp_path, capfd):
    with pytest.raises(KeyboardInterrupt):
        hdcore.train(TINY, tmp_path / "model", "arc-eager", epochs=4, progress=Interrupter(at=0.6))
    hdcore.train(TINY, tmp_path / "model", "arc-eager", epochs=4, dev=TINY)
    shown = capfd.readouterr()
    assert "resuming after epoch 2" in shown.err
    assert "epoch 4/4  UAS" in shown.err
    assert not shown.out


def test_train_stops_at_a_broken_tree_or_skips_it(tmp_path):
    treebank = [TREES, hdcore.loads("इसमें पेड़ नहीं है।")]
    with pytest.raises(hdcore.DataError, match='or pass on_error="skip"'):
        hdcore.train(treebank, tmp_path / "model", "arc-eager")
    with pytest.warns(hdcore.HdcoreWarning, match="skipped a sentence") as caught:
        nlp = hdcore.train(treebank, tmp_path / "model", "arc-eager", on_error="skip", progress=False)
    assert nlp.info["data"]["sentences"] == len(TREES)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        (hdcore.train, {"parser": "malt"}, "`parser` must be one of neural"),
        (hdcore.train, {"parser": "eisner", "epochs": 0}, "`epochs` must be at least 1"),
        (hdcore.train, {"parser": "eisner", "order": 3}, "`order` must be from 1 to 2"),
        (hdcore.train, {"parser": "eisner", "unit": "word"}, "`unit` must be one of words, chunks"),
        (hdcore.train, {"parser": "arc-eager", "k_best": 2}, "`k_best` is for eisner"),
        (hdcore.distil, {"teachers": []}, "`teachers` names no model"),
        (hdcore.distil, {"teachers": "a", "density": 0}, "`density` must be from"),
        (hdcore.experiment, {"mode": "backward"}, "`mode` must be one of"),
        (hdcore.experiment, {"predict_tags": True}, "predict_tags=True needs `dev`"),
    ],
)
def test_a_wrong_option_is_named_by_its_keyword(function, options, message, tmp_path):
    with pytest.raises(hdcore.UsageError, match=message):
        function(TINY, tmp_path / "out", **options)
    assert not list(tmp_path.iterdir())


def test_the_same_fault_is_named_by_its_flag_on_the_command_line(tmp_path, capfd):
    shown = call(capfd, "train", TINY, "--parser", "arc-eager", "--k-best", 2, "-o", tmp_path / "out", status=2)
    assert "--k-best is for eisner" in shown.err


@pytest.mark.parametrize("parser", ["arc-eager", "two-stage", "three-stage"])
def test_experiment_gives_the_commands_rows(parser, capfd):
    options = ["--features", "morphology", "--mode", "cumulative", "--folds", 2, "--epochs", 2, "--parser", parser]
    rows = json.loads(call(capfd, "experiment", TINY, *options, "--json").out)
    heard = []
    trials = hdcore.experiment(
        TREES, "morphology", mode="cumulative", folds=2, epochs=2, parser=parser, on_trial=heard.append
    )
    assert [{"features": trial.features, **trial.scores} for trial in trials] == rows
    assert heard == trials
    assert len(trials) == 2


def test_a_staged_experiment_scores_the_parser_that_train_makes(tmp_path):
    (trial,) = hdcore.experiment(TREES[:3], "pos", parser="two-stage", dev=TREES, epochs=2)
    nlp = hdcore.train(TREES[:3], tmp_path / "model", "two-stage", features="pos", epochs=2, progress=False)
    assert trial.scores["las"] == pytest.approx(hdcore.evaluate(TREES, nlp(TREES))["las"])


def test_evaluation_gives_the_commands_json_and_report(tmp_path, capfd):
    system = tmp_path / "system.conllx"
    system.write_text(TINY.read_text().replace("\tk1\t", "\tk2\t"))
    shown = call(capfd, "eval", TINY, system, "--compare", TINY, "--json", "--html", tmp_path / "report.html")
    evaluation = hdcore.Evaluation(hdcore.read(TINY), system)
    test = evaluation.significance(TREES)
    assert {**evaluation.scores(), **evaluation.breakdown(), "compare": test} == json.loads(shown.out)
    assert evaluation.to_html(test) == (tmp_path / "report.html").read_text()
    assert evaluation.breakdown()["by_label"]["k1"]["recall"] == 0
    assert test["las"]["difference"] == pytest.approx(evaluation.scores()["las"] - 100)


def test_evaluate_and_parsing_take_every_kind_of_input(nlp):
    assert [hdcore.evaluate(given, TREES)["las"] for given in kinds_of_input()] == [100] * 5
    assert hdcore.evaluate(TREES[1], TREES[1])["sentences"] == 1
    assert [forms(nlp(given)) for given in kinds_of_input()] == [forms(TREES)] * 5
    assert forms(nlp(TREES[1])) == forms(TREES[1:2])
    assert [len(corpus) for corpus in nlp.pipe([TREES[0], TINY])] == [1, len(TREES)]


def tree(*labels):
    rows = zip(["गाय", "ने", "घास", "खाई"], [4, 1, 4, 0], labels, strict=True)
    lines = [f"{n}\t{form}\t_\t_\t_\t_\t{head}\t{label}\t_\t_\n" for n, (form, head, label) in enumerate(rows, 1)]
    return hdcore.loads("".join(lines), "conllu")


def test_scoring_one_scheme_against_the_other_warns():
    paninian, ud = tree("k1", "lwg__psp", "k2", "main"), tree("nsubj", "case", "obj", "root")
    for gold, system, name in ((paninian, ud, "Paninian"), (ud, paninian, "UD")):
        with pytest.warns(hdcore.HdcoreWarning, match=f"the gold has {name} labels"):
            hdcore.evaluate(gold, system)
    with warnings.catch_warnings(action="error"):
        hdcore.evaluate(paninian, tree("k2", "dep", "nmod", "root"))
        hdcore.evaluate(ud, tree("obl:agent", "case", "nmod", "root"))
        hdcore.evaluate(ud, tree("SB", "AC", "OA", "ROOT"))


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({}, None),
        ({"cgroup": "0::/", "cpu.max": "max 100000"}, None),
        ({"cgroup": "0::/", "cpu.max": "150000 100000"}, 2),
        ({"cgroup": "0::/", "cpu.max": "20000 100000"}, 1),
        ({"cgroup": "0::/pod/app", "pod/cpu.max": "300000 100000", "pod/app/cpu.max": "800000 100000"}, 3),
        (
            {"cgroup": "4:cpu,cpuacct:/docker/1f", "cpu/cpu.cfs_quota_us": "400000", "cpu/cpu.cfs_period_us": "100000"},
            4,
        ),
        ({"cgroup": "4:cpu,cpuacct:/", "cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, None),
    ],
)
def test_a_containers_cpu_quota_is_found(files, cores, tmp_path):
    for name, text in files.items():
        path = Path(tmp_path, "proc/self" if name == "cgroup" else "sys/fs/cgroup", name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"{text}\n")
    assert cpu_quota(tmp_path) == cores


def test_the_default_threads_keep_to_the_quota(monkeypatch):
    monkeypatch.setattr("hdcore.parallel.cpu_quota", lambda: 1)
    assert [hdcore.parallel.thread_count(threads) for threads in (None, 3)] == [1, 3]


def test_help_groups_the_commands_and_cuts_no_summary(capfd, monkeypatch):
    monkeypatch.setenv("COLUMNS", "50")
    listing = call(capfd, "--help").out.partition("Parse and align:\n")[2]
    names = [line.split()[0] for line in listing.splitlines() if line[:2] == "  " and line[2] != " "]
    assert names[:2] == ["parse", "align"]
    assert sorted(names) == sorted(hdcore.cli._COMMANDS)
    assert "..." not in listing
