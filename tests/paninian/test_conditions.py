import pytest
from hypothesis import given
from hypothesis import strategies as st

import hdcore
from hdcore.corpus.chunks import Chunks
from hdcore.rules.attributes import AttributeTable
from hdcore.rules.conditions import parse_condition
from hdcore.rules.rule_files import NotationError, parse_rule_file, read_rule_file
from tests.paninian.chunked import chunked, saved

WORDS = chunked(
    "NP>k1:VGF उसने/PRP/वह/ने ; NP2>rt:VGF बड़े/JJ पेड़/NN//0 के/PSP लिए/PSP ; VGF गाया/VM/गा/या है/VAUX//है ,/SYM",
    "NP>k7p:VGF माँ/NN//0 में/PSP ; VGF है/VM//है",
)
LISTS = {"plants": ("पेड़", "घास")}


def matches(text, words=WORDS):
    view = Chunks(words)
    return " ".join(
        view.corpus.column("form").take(parse_condition(text, LISTS).mask(AttributeTable.of_chunks(view))).tolist()
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("POS == NN;", "पेड़ माँ"),
        ("pos-NN|vib-0_में|case-", "माँ"),
        ("vib-0_में|0_के_लिए|pos-NN", "पेड़ माँ"),
        ("vib=ne|meM", "उसने माँ"),
        ("marker=लिए", "पेड़"),
        ("tam=yA_*", "गाया"),
        ("lemma=@plants", "पेड़"),
        ("lemma=पे\u095c|मां", "पेड़ माँ"),
        ("chunk=VG* and not lemma=है", "गाया"),
        ("pos=PRP or pos=NN & marker!=meM", "उसने पेड़"),
        ("(pos=PRP || pos=NN) & !marker=ne", "पेड़ माँ"),
        ("next.chunk=NP", "उसने"),
        ("prev.chunk=VGF", ""),
        ("parent.lemma=गा", "उसने पेड़"),
        ("child.(label=k7p & pos=NN)", "है"),
        ("has.form=',' | ';'", "गाया"),
        ("Case=d & tam=X & X", "उसने पेड़ गाया माँ है"),
    ],
)
def test_each_notation_picks_the_right_chunks(text, expected):
    assert matches(text) == expected


def test_a_rule_in_devanagari_meets_text_in_wx():
    assert matches("lemma=@plants & vib=0_के_लिए", hdcore.transliterate(WORDS, "wx")) == "pedZa"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("lema=x", "Did you mean 'lemma'"),
        ("lemma=@plant", "Did you mean '@plants'"),
        ("(pos=NN", "expected '\\)'"),
        ("pos=NN|pos=JJ", "expected 'and'"),
        ("marker=से।द्वारा", "has a danda"),
        ("pos=NN &", "the end of the condition"),
        ("!" * 5000 + "pos=NN", "nested up to"),
    ],
)
def test_a_bad_condition_says_why(text, cause):
    with pytest.raises(NotationError, match=cause):
        parse_condition(text, LISTS)


@given(st.lists(st.sampled_from([*"()&|!=-*@'\"[\\ X;", "pos", "NN", "next.", " or ", "vib"]), max_size=9).map("".join))
def test_any_text_is_a_condition_or_a_notation_error(text):
    try:
        assert set(matches(text).split()) <= {"उसने", "पेड़", "गाया", "माँ", "है"}
    except NotationError as error:
        assert str(error).endswith((".", "?"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_rule_file_is_read_however_it_was_saved(tmp_path, encoding):
    text = "# note\r\n@a = एक # one\r\n  दो\r\n\r\n@b = @a\r\n@b += तीन\r\n  form='#' rule\r\n"
    file = read_rule_file(saved(tmp_path, text, encoding))
    assert file.lists == {"a": ("एक", "दो"), "b": ("एक", "दो", "तीन")}
    assert [(line.number, line.text) for line in file.lines] == [(7, "form='#' rule")]


def test_invisible_marks_are_no_part_of_a_rule():
    file = parse_rule_file("@a = एक\u200b दो\n\ufeff# a second file\n\u200erule\n", "mine")
    assert (file.lists, [line.text for line in file.lines]) == ({"a": ("एक", "दो")}, ["rule"])


def test_an_unknown_list_is_an_error_with_its_line():
    with pytest.raises(hdcore.DataError, match=r"^mine:2: there is no word list '@b'"):
        parse_rule_file("@a = x\n@b += y\n", "mine")
