"""The conversion to Universal Dependencies: its accuracy, its validity and its cost."""

import gzip
import json
import unicodedata

import pytest

import hdcore
from bench.measure import at_least, at_most, goal, measure, once, report
from bench.ud_scores import lenient_scores
from tests.support import HDCORE, data_file, forms, read_whole
from tests.ud_validator import validator_errors

pytestmark = pytest.mark.filterwarnings("ignore::hdcore.HdcoreWarning")


def parsed(gold):
    return hdcore.load(threads=1, scheme="ud")(forms(gold))


def ntrex():
    return gzip.decompress(data_file("bitext/ntrex/hi.txt.gz").read_bytes()).decode()


def picture_books():
    files = (data_file(f"bitext/picture-books/{split}.jsonl") for split in ("train", "dev"))
    books = (json.loads(line) for file in files for line in file.read_text(encoding="utf-8").splitlines())
    return "\n\n".join(page for book in books for page in book["hi"])


@pytest.fixture(scope="module")
def draft():
    """The rules were written from the first half."""
    whole = read_whole(data_file("ud/hi_hdtb-draft-dev.conllu.gz"))
    return whole[len(whole) // 2 :]


def test_accuracy_from_words_alone(benchmark, draft):
    report(benchmark, sentences=len(draft), **lenient_scores(draft, once(benchmark, lambda: parsed(draft))))
    at_least(benchmark, las=87.4)


def test_accuracy_from_gold_trees(benchmark, draft):
    """On the sentences that the Paninian treebank has with the same words."""
    converted = once(benchmark, lambda: hdcore.to_ud(read_whole(data_file("hdtb/dev.words.conll.gz"))))
    places = {tuple(words): index for index, words in enumerate(forms(converted))}
    pairs = [(index, places[key]) for index, words in enumerate(forms(draft)) if (key := tuple(words)) in places]
    gold, system = (
        side.select(list(rows)) for side, rows in zip((draft, converted), zip(*pairs, strict=True), strict=True)
    )
    report(benchmark, sentences=len(gold), **lenient_scores(gold, system))
    at_least(benchmark, las=94.5)


def test_accuracy_on_pud(benchmark):
    gold = read_whole(data_file("ud/hi_pud-ud-test.conllu.gz"))
    system = once(benchmark, lambda: parsed(gold))
    strict = hdcore.evaluate(gold, system)
    report(
        benchmark, **lenient_scores(gold, system), **{f"strict_{key}": strict[key] for key in ("uas", "las", "upos")}
    )
    at_least(benchmark, las=56.9)


@pytest.mark.parametrize(("text", "format"), [(ntrex, "lines"), (picture_books, "text")])
def test_validity(benchmark, tmp_path, text, format):
    corpus = once(benchmark, lambda: hdcore.load(threads=1, scheme="ud")(unicodedata.normalize("NFC", text()), format))
    errors = validator_errors(corpus, tmp_path, 3)
    failing = {error.sentid for error in errors}
    report(benchmark, sentences=len(corpus), level_2_errors=sum(error.level <= 2 for error in errors))
    report(benchmark, percent_passing_level_3=100 - 100 * len(failing) / len(corpus))
    at_most(benchmark, level_2_errors=0)
    at_least(benchmark, percent_passing_level_3=99)


def test_cost(benchmark, tmp_path):
    """CPU time from file to file, on one thread: the least of nine runs."""
    (tmp_path / "text").write_text(ntrex() * 10, encoding="utf-8")
    command = [*HDCORE, "parse", tmp_path / "text", "--threads", 1, "--scheme"]
    runs = once(benchmark, lambda: [[measure(*command, s).cpu_seconds for s in ("paninian", "ud")] for _ in range(9)])
    plain, converted = map(min, zip(*runs, strict=True))
    report(benchmark, seconds=plain, seconds_with_ud=converted, percent_added=100 * (converted / plain - 1))
    at_most(benchmark, percent_added=25)
    goal(converted <= 1.15 * plain, "at most 15% added")
