import json
import sys

import pyarrow.parquet as pq
import pytest

import hdcore
from hdcore.formats import parquet
from tests.support import FIXTURES, read_whole, run

NAMES = ("id", "form", "lemma", "upos", "xpos", "head", "deprel", "chunk", "vibhakti", "tam", "start", "end")


@pytest.fixture(params=["tiny.conllx", "tiny.conllu", "tiny.ssf", "text"])
def corpus(request):
    return hdcore.loads("NULL _ nan आया। None") if request.param == "text" else read_whole(FIXTURES / request.param)


def test_a_row_says_what_its_token_says(corpus):
    tokens = [(number, token) for number, sentence in enumerate(corpus, 1) for token in sentence]
    expected = [{"sentence": number, **{name: getattr(token, name) for name in NAMES}} for number, token in tokens]
    assert corpus.to_arrow().select(["sentence", *NAMES]).to_pylist() == expected
    frame = corpus.to_pandas()[["sentence", *NAMES]]
    assert frame.astype(object).where(frame.notna(), None).to_dict("records") == expected
    assert frame["head"].dtype == "Int64"
    assert corpus.to_arrow().schema == corpus[:0].to_arrow().schema


def test_parquet_is_streamed_in_row_groups(corpus, tmp_path, monkeypatch):
    monkeypatch.setattr(parquet, "ROW_GROUP_TOKENS", 2 * corpus.token_count)
    hdcore.write([corpus] * 5, tmp_path / "out.parquet")
    file = pq.ParquetFile(tmp_path / "out.parquet")
    assert file.num_row_groups == 3
    assert file.read().to_pylist() == hdcore.Corpus.concatenate([corpus] * 5).to_arrow().to_pylist()
    tables = iter([corpus.to_arrow()] * 5)
    assert next(parquet.parquet_pieces(tables)).startswith(b"PAR1")
    assert len(list(tables)) == 3


def test_an_empty_corpus_is_a_table_of_no_rows(tmp_path):
    hdcore.write([], tmp_path / "out.parquet")
    table = pq.read_table(tmp_path / "out.parquet")
    assert (table.num_rows, table.column_names[:3]) == (0, ["sentence", "id", "form"])


def test_the_command_keeps_a_records_fields(tmp_path):
    records = '{"url": "a", "t": "राम आया।"}\n{"url": "b", "t": "चलो"}\n'
    run("parse", "--text-field", "t", "-o", tmp_path / "out.parquet", stdin=records)
    rows = pq.read_table(tmp_path / "out.parquet").to_pylist()
    assert [(row["line"], json.loads(row["fields"])["url"]) for row in rows] == [(1, "a")] * 3 + [(2, "b")]
    assert rows[-1]["head"] == 0


def test_parquet_is_neither_read_nor_a_string(tmp_path):
    hdcore.write([], tmp_path / "out.parquet")
    with pytest.raises(hdcore.DataError, match="does not read it"):
        read_whole(tmp_path / "out.parquet")
    with pytest.raises(hdcore.UsageError, match="only for writing"):
        hdcore.dumps(hdcore.loads("a"), "parquet")


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    monkeypatch.delitem(sys.modules, "hdcore.corpus.tables")
    monkeypatch.delitem(sys.modules, "hdcore.formats.parquet")
    corpus = hdcore.loads("a")
    for use in (corpus.to_arrow, corpus.to_pandas, lambda: hdcore.write(corpus, tmp_path / "out.parquet")):
        with pytest.raises(hdcore.UsageError, match=r"needs pyarrow.*\[tables\]"):
            use()
    assert not list(tmp_path.iterdir())
