"""The first stage's clauses, and what they add to the graph parser: the figures of docs/results/papers.md."""

from collections import defaultdict

import numpy as np
import pytest

from bench.measure import at_least, once, report
from hdcore.corpus.trees import non_projective, sound_trees, without_arcs
from hdcore.evaluation.comparison import Comparison, percent
from hdcore.evaluation.significance import paired_bootstrap
from hdcore.models.base import open_model
from hdcore.paninian.clause_finder.clausal import found_tops
from hdcore.paninian.clauses import clause_heads, finite_verbs
from hdcore.training.experiments import sample
from hdcore.training.loop import make_trainer
from hdcore.training.recipe import Recipe
from tests.support import data_file, read_whole

SETTINGS = {"f1": None, "f2": "boundaries", "f3": "heads", "f4": "both"}
LONG = 7  # chunks from a dependent to its head
PAPER = {"f1": (91.00, 73.62), "f2": (91.00, 72.66), "f3": (91.35, 73.88), "f4": (91.87, 74.39)}


def treebank(split):
    return sound_trees(read_whole(data_file(f"hdtb/{split}.chunks.conll.gz")), on_error=lambda _: None)


def train_all(corpus):
    """The three clausal parsers share one jackknife."""
    models, state = {}, None
    for name, clauses in SETTINGS.items():
        recipe = Recipe("clausal" if clauses else "chu-liu-edmonds", clauses=clauses)
        trainer = make_trainer(corpus, recipe)
        if state:
            trainer.reuse_first_stage(state)
        for epoch in range(recipe.epoch_count):
            trainer.run_epoch(epoch, lambda _: None)
        models[name], state = open_model(trainer.model_file()), trainer.state() if clauses else None
    return models


def members(corpus, tops):
    """The rows of each clause, by its finite verb."""
    found = defaultdict(list)
    for row in np.flatnonzero(finite_verbs(corpus)[tops]).tolist():
        found[int(tops[row])].append(row)
    return {tuple(rows) for rows in found.values()}


def report_clauses(benchmark, gold, tops):
    """The paper's head information is taken to be the tops of the partial parse, verbs or not."""
    wanted = clause_heads(gold)
    for name, (ours, theirs) in {
        "boundary": (members(gold, tops), members(gold, wanted)),
        "head": (set(tops.tolist()), set(wanted.tolist())),
    }.items():
        right = len(ours & theirs)
        report(benchmark, **{f"{name}_precision": percent(right, len(ours))})
        report(benchmark, **{f"{name}_recall": percent(right, len(theirs))})
    report(benchmark, paper_boundary_precision=84.83, paper_boundary_recall=91.23)
    report(benchmark, paper_head_precision=92.42, paper_head_recall=99.40)


@pytest.mark.parametrize(
    ("sentences", "floors"),
    [
        (1500, {"boundary_precision": 97.5, "f4_las": 80.3, "f4_las_difference": 0.15}),
        (None, {"boundary_precision": 98.0, "f4_las": 86.0, "f4_las_difference": 0.0}),
    ],
    ids=["1500", "all"],
)
def test_clause_features(benchmark, sentences, floors):
    corpus, gold = treebank("train"), treebank("dev")
    corpus, tagged = sample(corpus, sentences or len(corpus)), without_arcs(gold)
    models = once(benchmark, lambda: train_all(corpus))
    report(benchmark, train_sentences=len(corpus), dev_sentences=len(gold))
    report_clauses(benchmark, gold, found_tops(open_model(models["f4"].file.part("first")), tagged))
    pairs = {name: Comparison(gold, model.annotate(tagged)) for name, model in models.items()}
    hard_arcs = {"crossing": non_projective(gold), "long": (gold.heads > 0) & (abs(gold.heads - gold.ids) >= LONG)}
    for name, pair in pairs.items():
        figures = {"uas": pair.arc_score(pair.attached), "las": pair.arc_score(pair.right)}
        figures |= {"paper_uas": PAPER[name][0], "paper_las": PAPER[name][1]}
        figures |= {
            f"{kind}_recall": percent(pair.attached[arcs].sum(), arcs.sum()) for kind, arcs in hard_arcs.items()
        }
        for score, gain in paired_bootstrap(pair, pairs["f1"]).items() if name != "f1" else ():
            figures |= {f"{score}_{key}": value for key, value in gain.items()}
        report(benchmark, **{f"{name}_{key}": value for key, value in figures.items()})
    at_least(benchmark, **floors)
