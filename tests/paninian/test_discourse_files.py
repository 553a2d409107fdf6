"""Spans, documents, lexicons and the command."""

import json
import random
import re

import numpy as np
import pytest

import hdcore
from hdcore.corpus import Column
from hdcore.render.discourse import discourse_page
from tests.paninian.test_discourse import TREES, trees_of
from tests.support import FIXTURES, run

FIRST, SECOND = trees_of("मीरा ने बुलाया।"), trees_of("लेकिन मोहन नहीं आया।")


def spans(relation):
    return [*relation.connective, *relation.arg1, *relation.arg2]


def arg1_of(text):
    (relation,) = hdcore.discourse(text)
    return [span.text for span in relation.arg1]


def test_spans_index_the_string():
    text = "  😀 मीरा घर पर   रही क्योंकि वह\nबीमार थी।\n\nलेकिन मोहन चिट्ठी पढ़कर आया।"
    found = hdcore.discourse(text)
    assert {"क्योंकि", "लेकिन"} <= {relation.connective[0].text for relation in found}
    assert all(" ".join(text[s.start : s.end].split()) == s.text for relation in found for s in spans(relation))


def test_spans_of_a_treebank_index_its_sentences_one_to_a_line():
    text, found = hdcore.dumps(TREES, "lines"), hdcore.discourse(TREES)
    assert len(found) > 40
    assert all(text[span.start : span.end] == span.text for relation in found for span in spans(relation))


def test_batch_boundaries_change_nothing():
    assert hdcore.discourse(TREES[at : at + 3] for at in range(0, len(TREES), 3)) == hdcore.discourse(TREES)
    assert arg1_of([FIRST, SECOND]) == ["मीरा ने बुलाया"]


def test_no_relation_crosses_a_file(tmp_path):
    hdcore.write(FIRST, tmp_path / "a.conllu")
    hdcore.write(SECOND, tmp_path / "b.conllu")
    (relation,) = hdcore.discourse(hdcore.read(tmp_path))
    assert (relation.arg1, relation.sentence, relation.connective[0].start) == ((), 1, 0)
    twice = hdcore.discourse(hdcore.read([tmp_path / "b.conllu"] * 2))
    assert twice == [relation, relation]


@pytest.mark.parametrize(("format", "between"), [("conllu", "# newdoc id = 2\n"), ("ssf", "</document>\n<document>\n")])
def test_no_relation_crosses_a_document(format, between):
    first, second = hdcore.dumps(FIRST, format), hdcore.dumps(SECOND, format)
    assert arg1_of(hdcore.loads(first + second, format)) == ["मीरा ने बुलाया"]
    assert arg1_of(hdcore.loads(first + between + second, format)) == []


def test_each_text_of_a_pipe_is_a_document():
    assert arg1_of(hdcore.load().pipe(["मीरा ने बुलाया।", "लेकिन मोहन नहीं आया।"])) == []


def test_any_tree_gives_spans_that_never_overlap():
    rng, labels = random.Random(1), TREES.column("deprel").tolist()
    text = hdcore.dumps(TREES, "lines")
    for _ in range(10):
        heads = []
        for length in TREES.lengths.tolist():
            order = rng.sample(range(1, length + 1), length)
            chosen = {word: rng.choice(order[:at] or [0]) for at, word in enumerate(order)}
            heads += [chosen[word] for word in sorted(chosen)]
        deprel = Column.of(rng.choice([label, "ccof"]) for label in labels)
        found = hdcore.discourse(TREES.with_columns(np.array(heads, np.int32), deprel=deprel))
        assert found
        for relation in found:
            covered = [at for span in spans(relation) for at in range(span.start, span.end)]
            assert len(covered) == len(set(covered))
            assert all(span.text and text[span.start : span.end] == span.text for span in spans(relation))


def test_a_lexicon_replaces_the_bundled_one():
    found = hdcore.discourse(TREES, FIXTURES / "connectives.txt")
    assert [(relation.meaning, len(relation.connective)) for relation in found] == [
        ("reason", 1),
        ("reason", 2),
        ("addition", 1),
    ]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("[adverbal]", "Did you mean 'adverbial'"),
        ("फिर", "meaning is missing"),
        ("(फिर ; then", "'(' is out of place"),
        ("फिर | तब ; then", "a word is missing"),
        (" ; then", "is empty"),
        ("जब..तब ; when", "may be a pair"),
        ("-कर ; after", "may be a suffix"),
        ("फिर ; then ; plase=initial", "Did you mean 'place'"),
        ("फिर ; then ; X .. X", "each part takes one condition"),
        ("@none ; then", "no word list"),
        ("क|ख " * 30 + "; many", "1,000 spellings"),
        ("(क) " * 30 + "; many", "1,000 spellings"),
    ],
)
def test_a_bad_lexicon_is_blamed_by_line(tmp_path, line, cause):
    (tmp_path / "bad.txt").write_text(f"[adverbial]\n{line}\n", encoding="utf-8")
    with pytest.raises(hdcore.DataError, match=rf"bad\.txt:2: .*{re.escape(cause)}"):
        hdcore.discourse(FIRST, tmp_path / "bad.txt")


def test_input_that_cannot_be_used_is_refused():
    with pytest.raises(hdcore.DataError, match="Universal Dependencies label"):
        hdcore.discourse(hdcore.loads(hdcore.dumps(FIRST).replace("rsym", "punct"), "conllu"))
    with pytest.raises(hdcore.DataError, match="'मीरा' is not in its sentence's '# text'"):
        hdcore.discourse(hdcore.loads("# text = something else\n" + hdcore.dumps(FIRST), "conllu"))
    with pytest.raises(TypeError, match="an iterable of str"):
        hdcore.discourse(["मीरा आई।"])


def test_the_page_keeps_text_as_text():
    found = hdcore.discourse(hdcore.loads(hdcore.dumps(SECOND).replace("मोहन", "<script>%s{}"), "conllu"))
    page = "".join(discourse_page(found))
    assert "&lt;script&gt;%s{}" in page
    assert "<script>" not in page


def test_a_skipped_sentence_keeps_its_place_and_is_no_argument(tmp_path):
    good = hdcore.dumps(FIRST)
    (tmp_path / "in.conllu").write_text(good + good.replace("\t0\t", "\t1\t") + hdcore.dumps(SECOND), encoding="utf-8")
    result = run("discourse", tmp_path / "in.conllu", "--on-error", "skip")
    record = json.loads(result.stdout)
    assert "cycle" in result.stderr
    assert (record["sentence"], record["kind"], record["arg1"]) == (3, "coordinating", [])
    assert record["connective"] == [{"start": 32, "end": 37, "text": "लेकिन", "sentence": 3, "words": [1, 1]}]


def test_the_command_parses_text_with_a_copy_of_the_lexicon(tmp_path):
    run("discourse", "--show-lexicon", "-o", tmp_path / "mine.txt")
    arguments = ("--lexicon", tmp_path / "mine.txt", "-o", tmp_path / "out.html")
    assert run("discourse", *arguments, stdin="राम घर गया क्योंकि वह बीमार था।").stderr == ""
    assert ">क्योंकि</mark>" in (tmp_path / "out.html").read_text(encoding="utf-8")


def test_the_summary_counts_by_class_and_meaning():
    text = "अगर बस आई तो हम चलेंगे। यदि बस आई तो हम चलेंगे। मीरा आई लेकिन मोहन नहीं आया। चिट्ठी पढ़कर मीरा हँसी।"
    assert run("discourse", "--to", "summary", stdin=text).stdout.splitlines() == [
        "kind           meaning  relations  connectives",
        "subordinating  if               2  अगर..तो 1, यदि..तो 1",
        "subordinator   after            1  -कर 1",
        "coordinating   but              1  लेकिन 1",
        "all                             4",
    ]
