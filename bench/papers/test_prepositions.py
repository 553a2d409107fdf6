"""Preposition senses on the model-labelled sets, beside Husain, Sharma and Reddy (2007)."""

import os
from collections import Counter, defaultdict

import pytest

import hdcore
from bench.measure import at_least, measure, once, report
from bench.papers import preposition_cases as cases
from hdcore.paninian.prepositions.rules import read_rules
from tests.prepositions.english import wordnet_folder
from tests.support import HDCORE, data_file, read_whole

# The paper's precision and baseline, each the mean over its six prepositions.
PAPER = {"hindi": (75.9, 56.9), "telugu": (78.7, 71.0)}


def english_trees(language):
    """The trees of the reporting part, and for each its sentence id and its text."""
    if language == "hindi":
        trees = read_whole(data_file("ud/en_pud-ud-test.conllu.gz"))
        return trees, [(cases.sentence_id(sentence), sentence.text) for sentence in trees]
    if not (model := os.environ.get("HDCORE_ENGLISH_MODEL")):
        pytest.skip(
            "NTREX has no trees. Train a parser with `hdcore train en_ewt-ud-train.conllu.gz --epochs 15 "
            "-o ewt.safetensors`, and set HDCORE_ENGLISH_MODEL to its path"
        )
    pairs = cases.pairs(language)
    return hdcore.load(model)("\n".join(p.english for p in pairs), "lines"), [(p.id, p.english) for p in pairs]


def choices(language, trees, texts):
    marked = hdcore.prepositions(trees, language, wordnet=wordnet_folder())
    return {
        (name, start): token.misc["Postposition"]
        for sentence, (name, text) in zip(marked, texts, strict=True)
        for start, token in zip(cases.offsets(sentence, text), sentence, strict=True)
        if "Postposition" in token.misc
    }


def percent_right(answers, gold, keys):
    """A preposition that gets no answer counts as wrong."""
    return 100 * sum(answers.get(key) == gold[key] for key in keys) / len(keys)


@pytest.mark.parametrize(("language", "fewest_cases", "floor"), [("hindi", 300, 62.5), ("telugu", 150, 51.5)])
def test_model_labelled_accuracy(benchmark, language, fewest_cases, floor):
    labels = cases.labels(language)
    words = {(pair.id, start): pair.candidates[start] for pair, start in cases.draw(language)}
    assert labels.keys() == words.keys()
    gold = {key: label for key, label in labels.items() if label not in cases.LEFT_OUT}
    trees, texts = english_trees(language)
    system = once(benchmark, lambda: choices(language, trees, texts))

    rules, seen = read_rules(language, None).rules, defaultdict(Counter)
    for key, label in gold.items():
        seen[words[key]][label] += 1
    answers = {
        "rules": system,
        "defaults": {key: rules[words[key]][-1].postposition for key in gold},
        # No choice of defaults could do better than this one, which is read off the labels themselves.
        "commonest": {key: seen[words[key]].most_common(1)[0][0] for key in gold},
    }
    groups = {group: [key for key in gold if cases.group_of(words[key]) == group] for group in cases.GROUPS}
    scores = {}
    for group, keys in (groups | {"all": list(gold)}).items():
        scores[group] = {name: percent_right(chosen, gold, keys) for name, chosen in answers.items()}
        report(benchmark, **{f"{group}_{name}": x for name, x in {"cases": len(keys), **scores[group]}.items()})
    # The draw gives each group the same share. In running text, "of" and "in" are most of the prepositions.
    in_text = Counter(cases.group_of(word) for pair in cases.pairs(language) for word in pair.candidates.values())
    weights = {group: in_text[group] * len(keys) / cases.DRAWS[language][group] for group, keys in groups.items()}
    for name in answers:
        weighted = sum(weights[group] * scores[group][name] for group in groups) / sum(weights.values())
        report(benchmark, **{f"by_frequency_{name}": weighted})
    report(benchmark, paper_rules=PAPER[language][0], paper_defaults=PAPER[language][1])

    assert len(gold) >= fewest_cases
    at_least(benchmark, all_rules=floor)


def test_speed(benchmark):
    path = data_file("ud/en_ewt-ud-train.conllu.gz")
    usage = once(benchmark, lambda: measure(*HDCORE, "prepositions", path, "--wordnet", wordnet_folder()))
    report(benchmark, words_per_second=read_whole(path).token_count / usage.seconds, megabytes=usage.peak_megabytes)
    at_least(benchmark, words_per_second=55_000)
