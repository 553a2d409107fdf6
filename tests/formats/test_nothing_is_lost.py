import bz2
import importlib
import io
import json
import lzma
import os
import re
import shutil
import subprocess
import warnings

import pandas
import pytest

import hdcore
from hdcore.corpus import Column
from hdcore.formats.decompression import ZSTD
from tests.cli.in_process import call
from tests.formats.samples import GUIDE, PLUS
from tests.support import CHECKOUT, FIXTURES, HDCORE, forms, read_whole
from tests.trees import arcs

zstd = importlib.import_module(ZSTD)
SSF = (FIXTURES / "tiny.ssf").read_text(encoding="utf-8")
CONLLU = (FIXTURES / "tiny.conllu").read_text(encoding="utf-8")


def read(tmp_path, content, name="file"):
    (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return read_whole(tmp_path / name)


def check_with_ud_validator(tmp_path, text):
    """Level 1 is the syntax. Of level 2, only the checks of ids and text suit trees that are not UD."""
    from udtools.validator import Validator

    (tmp_path / "checked.conllu").write_text(text, encoding="utf-8")
    report = io.StringIO()
    Validator(lang="ud", level=2, output=report).validate_files([str(tmp_path / "checked.conllu")])
    assert [line for line in report.getvalue().splitlines() if re.search(r"\[L1 | METADATA |misc", line)] == []


@pytest.mark.parametrize("library", [lzma, bz2, zstd], ids=["xz", "bzip2", "zstd"])
def test_every_member_is_read_or_there_is_an_error(tmp_path, library):
    one, two = library.compress("एक।\n".encode()), library.compress("दो।\n".encode())
    assert forms(read(tmp_path, one + bytes(8) + two + bytes(4))) == [["एक", "।"], ["दो", "।"]]
    for damaged in (b"x" + two[1:], two[:3], two[:-3], b"trailing text"):
        with pytest.raises(hdcore.DataError, match="cut short or damaged"):
            read(tmp_path, one + damaged)


def test_zstd_agrees_with_its_own_tool(tmp_path):
    if not shutil.which("zstd"):
        pytest.skip("needs zstd")
    hdcore.write(hdcore.loads(CONLLU, "conllu"), tmp_path / "a.conllu.zst")
    assert subprocess.check_output(["zstd", "-dc", tmp_path / "a.conllu.zst"]).decode() == CONLLU
    assert hdcore.dumps(read(tmp_path, subprocess.check_output(["zstd", "-c"], input=CONLLU.encode()))) == CONLLU


def test_standard_output_by_name_is_appended_to(tmp_path):
    (tmp_path / "log").write_text("before\n")
    (tmp_path / "link").symlink_to("/dev/stdout")
    with open(tmp_path / "log", "ab") as log:
        subprocess.run(
            [*HDCORE, "convert", "--to", "lines", "-o", tmp_path / "link"], input=b"one", stdout=log, cwd=CHECKOUT
        )
        hdcore.write(hdcore.loads("two"), f"/dev/fd/{log.fileno()}", "lines")
        log.write(b"after\n")
    assert (tmp_path / "log").read_text() == "before\none\ntwo\nafter\n"


def test_a_replaced_file_keeps_its_access_and_is_synced_first(tmp_path, monkeypatch):
    path = tmp_path / "out"
    path.write_text("old")
    path.chmod(0o640)
    if os.geteuid() == 0:
        os.chown(path, 1234, 4321)
    before, synced = path.stat(), []
    monkeypatch.setattr(os, "fsync", lambda descriptor: synced.append((os.fstat(descriptor).st_size, path.read_text())))
    hdcore.write(hdcore.loads("new"), path, "lines")
    assert (path.stat().st_uid, path.stat().st_gid, path.stat().st_mode) == (
        before.st_uid,
        before.st_gid,
        before.st_mode,
    )
    assert synced[0] == (4, "old")


def test_linked_folders_are_read_once(tmp_path):
    for name in ("in", "elsewhere"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "a.txt").write_text(name)
    (tmp_path / "in" / "link").symlink_to(tmp_path / "elsewhere")
    (tmp_path / "elsewhere" / "loop").symlink_to(tmp_path / "in")
    with pytest.warns(hdcore.HdcoreWarning, match="loop: this links to a folder that is read anyway"):
        assert forms(read_whole(tmp_path / "in")) == [["in"], ["elsewhere"]]


@pytest.mark.parametrize("name", ["x.json", "x.svg", "x.tmx", "x.csv.gz"])
def test_a_name_that_promises_another_format_draws_a_warning(tmp_path, name):
    with pytest.warns(hdcore.HdcoreWarning, match="will hold CoNLL-U"):
        hdcore.write(hdcore.loads("घर"), tmp_path / name)
    with warnings.catch_warnings(action="error"):
        hdcore.write(hdcore.loads("घर"), tmp_path / name, "jsonl")


def test_parquet_is_never_wrapped(tmp_path):
    with pytest.warns(hdcore.HdcoreWarning, match="plain Parquet"):
        hdcore.write(hdcore.loads("घर चलो"), tmp_path / "x.parquet.gz")
    assert pandas.read_parquet(tmp_path / "x.parquet.gz")["form"].tolist() == ["घर", "चलो"]


def test_python_keeps_brackets_until_they_would_hide_arcs(tmp_path):
    hdcore.write(hdcore.read(FIXTURES / "tiny.ssf"), tmp_path / "o.ssf")
    assert (tmp_path / "o.ssf").read_text(encoding="utf-8") == SSF
    corpus = hdcore.loads(SSF, "ssf")
    corpus = corpus.with_columns(deprel=corpus.column("deprel").map(lambda label: label.replace("chunk", "mod")))
    hdcore.write(corpus, tmp_path / "o.ssf")
    assert arcs(read_whole(tmp_path / "o.ssf")) == arcs(corpus)


def test_ssf_refuses_new_confidences_and_warns_of_those_in_a_file():
    corpus = hdcore.loads("घर").with_columns(misc=Column.of(["Confidence=0.9"]))
    with pytest.raises(hdcore.UsageError, match=r'no place for confidences.*format="conllu"'):
        hdcore.dumps(corpus, "ssf")
    with pytest.warns(hdcore.HdcoreWarning, match="the input's confidences"):
        assert "घर" in hdcore.dumps(hdcore.loads(hdcore.dumps(corpus), "conllu"), "ssf")


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("<fs drel='k1:VGF'>", "no node is named 'VGF'"),
        ("<fs af='घर,n,,,,,,'>|<fs af='घर,v,,,,,,'>", "several analyses"),
        ("k1 of VGF", "is no feature structure"),
    ],
)
def test_what_only_ssf_can_hold_draws_a_warning(row, cause):
    with pytest.warns(hdcore.HdcoreWarning, match=f":2: .*{cause}"):
        hdcore.dumps(hdcore.loads(f"<Sentence>\n1\tघर\tNN\t{row}\n</Sentence>\n", "ssf"))


def test_numbers_run_on_through_joined_files_and_other_ids_stay(tmp_path):
    hdcore.write(hdcore.loads("एक। दो।"), tmp_path / "a.conllu")
    files = [tmp_path / "a.conllu", tmp_path / "a.conllu", FIXTURES / "tiny.conllu", tmp_path / "a.conllu"]
    lines = hdcore.dumps(hdcore.read(files)).splitlines()
    assert [line[12:] for line in lines if line.startswith("# sent_id")] == [*"1234", "a-1", "a-2", *"78"]


@pytest.mark.parametrize("quotes", ["''", "’’", "‘’"])
def test_ssf_attributes_need_no_fs(tmp_path, quotes):
    text = "1 (( NP <name=[NP] drel=[k1:VGF]>\n1.1 phal NN <name=[phal]>\n))\n2 (( VGF <name=[VGF]>\n2.1 giraa VM\n))\n"
    corpus = read(tmp_path, text.replace("[", quotes[0]).replace("]", quotes[1]))
    assert arcs(corpus) == [[("phal", 2, "k1"), ("giraa", 0, "main")]]
    for format in ("ssf", "ssf-chunks"):
        assert arcs(hdcore.loads(hdcore.dumps(corpus, format), "ssf")) == arcs(corpus)


def test_the_forms_of_the_ssf_guide(tmp_path):
    corpus = read(tmp_path, GUIDE)
    assert (
        forms(corpus)
        == forms(hdcore.loads(hdcore.dumps(corpus, "ssf-chunks"), "ssf"))
        == [["Old", "friends"], ["girls", "sing"]]
    )
    row = "girl\tX\tNNS\tCase=0|Cat=n|Gender=f|Number=p|Person=3\t_\t_\t_\t"
    assert f"{row}ChunkId=NP|ChunkType=head|Ssf.poslcat=NM|Ssf.kind=word|Ssf.chunk.kind=group\n" in hdcore.dumps(corpus)
    assert "markup" not in {fault.kind for fault in hdcore.validate(tmp_path / "file")}
    changed = corpus.with_columns(lemma=corpus.column("lemma").map(str.upper))
    assert hdcore.loads(hdcore.dumps(changed, "ssf-chunks"), "ssf")[1][0].lemma == "GIRL"


def test_a_word_spelt_null_stays_a_word():
    corpus = hdcore.loads("1\tNULL\t_\t_\tNN\t_\t0\tmain\t_\tChunkId=NP|ChunkType=head|Null=No\n", "conllu")
    for format in ("ssf", "ssf-chunks", "conllx"):
        assert hdcore.loads(hdcore.dumps(corpus, format), format)[0][0].misc["Null"] == "No"


@pytest.mark.parametrize("name", ["file", "a.conll", "a.txt"])
@pytest.mark.parametrize(
    "text",
    [
        "बड़ा\tJJ\tB-NP\nघर\tNN\tI-NP\n\nआओ\tVM\tB-VGF\n",
        "बड़ा JJ B-NP\r\nघर NN E-NP\r\n\r\nआओ VM S-VGF",
        "word\tpos\tchunk\n# one\nबड़ा\tJJ\tB-NP\t\nघर\tNN\tI-NP\t\n\t\t\t\nआओ\tVM\tB-VGF\t\n",
        "1\tबड़ा\tJJ\tB-NP\n2\tघर\tNN\tI-NP\n\n1\tआओ\tVM\tB-VGF\n",
        '"बड़ा"\t"JJ"\t"B-NP"\n"घर"\t"NN"\t"I-NP"\n\n"आओ"\t"VM"\t"B-VGF"\n',
    ],
    ids=["tabs", "spaces", "spreadsheet", "numbered", "quoted"],
)
def test_a_chunkers_rows_are_detected(tmp_path, text, name):
    rows = [[(t.form, t.xpos, t.chunk) for t in sentence] for sentence in read(tmp_path, text, name)]
    assert rows == [[("बड़ा", "JJ", "NP"), ("घर", "NN", "NP")], [("आओ", "VM", "VGF")]]


def test_a_chunkers_rows_in_another_order_are_not_taken_for_prose(tmp_path):
    with pytest.raises(hdcore.DataError, match=":1: expected a word, a POS tag and a chunk tag"):
        read(tmp_path, "B-NP\tJJ\tबड़ा\nI-NP\tNN\tघर\n")


PLUS_WRITTEN = """# global.columns = ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC NE PARSEME:MWE
# sent_id = s1
1-2\tमीराआई\t_\t_\t_\t_\t_\t_\t_\t_\t_\t*
1\tमीरा\t_\tPROPN\t_\t_\t2\tnsubj\t_\t_\tPER\t*
2\tआई\t_\tVERB\t_\t_\t0\troot\t_\t_\t_\t1:VID

"""


def test_conllu_plus_keeps_its_extra_columns(tmp_path, capfd):
    corpus = read(tmp_path, PLUS)
    assert hdcore.dumps(corpus) == hdcore.dumps(hdcore.loads(PLUS_WRITTEN, "conllu")) == PLUS_WRITTEN
    by_json = hdcore.dumps(hdcore.loads(hdcore.dumps(corpus, "jsonl"), "jsonl"))
    assert [line for line in by_json.splitlines() if "# text" not in line] == PLUS_WRITTEN.splitlines()
    parsed = call(capfd, "parse", tmp_path / "file").out.splitlines()
    assert [line.split("\t")[10:] for line in parsed[3:5]] == [["PER", "*"], ["_", "1:VID"]]
    with pytest.warns(hdcore.HdcoreWarning, match=r"extra columns \(NE PARSEME:MWE\)"):
        hdcore.dumps(corpus, "conllx")


def test_conllu_plus_files_can_be_joined(tmp_path):
    few = "# global.columns = FORM NE\n#\tSYM\n\n"
    written = hdcore.dumps(read(tmp_path, PLUS + few))
    assert written == PLUS_WRITTEN + "1\t#" + "\t_" * 8 + "\tSYM\t_\n\n"
    with pytest.raises(hdcore.DataError, match="the column NE is not among"):
        hdcore.dumps(hdcore.read([FIXTURES / "tiny.conllu", tmp_path / "file"]))
    with pytest.raises(hdcore.DataError, match=":2: the header names 2 columns, but this row has 3"):
        hdcore.loads("# global.columns = ID FORM\n1\tघर\tNN\n", "conllu")


def test_the_validator_does_see_a_wrong_text(tmp_path):
    with pytest.raises(AssertionError, match="text"):
        check_with_ud_validator(tmp_path, "# sent_id = 1\n# text = b\n1\ta\t_\t_\t_\t_\t0\troot\t_\t_\n\n")


def test_json_lines_keep_ranges_and_empty_nodes():
    assert hdcore.dumps(hdcore.loads(hdcore.dumps(hdcore.loads(CONLLU, "conllu"), "jsonl"), "jsonl")) == CONLLU


@pytest.mark.parametrize("range_id", ["1-2", [1, 2], [1, "-", 2]])
def test_json_lines_from_elsewhere_give_valid_conllu(tmp_path, range_id):
    misc = {"Gloss": "a|b", "Count": 0}
    words = [{"form": "ca", "head": 0, "deprel": "root", "misc": misc}, {"form": "n't", "head": 1, "deprel": "advmod"}]
    corpus = hdcore.loads(json.dumps({"tokens": [{"id": range_id, "form": "can't", "head": "_"}, *words]}), "jsonl")
    assert "# text = can't\n1-2\tcan't\t" in hdcore.dumps(corpus)
    check_with_ud_validator(tmp_path, hdcore.dumps(corpus))
    assert json.loads(hdcore.dumps(corpus, "jsonl"))["tokens"][0]["misc"] == {"Gloss": "a|b", "Count": "0"}


def test_the_text_comment_follows_wx_and_null_nodes(tmp_path, nlp):
    corpus = hdcore.loads(hdcore.dumps(nlp("मीरा Linux-क्लब (www.a.org) गई। वह १२ बजे आई॥")), "conllu")
    for script in ("wx", "devanagari"):
        corpus = hdcore.loads(hdcore.dumps(hdcore.transliterate(corpus, script)), "conllu")
        check_with_ud_validator(tmp_path, hdcore.dumps(corpus))

    text = "गौरतलब है कि मोहन कल आया था।"
    for given in (nlp(text), hdcore.loads(hdcore.dumps(nlp(text)), "conllu")):
        written = hdcore.dumps(hdcore.restore_nulls(given, "rules"))
        assert "\tNULL\t" in written
        check_with_ud_validator(tmp_path, written)
        assert hdcore.loads(written, "conllu")[0].text == text
        check_with_ud_validator(tmp_path, hdcore.dumps(nlp(hdcore.loads(written, "conllu"))))
