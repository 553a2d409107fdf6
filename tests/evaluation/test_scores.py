import json

import pytest

import hdcore
from tests.support import FIXTURES, run

GOLD = (FIXTURES / "tiny.conllx").read_text(encoding="utf-8")


def test_each_kind_of_mistake_costs_its_own_score(tmp_path):
    system = GOLD
    for right, wrong in [
        ("\t5\tk2", "\t1\tk2"),
        ("\t4\tk7p", "\t4\tk7"),
        ("\t6\tk4", "\t6\tk2"),
        ("\tJJ\t", "\tNN\t"),
        ("\tभेज\t", "\tभेजी\t"),
        ("chunkId-NP2|chunkType-child", "chunkId-NP9|chunkType-child"),  # splits one of the 19 chunks in two
    ]:
        system = system.replace(right, wrong, 1)
    (tmp_path / "system").write_text(system, encoding="utf-8")
    scores = json.loads(run("eval", FIXTURES / "tiny.conllx", tmp_path / "system", "--json").stdout)
    counts = {name: round(scores[name] * 26 / 100) for name in ("uas", "las", "label", "pos", "lemma", "feats")}
    assert counts == {"uas": 25, "las": 23, "label": 24, "pos": 25, "lemma": 25, "feats": 26}
    assert (scores["chunk_precision"], scores["chunk_recall"]) == pytest.approx((100 * 18 / 20, 100 * 18 / 19))


def test_a_short_output_is_an_error():
    gold = hdcore.loads(GOLD, "conllx")
    with pytest.raises(hdcore.DataError, match=":23: the system's output ends"):
        hdcore.evaluate(gold, gold[:3])
