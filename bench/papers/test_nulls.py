"""Empty categories, after Kukkadapu and Mannem (2013) and Gsk, Husain and Mannem (2011)."""

import time

import numpy as np
import pytest

import hdcore
from bench.measure import at_least, at_most, measure, once, report
from bench.papers.complex_labels import decoded, encoded
from hdcore.corpus.null_rows import bare_words
from hdcore.corpus.trees import non_projective, null_tokens, parent_rows, without_arcs
from hdcore.evaluation.comparison import Comparison
from hdcore.evaluation.null_scores import null_scores, null_table
from hdcore.parsing.folding import fold_nulls, unfold_nulls
from hdcore.training.folds import fold_masks, trained
from hdcore.training.loop import make_trainer
from hdcore.training.recipe import Recipe
from tests.support import HDCORE, data_file, forms, read_whole

pytestmark = pytest.mark.filterwarnings("ignore::hdcore.HdcoreWarning")


@pytest.fixture(scope="module")
def train():
    return read_whole(data_file("hdtb/train.words.conll.gz"))


@pytest.fixture(scope="module")
def dev():
    return read_whole(data_file("hdtb/dev.words.conll.gz"))


def projective(trees):
    return trees.select(~trees.any_in_sentence(non_projective(trees)))


def tagged(trees):
    """The gold tags and chunks, with no arcs and no trace of a NULL node."""
    return bare_words(trees, null_tokens(trees))


def scored(benchmark, name, gold, system):
    pair = Comparison(gold, system)
    scores = {key.removeprefix("null_"): value for key, value in null_scores(pair).items()}
    figures = {key: scores[key] for key in ("precision", "recall", "f1", "exact_f1", "arc_f1")}
    figures |= {f"{kind}_{key}": row[key] for kind, row in null_table(pair).items() for key in ("gold", "f1")}
    report(benchmark, **{f"{name}_{key}": value for key, value in figures.items()})


def test_trees_survive_folding(benchmark, train):
    """A NULL is spelt `null` in a few trees. It comes back as `NULL`."""
    trees = train.select(train.any_in_sentence(null_tokens(train)))
    back = once(benchmark, lambda: unfold_nulls(fold_nulls(trees)))

    def survivors(spelling):
        one, other = (
            [[(spelling(t.form), t.xpos, t.head, t.deprel) for t in s] for s in side] for side in (trees, back)
        )
        return np.array([a == b for a, b in zip(one, other, strict=True)])

    same, childless = survivors(str.upper), ~np.isin(np.arange(trees.token_count), parent_rows(trees))
    lost_leaves = trees.any_in_sentence(childless & null_tokens(trees)).sum()
    report(benchmark, trees=len(trees), survive=int(same.sum()), percent=100 * same.mean())
    report(benchmark, percent_spelt_alike=100 * survivors(str).mean(), with_a_childless_null=int(lost_leaves))
    at_least(benchmark, percent=96.0)


def test_the_bundled_models_from_words_alone(benchmark, dev):
    restored = once(benchmark, lambda: hdcore.load(threads=1, nulls=True)(forms(tagged(dev))))
    scored(benchmark, "words", dev, restored)
    scored(benchmark, "fast", dev, hdcore.load("fast", threads=1, nulls=True)(forms(tagged(dev))))
    stories = read_whole(data_file("stories/dev.words.conll.gz"))
    scored(benchmark, "stories", stories, hdcore.load(threads=1, nulls=True)(forms(tagged(stories))))
    at_least(benchmark, words_f1=72, words_arc_f1=60, fast_f1=68.5, stories_f1=61)


def test_the_bundled_models_with_gold_tags(benchmark, dev):
    scored(benchmark, "projective", projective(dev), hdcore.restore_nulls(tagged(projective(dev))))
    scored(benchmark, "tags", dev, once(benchmark, lambda: hdcore.restore_nulls(tagged(dev))))
    at_least(benchmark, tags_f1=71, projective_f1=67.5)


def cpu_seconds(function, argument):
    start = time.process_time()
    function(argument)
    return time.process_time() - start


def test_what_restoring_costs(benchmark, dev):
    """LAS is on the sentences that need no NULL node. Times are the best of nine, taken in turn."""
    gold = read_whole(data_file("hdtb/dev.plain.conll.gz"))
    plain, words = (hdcore.Corpus.from_tokens(forms(tagged(trees))) for trees in (gold, dev))
    pipelines = [hdcore.load(threads=1, nulls=nulls) for nulls in (False, True)]
    once(benchmark, lambda: pipelines[1](plain))
    las, las_with_nulls = (hdcore.evaluate(gold, nlp(plain))["las"] for nlp in pipelines)
    report(benchmark, las_lost=las - las_with_nulls)
    for name, corpus in (("plain", plain), ("words", words)):
        without, with_nulls = np.min([[cpu_seconds(nlp, corpus) for nlp in pipelines] for _ in range(9)], axis=0)
        report(benchmark, **{f"{name}_time_ratio": with_nulls / without})
    at_most(benchmark, las_lost=0.25, plain_time_ratio=1.5, words_time_ratio=1.6)


def test_what_restoring_costs_on_running_text(benchmark, running_text):
    """CPU time of the whole process, on one thread: the least of three runs."""
    command = *HDCORE, "parse", running_text.path, "--threads", 1, "-o", running_text.path.with_suffix(".conllu")
    runs = once(benchmark, lambda: [[measure(*command, *o).cpu_seconds for o in ((), ("--nulls",))] for _ in range(3)])
    without, with_nulls = np.min(runs, axis=0)
    nulls = sum(null_tokens(batch).sum() for batch in hdcore.read(command[-1]))
    report(benchmark, time_ratio=with_nulls / without, nulls_in_1000_tokens=1000 * nulls / running_text.tokens)
    at_most(benchmark, time_ratio=1.9)


def test_the_rules(benchmark, dev):
    restored = once(benchmark, lambda: hdcore.restore_nulls(tagged(dev), "rules", explain=True))
    pair, rules = Comparison(dev, restored), restored.column("misc").map(lambda misc: misc.partition("NullRule=")[2])
    for rule in sorted(set(rules.tolist()) - {""}):
        fired = rules.is_among([rule])
        right = fired & pair.on_system(pair.nulls.gold)
        report(benchmark, **{f"{rule}_fired": int(fired.sum()), f"{rule}_right": int(right.sum())})
    from_words = hdcore.restore_nulls(hdcore.Corpus.from_tokens(forms(tagged(dev))), "rules")
    scored(benchmark, "words", dev, from_words)
    scored(benchmark, "tags", dev, restored)
    at_least(benchmark, words_precision=81, words_recall=60, tags_precision=83.5, tags_recall=59.5)


def test_under_the_papers_conditions(benchmark, train, dev, tmp_path):
    """Gold tags, and only projective sentences, in training too."""
    treebank, parser = tmp_path / "train.conllu", tmp_path / "parser"
    hdcore.write(projective(train), treebank)
    once(benchmark, lambda: measure(*HDCORE, "train", treebank, "-o", parser, "--parser", "arc-eager", "--nulls"))
    gold = projective(dev)
    scored(benchmark, "folded", gold, hdcore.load(parser, threads=1, nulls=True)(tagged(gold)))
    at_least(benchmark, folded_f1=51)


def complex_label_parser(trees, recipe, keep_chunks=True):
    model = trained(make_trainer(encoded(trees, keep_chunks), recipe), recipe.epoch_count)
    return lambda gold: decoded(model.annotate(without_arcs(encoded(gold, keep_chunks)), True))


def f1(gold, system, with_roots=True):
    """A NULL at the root stays in the parser's input. `with_roots` counts it as found; otherwise it is left out."""
    nulls = Comparison(gold, system).nulls
    given = 0 if with_roots else (nulls.gold & (gold.heads == 0)).sum()
    return 200 * ((nulls.matches >= 0).sum() - given) / (nulls.gold.sum() + nulls.system.sum() - 2 * given)


def test_the_papers_complex_labels(benchmark, train, dev):
    """The encoding, the scoring of roots, the chunk names and the parser are changed one at a time."""
    trees, gold = projective(train), projective(dev)
    report(benchmark, from_gold_labels=f1(gold, decoded(encoded(gold, False)), with_roots=False))
    restored = once(benchmark, lambda: complex_label_parser(trees, Recipe("arc-eager"), keep_chunks=False)(gold))
    report(benchmark, without_roots=f1(gold, restored, with_roots=False), with_roots=f1(gold, restored))
    for name, recipe in {
        "with_chunk_names": Recipe("arc-eager"),
        "local_morphosyntax": Recipe("arc-eager", features="local-morphosyntax"),
        "eisner": Recipe("eisner", epochs=4),
    }.items():
        report(benchmark, **{name: f1(gold, complex_label_parser(trees, recipe)(gold))})
    at_least(benchmark, from_gold_labels=95, without_roots=49, with_roots=57, local_morphosyntax=63, eisner=65)


def test_the_papers_complex_labels_on_other_splits(benchmark, train):
    """Eight test sets of the size of the paper's, two for each fold."""
    trees = projective(train)
    eighths = fold_masks(trees, 8)

    def scores():
        for pair in zip(eighths[::2], eighths[1::2], strict=True):
            parse = complex_label_parser(trees.select(~(pair[0] | pair[1])), Recipe("arc-eager"))
            yield from (f1(gold, parse(gold)) for gold in map(trees.select, pair))

    found = once(benchmark, lambda: list(scores()))
    report(benchmark, lowest=min(found), mean=np.mean(found), highest=max(found))
    at_least(benchmark, mean=56)
