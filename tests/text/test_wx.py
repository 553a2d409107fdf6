import re
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hdcore
from hdcore.text.transliteration import transliterate
from tests.support import FIXTURES, data_file, read_whole, run

STRAY_SIGN = re.compile("(?<![क-ह़క-హ])[ा-्ా-్]|(?<![क-ह])़|[ँंः]{2}")  # typing slips, which wxconv tidies up
ONSETS = [*"कखगघङचछजझञटठडढणतथदधनपफबभमयरलळवशषसह", "ज\u093c", "क्ष", "स्त्र", "फ\u093c्य"]
SYLLABLES = st.sampled_from(
    [
        body + sign
        for body in [*"अआइईउऊऋएऐऑओऔ", *(c + v for c in ONSETS for v in ["", *"ािीुूृेैॉोौ"])]
        for sign in ["", *"ँंः"]
    ]
)


@pytest.mark.parametrize(
    ("text", "wx", "script"),
    [
        ("कृष्ण ने पाँच डॉक्टर बुलाए", "kqRNa ne pAzca dOYktara bulAe", "devanagari"),
        ("गई ज\u093c्यादा दुःख ॐ", "gaI jZyAxA xuHKa ॐ", "devanagari"),
        ("नया Linux, 12", "nayA _Linux_, 12", "devanagari"),
        ("తెలుగు వెళ్ళి గుఱ్ఱం", "weVlugu veVlYlYi gurYrYaM", "telugu"),
    ],
)
def test_both_directions(text, wx, script):
    assert (transliterate(text, "wx"), transliterate(wx, script)) == (wx, text)


def test_what_wx_cannot_tell_apart():
    assert transliterate("१२। \u095b क्\u200dष क्अ", "wx") == "12. jZa kRa ka"


@given(st.lists(SYLLABLES, min_size=1).map("".join))
def test_devanagari_comes_back(word):
    assert transliterate(transliterate(word, "wx"), "devanagari") == word


def test_a_treebank_keeps_its_tags_and_comes_back():
    text = (FIXTURES / "tiny.conllx").read_text(encoding="utf-8")
    wx = transliterate(hdcore.loads(text, "conllx"), "wx")
    assert [(t.form, t.lemma, t.vibhakti, t.tam) for t in wx[1][1:4:2]] == [
        ("bAga", "bAga", "0_meM", "0"),
        ("Kelawe", "Kela", "wA_hE", "wA"),
    ]
    assert [(t.form, t.lemma) for t in wx[2][2:4]] == [(",", "COMMA"), ("NULL", "NULL")]
    assert hdcore.dumps(transliterate(wx, "devanagari"), "conllx") == text


def test_the_commands_take_wx():
    assert (
        run("convert", "--to", "lines", "--script", "devanagari", stdin="mIrA (_Linux_) lAI").stdout
        == "मीरा (Linux) लाई\n"
    )
    assert (
        "# text = mIrA AI.\n" in run("convert", "--script", "wx", stdin="# text = मीरा आई।\n1\tमीरा" + "\t_" * 8).stdout
    )


def test_the_model_parses_wx_as_it_does_devanagari(nlp):
    text = "सरकार ने लोगों को इस बारे में जानकारी दी है"
    assert nlp(transliterate(text, "wx")).heads.tolist() == nlp(text).heads.tolist()


def test_against_the_treebanks_parallel_file():
    def spelling(word):
        return unicodedata.normalize("NFD", word).replace("\u200d", "").replace("\u200c", "")

    ours = transliterate(read_whole(data_file("hdtb/dev.chunks.ssf.gz")), "wx")
    theirs = read_whole(data_file("hdtb/dev.chunks.wx.ssf.gz"))
    pairs = zip(ours.column("form").tolist(), map(spelling, theirs.column("form").tolist()), strict=True)
    # Its converter dropped ॅ, and did not mark its one word in Latin letters.
    assert {
        (one.replace("EY", "a").strip("_"), other) for one, other in pairs if one.replace("EY", "a").strip("_") != other
    } == set()
    assert ours.column("Vib").tolist() == theirs.column("Vib").tolist()


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("language", "script", "letters"), [("hi", "devanagari", "ँ-ऋए-ह़ा-ृे-्"), ("te", "telugu", "ఁ-ఋఎ-హా-ృె-్")]
)
def test_against_wxconv(language, script, letters):
    wxconv = pytest.importorskip("wxconv")
    words = set(read_whole(data_file(f"bitext/ntrex/{language}.txt.gz")).column("form").tolist())
    words = sorted(word for word in words if re.fullmatch(f"[{letters}]+", word) and not STRAY_SIGN.search(word))
    code = {"hi": "hin", "te": "tel"}[language]
    wx = [transliterate(word, "wx") for word in words]
    theirs = wxconv.WXC("utf2wx", lang=code).convert(" ".join(words)).split(" ")
    assert len(words) > 5000
    assert [(word, one) for word, one, other in zip(words, wx, theirs, strict=True) if one != other] == []
    back = unicodedata.normalize("NFD", wxconv.WXC("wx2utf", lang=code).convert(" ".join(wx))).split(" ")
    ours = [unicodedata.normalize("NFD", transliterate(word, script)) for word in wx]
    assert [pair for pair in zip(wx, ours, back, strict=True) if pair[1] != pair[2]] == []
