"""The two-stage constraint parser of Bharati et al. (2009), on chunk heads with gold tags and chunks."""

import time

import numpy as np
import pytest

import hdcore
from bench.measure import at_least, measure, once, report
from hdcore.corpus import Column
from hdcore.paninian.constraints.model import BUNDLED_MODEL
from tests.support import HDCORE, data_file, read_whole

pytestmark = pytest.mark.filterwarnings("ignore::hdcore.HdcoreWarning")


@pytest.fixture(scope="module")
def gold():
    return read_whole(data_file("hdtb/dev.chunks.conll.gz"))


def without_trees(corpus):
    return corpus.with_columns(np.full(corpus.token_count, -1), deprel=Column.constant("", corpus.token_count))


def test_the_best_parse(benchmark, gold):
    start = time.process_time()
    parsed = hdcore.Corpus.concatenate(once(benchmark, lambda: hdcore.constraint_parses(without_trees(gold))))
    speed, scores = len(gold) / (time.process_time() - start), hdcore.evaluate(gold, parsed)
    relaxed = parsed.any_in_sentence(parsed.column("misc").evaluate(lambda misc: "Relaxed=" in misc)).sum()
    report(benchmark, uas=scores["uas"], paper_uas=87.69, las=scores["las"], paper_las=69.67, relaxed=int(relaxed))
    report(benchmark, sentences_per_cpu_second=speed)
    at_least(benchmark, las=86.0, sentences_per_cpu_second=200)


def test_the_oracle_of_the_25_best(benchmark, gold):
    """Of each sentence's parses, the oracle takes the first with the most arcs right."""
    start = time.process_time()
    lists = once(benchmark, lambda: hdcore.constraint_parses(without_trees(gold), 25, time_limit=60))
    speed, parses = len(gold) / (time.process_time() - start), hdcore.Corpus.concatenate(lists)
    counts = np.array(list(map(len, lists)))
    firsts, copies = np.cumsum(counts) - counts, gold.select(np.repeat(np.arange(len(gold)), counts))
    is_right = (parses.heads == copies.heads) & parses.column("deprel").equals(copies.column("deprel"))
    right = np.bincount(parses.sentence_of, is_right)
    chosen = firsts + [right[first : first + count].argmax() for first, count in zip(firsts, counts, strict=True)]
    best, oracle = (hdcore.evaluate(gold, parses.select(rows)) for rows in (firsts, chosen))
    report(benchmark, best_las=best["las"], uas=oracle["uas"], paper_uas=90.1, las=oracle["las"], paper_las=75)
    report(benchmark, sentences_per_cpu_second=speed)
    at_least(benchmark, best_las=86.0, las=93.4, sentences_per_cpu_second=7)


def test_the_train_split_remakes_the_bundled_model(benchmark, gold, tmp_path):
    """Rounding differs between processors, so the parses are compared, and not the bytes."""
    model, treebank = tmp_path / "constraint.safetensors", data_file("hdtb/train.chunks.conll.gz")
    command = *HDCORE, "train", treebank, "--parser", "constraint", "--on-error", "skip", "-o", model
    training = once(benchmark, lambda: measure(*command))
    bundled, remade = (hdcore.load(path, threads=1)(without_trees(gold)) for path in (BUNDLED_MODEL, model))
    agreement = hdcore.evaluate(bundled, remade)["las"]
    report(benchmark, same_arcs=agreement, training_cpu_seconds=training.cpu_seconds)
    at_least(benchmark, same_arcs=99)
