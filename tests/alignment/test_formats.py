"""The readers and writers of bitext files."""

import json
from html.parser import HTMLParser

import numpy as np
import pytest
from translate.storage.tmx import tmxfile

from hdcore import DataError
from hdcore.formats.bead_writers import write_alignment
from hdcore.formats.beads import AlignedPair, Alignment, read_beads
from hdcore.formats.bitext import Document, read_batch, read_lines
from hdcore.formats.dictionary import read_dictionary
from hdcore.formats.source import Source
from tests.alignment.texts import sides

SOURCE = ['<script>alert("A & B")</script>', "a\ttab\u2028and\x01more", "<p>", "$rows alone"]
TARGET = ["एक", "दो", "तीन", "<p>"]
RUNGS = np.array([[0, 0], [1, 2], [2, 3], [3, 4], [4, 4]], np.int32)
ALIGNMENT = Alignment.of_ladder(RUNGS, np.array([0.5, 0.25, 1, 1], np.float32))
PAIR = AlignedPair(Document("<b>.en", SOURCE), Document("b.hi", TARGET), ALIGNMENT, ("en", "hi"))


def written(tmp_path, format):
    write_alignment(PAIR, tmp_path / "out", format)
    return (tmp_path / "out").read_text(encoding="utf-8")


def source(text, encoding="utf-8"):
    return Source("in", data=text.encode(encoding))


def test_tsv_has_three_cells_in_each_row(tmp_path):
    assert [line.split("\t") for line in written(tmp_path, "tsv").splitlines()] == [
        [SOURCE[0], "एक दो", "0.5000"],
        ["a tab and\x01more", "तीन", "0.2500"],
        ["<p>", "<p>", "1.0000"],
        ["$rows alone", "", "1.0000"],
    ]


def test_a_ladder_runs_from_corner_to_corner(tmp_path):
    assert written(tmp_path, "ladder") == "0\t0\t0.5000\n1\t2\t0.2500\n2\t3\t1.0000\n3\t4\t1.0000\n4\t4\t0.0000\n"


def test_json_lines_keep_the_text_exactly(tmp_path):
    records = [json.loads(line) for line in written(tmp_path, "jsonl").splitlines()]
    assert [record["source_text"] for record in records] == SOURCE
    assert records[0] == {
        "source": [0],
        "target": [0, 1],
        "probability": 0.5,
        "source_text": SOURCE[0],
        "target_text": "एक दो",
    }


@pytest.mark.parametrize("format", ["beads", "ladder", "jsonl"])
def test_beads_read_back(tmp_path, format):
    assert sides(read_beads(source(written(tmp_path, format)))) == sides(ALIGNMENT.beads())


def test_translate_toolkit_reads_the_tmx(tmp_path):
    store = tmxfile.parsestring(written(tmp_path, "tmx").encode())
    assert store.document.getroot().get("version") == "1.4"
    assert [(unit.source, unit.gettarget("hi")) for unit in store.units] == [
        (SOURCE[0], "एक दो"),
        ("a\ttab\u2028and more", "तीन"),
        ("$rows alone", ""),
    ]


def test_moses_files_are_parallel(tmp_path):
    write_alignment(PAIR, tmp_path / "corpus.gz", "moses")
    assert read_lines(Source(tmp_path / "corpus.en.gz")) == [SOURCE[0], "a tab and\x01more", "<p>", "$rows alone"]
    assert read_lines(Source(tmp_path / "corpus.hi.gz")) == ["एक दो", "तीन", "<p>", ""]


def test_the_page_keeps_text_as_text(tmp_path):
    tags, texts, parser = [], [], HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.append(tag), texts.append
    parser.feed(written(tmp_path, "html"))
    assert {SOURCE[0], "$rows alone", "<b>.en and b.hi"} <= set(texts)
    assert [tags.count(tag) for tag in ("script", "b", "polyline", "circle", "tr")] == [0, 0, 1, 2, 5]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        "big house\tबड़ा घर\nbook\tकिताब",
        "बड़ा घर @ big house\r\n\r\nकिताब @ book\r\n",
        '# a comment\nSource\tTarget\t\n"big house"\t बड़ा घर \t\nbook\tकिताब\t1,0\n',
    ],
)
def test_a_dictionary_however_it_was_saved(text, encoding):
    assert read_dictionary(source(text, encoding)) == [("big house", "बड़ा घर", 1), ("book", "किताब", 1)]


def test_pairs_of_line_numbers_are_beads():
    assert sides(read_beads(source("source,target\n0,0\n2,1\n"))) == [((0,), (0,)), ((2,), (1,))]


@pytest.mark.parametrize(
    ("reader", "text", "message"),
    [
        (read_dictionary, "a\tb\nc d\n", "in:2: expected a source phrase"),
        (read_dictionary, "a\tb\tnoun\n", "in:1: the third column is 'noun'"),
        (read_dictionary, "a\tb\n\tc\t0.5\n", "in:2: expected a source phrase"),
        (read_batch, "a\tb\tc\nd e f\n", "in:2: found 1 of 3 columns"),
        (read_batch, "a\tb\tc\nd\te\tc\n", "in:2: c is the output of an earlier row"),
        (read_batch, "\n", "lists no files"),
        (read_beads, "[0]:[0]\n[1:[1]\n", "in:2: .* is not a bead"),
        (read_beads, "0\t0\t1\n3\t3\t1\n2\t4\t1\n", "in:3: a ladder cannot go from 3 3 to 2 4"),
    ],
)
def test_a_faulty_line_is_named(reader, text, message):
    with pytest.raises(DataError, match=message):
        reader(source(text))
