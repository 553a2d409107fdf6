"""Empty categories, after Kukkadapu and Mannem (2013) and Gsk, Husain and Mannem (2011)."""

import time

import numpy as np
import pytest

import hdcore
from bench.measure import at_least, at_most, measure, once, report
from hdcore.corpus.null_rows import bare_words
from hdcore.corpus.trees import non_projective, null_tokens, parent_rows
from hdcore.evaluation.comparison import Comparison
from hdcore.evaluation.null_scores import null_scores, null_table
from hdcore.parsing.folding import fold_nulls, unfold_nulls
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
    at_least(benchmark, words_f1=68)


def test_the_bundled_models_with_gold_tags(benchmark, dev):
    scored(benchmark, "projective", projective(dev), hdcore.restore_nulls(tagged(projective(dev))))
    scored(benchmark, "tags", dev, once(benchmark, lambda: hdcore.restore_nulls(tagged(dev))))
    at_least(benchmark, tags_f1=67, projective_f1=63.5)


def test_what_restoring_costs(benchmark):
    """On sentences that need no NULL node."""
    gold = read_whole(data_file("hdtb/dev.plain.conll.gz"))
    words, seconds, scores = hdcore.Corpus.from_tokens(forms(gold)), {}, {}
    for nulls in (False, True):
        nlp = hdcore.load(threads=1, nulls=nulls)
        scores[nulls], start = hdcore.evaluate(gold, nlp(words))["las"], time.process_time()
        nlp(words)
        seconds[nulls] = time.process_time() - start
    once(benchmark, lambda: nlp(words))
    report(benchmark, las=scores[False], las_with_nulls=scores[True], time_ratio=seconds[True] / seconds[False])
    report(benchmark, las_lost=scores[False] - scores[True])
    at_most(benchmark, las_lost=0.25, time_ratio=3)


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
    at_least(benchmark, words_precision=90, words_recall=29, tags_precision=91, tags_recall=32)


def test_under_the_papers_conditions(benchmark, train, dev, tmp_path):
    """Gold tags, and only projective sentences, in training too."""
    treebank, parser, classifier = (tmp_path / name for name in ("train.conllu", "parser", "classifier"))
    hdcore.write(projective(train), treebank)
    measure(*HDCORE, "train", treebank, "-o", parser, "--parser", "arc-eager", "--nulls")
    measure(*HDCORE, "train-nulls", treebank, "-o", classifier)
    gold = projective(dev)
    words = tagged(gold)
    scored(benchmark, "folded", gold, hdcore.load(parser, threads=1, nulls=True)(words))
    restored = once(benchmark, lambda: hdcore.restore_nulls(words, classifier=classifier))
    scored(benchmark, "classifier", gold, restored)
    report(benchmark, paper_f1=76.3)
    at_least(benchmark, folded_f1=45, classifier_f1=65)
