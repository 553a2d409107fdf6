from xml.etree import ElementTree

import pytest
from hypothesis import given

import hdcore
from hdcore.render.picture import view
from tests.support import FIXTURES, read_whole, run
from tests.trees import AWKWARD, corpus_of, graphs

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
    assert "no sentence 9: the input has 4" in run("view", TINY, "-s", "9", status=2).stderr


def test_limits():
    with pytest.raises(hdcore.DataError, match="limit of 1000"):
        view(corpus_of([("a", n, "k1") for n in range(1001)]))
    with pytest.raises(hdcore.UsageError, match="at most 100"):
        view(corpus_of(*[[("a", 0, "main")]] * 101)).svg()
