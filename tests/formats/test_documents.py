import gzip

import pytest

import hdcore
from hdcore.formats import source
from hdcore.formats.documents import docx, html
from tests.formats.samples import DOCX, MARKDOWN, PAGE, SENTENCES, SRT, VTT, run, word_file, zipped
from tests.support import read_whole


def read(tmp_path, name, content, format=None, **options):
    (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return read_whole(tmp_path / name, format, **options)


@pytest.mark.parametrize(
    ("name", "content", "format"),
    [
        ("a.html", PAGE, None),
        ("page", PAGE.replace("\n", "\r\n").encode("utf-16"), "text"),
        ("a.htm.gz", gzip.compress(PAGE.encode()), None),
        ("a.html", f'<meta charset="windows-1252">{PAGE}'.encode("cp1252", "xmlcharrefreplace"), None),
        ("a.html", f'<meta charset="iso-8859-1">{PAGE}', None),
        ("a.md", MARKDOWN.encode("utf-8-sig"), None),
        ("notes", MARKDOWN, "markdown"),
        ("a.docx", DOCX, None),
        ("download", DOCX, "paragraphs"),
    ],
    ids=range(9),
)
def test_a_document_gives_its_text_with_its_paragraphs(tmp_path, name, content, format):
    corpus = read(tmp_path, name, content, format)
    assert [sentence.text for sentence in corpus] == SENTENCES
    assert corpus.note("paragraph").present().tolist() == [True, True, False, True, True, True, True]


@pytest.mark.parametrize(
    ("name", "content", "lines"),
    [("a.html", PAGE, [3, 4, 4, 6, 6, 7, 7]), ("a.md", MARKDOWN, [4, 6, 6, 13, 14, 16, 16])],
    ids=["html", "md"],
)
@pytest.mark.parametrize("block", [40, 10_000])
def test_lines_are_those_of_the_file_however_it_is_cut(tmp_path, monkeypatch, name, content, lines, block):
    monkeypatch.setattr(source, "BLOCK_BYTES", block)
    corpus = read(tmp_path, name, content)
    assert [sentence.text for sentence in corpus] == SENTENCES
    assert corpus.number("line")[corpus.offsets[:-1]].tolist() == lines


@pytest.mark.parametrize("name", ["a.srt", "a.txt"])
def test_a_cues_times_become_a_comment(tmp_path, name):
    corpus = read(tmp_path, name, SRT.replace("\n", "\r\n").encode("utf-8-sig"))
    assert [sentence.text for sentence in corpus] == ["आज बारिश हुई।", "2 < 3", "- चलोगे", "- हाँ", "42"]
    for written in (corpus, hdcore.loads(hdcore.dumps(corpus, "jsonl"), "jsonl")):
        assert "# sent_id = 4\n# text = - हाँ\n# time = 00:00:04,000 --> 00:00:05,000\n1\t" in hdcore.dumps(written)


def test_webvtt():
    comments = "# text = चाय & पानी\n# time = 00:01.000 --> 00:03.500\n# speaker = मीरा\n"
    assert hdcore.dumps(hdcore.loads(VTT, "vtt")).startswith(f"# newpar\n# sent_id = 1\n{comments}")


def test_a_broken_cue_is_named_and_can_be_skipped(tmp_path):
    broken = SRT.replace("00:00:04,000 --> 00:00:05,000", "00:00:04,000 --> soon")
    with pytest.raises(hdcore.DataError, match=r"a\.srt:7: expected a cue's times"):
        read(tmp_path, "a.srt", broken)
    with pytest.warns(hdcore.HdcoreWarning, match="skipped"):
        assert len(read(tmp_path, "a.srt", broken, on_error="skip")) == 3


def test_an_unclosed_script_is_not_dropped_in_silence():
    with pytest.warns(hdcore.HdcoreWarning, match=":2: this <script> is never closed"):
        assert len(hdcore.loads("<p>एक\n<script>x<p>दो", "html")) == 1


def test_deep_html_is_read():
    assert hdcore.loads("<div>" * 20_000 + "घर", "html")[0].text == "घर"


ISCII = bytes.fromhex("cbdacfc220acb320c4e1d520d8e2ea20cfdacc20b6cf20b5cddaea")  # भारत एक देश है। राम घर गया।


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.pdf", b"%PDF-1.7\n1 0 obj", "a PDF file.*pdftotext"),
        ("a.doc", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(99), r"Word's \.doc.*Save it as \.docx"),
        ("a.doc", rb"{\rtf1\ansi}", "RTF"),
        ("scan", b"\x89PNG\r\n", "an image.*OCR"),
        ("a.xlsx", zipped({"xl/workbook.xml": ""}), "an Excel workbook"),
        ("a.odt", zipped({"content.xml": ""}), "OpenDocument"),
        ("a.zip", zipped({"a.txt": ""}), "a ZIP archive. Unpack"),
        ("a.tmx", '<?xml version="1.0"?><tmx/>', "this is XML"),
        ("a.txt", ISCII, "ISCII.*uconv"),
        ("a.txt", "jke us lhrk dks fdrkc nhA og ?kj x;k vkSj lks x;kA", "Kruti Dev"),
        ("a.docx", word_file(f"<w:p>{run('Hkkjr esa cgqr lh ufn;ka gSaA')}</w:p>"), "Kruti Dev"),
        ("a.txt", "राम घर गया।".encode().decode("latin-1"), "read as Latin-1.*iconv"),
        ("a.docx", DOCX[:-40], "cut short or damaged"),
        ("a.docx", word_file("&a;", '<!DOCTYPE d [<!ENTITY a SYSTEM "a.txt">]>'), "declares a DTD"),
        ("a.docx", word_file("<w:p>" * 200), "limit of 100 levels"),
        ("a.docx", word_file(" " * 200_000), "over the limit"),
        ("a.md", "> " * 200 + "घर", "limit of 100 levels"),
        ("a.html", "<p>" + "a " * 600_000, "a paragraph is longer than the limit"),
        ("a.html", "<!--" + "a" * 400_000, "comment or script is longer than the limit"),
    ],
    ids=lambda value: "" if len(value) > 20 or isinstance(value, bytes) else value,
)
def test_a_file_that_cannot_be_read_is_named_for_what_it_is(tmp_path, monkeypatch, name, content, message):
    monkeypatch.setattr(docx, "LARGEST_TEXT", 100_000)
    monkeypatch.setattr(html, "LARGEST_CONSTRUCT", 100_000)
    with pytest.raises(hdcore.DataError, match=message):
        read(tmp_path, name, content)


@pytest.mark.parametrize(
    "text",
    [
        "Tell us what works for us; ls books.",
        "rAma kA duHKa pakkA hE.",
        '"kyA?" "kuCa nahIM."',
        "iBooks works",
        "%PDF is a format. Voilà¤ ça va bien.",
    ],
)
def test_ordinary_text_is_not_mistaken_for_those(tmp_path, text):
    assert len(read(tmp_path, "a.txt", text))
