import gzip
import json

import conllu
import pytest

import hdcore
from tests.support import FIXTURES, data_file, forms, read_whole

CONLLU = (FIXTURES / "tiny.conllu").read_text(encoding="utf-8")
CONLLX = (FIXTURES / "tiny.conllx").read_text(encoding="utf-8")
GOOD = "1\tक\t_\t_\t_\t_\t0\tmain\t_\t_\n\n"


def test_ranges_empty_nodes_and_comments_survive():
    corpus = hdcore.loads(CONLLU, "conllu")
    assert forms(corpus) == [["We", "ca", "n't", "visit", "New York", "."], ["Dogs", "type", "_", "#"]]
    assert corpus[0].text == "We can't visit New York."
    assert hdcore.dumps(corpus) == CONLLU


@pytest.mark.parametrize("through", ["conllx", "conllu", "jsonl"])
def test_treebank_features_survive_other_formats(through):
    text = hdcore.dumps(hdcore.loads(CONLLX, "conllx"), through)
    assert hdcore.dumps(hdcore.loads(text, through), "conllx") == CONLLX


@pytest.mark.parametrize(
    ("name", "format"),
    [
        ("ud/en_ewt-ud-dev.conllu.gz", "conllu"),
        ("ud/hi_pud-ud-test.conllu.gz", "conllu"),
        ("hdtb/dev.words.conll.gz", "conllx"),
        ("hdtb/dev.chunks.conll.gz", "conllx"),
    ],
)
def test_real_treebanks_round_trip(name, format):
    path = data_file(name)
    written, original = hdcore.dumps(read_whole(path), format), gzip.decompress(path.read_bytes()).decode()
    assert [pair for pair in zip(written.split(), original.split(), strict=True) if pair[0] != pair[1]][:3] == []


def test_tabs_are_found_at_any_place_in_a_row():
    """The scanner looks at 16 and 64 bytes at a time. Rows of eight empty columns are shorter than either."""
    words = ["x" * size for size in range(1, 200)]
    full = "".join(f"1\t{word}\t_\t_\t_\t_\t0\tmain\t_\t{word}\n\n" for word in words)
    assert hdcore.dumps(hdcore.loads(full, "conllu")) == full
    short = "".join(f"1\t{word}\t\t\t\t\t0\tr\n\n" for word in words)
    assert [(s[0].form, s[0].deprel) for s in hdcore.loads(short, "conllu")] == [(word, "r") for word in words]


def test_a_file_is_whole_though_its_cache_was_emptied_or_could_not_be(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError("not supported")

    monkeypatch.setattr("hdcore.formats.sink._CACHED_BYTES", 100)
    batches = [hdcore.loads(CONLLX, "conllx")] * 50
    hdcore.write(batches, tmp_path / "emptied.conll")
    monkeypatch.setattr("os.posix_fadvise", refuse, raising=False)
    hdcore.write(batches, tmp_path / "kept.conll")
    assert (tmp_path / "emptied.conll").read_text() == (tmp_path / "kept.conll").read_text() == CONLLX * 50


def test_reading_agrees_with_the_conllu_package():
    path = data_file("ud/hi_pud-ud-test.conllu.gz")
    theirs = conllu.parse(gzip.decompress(path.read_bytes()).decode())
    assert [[(t.form, t.head, t.deprel, t.feats) for t in sentence] for sentence in read_whole(path)] == [
        [(t["form"], t["head"], t["deprel"], t["feats"] or {}) for t in sentence] for sentence in theirs
    ]


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("\t", " "),
        lambda text: text.replace("\t", "   "),
        lambda text: text.replace("\t_\t_\n", "\n"),
        lambda text: text.replace("\t_\t_\n", "\n").replace("\t", " "),
        lambda text: text.replace("\n\n1", "\n\n\ufeff1"),
    ],
    ids=["spaces", "aligned", "eight columns", "eight with spaces", "joined with boms"],
)
def test_loose_layouts_are_read_as_meant(tmp_path, change):
    (tmp_path / "file").write_text(change(CONLLX), encoding="utf-8")
    assert hdcore.dumps(read_whole(tmp_path / "file"), "conllx") == CONLLX


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2\tख\t_", "expected 10 columns .* found 3"),
        ("2 New York _ _ _ _ 1 k1", "found 9"),
        ("2\tख\t_\t_\t_\t_\t1\tk1\t_\t_\tx", "found 11"),
        ("3\tख\t_\t_\t_\t_\t1\tk1\t_\t_", "the ID is '3', but word 2 is due"),
        ("2\t\t_\t_\t_\t_\t1\tk1\t_\t_", "FORM column is empty"),
        ("2\tख\t_\t_\t_\t_\t-1\tk1\t_\t_", "the HEAD is '-1'"),
        ("2\tख\t_\t_\t_\t_\t7\tk1\t_\t_", "the HEAD is 7, but the sentence ends at word 2"),
    ],
)
def test_one_broken_sentence_among_many(tmp_path, row, cause):
    path = tmp_path / "big.conllu"
    path.write_text(GOOD * 20_000 + GOOD[:-1] + row + "\n\n" + GOOD, encoding="utf-8")
    with pytest.raises(hdcore.DataError, match=rf"big\.conllu:40002: .*{cause}.*on_error=.skip"):
        read_whole(path)
    with pytest.warns(hdcore.HdcoreWarning, match=cause):
        assert read_whole(path, on_error="skip").token_count == 20_001


def test_json_lines_hold_text_as_text():
    corpus = hdcore.Corpus.from_tokens([['"', "\\", "<script>", "\u2028x", "null"]])
    (line,) = hdcore.dumps(corpus, "jsonl").rstrip("\n").split("\n")
    assert [token["form"] for token in json.loads(line)["tokens"]] == forms(corpus)[0]
    assert forms(hdcore.loads(line, "jsonl")) == forms(corpus)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('{"tokens": [', "not JSON"),
        ("[" * 100_000, "nested too deeply"),
        ("[1]", 'a list of "tokens"'),
        ('{"tokens": [{"form": 3}]}', "must be a string"),
        ('{"tokens": [{"form": "a\\tb"}]}', "without tabs"),
        ('{"tokens": [{"form": "a", "head": 2}]}', "from 0 to 1"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_json_lines(line, cause):
    with pytest.raises(hdcore.DataError, match=f":2: .*{cause}"):
        hdcore.loads('{"tokens": [{"form": "क"}]}\n' + line, "jsonl")


def test_json_lines_from_other_tools():
    line = '{"tokens": [{"form": "a", "head": 2.0, "feats": {"N": "1", "C": "2"}}, {"form": "b", "head": "0"}]}'
    assert "\tC=2|N=1\t2\t" in hdcore.dumps(hdcore.loads(line, "jsonl"))
