"""Chunk expansion (Kosaraju et al. 2012) and the karaka annotator (Gupta et al. 2008), with gold tags and chunks."""

from itertools import pairwise

import numpy as np
import pytest

import hdcore
from bench.measure import at_least, at_most, measure, once, report
from hdcore.corpus.trees import without_arcs
from hdcore.parsing.linear.chunk_heads import chunk_children
from tests.support import HDCORE, data_file, read_whole

RELATIONS = ["k1", "k2", "k3", "k4", "k5", "k7", "k1s", "r6", "rh", "rd", "rt", "ras", "adv", "vmod", "nmod"]


@pytest.fixture(scope="module")
def dev():
    """The sentences that are in both dev files: as bracketed chunks, and as gold word trees."""
    files = [read_whole(data_file(f"hdtb/dev.{name}.gz"), on_error="skip") for name in ("chunks.ssf", "words.conll")]
    bracketed, gold = (
        [tuple(forms[first:end]) for first, end in pairwise(corpus.offsets)]
        for corpus in files
        for forms in [corpus.column("form").tolist()]
    )
    places = {words: place for place, words in enumerate(bracketed)}
    pairs = np.array([(places[words], place) for place, words in enumerate(gold) if words in places])
    return files[0].select(pairs[:, 0]), files[1].select(pairs[:, 1])


def percent(part, whole):
    return 100 * float(part.sum()) / max(float(whole.sum()), 1)


@pytest.mark.parametrize(
    ("method", "retrained", "paper", "floor"),
    [
        ("rules", False, 97.89, 99.7),
        ("statistical", False, 97.35, 99.85),
        ("hybrid", False, 98.17, 99.85),
        ("statistical", True, 97.35, 99.85),
    ],
    ids=["rules", "statistical", "hybrid", "retrained"],
)
def test_expansion(benchmark, dev, tmp_path, method, retrained, paper, floor):
    (bracketed, gold), model = dev, tmp_path / "model.safetensors" if retrained else None
    if retrained:
        measure(*HDCORE, "expand", "--train", data_file("hdtb/train.words.conll.gz"), "-o", model)
    found = once(benchmark, lambda: hdcore.expand(bracketed, method, model=model))
    inner = gold.column("ChunkType").is_among(["child"])
    attached, labelled = (
        inner & (found.heads == gold.heads),
        inner & found.column("deprel").equals(gold.column("deprel")),
    )
    las = percent(attached & labelled, inner)
    report(benchmark, las=las, paper_las=paper, uas=percent(attached, inner), ls=percent(labelled, inner))
    report(benchmark, sentences=len(gold), arcs=int(inner.sum()))
    at_least(benchmark, las=floor)


def test_chunk_view(benchmark, dev):
    bracketed, gold = dev
    found, heads = once(benchmark, lambda: hdcore.chunks(bracketed, collapse=False)), ~chunk_children(gold)
    same = {name: percent(heads & found.column(name).equals(gold.column(name)), heads) for name in ("ChunkType", "Vib")}
    report(benchmark, heads=same["ChunkType"], vibhakti=same["Vib"], chunks=int(heads.sum()))
    at_least(benchmark, heads=99.9, vibhakti=99.9)


@pytest.mark.parametrize(("threads", "ceiling"), [(1, 0.75), (2, 1.05)])
def test_the_speed_of_expanding_by_rules(benchmark, tmp_path, threads, ceiling):
    """Whole processes, file to file, the best of three. The parser has the smaller and plainer file."""

    def best(command, name):
        options = ("-o", tmp_path / "out.conllu", "--on-error", "skip", "--threads", threads)
        runs = [measure(*HDCORE, command, data_file(name), *options) for _ in range(3)]
        return min(runs, key=lambda usage: usage.seconds)

    expanding = once(benchmark, lambda: best("expand", "hdtb/train.chunks.ssf.gz"))
    parsing = best("parse", "hdtb/train.words.conll.gz")
    report(benchmark, expand_seconds=expanding.seconds, expand_cpu_seconds=expanding.cpu_seconds)
    report(benchmark, parse_seconds=parsing.seconds, parse_cpu_seconds=parsing.cpu_seconds)
    report(benchmark, share_of_parse_time=expanding.seconds / parsing.seconds)
    at_most(benchmark, share_of_parse_time=ceiling)


def as_in_the_paper(label):
    return "k7" if label in ("k7p", "k7t") else "ras" if label.startswith("ras-") else label


@pytest.mark.parametrize(
    ("rules", "floors", "paper"),
    [
        ("baseline", {"precision": 64.9, "recall": 49.4}, {}),
        ("full", {"precision": 83.5, "recall": 75.4}, {"paper_precision": 56.4, "paper_recall": 51.0}),
        ("robust", {"precision": 93.8, "recall": 45.9}, {}),
    ],
    ids=["baseline", "full", "robust"],
)
def test_annotator(benchmark, dev, rules, floors, paper):
    bracketed, gold = dev
    found, heads = once(benchmark, lambda: hdcore.annotate(without_arcs(bracketed), rules)), ~chunk_children(gold)
    ours, theirs = (corpus.column("deprel").map(as_in_the_paper) for corpus in (found, gold))
    marked, wanted = ours.present() & ~chunk_children(found), heads & theirs.is_among(RELATIONS)
    right = marked & wanted & ours.equals(theirs) & (found.heads == gold.heads)
    precision, recall = percent(right, marked), percent(right, wanted)
    exact = right & found.column("deprel").equals(gold.column("deprel"))
    report(benchmark, precision=precision, recall=recall, **paper, exact_label_precision=percent(exact, marked))
    for relation in RELATIONS if rules == "full" else []:
        said, meant = marked & ours.is_among([relation]), wanted & theirs.is_among([relation])
        report(
            benchmark, **{f"{relation}_p": percent(right & said, said), f"{relation}_r": percent(right & meant, meant)}
        )
    at_least(benchmark, **floors)


@pytest.mark.parametrize(("parser", "floor"), [("bundled", -0.3), ("300 sentences", 2.0)])
def test_correcting_a_parser(benchmark, dev, tmp_path, parser, floor):
    gold, model = dev[1], None
    if parser != "bundled":
        treebank, model = tmp_path / "few.conllu", tmp_path / "weak.safetensors"
        hdcore.write(next(hdcore.read(data_file("hdtb/train.words.conll.gz")))[:300], treebank)
        measure(*HDCORE, "train", treebank, "--parser", "arc-eager", "-o", model)
    parsed = hdcore.load(model)(without_arcs(gold), keep_tags=True)
    corrected = once(benchmark, lambda: hdcore.annotate(parsed, correct=True))
    before, after = (hdcore.evaluate(gold, trees)["las"] for trees in (parsed, corrected))
    report(benchmark, las_before=before, las_after=after, gain=after - before)
    at_least(benchmark, gain=floor)
