import io
import json
import random
from html.parser import HTMLParser

import numpy as np
import pytest
from udtools import udeval

import hdcore
from hdcore.corpus.trees import non_projective
from hdcore.evaluation import breakdown
from hdcore.evaluation.comparison import Comparison
from hdcore.evaluation.significance import paired_bootstrap
from tests.support import FIXTURES, run
from tests.trees import conllu, corpus_of, random_heads

GOLD = [("a", 4, "k1"), ("b", 4, "k7t"), ("c", 1, "nmod"), ("d", 0, "main"), ("।", 4, "rsym"), ("+", 4, "rsym")]
SYSTEM = [("a", 4, "k1"), ("b", 4, "k7p"), ("c", 4, "k1"), ("d", 0, "main"), ("।", 3, "rsym"), ("+", 4, "rsym")]


def test_the_switches():
    gold, system = corpus_of(GOLD), corpus_of(SYSTEM)
    assert hdcore.evaluate(gold, system)["las"] == pytest.approx(100 * 3 / 6)
    assert hdcore.evaluate(gold, system, labels="coarse")["las"] == pytest.approx(100 * 4 / 6)
    without = hdcore.evaluate(gold, system, punctuation=False)  # + is a symbol, which eval07.pl scores
    assert (without["tokens"], without["las"], without["uas"]) == (5, 60, 80)


def test_tables_and_confusions():
    pair = Comparison(corpus_of(GOLD), corpus_of(SYSTEM))
    tables = breakdown.tables(pair)

    def row(table, key):
        return [tables[table][key][name] for name in ("gold", "system", "precision", "recall")]

    assert row("by_label", "k1") == [1, 2, 50, 100]
    assert row("by_length", "2") == pytest.approx([3, 3, 100 / 3, 100 / 3])
    assert (row("by_kind", "non-projective"), row("by_kind", "root")) == ([1, 1, 0, 0], [1, 1, 100, 100])
    assert breakdown.confusion(pair)["nmod"] == {"k1": 1}


def test_arcs_between_and_inside_chunks():
    text = (FIXTURES / "tiny.conllx").read_text(encoding="utf-8")
    gold, system = (hdcore.loads(version, "conllx") for version in (text, text.replace("nmod__adj", "mod")))
    scores = hdcore.evaluate(gold, system)
    assert (scores["inter_chunk_las"], scores["intra_chunk_las"]) == pytest.approx((100, 100 * 6 / 7))
    bracketed = hdcore.evaluate(hdcore.loads(hdcore.dumps(gold, "ssf-chunks"), "ssf"), system)
    assert (bracketed["arcs"], bracketed["las"]) == (19, 100)


def test_null_nodes_are_not_text():
    chunk = "ChunkId=NP"
    gold = corpus_of([("a", 3, "k1", chunk), ("NULL", 3, "k2", chunk), ("b", 0, "main", chunk)])
    assert hdcore.evaluate(gold, corpus_of([("a", 2, "k1"), ("b", 0, "main")]))["las"] == 80


def test_non_projective_arcs_by_brute_force():
    chance = random.Random(1)
    trees = [random_heads(chance, chance.randint(1, 20)) for _ in range(300)]

    def crosses(heads, word):
        def below(node):
            return node == heads[word - 1] or (node != 0 and below(heads[node - 1]))

        return not all(map(below, range(min(word, heads[word - 1]) + 1, max(word, heads[word - 1]))))

    corpus = corpus_of(*([("w", head, "k1") for head in heads] for heads in trees))
    assert non_projective(corpus).tolist() == [
        crosses(heads, word + 1) for heads in trees for word in range(len(heads))
    ]


def random_analysis(chance, text):
    """Cuts the text into sentences, tokens and multiword tokens at random."""
    lines = []
    while text:
        rows, number = [], 0
        while text and (not rows or chance.random() < 0.7):
            size = chance.choice([1, 1, 1, 1, 2])
            token, text = text[:size], text[size:]
            words = [token] if chance.random() < 0.85 else [token.upper(), chance.choice("xy")]
            rows += [f"{number + 1}-{number + 2}\t{token}" + "\t_" * 8] * (len(words) - 1)
            rows += [(number := number + 1, word) for word in words]
        heads = [*range(2, number + 1), 0] if chance.random() < 0.7 else random_heads(chance, number)
        for row in rows:
            label, tag = chance.choice(["obj", "obj:x", "obl"]), chance.choice(["X", "X", "NOUN"])
            lines.append(
                row
                if isinstance(row, str)
                else f"{row[0]}\t{row[1]}\t_\t{tag}\t_\t_\t{heads[row[0] - 1]}\t{label}\t_\t_"
            )
        lines.append("")
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize("seed", range(25))
def test_other_tokens_and_sentences_score_as_in_udeval(seed):
    chance = random.Random(seed)
    text = "".join(chance.choices("abcdefghiकख", k=300))
    gold, system = random_analysis(chance, text), random_analysis(chance, text)
    theirs = udeval.evaluate(*(udeval.load_conllu(io.StringIO(file), "", {}) for file in (gold, system)))
    ours = hdcore.evaluate(hdcore.loads(gold, "conllu"), hdcore.loads(system, "conllu"), labels="universal")
    names = {
        "sentence_f1": "Sentences",
        "token_f1": "Tokens",
        "word_f1": "Words",
        "upos": "UPOS",
        "uas": "UAS",
        "las": "LAS",
    }
    assert {key: ours[key] for key in names} == pytest.approx(
        {key: 100 * theirs[name].f1 for key, name in names.items()}
    )


def test_the_bootstrap_agrees_with_plain_resampling():
    chance = np.random.default_rng(5)
    right = chance.random((2, 200)) < [[0.75], [0.68]]
    gold = corpus_of(*[[("a", 0, "main")]] * 200)
    first, second = (Comparison(gold, corpus_of(*([("a", 0, "main" if ok else "k1")] for ok in row))) for row in right)
    leads = 100 * (right[0].astype(int) - right[1])
    sampled = leads[chance.integers(200, size=(20_000, 200))].mean(axis=1)
    test = paired_bootstrap(first, second)
    assert test["las"]["difference"] == pytest.approx(leads.mean())
    assert test["las"]["p"] == pytest.approx((abs(sampled - leads.mean()) >= abs(leads.mean())).mean(), abs=0.02)
    assert [test["las"]["low"], test["las"]["high"]] == pytest.approx(np.percentile(sampled, [2.5, 97.5]), abs=0.6)
    assert test["uas"]["p"] == 1


def test_the_command_and_its_report(tmp_path):
    gold, system, page = tmp_path / "gold.conllu", tmp_path / "<i>.conllu", tmp_path / "report.html"
    gold.write_text(conllu(GOLD).replace("\ta\t", "\t<script>\t"), encoding="utf-8")
    system.write_text(conllu(SYSTEM).replace("\ta\t", "\t<script>\t").replace("k7p", "<img>"), encoding="utf-8")
    scores = json.loads(run("eval", gold, system, "-p", "--compare", gold, "--json", "--html", page).stdout)
    assert (scores["las"], scores["compare"]["las"]["difference"], scores["confusion"]["k7t"]) == (
        60,
        -40,
        {"<img>": 1},
    )
    tags, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append(tag)
    parser.feed(page.read_text(encoding="utf-8"))
    assert tags.count("svg") == 4 and not {"script", "img", "i"} & set(tags)
    assert "non-projective" in run("eval", gold, system, "--details").stdout
