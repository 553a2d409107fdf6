import json
from decimal import Decimal

import conllu
import pytest

import hdcore
from hdcore.formats import source, streams
from tests.support import forms, read_whole, run

RECORDS = [
    '{"id": 0, "body": ""}',
    '{"id": 12345678901234567890123, "body": "राम आया। सीता गई।", "score": 0.10000000000000000001, "text": "}\\""}',
    '{"body":null,"tokens":[1,{"body":"x"}]}',
    '{ "body" : "\\u092e\\u0940\\u0930\\u093e\\u0000\\tआई\\n\\nफिर\u2028गई" , "half":"\\ud83d" }',
    '{"body":"वही"}',
    '{"body":"वही"}',
    '{"id":9,"body":" \\n"}',
]


def decoded(text):
    return [json.loads(line, parse_float=Decimal) for line in text.split("\n")[:-1]]


@pytest.fixture
def path(tmp_path):
    (tmp_path / "in.jsonl").write_text("\n".join(RECORDS) + "\n", encoding="utf-8")
    return tmp_path / "in.jsonl"


@pytest.mark.parametrize("block", [7, 100, 1 << 18])
def test_each_record_comes_back_once_with_its_sentences(nlp, path, monkeypatch, block):
    monkeypatch.setattr(source, "BLOCK_BYTES", block)
    monkeypatch.setattr(streams, "BATCH_TOKENS", 2)
    hdcore.write(nlp.pipe(hdcore.read(path, text_field="body")), out := path.with_name("out.jsonl"))
    records = decoded(out.read_text(encoding="utf-8"))
    parses = [record.pop("hdcore_sentences") for record in records]
    assert records == decoded(path.read_text(encoding="utf-8"))
    for record, sentences in zip(records, parses, strict=True):
        alone = decoded(hdcore.dumps(nlp(record["body"] or ""), "jsonl"))
        assert [sentence["tokens"] for sentence in sentences] == [sentence["tokens"] for sentence in alone]
    for again in (hdcore.read(out), nlp.pipe(hdcore.read(out, text_field="body"))):
        hdcore.write(again, path)
        assert path.read_bytes() == out.read_bytes()


def test_the_command_puts_the_fields_in_conllu_comments(path):
    sentences = conllu.parse(run("parse", path, "--text-field", "body").stdout)
    assert [sentence.metadata["sent_id"] for sentence in sentences] == list("123456")
    assert ["newdoc" in sentence.metadata for sentence in sentences] == [True, False, True, False, True, True]
    assert json.loads(sentences[0].metadata["fields"]) == {"id": 12345678901234567890123, "score": 0.1, "text": '}"'}


def test_any_slice_is_still_json(path):
    corpus = read_whole(path, text_field="body")
    assert [len(record["hdcore_sentences"]) for record in decoded(hdcore.dumps(corpus[1:3], "jsonl"))] == [1, 0, 1]


def test_the_format_says_how_the_text_is_laid_out(path):
    path.write_text('{"t": "a. b\\nc"}\n{"t": "d"}', encoding="utf-16")
    assert forms(read_whole(path, "tokens", text_field="t")) == [["a.", "b"], ["c"], ["d"]]
    with pytest.raises(hdcore.UsageError, match="plain text, not ssf"):
        read_whole(path, "ssf", text_field="t")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('{"url": 1}', r"no field \"t\", only \['url'\]"),
        ('{"t": 5}', "a string or null"),
        ('{"t": "\\ud83d"}', "surrogate"),
        ("[1]", "expected an object"),
        ('{"t": "a"', "not JSON"),
        ("[" * 100_000, "nested too deeply"),
    ],
    ids=["missing", "number", "surrogate", "list", "cut", "deep"],
)
def test_a_broken_record_is_named_or_skipped(path, line, message):
    path.write_text(f'{{"t": "a"}}\n{line}\n{{"t": "b"}}\n')
    with pytest.raises(hdcore.DataError, match=rf"in\.jsonl:2: .*{message}"):
        read_whole(path, text_field="t")
    assert forms(read_whole(path, text_field="t", on_error=lambda error: None)) == [["a"], ["b"]]


def test_records_without_a_named_field_or_without_text(path):
    with pytest.raises(hdcore.DataError, match="`text_field`"):
        read_whole(path)
    path.write_text('{"t": ""}')
    with pytest.warns(hdcore.HdcoreWarning, match="no record has any text"):
        assert len(read_whole(path, text_field="t")) == 0


def test_conllu_is_detected_under_a_long_field(tmp_path):
    (tmp_path / "in").write_text(json.dumps({"html": "<p> " * 20_000, "text": "राम आया।"}))
    hdcore.write(hdcore.read(tmp_path / "in", text_field="text"), tmp_path / "out")
    assert forms(read_whole(tmp_path / "out")) == [["राम", "आया", "।"]]


@pytest.mark.parametrize(("value", "indent"), [([{"text": "आ"}], None), ([{"text": "आ"}], 2), ({"text": "आ"}, 2)])
def test_plain_json_is_refused_even_when_skipping(tmp_path, value, indent):
    (tmp_path / "in").write_text(json.dumps(value, indent=indent))
    with pytest.raises(hdcore.DataError, match="in:1: this is one JSON document"):
        read_whole(tmp_path / "in", text_field="text", on_error="skip")


def test_cutting_the_end_batches_keeps_every_record_whole(path, monkeypatch):
    monkeypatch.setattr(streams, "_END_BATCH_TOKENS", 2)
    whole = list(hdcore.read([path] * 3, text_field="body"))
    cut = list(streams.with_small_end_batches(whole))
    assert any(batch is whole[1] for batch in cut)
    assert len(cut) > len(whole)
    assert hdcore.dumps(cut, "jsonl") == hdcore.dumps(whole, "jsonl")
