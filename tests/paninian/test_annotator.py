import re

import pytest

import hdcore
from hdcore.corpus.trees import sound_trees
from hdcore.rules.rule_files import RULES_FOLDER, read_rule_file
from tests.paninian.chunked import arcs, chunked, saved
from tests.support import FIXTURES, run

GIVING = "NP राम/NNP ने/PSP ; NP2 सीता/NNP को/PSP ; NP3 मोहन/NNP की/PSP/का ; NP4 किताब/NN ; VGF दी/VM/दे/या ; BLK ।/SYM"
THREE_NOUNS = "NP a/NN ; NP2 b/NN ; NP3 c/NN ; VGF v/VM"


def marked(sentence, rules=None, **options):
    return " ".join(arcs(hdcore.annotate(chunked(sentence), rules, **options), "chunk"))


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("full", "राम>k1>दी सीता>k4>दी मोहन>r6>किताब किताब>k2>दी"),
        ("baseline", "राम>k1>दी सीता>k2>दी मोहन>r6>किताब"),
        ("robust", "राम>k1>दी"),
    ],
)
def test_the_bundled_sets(rules, expected):
    assert marked(GIVING, rules) == expected


def test_unsure_chunks_have_no_head_whatever_the_input_said():
    words = hdcore.annotate(chunked("NP>pof:VGF मदद/NN ; VGF की/VM/कर/या"))[0]
    assert [(word.head, word.deprel) for word in words] == [(None, None)] * 2


def test_a_stored_file_in_the_papers_notation():
    sentence = "NP राम/NNP को/PSP ; NP2 मोहन/NNP को/PSP ; VGF बुलाना/VM/बुला/ना {}"
    rules = FIXTURES / "karaka.rules"
    assert marked(sentence.format("पड़ा/VAUX/पड़/या"), rules) == "राम>k1>बुलाना मोहन>k2>बुलाना"
    assert marked(sentence.format(""), rules) == ""


@pytest.mark.parametrize(
    ("sentence", "rules", "expected"),
    [
        (THREE_NOUNS, ["VG X NP X reln=k1 dep=X mult=2 weight=0"], "a>k1>v b>k1>v"),
        (
            THREE_NOUNS,
            ["VG X NP X reln=k1 dep=X mult=1 weight=1", "VG X NP form=a|c reln=k2 dep=X mult=X weight=2"],
            "a>k2>v b>k1>v c>k2>v",
        ),
        (
            THREE_NOUNS,
            ["VG X NP X reln=k2 dep=k1 mult=1 weight=5", "VG X NP X reln=k1 dep=!k2 mult=1 weight=0"],
            "a>k1>v b>k2>v",
        ),
        (
            THREE_NOUNS,
            ["VG X NP distance=1 reln=none dep=X mult=X weight=1", "VG X NP X reln=k1 dep=X mult=X weight=0"],
            "a>k1>v b>k1>v",
        ),
        (
            "NP a/NN ; VGF v/VM ; NP2 b/NN ; VGF2 w/VM ; NP3 c/NN",
            ["VG form=w NP X reln=k1 dep=X mult=1 weight=0", "<VG X NP X reln=k2 dep=!k1 mult=1 weight=0"],
            "b>k1>w",
        ),
        (
            "NP a/NN ; VGNF v/VM ; NP2 b/NN ; NP3 c/NN ; VGF w/VM",
            ["VG X NP X reln=k2 dep=X mult=1 weight=0"],
            "a>k2>v b>k2>w",
        ),
        (
            "NP a/NN///m ; NP2 b/NN///f ; VGF v/VM///f",
            ["(pos=VM or pos=JJ) X NP (agrees=yes and form!=' ') reln=k1 dep=X mult=1 weight=0"],
            "b>k1>v",
        ),
        (
            "NP a/NN ; NP2 b/NN",
            ["NP X NP X reln=a dep=X mult=X weight=0", "<NP X NP X reln=b dep=X mult=X weight=0"],
            "",
        ),
    ],
    ids=["multiplicity", "weight", "dependence", "none", "clauses", "non-finite", "agreement", "cycle"],
)
def test_what_the_fields_mean(tmp_path, sentence, rules, expected):
    assert marked(sentence, saved(tmp_path, "\n".join(rules))) == expected


def test_tagged_and_chunked_text_gets_its_morphology_from_the_model():
    words = chunked("NP उसने/PRP ; NP2 सीता/NNP को/PSP ; NP3 किताब/NN ; VGF दी/VM थी/VAUX")
    bare = hdcore.loads(re.sub(r"<fs af=[^>]*>", "", hdcore.dumps(words, "ssf-chunks")), "ssf")
    with pytest.warns(hdcore.HdcoreWarning, match="without lemmas"):
        both = hdcore.annotate(hdcore.Corpus.concatenate([words, bare]))
    assert arcs(both[1:], "chunk") == ["उसने>k1>दी", "सीता>k4>दी", "किताब>k2>दी"]
    assert [(word.xpos, word.chunk) for word in both[1]] == [(word.xpos, word.chunk) for word in words[0]]
    assert hdcore.dumps(both[:1]) == hdcore.dumps(hdcore.annotate(words))


def test_no_bundled_word_list_holds_the_field_of_a_rule():
    for name in ("words", "baseline", "full"):
        lists = read_rule_file(RULES_FOLDER / f"karaka-{name}.txt").lists
        assert [word for words in lists.values() for word in words if "=" in word] == []


def test_correction_keeps_a_tree_and_finer_labels(tmp_path):
    words = chunked("NP>k2:VGF a/NN ने/PSP ; NP2>r6-k2:NP3 b/NN का/PSP ; NP3>pof:VGF c/NN ; VGF v/VM")
    rules = ["VG X NP vib=ne reln=k1", "NP X NP vib=kA reln=r6", "<NP X VG X reln=nmod"]
    path = saved(tmp_path, "".join(f"{rule} dep=X mult=X weight=0\n" for rule in rules))
    corrected = sound_trees(hdcore.annotate(words, path, correct=True, explain=True))
    assert arcs(corrected, "chunk") == ["a>k1>v", "b>r6-k2>c", "c>pof>v"]
    assert {word.form: word.misc["Rule"] for word in corrected[0] if "Rule" in word.misc} == {"a": "my.rules:1"}
    assert "Rule" not in hdcore.dumps(hdcore.annotate(corrected))


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("VG X NP reln=k1 dep=X mult=1 weight=0", "expected 8 fields"),
        ("VG X NP X k1 dep=X mult=1 weight=0", "reln=k1"),
        ("VG X NP X reln=k1 dep=X mult=0 weight=0", "mult=1"),
        ("VG X NP X reln=k1 dep=X mult=1 weight=-1", "weight=0"),
        ("VG X NP lemma=@tiem reln=k1 dep=X mult=1 weight=0", "Did you mean '@time'"),
    ],
)
def test_a_bad_rule_is_an_error_with_its_line(tmp_path, rule, cause):
    with pytest.raises(hdcore.DataError, match=rf"my\.rules:2: .*{cause}"):
        marked(GIVING, saved(tmp_path, f"\n{rule}\n"))


def test_the_command_keeps_brackets_and_names_rules_in_comments(tmp_path):
    output = tmp_path / "out.ssf"
    run("annotate", "--explain", "--rules", "robust", "-o", output, stdin=hdcore.dumps(chunked(GIVING), "ssf-chunks"))
    [line] = [line for line in output.read_text(encoding="utf-8").splitlines() if "drel" in line]
    assert "((\tNP" in line
    assert "drel='k1:VGF'" in line
    assert "comment='karaka-full.txt:" in line
