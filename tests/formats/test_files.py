import bz2
import gzip
import lzma
import os

import pytest

import hdcore
from hdcore.formats import source
from tests.support import FIXTURES, forms, read_whole

SAMPLES = {
    "conllx": (FIXTURES / "tiny.conllx").read_text(encoding="utf-8"),
    "conllu": (FIXTURES / "tiny.conllu").read_text(encoding="utf-8"),
    "text": "शीर्षक\n\nराम घर\nगया। सीता आई।\n",
}
SAMPLES["jsonl"] = hdcore.dumps(hdcore.loads(SAMPLES["conllx"], "conllx"), "jsonl")
SAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-le without bom": lambda text: text.encode("utf-16-le"),
    "utf-16-be without bom": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "more empty lines": lambda text: ("\n" + text.replace("\n\n", "\n\n \n\n")).encode(),
    "trailing tabs": lambda text: text.replace("\n", "\t\t\n").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "bz2": lambda text: bz2.compress(text.encode()),
}


@pytest.mark.parametrize("format", SAMPLES)
@pytest.mark.parametrize("way", SAVED)
def test_however_a_file_was_saved_it_reads_the_same(tmp_path, format, way):
    (tmp_path / "file").write_bytes(SAVED[way](SAMPLES[format]))
    assert hdcore.dumps(read_whole(tmp_path / "file")) == hdcore.dumps(hdcore.loads(SAMPLES[format], format))


@pytest.mark.parametrize("block", [5, 7, 64])
@pytest.mark.parametrize("way", ["crlf", "utf-16", "more empty lines"])
def test_block_edges_do_not_matter(tmp_path, monkeypatch, block, way):
    monkeypatch.setattr(source, "BLOCK_BYTES", block)
    (tmp_path / "file").write_bytes(SAVED[way](SAMPLES["conllu"]))
    assert hdcore.dumps(read_whole(tmp_path / "file", "conllu")) == SAMPLES["conllu"]


def test_another_encoding_must_be_named(tmp_path):
    (tmp_path / "old.txt").write_bytes("one\r\ntwo\r\ncafé".encode("cp1252"))
    with pytest.raises(hdcore.DataError, match=r"old\.txt:3: the byte 0xE9 .* `encoding`"):
        read_whole(tmp_path / "old.txt")
    assert forms(read_whole(tmp_path / "old.txt", encoding="cp1252")) == [["one", "two", "café"]]
    with pytest.raises(hdcore.UsageError, match="no text encoding"):
        read_whole(tmp_path / "old.txt", encoding="hex")


@pytest.mark.parametrize(
    ("data", "format", "message"),
    [
        (b"a\nb\x00\x01\x02 some more text", None, ":2: a NUL byte"),
        (gzip.compress(bytes(range(32, 127)) * 99)[:-20], None, "cut short or damaged"),
        (lzma.compress(b"a b c" * 99)[:30] + b"x" * 40, None, "cut short or damaged"),
        (b"a\n" + b"b " * 600_000, "lines", ":2: the line is longer than the limit"),
        (b"b" * 1_200_000, "text", ":1: over 1 MiB of text has no space"),
        (b"# comment\n" * 1_800_000, "conllu", ":1: the sentence is larger than the limit"),
    ],
    ids=["binary", "gzip", "xz", "long line", "long word", "long sentence"],
)
def test_unreadable_files_are_named(tmp_path, data, format, message):
    (tmp_path / "file").write_bytes(data)
    with pytest.raises(hdcore.DataError, match=message):
        read_whole(tmp_path / "file", format)


def test_running_text_may_be_one_long_line(tmp_path):
    (tmp_path / "file").write_text("राम आज घर गया। " * 40_000, encoding="utf-8")
    batches = list(hdcore.read(tmp_path / "file"))
    assert sum(map(len, batches)) == 40_000
    assert max(batch.token_count for batch in batches) == 64_000


def test_batches_are_even_and_hold_few_words_of_other_batches(tmp_path):
    words = [f"{number}{'क' * (number // 50_000)}" for number in range(300_000)]
    lines = (" ".join(words[first : first + 7]) for first in range(0, len(words), 7))
    (tmp_path / "file").write_text("\n".join(lines), encoding="utf-8")
    batches = list(hdcore.read(tmp_path / "file", "tokens"))
    assert [word for batch in batches for word in batch.column("form").tolist()] == words
    assert all(abs(batch.token_count - 32_000) < 7 for batch in batches[:-1])
    assert max(len(batch.column("form").vocabulary) for batch in batches) < 120_000


@pytest.mark.parametrize("format", [None, "text", "lines", "tokens", "conllu", "conllx", "jsonl"])
def test_an_empty_file_has_no_sentences(tmp_path, format):
    (tmp_path / "file").touch()
    assert hdcore.dumps(read_whole(tmp_path / "file", format), format or "text") == ""


@pytest.mark.parametrize(
    ("name", "module", "start"), [("a.conllu.gz", gzip, b"#"), ("a.conll.xz", lzma, b"1"), ("a.jsonl.bz2", bz2, b"{")]
)
def test_a_folder_means_its_files_and_endings_choose_the_output(tmp_path, name, module, start):
    corpus = hdcore.loads(SAMPLES["conllx"], "conllx")
    hdcore.write(corpus[:1], tmp_path / name)
    hdcore.write(corpus[1:], tmp_path / "b")
    (tmp_path / ".hidden").write_bytes(b"\xff")
    assert hdcore.dumps(read_whole(tmp_path), "conllx") == SAMPLES["conllx"]
    assert module.decompress((tmp_path / name).read_bytes()).startswith(start)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    def batches():
        yield hdcore.loads("राम आया।")
        raise KeyboardInterrupt

    (tmp_path / "out").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        hdcore.write(batches(), tmp_path / "out")
    assert (os.listdir(tmp_path), (tmp_path / "out").read_text()) == (["out"], "old")
