"""How many errors that were planted in the dev split come first among the suspects of `hdcore validate`."""

import json
import random

import hdcore
from bench.measure import at_least, once, report
from hdcore.corpus import Column
from tests.support import data_file, read_whole, run

PLANTED = 100  # of each kind, and as many suspects are asked for


def plant_errors(gold, chance):
    """Gives some words a random head, and others a random word's label. Returns the trees and those words' rows."""
    heads, labels = gold.heads.copy(), gold.column("deprel").tolist()
    sentences = chance.sample([index for index, length in enumerate(gold.lengths) if length > 5], 2 * PLANTED)
    rows = []
    for count, index in enumerate(sentences):
        sentence, before_first = gold[index], gold.offsets[index] - 1
        word = chance.choice([token for token in sentence if token.head and other_heads(token)])
        rows.append(row := before_first + word.id)
        if count < PLANTED:
            heads[row] = chance.choice(other_heads(word))
        else:
            labels[row] = chance.choice([label for label in labels if label not in (word.deprel, "main")])
    return gold.with_columns(heads, deprel=Column.of(labels)), rows


def other_heads(word):
    """The ids of the words that could replace its head without making a cycle."""

    def is_under(token):
        return token is not None and (token.id == word.id or is_under(token.parent))

    return [token.id for token in word.sentence if token.id != word.head and not is_under(token)]


def test_planted_errors(benchmark, tmp_path):
    trees, rows = plant_errors(read_whole(data_file("hdtb/dev.plain.conll.gz")), random.Random(1))
    hdcore.write(trees, path := tmp_path / "planted.conllu")
    lines = set(read_whole(path).number("line")[rows].tolist())
    printed = once(benchmark, lambda: run("validate", path, "--suspects", PLANTED, "--json", status=1)).stdout
    suspects = [finding["line"] for finding in map(json.loads, printed.splitlines()) if "score" in finding]
    report(benchmark, suspects=len(suspects), planted_among_them=len(lines.intersection(suspects)))
    at_least(benchmark, planted_among_them=78)
