"""The staged parsers, and what demand frames add to them: the figures of docs/results/papers.md."""

from functools import cache

import pytest

import hdcore
from bench.measure import at_least, measure, once, report
from hdcore.corpus.trees import without_arcs
from hdcore.evaluation.comparison import Comparison
from hdcore.evaluation.significance import paired_bootstrap
from hdcore.models.base import open_model
from hdcore.parsing.tagging import bundled_model, model_at
from hdcore.training.experiments import sample
from hdcore.training.loop import train
from hdcore.training.recipe import Recipe
from tests.support import HDCORE, Interrupter, data_file, read_whole

TRAIN = "hdtb/train.words.conll.gz"


@pytest.fixture(scope="module")
def gold():
    return read_whole(data_file("hdtb/dev.words.conll.gz"))


@pytest.fixture(scope="module")
def plain():
    return read_whole(data_file("hdtb/dev.plain.conll.gz"))


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    @cache
    def model(options):
        path = tmp_path_factory.mktemp("staged") / "model"
        measure(*HDCORE, "train", data_file(TRAIN), "-o", path, "--threads", 1, "--parser", *options.split())
        return model_at(path)

    return model


def report_scores(benchmark, gold, parsed):
    scores = hdcore.evaluate(gold, parsed)
    report(benchmark, **{name: scores[name] for name in ("uas", "las", "inter_chunk_las", "intra_chunk_las")})


def report_gain(benchmark, name, new, old):
    gain = paired_bootstrap(new, old)["las"]
    report(benchmark, **{f"{name}_{key}": value for key, value in gain.items()})


def report_frames(benchmark, gold, before, after):
    old, new = Comparison(gold, before), Comparison(gold, after)
    changed = (before.heads != after.heads) | ~before.column("deprel").equals(after.column("deprel"))
    mended, broken = (int((one.right & ~other.right).sum()) for one, other in ((new, old), (old, new)))
    report(benchmark, las_before_frames=old.arc_score(old.right))
    report(benchmark, changed=int(changed.sum()), mended=mended, broken=broken)
    report_gain(benchmark, "frames", new, old)
    at_least(benchmark, frames_difference=-0.05)


def test_two_stage(benchmark, gold, trained):
    parsed = once(benchmark, lambda: trained("two-stage")).annotate(without_arcs(gold))
    report_scores(benchmark, gold, parsed)
    at_least(benchmark, las=92.2)


@pytest.mark.parametrize(
    ("options", "floor"), [("", 91.75), ("--base arc-eager", 92.1), ("--features three-stage", 91.6)]
)
def test_three_stage(benchmark, gold, trained, options, floor):
    model, tagged = once(benchmark, lambda: trained(f"three-stage {options}".strip())), without_arcs(gold)
    parsed = model.annotate(tagged)
    report(benchmark, paper_las=89.45, paper_las_before_frames=89.36)
    report_frames(benchmark, gold, model.before_frames(tagged), parsed)
    report_scores(benchmark, gold, parsed)
    at_least(benchmark, las=floor)


@pytest.mark.parametrize(("base", "floor"), [("arc-eager", 92.3), ("covington", 91.5)])
def test_hybrid(benchmark, gold, trained, base, floor):
    model, tagged = once(benchmark, lambda: trained(f"hybrid --base {base}")), without_arcs(gold)
    parsed = model.annotate(tagged)
    report(benchmark, paper_las=89.34, paper_las_before_frames=89.23)
    report_frames(benchmark, gold, open_model(model.file.part("base")).annotate(tagged), parsed)
    if base == "covington":
        staged = trained("three-stage").annotate(tagged)
        report_gain(benchmark, "three_stage_lead", Comparison(gold, staged), Comparison(gold, parsed))
    report_scores(benchmark, gold, parsed)
    at_least(benchmark, las=floor)


def test_frames_behind_the_bundled_model(benchmark, plain):
    frames = once(benchmark, lambda: hdcore.frames(hdcore.read(data_file(TRAIN))))
    before = bundled_model().annotate(without_arcs(plain))
    after = frames.correct(before)
    report_scores(benchmark, plain, after)
    report_frames(benchmark, plain, before, after)


def test_two_stages_beside_one_at_the_papers_size(benchmark, plain, tmp_path):
    treebank = sample(read_whole(data_file(TRAIN)), 1000)

    def model(parser):
        train(treebank, Recipe(parser, "local-morphosyntax"), tmp_path / parser, Interrupter())
        return model_at(tmp_path / parser)

    models = once(benchmark, lambda: [model("arc-eager"), model("two-stage")])
    for tags, given in {"gold": plain, "predicted": bundled_model().annotate(plain)}.items():
        one, two = (Comparison(plain, each.annotate(without_arcs(given))) for each in models)
        report(benchmark, **{f"{tags}_one_las": one.arc_score(one.right), f"{tags}_two_las": two.arc_score(two.right)})
        report_gain(benchmark, tags, two, one)
    at_least(benchmark, gold_two_las=89.2, predicted_two_las=86.7)
