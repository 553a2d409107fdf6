import json

import pytest

import hdcore
from tests.support import FIXTURES, data_file, run


def clause(marker, tam, gender="m"):
    return (
        f"1\tक\tक\tn\tNN\tcat-n|gen-{gender}|num-sg|pers-3|vib-{marker}|chunkId-NP\t3\tk1\t_\t_\n"
        "2\tख\tख\tn\tNN\tcat-n|gen-f|vib-0_पर|chunkId-NP2\t3\tk2\t_\t_\n"
        f"3\tग\tग\tv\tVM\tcat-v|gen-m|num-sg|pers-any|vib-{tam}|chunkId-VGF\t0\tmain\t_\t_\n\n"
    )


def test_the_counts_of_a_small_treebank():
    found = json.loads(run("stats", FIXTURES / "tiny.conllx", "--json").stdout)
    assert [found[name] for name in ("sentences", "tokens", "chunks", "longest_sentence")] == [4, 26, 19, 7]
    assert (found["labels"]["k1"], found["empty_categories"]) == (5, {"NULL__CCP": 1})
    assert found["karaka_by_vibhakti"] == {"k1": {"0": 3, "ने": 2}, "k2": {"0": 2}, "k4": {"को": 1}, "k7p": {"में": 1}}


def test_postpositions_in_brackets_count_as_vibhakti():
    assert hdcore.stats(hdcore.read(FIXTURES / "tiny.ssf"))["karaka_by_vibhakti"]["k1"] == {"ने": 1}
    assert "Heuristics for the karta" in run("stats", FIXTURES / "tiny.ssf").stdout


@pytest.mark.parametrize(
    ("name", "found", "missed"),
    [
        ("H1", clause("0", "ता_है"), clause("0", "ता_है", "f")),
        ("H2", clause("0_को", "ना_पड़+या"), clause("को", "या")),
        ("H3", clause("0_kA", "nA_se"), clause("0_का", "ता")),
        ("H4", clause("0_द्वारा", "या_जा+या१"), clause("0_से", "0_जा+या१")),
        ("H5", clause("0_ने", "0_दे+या"), clause("ने", "गा")),
    ],
    ids=lambda value: value[:2],
)
def test_each_karta_heuristic(name, found, missed):
    table = hdcore.stats([hdcore.loads(found * 2 + missed, "conllx")])["karta_heuristics"]
    assert {key: row for key, row in table.items() if row["applies"]} == {name: {"applies": 3, "finds": 2, "others": 0}}


def test_no_sentences():
    assert run("stats", stdin="").stdout.split()[:2] == ["Sentences", "0"]


def test_the_hindi_treebank_has_its_published_shape():
    found = hdcore.stats(hdcore.read(data_file("hdtb/train.words.conll.gz")))
    assert (found["sentences"], found["tokens"]) == (14_089, 302_375)
    assert round(100 * found["non_projective_sentences"] / 14_089) == 19
    assert round(100 * found["non_projective_arcs"] / 302_375, 1) == 1.1
