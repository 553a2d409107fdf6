"""The staged parsers, and what demand frames add to them: the figures of docs/staged.md."""

import numpy as np
import pytest

import hdcore
from bench.measure import measure, once, report
from hdcore.corpus import Column
from hdcore.evaluation.comparison import Comparison
from hdcore.evaluation.significance import paired_bootstrap
from hdcore.parsing.model_file import read_model_file
from hdcore.parsing.models import open_model
from tests.support import HDCORE, data_file, read_whole

TRAIN = "hdtb/train.words.conll.gz"


@pytest.fixture(scope="module")
def gold():
    return read_whole(data_file("hdtb/dev.words.conll.gz"))


def without_trees(corpus):
    return corpus.with_columns(np.full(corpus.token_count, -1), deprel=Column.constant("", corpus.token_count))


def trained(benchmark, parser, folder):
    command = [*HDCORE, "train", data_file(TRAIN), "--parser", parser, "-o", folder / "model", "--threads", 1]
    report(benchmark, training_cpu_seconds=once(benchmark, lambda: measure(*command)).cpu_seconds)
    return open_model(read_model_file(folder / "model"))


def report_scores(benchmark, gold, parsed, **paper):
    scores = hdcore.evaluate(gold, parsed)
    report(benchmark, **{name: scores[name] for name in ("uas", "las", "inter_chunk_las", "intra_chunk_las")}, **paper)
    return scores["las"]


def report_frames(benchmark, gold, before, after):
    old, new = Comparison(gold, before), Comparison(gold, after)
    changed = (before.heads != after.heads) | ~before.column("deprel").equals(after.column("deprel"))
    gain = paired_bootstrap(new, old)["las"]
    report(benchmark, las_before_frames=old.arc_score(old.right), **{f"frames_{k}": v for k, v in gain.items()})
    mended, broken = (int((one.right & ~other.right).sum()) for one, other in ((new, old), (old, new)))
    report(benchmark, changed=int(changed.sum()), mended=mended, broken=broken)


def test_two_stage(benchmark, gold, tmp_path):
    parsed = trained(benchmark, "two-stage", tmp_path).annotate(without_trees(gold))
    assert report_scores(benchmark, gold, parsed) >= 91.3  # no target: a floor against regressions


def test_three_stage(benchmark, gold, tmp_path):
    model, tagged = trained(benchmark, "three-stage", tmp_path), without_trees(gold)
    parsed = model.annotate(tagged)
    las = report_scores(benchmark, gold, parsed, paper_las=89.45, paper_las_before_frames=89.36)
    report_frames(benchmark, gold, model.before_frames(tagged), parsed)
    assert las >= 91.3


def test_hybrid(benchmark, gold, tmp_path):
    model, tagged = trained(benchmark, "hybrid", tmp_path), without_trees(gold)
    parsed = model.annotate(tagged)
    las = report_scores(benchmark, gold, parsed, paper_las=89.34, paper_las_before_frames=89.23)
    report_frames(benchmark, gold, open_model(model.file.part("base")).annotate(tagged), parsed)
    assert las >= 91.3  # no target: a floor against regressions


def test_frames_behind_the_bundled_model(benchmark):
    gold = read_whole(data_file("hdtb/dev.plain.conll.gz"))
    frames = once(benchmark, lambda: hdcore.frames(hdcore.read(data_file(TRAIN))))
    before = hdcore.load(threads=1)(without_trees(gold))
    after = frames.correct(before)
    las = report_scores(benchmark, gold, after)
    report_frames(benchmark, gold, before, after)
    assert las > hdcore.evaluate(gold, before)["las"] - 0.1  # no target: frames must do little harm
