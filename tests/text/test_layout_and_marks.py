import gzip
import textwrap
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hdcore
from hdcore.text import splitter
from hdcore.text.splitter import Splitter
from tests.cli.in_process import call
from tests.support import data_file, forms

LONG = "इस साल जिले के किसानों ने गेहूँ की रिकॉर्ड फसल काटी और मंडियों में भीड़ लग गई।"


def texts(text, format="text", **options):
    return [sentence.text for sentence in hdcore.loads(text, format, **options)]


@pytest.mark.parametrize(
    "markers",
    [
        "1. 2. 3.",
        "१) २) ३)",
        "(क) (ख) (ग)",
        "क. ख. ग.",
        "i. ii. iii.",
        "a) b) c)",
        "1- 2- 3-",
        "I. II. III.",
        "• • •",
        "- - -",
        "* * *",
        "2.1 2.2 2.3",
    ],
)
@pytest.mark.parametrize("end", ["", "।"])
def test_a_marker_starts_its_item(markers, end):
    items = ["आटा गूँधें", "लोइयाँ बनाकर उन्हें सूखे आटे में लपेट लें", "तवे पर सेंकें"]
    lines = [
        "विधि इस प्रकार है:",
        *(f"{marker} {item}{end}" for marker, item in zip(markers.split(), items, strict=True)),
    ]
    assert texts("\n".join(lines)) == lines


@pytest.mark.parametrize(
    "lines",
    [
        ["मंडी का हाल", LONG],
        ["जिले की खबरें", "मंडी का हाल", LONG, "आगे क्या होगा", "भाव गिरेंगे।"],
        ["भारत फाइनल में", f"{LONG[:-1]} और {LONG}"],
        ["सामग्री", "• आटा", "• नमक", "विधि", "1. गूँधें", "2. सेंकें"],
        ["नियम", "1. शोर न करें", "2. समय पर आएँ"],
        ["# शीर्षक", "बारिश हुई।"],
        ["शीर्षक", "======", "बारिश हुई।"],
        ["मोहन: तुम कहाँ थे", "मीरा: घर पर थी", "मोहन: अच्छा"],
        ["- तुम कहाँ थे", "- घर पर थी"],
        ["✅ पहला काम हुआ।", "✅ दूसरा काम हुआ।"],
        ["॥ दोहा ॥", "धीरे धीरे रे मना ॥१॥", "॥ चौपाई ॥", "माली सींचे सौ घड़ा ॥ २", "ऋतु आए फल होय ।।३-४।।"],
    ],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", " \n"])
def test_lines_that_stand_alone(lines, line_end):
    assert texts(line_end.join(lines)) == lines


def test_a_wrapped_item_stays_whole():
    text = "काम:\n1. आवेदन पत्र को साफ़ अक्षरों में भरकर उस पर\n   अपनी तस्वीर चिपकाएँ\n2. शुल्क दें"
    assert texts(text)[1:] == ["1. आवेदन पत्र को साफ़ अक्षरों में भरकर उस पर अपनी तस्वीर चिपकाएँ", "2. शुल्क दें"]


@pytest.mark.parametrize("width", [30, 45, 72, 120])
def test_wrapping_real_prose_changes_almost_no_sentence(width):
    with gzip.open(data_file("bitext/ntrex/hi.txt.gz"), "rt", encoding="utf-8") as file:
        lines = [line.strip() for line in file if line.strip().endswith("।")][:600]
    paragraphs = [" ".join(lines[first : first + 5]) for first in range(0, len(lines), 5)]
    wrapped = [textwrap.fill(text, width, break_long_words=False, break_on_hyphens=False) for text in paragraphs]
    whole = set(texts("\n\n".join(paragraphs)))
    assert len(whole - set(texts("\n\n".join(wrapped)))) <= 0.005 * len(whole)


@pytest.mark.parametrize(
    "sentences",
    [
        ["शर्तें धारा ४.१. में लिखी हैं।"],
        ["अनुच्छेद 21. पढ़िए."],
        ["उसने 3.2. देखकर उत्तर दिया।"],
        ["कुल अंक हैं 500.", "सब पास हुए."],
        ["ये करें:", "1. हाथ धोएँ", "2. खाना खाएँ"],
        ["किला पुराना है।[3][4]", "इसे राजा ने बनवाया।[5, 6]", "यह बड़ा है।[उद्धरण चाहिए]", "लोग आते हैं। [7]", "बस।"],
        ["किला पुराना है।¹", "सच है?[2]", "हाँ है।*", "बस।"],
        ["वह आया।", "[सब हँसते हैं।]", "(1) पहला नियम यह है।"],
        ["जल बिन मीन ॥ १२ ॥", "तरु बिन छाँह ||13||", "मन बिन प्रीत।१४।", "इति।"],
        ["वह आया।", "1947 में देश आज़ाद हुआ।"],
        ["माँ बोली, ''खाना खा लो।''", "बच्चे दौड़कर रसोई में आ गए।"],
        ["''देर हो गई।", "अब चलो।''", "सब लोग उठकर बाहर आ गए।"],
        ["”घर चलो।“", "”अभी नहीं।“", "दोनों वहीं बैठे रह गए।"],
        ["‘‘घर चलो।’’", "``अभी नहीं।''", "दोनों वहीं बैठे रह गए।"],
        ["वह बोला, \"उसने कहा, 'रुको।'\"", "फिर वह चुप हो गया।"],
        ["बारिश हुई l", "हम भीग गएl", "अब धूप है I", "चलो ll"],
        ["भाग I पढ़ो और 5 l दूध लाओ।"],
        ["विश्व युद्ध I में अक्षर l का कोई काम नहीं था।"],
        ["天亮了。", "你来吗？", "他说：“好！”", "「走吧。」"],
    ],
)
def test_marks_and_what_trails_them(sentences):
    assert texts(" ".join(sentences)) == sentences


def test_chinese_needs_no_spaces_and_thai_gets_a_warning():
    assert texts("天亮了。你来吗？") == ["天亮了。", "你来吗？"]
    with pytest.warns(hdcore.HdcoreWarning, match="Thai and Lao have no mark"):
        hdcore.loads("วันนี้ฝนตก ฉันอยู่บ้าน")


def test_in_paragraphs_every_line_end_is_a_boundary():
    corpus = hdcore.loads("आज की\nबारिश तेज़ थी। नदी भर गई\nअंत", "paragraphs")
    assert [sentence.text for sentence in corpus] == ["आज की", "बारिश तेज़ थी।", "नदी भर गई", "अंत"]
    assert hdcore.dumps(corpus).count("# newpar") == 3


def test_users_add_abbreviations(tmp_path, capfd, nlp):
    text = "वह मु. सोनपुर, तह. सदर का है। वह आया।"
    expected = ["वह मु. सोनपुर, तह. सदर का है।", "वह आया।"]
    assert len(texts(text)) == 4
    assert texts(text, abbreviations=["मु.", "तह"]) == expected
    (piped,) = hdcore.load(abbreviations={"मु", "तह"}).pipe([text])
    assert [sentence.text for sentence in piped] == expected
    (tmp_path / "in.txt").write_text(text, encoding="utf-8")
    (tmp_path / "short.txt").write_text("# addresses\r\nमु.\r\nतह.\r\n", encoding="utf-16")
    for command, words in (("convert", tmp_path / "short.txt"), ("parse", "मु.,तह.")):
        assert (
            call(capfd, command, tmp_path / "in.txt", "--to", "lines", "--abbreviations", words).out.splitlines()
            == expected
        )
    assert "missing.txt" in call(capfd, "convert", tmp_path / "in.txt", "--abbreviations", "missing.txt", status=1).err
    with pytest.raises(hdcore.UsageError, match="takes a list"):
        hdcore.loads(text, abbreviations="मु.")


def unescaped(spaces):
    return spaces.replace(r"\s", " ").encode("ascii").decode("unicode_escape")


@given(st.lists(st.sampled_from(["घर", "।", ",", " ", "\t", "\n", "\r\n", "\xa0", "\u200b"]), max_size=30).map("".join))
def test_spaces_after_rebuild_the_text_exactly(text):
    text += "घर"
    tokens = [
        token
        for sentence in hdcore.loads(hdcore.dumps(hdcore.loads(text, spaces_after=True)), "conllu")
        for token in sentence
    ]
    pieces = [token.form + unescaped(token.misc.get("SpacesAfter", " " * token.space_after)) for token in tokens]
    assert unescaped(tokens[0].misc.get("SpacesBefore", "")) + "".join(pieces) == text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("नई सर-\nकार बनी", ["नई", "सर- कार", "बनी"]),
        ("विद्या- \r\n   लय खुला", ["विद्या- लय", "खुला"]),
        ("कल\xad\nकल बहा", ["कल\xad कल", "बहा"]),
        ("infor-\nmation", ["infor- mation"]),
        ("माता-\nपिता आए", ["माता", "-", "पिता", "आए"]),
        ("धीरे-\nधीरे", ["धीरे", "-", "धीरे"]),
        ("सर-\n\nकार", ["सर", "-", "कार"]),
        ("दु:खी नि:शब्द पुन:स्थापना नाम:मीरा", ["दु:खी", "नि:शब्द", "पुन:स्थापना", "नाम", ":", "मीरा"]),
        ("राज ् य क े (िलए)", ["राज ् य", "क े", "(", "िलए", ")"]),
    ],
)
def test_broken_words_are_one_token_with_true_offsets(text, expected):
    tokens = [token for sentence in hdcore.loads(text) for token in sentence]
    assert [token.form for token in tokens] == expected
    assert [" ".join(text[token.start : token.end].split()) for token in tokens] == expected


PIECES = [
    "घर",
    "सर-",
    "कार",
    "में",
    "l",
    "1",
    ".",
    "।",
    "॥",
    "•",
    "-",
    ":",
    "[",
    "]",
    "”",
    "'",
    "्",
    " ",
    " ",
    "\n",
    "\n",
    "\n\n",
]


@given(
    st.lists(st.sampled_from([*PIECES, LONG, LONG[:-1] * 3, "\n" + LONG * 5]), min_size=40, max_size=200).map("".join),
    st.integers(100, 900),
    st.sampled_from(splitter.LAYOUTS),
)
def test_where_a_stream_is_cut_makes_no_difference(text, size, layout):
    text = "क " + text
    split = Splitter(layout, spaces_after=True)
    with warnings.catch_warnings(action="ignore"):
        pieces = [text[at : at + size] for at in range(0, len(text), size)]
        streamed, whole = hdcore.Corpus.concatenate(split.split_stream(pieces, "file")), split.split(text)
    assert forms(streamed) == forms(whole)
    assert hdcore.dumps(streamed) == hdcore.dumps(whole)
    assert all((streamed.number(name) == whole.number(name)).all() for name in ("start", "line"))
