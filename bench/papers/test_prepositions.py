"""Preposition senses on the model-labelled sets, beside Husain, Sharma and Reddy (2007)."""

from collections import Counter, defaultdict
from itertools import pairwise

import pytest

import hdcore
from bench.measure import at_least, measure, once, report
from bench.papers import preposition_cases as cases
from hdcore.paninian.prepositions.english import english_parser
from hdcore.paninian.prepositions.rules import read_rules
from hdcore.paninian.prepositions.tokens import treebank_tokens
from tests.prepositions.english import wordnet_folder
from tests.support import HDCORE, data_file, read_whole

# The paper's precision and baseline, each the mean over its six prepositions.
PAPER = {"hindi": (75.9, 56.9), "telugu": (78.7, 71.0)}


def english_input(language, source):
    """The reporting part as gold "trees" or as "text", and for each sentence its id and its text."""
    if source == "trees":
        trees = read_whole(data_file("ud/en_pud-ud-test.conllu.gz"))
        return trees, [(cases.sentence_id(sentence), sentence.text) for sentence in trees]
    pairs = cases.pairs(language)
    return hdcore.loads("\n".join(p.english for p in pairs), "lines"), [(p.id, p.english) for p in pairs]


def choices(language, sentences, texts):
    marked = hdcore.prepositions(sentences, language)
    return {
        (name, start): token.misc["Postposition"]
        for sentence, (name, text) in zip(marked, texts, strict=True)
        for start, token in zip(cases.offsets(sentence, text), sentence, strict=True)
        if "Postposition" in token.misc
    }


def percent_right(answers, gold, keys):
    """A preposition that gets no answer counts as wrong."""
    return 100 * sum(answers.get(key) == gold[key] for key in keys) / len(keys)


@pytest.mark.filterwarnings("ignore:WordNet was not found")
@pytest.mark.parametrize(
    ("language", "source", "has_wordnet", "floor"),
    [
        ("hindi", "trees", True, 64.5),
        ("hindi", "text", True, 63),
        ("hindi", "text", False, 62.5),
        ("telugu", "text", True, 58),
    ],
)
def test_model_labelled_accuracy(benchmark, monkeypatch, language, source, has_wordnet, floor):
    if has_wordnet:
        wordnet_folder()  # or skip
    else:
        monkeypatch.delenv("WNSEARCHDIR", raising=False)
        monkeypatch.setattr("hdcore.paninian.prepositions.wordnet._USUAL_FOLDERS", [])
    labels = cases.labels(language)
    words = {(pair.id, start): pair.candidates[start] for pair, start in cases.draw(language)}
    assert labels.keys() == words.keys()
    gold = {key: label for key, label in labels.items() if label not in cases.LEFT_OUT}
    sentences, texts = english_input(language, source)
    system = once(benchmark, lambda: choices(language, sentences, texts))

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

    assert len(gold) >= {"hindi": 300, "telugu": 150}[language]
    assert [group for group in groups if scores[group]["rules"] < scores[group]["defaults"]] == []
    at_least(benchmark, all_rules=floor)


def test_the_english_model(benchmark):
    gold = read_whole(data_file("ud/en_ewt-ud-dev.conllu.gz"))
    parsed = once(benchmark, lambda: english_parser()(gold))
    right = parsed.heads == gold.heads
    labelled = right & parsed.column("deprel").equals(gold.column("deprel"))
    tagged = parsed.column("upos").equals(gold.column("upos"))
    report(benchmark, uas=100 * right.mean(), las=100 * labelled.mean(), upos=100 * tagged.mean())

    cut = treebank_tokens(hdcore.loads("\n".join(sentence.text for sentence in gold), "lines"))
    theirs, ours = map(spans, (gold, cut))
    report(benchmark, token_f1=200 * len(theirs & ours) / (len(theirs) + len(ours)))
    at_least(benchmark, las=75, token_f1=98)


def spans(corpus):
    """Each token's start and end, in characters other than white space."""
    lengths = corpus.column("form").evaluate(lambda form: len("".join(form.split())), int)
    return set(pairwise([0, *lengths.cumsum().tolist()]))


def test_speed(benchmark):
    path = data_file("ud/en_ewt-ud-train.conllu.gz")
    usage = once(benchmark, lambda: measure(*HDCORE, "prepositions", path, "--wordnet", wordnet_folder()))
    report(benchmark, words_per_second=read_whole(path).token_count / usage.seconds, megabytes=usage.peak_megabytes)
    at_least(benchmark, words_per_second=55_000)
