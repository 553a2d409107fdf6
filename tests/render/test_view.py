import random
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given

import hdcore
from hdcore.render.picture import view
from hdcore.render.trees import marked_page
from tests.support import FIXTURES, read_whole, run
from tests.trees import AWKWARD, corpus_of, graphs, random_heads

TINY = FIXTURES / "tiny.conllx"


def texts(svg):
    return [element.text for element in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


def test_a_tree_in_the_terminal():
    assert str(view(read_whole(TINY)[0])).splitlines() == [
        "Sentence 1",
        " ╭─╮  1 →5  k1         ┌ NP   NNP  मीरा  (karta)",
        " │ ╰─ 2 →1  lwg__psp   └      PSP  ने  (postposition)",
        " │ ╭─ 3 →4  nmod__adj  ┌ NP2  JJ   मीठे  (adjective)",
        " ├─╯  4 →5  k2         └      NN   आम  (karma)",
        "─┤    5 →0  main       [ VGF  VM   खाए  (root)",
        " ╰─   6 →5  rsym       [ BLK  SYM  ।  (symbol)",
    ]


@given(graphs(words=(*AWKWARD, "\x1b[2J", "\uffff")))
def test_any_words_and_arcs_are_drawn_as_text(rows):
    picture = view(corpus_of(rows))
    shown = [form.replace("\x1b", "\\x1b").replace("\uffff", "\\uffff") for form, _, _ in rows]
    assert set(shown) <= set(texts(picture.svg()))
    assert picture.svg().count("l-3.5 -7h7z") == len(rows)  # an arrowhead for each arc
    assert all(form in line for form, line in zip(shown, str(picture).split("\n")[1:], strict=True))
    assert "<script" not in picture.html()


def test_differences_from_the_gold_are_marked():
    text = TINY.read_text(encoding="utf-8")
    picture = view(hdcore.loads(text.replace("\t5\tk2", "\t1\tk4"), "conllx")[0], gold=read_whole(TINY)[0])
    assert [line.partition("✗ ")[2] for line in str(picture).split("\n")[1:]] == ["", "", "", "gold: →5 k2", "", ""]
    assert picture.svg().count("stroke-dasharray") == 1
    assert {"k4", "k2", "sampradana", "NP2"} <= set(texts(picture.svg()))


def test_jupyter_shows_trees():
    corpus = read_whole(TINY)
    assert [shown._repr_html_().count("<svg") for shown in (corpus, corpus[0], view(corpus[:2]))] == [4, 1, 2]
    assert hdcore.loads("मीरा आई।")._repr_html_() is None


def test_the_command(tmp_path):
    run("view", TINY, "-s", "2,4", "-o", tmp_path / "trees.svg")
    shown = texts((tmp_path / "trees.svg").read_text(encoding="utf-8"))
    assert ["बच्चे" in shown, "भेजी" in shown, "खाए" in shown] == [True, True, False]
    page = run("view", "--to", "html", stdin="मीरा आई। मोहन गया।").stdout
    assert page.count("<svg") == 2 and ">main<" in page and "src=" not in page
    assert "cannot be drawn as .png" in run("view", TINY, "-o", tmp_path / "tree.png").stderr
    assert "no sentence 9: the input has 4" in run("view", TINY, "-s", "9", status=2).stderr


def test_limits():
    with pytest.raises(hdcore.DataError, match="limit of 1000"):
        view(corpus_of([("a", n, "k1") for n in range(1001)]))
    with pytest.raises(hdcore.UsageError, match="at most 100"):
        view(corpus_of(*[[("a", 0, "main")]] * 101)).svg()


UD_TREE = """\
1	मीरा	मीरा	PROPN	NNP	_	4	nsubj	_	ChunkId=NP|Karaka=k1
2	ने	ने	ADP	PSP	_	1	case	_	ChunkId=NP|Karaka=lwg__psp
3	कल	कल	NOUN	NN	_	4	obl:tmod	_	ChunkId=NP2|Karaka=k7t
4	गाया	गा	VERB	VM	_	0	root	_	ChunkId=VGF|Karaka=main

"""


def test_every_kind_of_input(nlp):
    corpus = read_whole(TINY)
    for same in (TINY, hdcore.read(TINY), list(corpus), [corpus[:1], corpus[1:]]):
        assert str(view(same)) == str(view(corpus))
    assert str(view(corpus, gold=str(TINY))) == str(view(corpus))
    assert str(view("मीरा आई। मोहन गया।")) == str(view(nlp("मीरा आई। मोहन गया।")))
    assert str(view("")) == str(view([], chunks=True)) == ""


def test_chunks_alone():
    shown = texts(view(read_whole(TINY)[0], chunks=True).svg())
    assert {"मीरा ने", "मीठे आम", "k1", "k2", "NP2"} <= set(shown)
    assert not {"lwg__psp", "nmod__adj", "ने"} & set(shown)
    assert run("view", TINY, "--chunks").stdout.strip() == str(view(TINY, chunks=True))


def test_chunks_alone_show_only_the_errors_between_chunks():
    text = TINY.read_text(encoding="utf-8").replace("\t5\tk2", "\t1\tk4").replace("lwg__psp", "lwg__rp")
    picture = view(hdcore.loads(text, "conllx")[0], gold=read_whole(TINY)[0], chunks=True)
    assert [line.partition("✗ ")[2] for line in str(picture).split("\n")[1:]] == ["", "gold: →3 k2", "", ""]


def test_a_ud_tree_gets_universal_tags_and_names():
    picture = view(hdcore.loads(UD_TREE, "conllu"))
    assert str(picture).splitlines()[3].endswith("obl:tmod  NOUN   कल  (oblique nominal)")
    shown = set(texts(picture.svg()))
    assert {"nsubj", "k1", "obl:tmod", "k7t", "PROPN"} <= shown
    assert not {"NNP", "NP", "lwg__psp"} & shown
    assert "<b>case</b> case marking" in picture.html()


def test_paninian_trees_can_be_drawn_as_ud():
    picture = view(TINY, gold=TINY, scheme="ud")
    assert str(picture) == str(view(hdcore.to_ud(TINY))) == run("view", TINY, "--scheme", "ud").stdout.rstrip()
    assert {"nsubj", "k1"} <= set(texts(picture.svg()))
    with pytest.raises(hdcore.UsageError, match="does not go with"):
        view(TINY, chunks=True, scheme="ud")


@pytest.mark.parametrize("size", [30, 45, 200])
def test_a_long_sentence_fits_the_screen_and_loses_nothing(size):
    heads = random_heads(random.Random(size), size)
    rows = [(f"परियोजना{number}", head, "k7p") for number, head in enumerate(heads)]
    svg = view(corpus_of(rows)).svg()
    assert int(ElementTree.fromstring(svg).get("width")) <= 1200
    assert {form for form, _, _ in rows} <= set(texts(svg))
    assert svg.count("l-3.5 -7h7z") == texts(svg).count("k7p") == size


def test_marked_words():
    corpus = read_whole(TINY)[:1]
    page = "".join(marked_page("label=<k2>", [(corpus, np.array([0, 0, 0, 1, 0, 0], bool), [7])]))
    assert "<h1>label=&lt;k2&gt;</h1>" in page
    assert "<b>7.</b> <bdi>मीरा ने मीठे <mark>आम</mark> खाए ।" in page
    assert page.count('fill="#ffe08a"') == 1
