"""The readers and writers of bitext files."""

import csv
import io
import json
import os
from html.parser import HTMLParser

import numpy as np
import openpyxl
import pytest
from translate.storage.tmx import tmxfile
from translate.storage.xliff import xlifffile

import hdcore
from hdcore import Bead, DataError
from hdcore.formats.bead_readers import read_bead_file, text_pairs
from hdcore.formats.beads import Alignment
from hdcore.formats.bitext import Document, read_batch, read_document, read_lines
from hdcore.formats.dictionary import read_dictionary
from hdcore.formats.lines import PackedLines
from hdcore.formats.source import Source
from tests.alignment.texts import sides

SOURCE = ['<script>alert("A & B")</script>', "a\ttab\u2028and\x01more", "<p>", "$rows alone"]
TARGET = ["एक", "दो", "तीन", "<p>"]
RUNGS = np.array([[0, 0], [1, 2], [2, 3], [3, 4], [4, 4]], np.int32)
ALIGNMENT = Alignment.of_ladder(RUNGS, np.array([0.5, 0.25, 1, 1], np.float32))
UNITS = [(SOURCE[0], "एक दो"), ("a\ttab\u2028and more", "तीन"), ("$rows alone", "")]


def write(path, format=None, source=SOURCE):
    beads = ALIGNMENT.beads()
    hdcore.write_alignment(beads, Document("<b>.en", source), TARGET, path, format, source_lang="en", target_lang="hi")
    return path


def written(tmp_path, format):
    return write(tmp_path / "out", format).read_text(encoding="utf-8")


def read_beads(source):
    return read_bead_file(source).beads()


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
    assert hdcore.read_alignment(write(tmp_path / "out", format)) == ALIGNMENT.beads()


def test_translate_toolkit_reads_the_tmx(tmp_path):
    store = tmxfile.parsestring(written(tmp_path, "tmx").encode())
    assert store.document.getroot().get("version") == "1.4"
    assert [(unit.source, unit.gettarget("hi")) for unit in store.units] == UNITS


@pytest.mark.parametrize("name", ["out.xliff", "out.xlf"])
def test_translate_toolkit_reads_the_xliff(tmp_path, name):
    store = xlifffile.parsestring(write(tmp_path / name).read_bytes())
    assert (store.getsourcelanguage(), store.gettargetlanguage()) == ("en", "hi")
    assert [(unit.source, unit.target) for unit in store.units] == UNITS
    assert [unit.isreview() for unit in store.units] == [True, True, False]


def test_a_formula_stays_text_in_a_spreadsheet(tmp_path):
    source = ["=SUM(A1)", "- Yes", "<p>", "@all"]
    rows = list(csv.reader(io.StringIO(write(tmp_path / "out.csv", source=source).read_text("utf-8-sig"))))
    assert rows[:2] == [["source", "target", "probability"], ["'=SUM(A1)", "एक दो", "0.5"]]
    column = openpyxl.load_workbook(write(tmp_path / "out.xlsx", source=source)).active["A"]
    assert [(cell.value, cell.data_type) for cell in column[1:]] == [("=SUM(A1)", "s"), ("- Yes", "s"), ("@all", "s")]


@pytest.mark.parametrize("old", [None, "old"])
def test_ctrl_c_between_the_moses_files_leaves_neither(tmp_path, monkeypatch, old):
    before = {"corpus.en": old, "corpus.hi": old} if old else {}
    for name, text in before.items():
        (tmp_path / name).write_text(text)
    replace = os.replace

    def interrupted(*names):
        replace(*names)
        raise KeyboardInterrupt

    monkeypatch.setattr(os, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write(tmp_path / "corpus", "moses")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    ("beads", "format", "message"),
    [
        ([((1,), (1,), 1), ((0,), (0,), 1)], "tsv", "out of order"),
        ([((0, 2), (0,), 1)], "tsv", "out of order"),
        ([((0,), (4,), 1)], "tsv", "outside the texts"),
        ([((0,), (0,), 1)], "ladder", 'format="beads"'),
        ([], "docx", "not a format"),
    ],
)
def test_beads_that_cannot_be_written(tmp_path, beads, format, message):
    with pytest.raises(hdcore.UsageError, match=message):
        hdcore.write_alignment(beads, SOURCE, TARGET, tmp_path / "out", format)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("plain.tsv", '"Go, now."\tजाओ\t0.5\n\n=1\t\n\tअकेला\n'),
        ("excel.tsv", 'Source\tTarget\tProbability\r\n"""Go, now."""\tजाओ\t0,5\r\n=1\t\t\r\n\tअकेला\t1\r\n\t\t\r\n'),
        ("excel.csv", '\ufeffsource;target;probability\n"""Go, now.""";जाओ;0,5\n\'=1;;\n;अकेला;\n'),
        ("notes.csv", 'My book,,\n\nNote,Target,Source,p\nok,जाओ,"""Go, now.""",0.5\n,,=1\ncheck,अकेला,,\n'),
        ("breaks.tsv", '"""Go,\nnow."""\tजाओ\t0.5\n=1\t\t\n\tअकेला\t\n'),
    ],
)
def test_an_edited_table_is_converted(tmp_path, name, text):
    (tmp_path / name).write_bytes(text.encode())
    hdcore.align_files(tmp_path / name, output=tmp_path / "out.tsv")
    assert read_lines(Source(tmp_path / "out.tsv")) == ['"Go, now."\tजाओ\t0.5000', "=1\t\t1.0000", "\tअकेला\t1.0000"]
    hdcore.align_files(tmp_path / name, output=tmp_path / "out.beads", paired=True)
    assert hdcore.read_alignment(tmp_path / "out.beads") == [((0,), (0,), 0.5)]


def test_a_stray_tab_in_an_edited_table_is_named(tmp_path):
    (tmp_path / "in.tsv").write_text("a\tb\nc\td\te\t1\n")
    with pytest.raises(DataError, match=r"in\.tsv:2: 'e' follows"):
        hdcore.align_files(tmp_path / "in.tsv", output=tmp_path / "out.tmx")


@pytest.mark.filterwarnings("error")
def test_a_ladder_of_two_columns_is_told_from_pairs(tmp_path):
    system = [Bead((0,), (0, 1), 1), Bead((1,), (2,), 1)]
    path = tmp_path / "gold"
    path.write_text("0 0\n1 2\n2 3\n")
    assert hdcore.score_alignment(path, system).strict.f == 1
    assert hdcore.read_alignment(path, "ladder") == system
    with pytest.warns(hdcore.HdcoreWarning, match='format="ladder"'):
        assert len(hdcore.read_alignment(path)) == 3
    path.write_text("0 0\n1 2\n")
    assert hdcore.score_alignment(path, system).one_to_one == hdcore.alignment.Score(1, 1, 1, 2)


def test_a_large_file_is_packed_and_reads_like_a_list(monkeypatch):
    monkeypatch.setattr("hdcore.formats.source.BLOCK_BYTES", 16)
    lines = [["", f"line {n}", f"पंक्ति {n}", f"“{n}” " * 9, "a\u2028b"][n % 5] for n in range(200)]
    lines += ["".join(map(chr, range(0x4E00, 0x5000))), "🙂"]  # too many letters for a byte, and a surrogate pair
    packed = read_document(source("\r\n".join(lines))).lines
    assert isinstance(packed, PackedLines)
    assert list(packed) == lines
    places = [*np.random.default_rng(0).integers(-200, 200, 400).tolist(), slice(190, 300), slice(None, None, -7)]
    assert [packed[place] for place in places] == [lines[place] for place in places]
    with pytest.raises(IndexError):
        packed[len(lines)]


def test_moses_files_are_parallel(tmp_path):
    write(tmp_path / "corpus.gz", "moses")
    assert read_lines(Source(tmp_path / "corpus.en.gz")) == [SOURCE[0], "a tab and\x01more", "<p>", "$rows alone"]
    assert read_lines(Source(tmp_path / "corpus.hi.gz")) == ["एक दो", "तीन", "<p>", ""]


def test_the_page_keeps_text_as_text(tmp_path):
    tags, texts, parser = [], [], HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.append(tag), texts.append
    parser.feed(written(tmp_path, "html"))
    assert {SOURCE[0], "$rows alone", "<b>.en and the target"} <= set(texts)
    assert [tags.count(tag) for tag in ("script", "b", "polyline", "circle", "tr")] == [1, 0, 1, 2, 5]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        "big house\tबड़ा घर\nbook\tकिताब",
        "बड़ा घर @ big house\r\n\r\nकिताब @ book\r\n",
        '# a comment\nSource\tTarget\t\n"big house"\t बड़ा घर \t\nbook\tकिताब\t1,0\n',
        "बड़ा घर @N big house\nकिताब @V book\n",
        'source,target,,\n"big house",बड़ा घर,,\n,,,\nbook, किताब,,\n',
        "sep=;\nEnglish;Hindi;score\nbig house;बड़ा घर;1,0\nbook;किताब;1\n",
        "My words,,\nweight,target,source,remarks\n1,बड़ा घर,big house,\n,किताब,book,checked\n",
        "\tbig house\t\tबड़ा घर\n\tbook\t\tकिताब\n",
    ],
)
def test_a_dictionary_however_it_was_saved(text, encoding):
    assert read_dictionary(source(text, encoding)) == [("big house", "बड़ा घर", 1), ("book", "किताब", 1)]


@pytest.mark.parametrize(
    "text",
    [
        "source,target\n0,0\n2,1\n",
        "en hi\n0 0\n2.0 1.0\n",
        "sep=;\nGold of 2024;\ntarget;source;remarks\n0;0;sure\n1;2;\n",
    ],
)
def test_pairs_of_line_numbers_are_beads(text):
    assert sides(read_beads(source(text))) == [((0,), (0,)), ((2,), (1,))]


def test_a_ladder_with_decimal_commas_and_a_missing_score():
    assert read_beads(source("0\t0\n1\t2\t0,25\n2\t3\t0\n")) == [((0,), (0, 1), 1), ((1,), (2,), 0.25)]


@pytest.mark.parametrize(
    "text",
    [
        "# books\na, b.en\tc.hi\td.tmx\n",
        'source,target,output\n"a, b.en",c.hi,d.tmx\n',
        "Books\t\t\n\nOutput\tSource\tTarget\tDone\nd.tmx\ta, b.en\tc.hi\tno\n",
    ],
)
def test_a_batch_however_it_was_saved(text):
    assert read_batch(source(text)) == [("a, b.en", "c.hi", "d.tmx")]


@pytest.mark.parametrize("text", ['"Go.\tजाओ।\t0.5\nNow."\tअभी।\t0.5\n', 'a\tb\nGo.\t"जाओ।\nNow."\tअभी।\n'])
def test_a_quotation_over_two_rows_is_not_one_cell(text):
    lines = text.splitlines()
    assert [[*pair[1:3]] for pair in text_pairs("in.tsv", lines)] == [line.split("\t")[:2] for line in lines]


@pytest.mark.parametrize(
    ("reader", "text", "message"),
    [
        (read_dictionary, "a\tb\nc d\n", "in:2: expected a source phrase"),
        (read_dictionary, "a\tb\tnoun\n", "in:1: the third column is 'noun'"),
        (read_dictionary, "a\tb\n\tc\t0.5\n", "in:2: expected a source phrase"),
        (read_dictionary, "a\tb\tN/A\nc\td\t0.5\n", "in:1: the third column is 'N/A'"),
        (read_dictionary, "target,weight\nb,0.5\n", "in:1: the header has no column 'source'"),
        (read_batch, "source\ttarget\toutput\na\tb\tc\td\n", "in:2: found 4 columns"),
        (read_beads, "source,target\n1,x\n", "in:2: .* is not a bead"),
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
