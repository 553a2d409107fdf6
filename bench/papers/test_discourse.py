"""Discourse connectives, against model-labelled candidates from news and fiction. The paper gives no figures."""

import csv
from collections import Counter
from pathlib import Path

import pytest

import hdcore
from bench.measure import at_least, once, report
from bench.papers.discourse_sample import dev_trees, draw, sentences_of
from hdcore.corpus.trees import null_tokens


def numbers(ranges):
    ends = [[int(end) for end in piece.split("-")] for piece in ranges.split(",")]
    return {word for pair in ends for word in range(pair[0], pair[-1] + 1)}


def labels(text):
    lines = Path(__file__).with_name("discourse_labels.tsv").read_text(encoding="utf-8").splitlines()
    rows = csv.DictReader((line for line in lines if line[0] != "#"), delimiter="\t")
    return [row for row in rows if row["text"] == text]


def covered(spans, corpus):
    """The words under spans, as (sentence, word), counted without the NULL nodes."""
    words = set()
    for span in spans:
        real = ~null_tokens(corpus[span.sentence - 1 : span.sentence])
        chosen = range(span.words[0] - 1, span.words[1])
        words |= {(span.sentence, int(real[: at + 1].sum())) for at in chosen if real[at]}
    return words


def argument_counts(row, relation, corpus, sentences):
    """Marks and the connective's own words are ignored. `before` is met by naming that sentence."""
    number, counts = int(row["sentence"]), Counter()
    ignored = covered(relation.connective, corpus) | {(number, word) for word in numbers(row["words"])}
    for name in ("arg1", "arg2"):
        found = covered(getattr(relation, name), corpus)
        if row[name] == "before":
            counts[name] = {sentence for sentence, _ in found} == {number - 1}
            continue
        gold, found = (
            {(s, w) for s, w in words - ignored if any(map(str.isalnum, sentences[s - 1][w - 1]))}
            for words in ({(number, word) for word in numbers(row[name])}, found)
        )
        counts[name] = gold == found
        counts.update(shared=len(gold & found), words=len(gold) + len(found))
    counts["both"] = counts["arg1"] and counts["arg2"]
    return counts


def counts_on(text, trees):
    rows, sentences = labels(text), sentences_of(text)
    places = [(int(row["sentence"]), min(numbers(row["words"])), max(numbers(row["words"]))) for row in rows]
    assert places == draw(text, sentences)

    corpus = dev_trees() if trees == "gold" else hdcore.load(threads=1)(sentences)
    relations = hdcore.discourse(corpus)
    by_word = {word: relation for relation in relations for word in covered(relation.connective, corpus)}
    counts = Counter(candidates=len(rows))
    for row, (sentence, first, last) in zip(rows, places, strict=True):
        relation = next(filter(None, (by_word.get((sentence, word)) for word in range(first, last + 1))), None)
        counts.update(labelled=int(row["discourse"] == "yes"), found=int(relation is not None))
        if relation and row["discourse"] == "yes":
            counts.update(argument_counts(row, relation, corpus, sentences), right=1)
    return counts


@pytest.mark.filterwarnings("ignore:.*vowel sign")  # the books have typing faults
@pytest.mark.parametrize(
    ("texts", "trees", "floors"),
    [  # one candidate is worth 0.7 of F, and 1.4 of both_exact
        ("news", "gold", {"f": 95.5, "both_exact": 82}),
        ("news", "parsed", {"f": 95.5, "both_exact": 82}),
        ("stories books", "parsed", {"f": 87.5, "both_exact": 73}),
    ],
    ids=["news-gold", "news-parsed", "fiction-parsed"],
)
def test_connectives_on_model_labelled_candidates(benchmark, texts, trees, floors):
    counts = once(benchmark, lambda: sum((counts_on(text, trees) for text in texts.split()), Counter()))
    f_score = 200 * counts["right"] / (counts["labelled"] + counts["found"])
    report(
        benchmark,
        **{name: counts[name] for name in ("labelled", "found", "right")},
        precision=100 * counts["right"] / counts["found"],
        recall=100 * counts["right"] / counts["labelled"],
        f=f_score,
        f_of_taking_every_candidate=200 * counts["labelled"] / (counts["labelled"] + counts["candidates"]),
        **{f"{name}_exact": 100 * counts[name] / counts["right"] for name in ("arg1", "arg2", "both")},
        argument_word_f=200 * counts["shared"] / counts["words"],
    )
    at_least(benchmark, **floors)


def test_speed_on_parsed_input(benchmark):
    corpus = dev_trees()
    benchmark.pedantic(hdcore.discourse, (corpus,), rounds=3)
    if benchmark.stats:
        report(benchmark, words_per_second=corpus.token_count / benchmark.stats["min"])
        at_least(benchmark, words_per_second=95_000)
