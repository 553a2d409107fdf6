import csv
import re
from collections import Counter
from html.parser import HTMLParser

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hdcore
from tests.support import CHECKOUT, FIXTURES, data_file, read_whole, run
from tests.treebank.sentences import HELPED, INVITED, SAW, trees

CORPUS = trees(INVITED, HELPED, SAW)


def found(condition, corpus=CORPUS):
    return " ".join(token.form for token in hdcore.search(corpus, condition))


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ("marker=को", "गीता रवि तुझको"),
        ("marker=ko", "गीता रवि तुझको"),
        ("label=k2", "और तुझको"),
        ("label=k2 & marker=को", "और तुझको"),
        ("label=k2 & marker!=को", ""),
        ("role=k2 & marker=को", "गीता रवि तुझको"),
        ("marker=को || pos=CC", "गीता और रवि तुझको"),
        ("marker=है", ""),
        ("marker=की", "बच्चों"),
        ('predicate="मदद कर"', "की"),
        ("predicate=मदद_कर", "की"),
        ("predicate=कर|मदद", ""),
        ('role=k2 & governor.predicate="मदद कर"|बुला', "गीता रवि बच्चों"),
        ("pos=VM & has.pos=NEG", "की"),
        ("child.(label=k1 & marker=ने)", "बुलाया की"),
        ("prev.pos=SYM", ""),
    ],
)
def test_conditions_see_phrases_as_a_linguist_does(condition, expected):
    assert found(condition) == expected
    assert len(hdcore.search(hdcore.transliterate(CORPUS, "wx"), condition)) == len(expected.split())


def test_a_marker_reaches_nested_conjuncts_but_replaces_none():
    nested = "क/NN/2/ccof//0 और/CC/4/ccof ख/NN/2/ccof//0 तथा/CC/0/main ग/NN/4/ccof//0_के_लिए"
    own = "च/NN/3/ccof//0_से छ/NN/3/ccof//0 और/CC/0/main ज/NN/3/ccof//0_के_लिए"
    last_is_bare = "ट/NN/2/ccof//0_के_लिए और/CC/0/main ठ/NN/2/ccof//0"
    assert found('marker="के लिए"', trees(nested, own, last_is_bare)) == "क ख ग छ ज ट"


def test_a_verbs_marker_is_what_follows_its_auxiliaries():
    verbs = trees(*(f"क/VM/0/main//{vib}" for vib in ("ना_के_लिए", "या_जा+ना_का", "0_रह+या_है", "ना_चाहिए", "0_कर")))
    assert hdcore.search(verbs, "X").count_by("marker") == {"लिए": 1, "का": 1, "0": 3}


@pytest.mark.parametrize("format", ["conllx", "ssf", "ssf-chunks", "jsonl"])
def test_every_format_gives_the_same_matches(format):
    corpus = hdcore.loads(hdcore.dumps(CORPUS, format), format)
    assert found("marker=को|ने", corpus) == "लता गीता रवि उसने तुझको"


def test_postpositions_are_read_off_brackets_and_universal_trees():
    assert found("marker=ने", FIXTURES / "tiny.ssf") == "मीरा"
    rows = ["1 गीता _ PROPN _ _ 5 obj _ Karaka=k2", "2 और _ CCONJ _ _ 3 cc _ _", "3 रवि _ PROPN _ _ 1 conj _ _"]
    rows += ["4 को _ ADP _ _ 3 case _ _", "5 बुलाओ _ VERB _ Mood=Imp 0 root _ _"]
    universal = hdcore.loads("\n".join(rows), "conllu")
    assert found("role=obj & marker=को & governor.Mood=Imp", universal) == "गीता रवि"
    assert found("Karaka=k2", universal) == "गीता"


def test_counts_by_attributes_of_relatives():
    matches = hdcore.search(CORPUS, "pos=VM")
    assert matches.count_by("predicate") == {"बुला": 1, "मदद कर": 1, "देख": 1}
    assert matches.count_by("parent.lemma") == {"": 3}
    pairs = matches.count_by("child.label", "child.marker")
    assert (pairs["k1", "ने"], pairs["k2", "को"], pairs["k1", "को"]) == (2, 2, 0)
    assert matches.count_by("has.pos") == {"VM": 3, "NEG": 1, "VAUX": 1}
    assert hdcore.search(CORPUS, "pos=NEG").count_by("child.child.form,parent.child.label") == {
        ("", "k1"): 1,
        ("", "pof"): 1,
        ("", "lwg__neg"): 1,
    }
    assert hdcore.search(CORPUS, "pos=QC").count_by("child.form") == {}


@pytest.mark.parametrize(
    ("name", "says"), [("parent", "parent.lemma"), ("parnt.form", "'parent'"), ("lema", "'lemma'")]
)
def test_a_bad_attribute_to_count_by(name, says):
    with pytest.raises(hdcore.UsageError, match=says):
        hdcore.search(CORPUS, "X").count_by(name)


@pytest.mark.parametrize(
    ("condition", "before"),
    [("label=k2 & markr=को", "label=k2 & "), ("(pos=NN", "(pos=NN"), ("pos=NN or or", "pos=NN or "), ("x=@y", "")],
)
def test_an_error_points_at_the_place(condition, before):
    with pytest.raises(hdcore.UsageError) as caught:
        hdcore.search(CORPUS, condition)
    assert str(caught.value).splitlines()[1:] == [f"  {condition}", f"  {' ' * len(before)}^"]


LOOPS = {
    "label=k2 & parent.pos=VM": lambda word: word.deprel == "k2" and word.parent.xpos == "VM",
    "pos=NN|NNP & !child.label=r6": lambda word: (
        word.xpos in ("NN", "NNP") and all(child.deprel != "r6" for child in word.children)
    ),
    "gender=f & next.form=ने": lambda word: (
        word.feats.get("Gender") == "f" and word.id < len(word.sentence) and word.sentence[word.id].form == "ने"
    ),
    "marker=ने & label=k1 & pos!=CC": lambda word: (
        word.deprel == "k1" and word.xpos != "CC" and word.vibhakti in ("ने", "0_ने")
    ),
    "voice=passive || parent.label=rt": lambda word: (
        word.misc.get("VoiceType") == "passive" or (word.parent is not None and word.parent.deprel == "rt")
    ),
}


@pytest.mark.parametrize("condition", LOOPS)
def test_the_treebank_gives_what_a_plain_loop_does(condition):
    corpus = read_whole(data_file("hdtb/dev.plain.conll.gz"))[:400]
    expected = [word for sentence in corpus for word in sentence if LOOPS[condition](word)]
    matches = hdcore.search(corpus, condition)
    assert expected and matches == expected
    by_parent = Counter((word.parent and word.parent.lemma) or "" for word in expected)
    batches = [corpus[first : first + 70] for first in range(0, 400, 70)]
    assert hdcore.search(batches, condition, threads=2).count_by("parent.lemma") == by_parent


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 6), st.sampled_from(["ccof", "pof", "r6-k2", "k2"])), min_size=6, max_size=6))
def test_any_heads_can_be_searched_even_with_cycles(arcs):
    corpus = trees(" ".join(f"क/VM/{head}/{label}//0_को" for head, label in arcs))
    matches = hdcore.search(corpus, "marker=को || role=k2 || governor.predicate=क")
    assert matches.count_by("governor.predicate", "role").total() == len(matches) == len({word.id for word in matches})


def test_raw_text_is_parsed_and_word_lists_are_read(tmp_path):
    (tmp_path / "lists.txt").write_text("@fruit = आम केला\n", encoding="utf-16")
    [match] = hdcore.search("मीरा ने आम खाए।", "form=@fruit", lists=tmp_path / "lists.txt")
    assert (match.start, match.head is not None) == (8, True)


@pytest.fixture
def file(tmp_path):
    hdcore.write(trees(INVITED, HELPED, SAW, "=1+1/NN/2/k2//0_को <blink>\x1b/VM/0/main"), tmp_path / "in.conllu")
    return tmp_path / "in.conllu"


def test_the_command_counts(file):
    assert run("search", "marker=को", file, file, "--count").stdout == "8\n"
    lines = run("search", "role=k2", file, "--count-by", "marker", "--count-by", "parent.pos").stdout.splitlines()
    assert lines == ["2\tको\tCC", "2\tको\tVM", "1\tका\tNN"]


def test_the_command_prints_a_concordance_and_points_at_faults(file):
    lines = run("search", "label=k2", stdin=file.read_text(encoding="utf-8")).stdout.splitlines()
    assert [" ".join(line.split()) for line in lines] == [
        "<stdin>:4 लता ने गीता [और] रवि को बुलाया ।",
        "<stdin>:18 वह [तुझको] देखता है",
        "<stdin>:22 [=1+1] <blink>\\x1b",
    ]
    assert run("search", "pos=", file, status=2).stderr.endswith("\n  pos=\n  ^\n")


def test_tables_pages_and_sentences(file, tmp_path):
    matches = hdcore.search(file, "label=k2")
    for name in ("out.csv", "out.html", "out.conllx"):
        matches.write(tmp_path / name)
    with open(tmp_path / "out.csv", encoding="utf-8-sig", newline="") as table:
        rows = list(csv.DictReader(table))
    assert [(row["sentence"], row["match"]) for row in rows] == [("1", "और"), ("3", "तुझको"), ("4", "'=1+1")]
    assert (rows[1]["left"], rows[1]["right"], rows[1]["governor.predicate"]) == ("वह", "देखता है", "देख")

    page, parser, tags = (tmp_path / "out.html").read_text(encoding="utf-8"), HTMLParser(), []
    parser.handle_starttag = lambda tag, _: tags.append(tag)
    parser.feed(page)
    assert (tags.count("figure"), tags.count("mark"), tags.count("blink")) == (3, 3, 0)
    assert "<mark>तुझको</mark>" in page and "<b>3.</b>" in page

    assert [sentence[0].form for sentence in read_whole(tmp_path / "out.conllx")] == ["लता", "वह", "=1+1"]
    assert len(matches.sentences) == 3


def test_chosen_ssf_sentences_make_a_sound_file(tmp_path):
    hdcore.search(FIXTURES / "tiny.ssf", "form=आम").write(tmp_path / "out.ssf")
    assert hdcore.validate(tmp_path / "out.ssf") == []
    assert len(read_whole(tmp_path / "out.ssf")) == 1


def test_no_input_and_no_match(tmp_path):
    matches = hdcore.search("", "pos=NN")
    assert (matches, len(matches.sentences), str(matches)) == ([], 0, "")
    hdcore.search(CORPUS, "pos=QC").write(tmp_path / "none.tsv")
    assert len((tmp_path / "none.tsv").read_text().splitlines()) == 1


def test_each_recipe_of_the_manual_finds_something_in_the_treebank():
    recipes = (CHECKOUT / "docs" / "search.md").read_text(encoding="utf-8").partition("## Recipes")[2]
    conditions, corpus = re.findall("hdcore search '(.*)'", recipes), read_whole(data_file("hdtb/dev.plain.conll.gz"))
    assert len(conditions) == 10
    assert [condition for condition in conditions if len(hdcore.search(corpus, condition)) < 10] == []
