"""Search speed and memory beside the `conllu` package, and the accuracy of roles from words alone."""

import sys

import pytest

import hdcore
from bench.measure import MILLION, at_least, at_most, measure, once, report
from tests.support import HDCORE, data_file, read_whole

_ROUNDS = 5
_CONDITION = "label=k2 & marker=को"
_CONLLU_READ = "import conllu, sys; sum(map(len, conllu.parse_incr(open(sys.argv[1], encoding='utf-8'))))"


def repeated_treebank(path, words):
    """The Hindi training split as CoNLL-U, repeated up to this many words."""
    corpus = read_whole(data_file("hdtb/train.words.conll.gz"))
    copies, rest = divmod(words, corpus.token_count)
    hdcore.write([corpus] * copies + [corpus[: int(corpus.offsets.searchsorted(rest))]], path)
    return path


@pytest.fixture(scope="module")
def million(tmp_path_factory):
    return repeated_treebank(tmp_path_factory.mktemp("search") / "million.conllu", MILLION)


def count(path, condition=_CONDITION):
    return measure(*HDCORE, "search", condition, path, "--count", "--threads", 1)


def test_a_count_beside_the_conllu_package(benchmark, million):
    """Whole processes, start-up included."""
    pytest.importorskip("conllu")
    ours = once(benchmark, lambda: sorted(count(million).seconds for _ in range(_ROUNDS))[_ROUNDS // 2])
    theirs = measure(sys.executable, "-c", _CONLLU_READ, million).seconds
    report(benchmark, seconds=ours, conllu_seconds=theirs, times_as_fast=theirs / ours)
    at_least(benchmark, times_as_fast=14)


def test_a_count_takes_flat_memory(benchmark, million, tmp_path):
    small = count(million).peak_megabytes
    large = once(benchmark, lambda: count(repeated_treebank(tmp_path / "five.conllu", 5 * MILLION))).peak_megabytes
    report(benchmark, megabytes=small, megabytes_at_five_million=large, growth=large / small)
    at_most(benchmark, growth=1.1)


def f_score(gold, found):
    return 200 * len(gold & found) / (len(gold) + len(found))


def described(predicates):
    """The items that are compared, each of which names its sentence and verb."""
    verbs = {(verb.sentence, verb.id): verb for verb in predicates}
    pairs = [(place, each) for place, verb in verbs.items() for each in verb.arguments]
    return {
        "predicates": {(place, verb.lemma) for place, verb in verbs.items()},
        "negation_voice_tam": {(place, verb.negated, verb.voice, verb.tam) for place, verb in verbs.items()},
        "heads": {(place, each.role, each.id) for place, each in pairs},
        "core_heads": {(place, each.role, each.id) for place, each in pairs if each.role in ("k1", "k2", "k4")},
        "phrases": {(place, each.role, each.id, each.start, each.end, each.marker) for place, each in pairs},
    }


@pytest.mark.parametrize(("name", "floors"), [("hdtb", {"heads": 81.5, "phrases": 76}), ("stories", {"heads": 75})])
def test_roles_from_words_beside_those_from_gold_trees(benchmark, name, floors):
    gold = read_whole(data_file(f"{name}/dev.plain.conll.gz"))
    words = hdcore.Corpus.from_tokens([token.form for token in sentence] for sentence in gold)
    expected, found = described(hdcore.roles(gold)), described(once(benchmark, lambda: hdcore.roles(words)))
    report(benchmark, **{key: f_score(expected[key], found[key]) for key in expected}, arguments=len(expected["heads"]))
    at_least(benchmark, **floors)
