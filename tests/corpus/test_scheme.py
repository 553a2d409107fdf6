import re

import pytest

from hdcore.corpus.scheme import coarse_label, nearest_label, relation, relations
from tests.support import CHECKOUT, FIXTURES, data_file, read_whole, run


def test_the_hierarchy_and_the_coarse_labels():
    assert relation("k7t").ancestors == ("k7", "varg", "vmod", "mod")
    assert relation("k7pu").ancestors[:2] == ("k*u", "vad")
    assert [coarse_label(label) for label in ("k7t", "r6-k2", "ras-k4", "lwg__psp", "obl")] == [
        "k7",
        "r6",
        "vmod",
        "lwg",
        "obl",
    ]
    assert all(relations()[r.coarse].coarse == r.coarse and r.label not in r.ancestors for r in relations().values())
    assert "\tk7\t" in run("convert", FIXTURES / "tiny.conllx", "--coarse").stdout


@pytest.mark.parametrize(
    ("misspelt", "meant"),
    [
        ("K2U", "k2u"),
        ("ras__k7", "ras-k7"),
        ("lwg_psp", "lwg__psp"),
        ("cocf", "ccof"),
        ("nmodd", "nmod"),
        ("zzzzz", None),
    ],
)
def test_the_nearest_spelling(misspelt, meant):
    assert (relation(misspelt), nearest_label(misspelt)) == (None, meant)


def test_the_treebank_uses_the_scheme():
    labels = set(read_whole(data_file("hdtb/train.words.conll.gz")).column("deprel").tolist())
    assert {label for label in labels if not relation(label)} == {"ras__k7"}


def test_the_manual_lists_every_relation():
    manual = (CHECKOUT / "docs" / "labels.md").read_text(encoding="utf-8")
    listed = set(re.findall(r"(?m)^\| `(\S+)` \| ([^|]+) \| ([^|]+) \|", manual))
    assert {(r.label, r.name, r.gloss) for r in relations().values()} <= listed
