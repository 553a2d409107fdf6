import json

from pytest import approx

import hdcore
from tests.cli.in_process import call
from tests.paninian.chunked import chunked
from tests.paninian.null_trees import TREEBANK
from tests.trees import corpus_of

GOLD = chunked(
    "NP>k1:NULL__VGF क/NN ; NP2>k2:NULL__VGF ख/NN ; NULL__VGF NULL/VM",
    "NP>ccof:NULL__CCP ग/NN ; NULL__CCP NULL/CC ; NP2>ccof:NULL__CCP घ/NN",
    "NP>r6:NULL__NP च/NN ; NULL__NP>k1:VGF NULL/NN ; VGF छ/VM",
)
SYSTEM = chunked(  # one NULL out of place, one right, and two of the wrong type
    "NP>k1:NULL__VGF क/NN ; NULL__VGF NULL/VM ; NP2>k2:NULL__VGF ख/NN",
    "NP>ccof:NULL__CCP ग/NN ; NULL__CCP NULL/CC ; NP2>ccof:NULL__CCP घ/NN",
    "NP>k1:NULL__VGF च/NN ; NULL__VGF>ccof:NULL__CCP NULL/VM ; NULL__CCP NULL/CC ; VGF>ccof:NULL__CCP छ/VM",
)


def test_scores_with_and_without_position():
    scores = hdcore.evaluate(GOLD, SYSTEM)
    assert [scores[f"null_{key}"] for key in ("precision", "recall", "f1")] == approx([50, 200 / 3, 400 / 7])
    assert [scores[f"null_exact_{key}"] for key in ("precision", "recall", "f1")] == approx([25, 100 / 3, 200 / 7])
    assert scores["las"] == approx(100 * 2 * 6 / (9 + 10))


def test_a_null_counts_only_in_its_own_sentence():
    ending, opening = "NP>k1:NULL__VGF क/NN ; NULL__VGF NULL/VM", "NULL__VGF NULL/VM ; NP>k1:NULL__VGF क/NN"
    assert hdcore.evaluate(chunked(ending, "NP क/NN"), chunked("NP क/NN", opening))["null_f1"] == 0


def test_a_treebank_agrees_with_itself_and_plain_text_has_no_null_scores():
    scores = hdcore.evaluate(TREEBANK, TREEBANK)
    assert scores["null_exact_f1"] == scores["null_arc_f1"] == 100
    plain = corpus_of([("NULL", 0, "main")])
    assert "null_f1" not in hdcore.evaluate(plain, plain)


def test_the_command_scores_by_type_or_leaves_nulls_out(capfd, tmp_path):
    files = tmp_path / "gold.ssf", tmp_path / "system.conllu"
    hdcore.write(GOLD, files[0])
    hdcore.write(SYSTEM, files[1])
    table = json.loads(call(capfd, "eval", *files, "--json").out)["by_null_type"]
    assert {kind: (row["gold"], row["system"], row["recall"], row["exact_recall"]) for kind, row in table.items()} == {
        "CCP": (1, 2, 100, 100),
        "NP": (1, 0, 0, 0),
        "VG": (1, 2, 100, 0),
    }
    assert "Type of NULL" in call(capfd, "eval", *files, "--details").out
    without = json.loads(call(capfd, "eval", *files, "--json", "--no-nulls").out)
    assert (without["tokens"], without["uas"]) == (6, 100) and "null_f1" not in without
