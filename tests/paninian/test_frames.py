import pickle

import numpy as np
import pytest

import hdcore
from hdcore.corpus import Column
from hdcore.corpus.trees import sound_trees
from hdcore.paninian.demand_frames.notation import parse_frames
from tests.paninian.sketches import arcs, sketch
from tests.support import FIXTURES, data_file, read_whole, run

FILE = FIXTURES / "frames.txt"
FRAMES = hdcore.frames(FILE)
LETTER = "मोहन/NP/0_ने/4/k1 मीरा/NP/0_को/4/{} चिट्ठी/NP/0/4/{} भेज/VGF/या/0/main"


def demands(frames, *verb):
    return {row.relation: (row.necessity, row.dependent) for row in frames.demands(*verb) if row.relation[0] == "k"}


def test_the_tam_transforms_only_what_the_frame_has():
    basic = {"k1": ("M", "marker=0"), "k2": ("M", "marker=0"), "k4": ("D", "marker=को"), "k7t": ("O", "X")}
    assert demands(FRAMES, "भेज") == demands(FRAMES, "xe") == basic
    assert demands(FRAMES, "भेज", "या") == basic | {"k1": ("M", "marker=ने|0")}
    del basic["k4"]
    assert demands(FRAMES, "भेज", "या_जा+या१") == basic | {"k1": ("O", "marker=से|द्वारा")}
    assert demands(FRAMES, "सो", "या") == {"k7t": ("O", "X")}
    assert demands(pickle.loads(pickle.dumps(FRAMES)), "घुस", "0_आ+या_था")["k7"] == ("D", "cat-n|vib-0_में")


@pytest.mark.parametrize(
    ("parse", "mended"),
    [
        (LETTER.format("k4", "k2"), None),
        (LETTER.format("k2", "k2"), "4/k1 4/k4 4/k2 0/main"),  # the marker does not fit
        (LETTER.format("k4", "k1"), "4/k1 4/k4 4/k2 0/main"),  # two kartas
        (LETTER.format("k4", "k7t"), None),  # every verb allows it
        (LETTER.format("k2⟨VM⟩", "k2"), None),
        ("चोर/NP/0/3/k1 घर/NP/0_में/3/k2 घुस/VGF/0_आ+या_था/0/main", "3/k1 3/k7 0/main"),
        ("चोर/NP/0/3/k1 घर/NP/0_में/3/k2 घुस/VGF/गा/0/main", None),  # the row is for another TAM
        ("मीरा/NP/0_को/2/k2 सो/VGNF/कर/3/k7t भेज/VGF/गा/0/main", "3/k4 3/k7t 0/main"),
        ("मीरा/NP/0_को/2/k2 सो/VGF/गा/3/k7t भेज/VGF/गा/0/main", None),  # not into another clause
        ("मीरा/NP/0_को/3/k2 भेज/VGNF/या/1/nmod सो/VGF/गा/0/main", None),  # that would make a cycle
    ],
)
def test_an_arc_that_breaks_a_frame_moves_to_an_empty_slot(parse, mended):
    assert arcs(FRAMES.correct(sketch(parse))) == (mended or arcs(sketch(parse)))


def test_words_are_corrected_on_their_chunk_heads_in_either_script():
    gold = read_whole(FIXTURES / "tiny.conllx")
    wrong = gold.with_columns(deprel=gold.column("deprel").map(lambda label: label.replace("k4", "k5")))
    assert hdcore.dumps(FRAMES.correct(wrong)) == hdcore.dumps(gold) != hdcore.dumps(wrong)
    assert arcs(FRAMES.correct(hdcore.transliterate(wrong, "wx"))) == arcs(gold)


def test_induced_frames_undo_the_tam_and_read_back(tmp_path):
    frames = hdcore.frames(sketch(*[LETTER.format("k4", "k2")] * 5, "मीरा/NP/0/2/k1 सो/VGF/गा/0/main"))
    assert ("भेज" in frames, "सो" in frames) == (True, False)
    assert demands(frames, "भेज")["k1"][1] == "chunk=NP & marker=0"
    assert demands(frames, "भेज")["k4"] == ("M", "chunk=NP & marker=को")
    (tmp_path / "frames.txt").write_text(str(frames), encoding="utf-16", newline="\r\n")
    again = hdcore.frames(tmp_path / "frames.txt")
    assert arcs(again.correct(sketch(LETTER.format("k5", "k2")))) == "4/k1 4/k4 4/k2 0/main"


def test_induced_frames_mend_scrambled_labels_and_leave_gold_nearly_alone():
    corpus = sound_trees(next(hdcore.read(data_file("hdtb/train.words.conll.gz"))))
    frames, gold = hdcore.frames(corpus[100:]), corpus[:100]
    assert hdcore.evaluate(gold, frames.correct(gold))["las"] > 99.5
    spoilt = np.random.default_rng(0).random(gold.token_count) < 0.5
    spoilt &= gold.column("deprel").is_among(["k1", "k2", "k4", "pof"])
    wrong = gold.with_columns(deprel=Column.constant("k3", len(spoilt)).where(spoilt, gold.column("deprel")))
    mended = sound_trees(frames.correct(wrong))
    assert hdcore.evaluate(gold, mended)["las"] > hdcore.evaluate(gold, wrong)["las"] + 0.5
    assert arcs(mended[:7]) == " ".join(arcs(frames.correct(wrong[i : i + 1])) for i in range(7))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("k2 X marker=0", "expected M, D or O"),
        ("k2 = marker=0", "expected M, D or O"),
        ("k2", "found nothing"),
        ("k2 M", "features of the dependent"),
        ("k2 M markr=0", "Did you mean 'marker'"),
        ("k2  M  X  X  X", "up to 4 fields"),
        ("k2? M X", "expected a relation"),
        ("frame", "needs the root"),
        ("frame xe", "has a frame already"),
        ("frame @verbs", "no word list"),
        ("transform passive", "a name and a condition"),
    ],
)
def test_a_bad_frame_names_its_line(line, cause):
    with pytest.raises(hdcore.DataError, match=f"mine.txt:3: .*{cause}"):
        parse_frames(f"frame दे\nk1 M X\n{line}", "mine.txt")


def test_there_must_be_a_frame():
    with pytest.raises(hdcore.DataError, match=":1: a row must come under"):
        parse_frames("k1 M X")
    with pytest.raises(hdcore.DataError, match="no frame here"):
        parse_frames("# nothing")
    with pytest.raises(hdcore.DataError, match="no frames to induce"):
        hdcore.frames(sketch("घर/NP/0/0/main"))


def test_a_verb_is_shown_from_the_bundled_frames_unless_a_treebank_is_piped_in():
    bundled = run("frames", "--verb", "देना", stdin="").stdout
    assert bundled == "".join(f"{demand}\n" for demand in hdcore.frames(None).demands("दे"))
    assert "k4        O  chunk=NP & marker=को" in bundled
    piped = run("frames", "--verb", "दे", stdin=(FIXTURES / "tiny.conllx").read_text(encoding="utf-8")).stdout
    assert 0 < len(piped) < len(bundled)


def test_the_command_induces_shows_and_corrects(tmp_path):
    run("frames", FIXTURES / "tiny.conllx", "--least", 1, "-o", tmp_path / "frames.txt")
    ascii_locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    shown = run("frames", "--frames", tmp_path / "frames.txt", "--verb", "भेज", env=ascii_locale)
    assert "k4        M  chunk=NP & marker=को" in shown.stdout
    parses = hdcore.dumps(sketch("घर/NP/0/2/k1 सो/VGF/गा/1/k2", LETTER.format("k2", "k2")))
    result = run("frames", "--frames", FILE, "--on-error", "skip", stdin=parses)
    assert arcs(hdcore.loads(result.stdout, "conllu")) == "4/k1 4/k4 4/k2 0/main"
    assert "is on a cycle" in result.stderr
