"""What the methods find, on made-up and on real texts."""

import os
import random
import signal
import threading
import time
import warnings
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hdcore
from hdcore.alignment import align_batch
from hdcore.alignment.aligner import align_documents
from hdcore.alignment.bitext import DocumentPair
from hdcore.alignment.evaluation import one_to_one_score, strict_score
from hdcore.alignment.experiment import make_condition
from hdcore.alignment.settings import METHODS, Settings
from hdcore.formats.bitext import Document, read_lines
from hdcore.formats.dictionary import read_dictionary
from hdcore.formats.source import Source
from tests.alignment import texts
from tests.alignment.texts import ENGLISH, HINDI, assert_covers, excerpts, noisy, sides, translations
from tests.support import data_file

may_warn = pytest.mark.filterwarnings("ignore::hdcore.HdcoreWarning")
VARIANTS = [{"method": name} for name in METHODS] + [
    {"method": name, "length_model": "poisson"} for name in ("gale-church", "brown")
]
DICTIONARY = list(zip(texts.SOURCE_WORDS, texts.TARGET_WORDS, strict=True))


@pytest.fixture(autouse=True)
def _no_stray_warnings(request):
    if not request.node.get_closest_marker("filterwarnings"):
        warnings.simplefilter("error", hdcore.HdcoreWarning)


def f_score(source, target, gold, **options):
    beads = hdcore.align(source, target, **options)
    assert_covers(beads, source, target)
    return one_to_one_score(gold, beads).f


@pytest.mark.parametrize("options", [options for options in VARIANTS if options["method"] != "moore"], ids=str)
def test_a_split_sentence_among_five(options):
    """Moore's word model needs more text than this."""
    assert sides(hdcore.align(ENGLISH, HINDI, **options)) == texts.SHAPES


@pytest.mark.parametrize("options", VARIANTS, ids=str)
def test_the_length_ratio_is_estimated(options):
    source, target, gold = excerpts(translations(300), range(300), range(300))
    assert f_score(source, [f"{line} {line} {line}" for line in target], gold, **options) > 0.97


def test_words_beat_lengths_on_noisy_text():
    text = noisy(800, words=(8, 20))
    auto, moore, brown = (f_score(*text, method=method) for method in ("auto", "moore", "brown"))
    assert auto > 0.99
    assert moore > brown + 0.1


def test_melamed_uses_its_lexicon_but_not_its_stop_words():
    text = noisy(300)
    plain = f_score(*text, method="melamed")
    assert f_score(*text, method="melamed", dictionary=DICTIONARY) > plain + 0.05
    assert f_score(*text, method="melamed", dictionary=DICTIONARY, stop_words=texts.SOURCE_WORDS) == plain


@pytest.mark.parametrize("method", ["auto", "gale-church", "moore"])
@pytest.mark.parametrize(
    "rows",
    [(range(1500), range(900, 1200)), ([*range(400), *range(900, 1500)], range(1500))],
    ids=["five times the other", "a missing chapter"],
)
def test_the_matching_part_is_found(method, rows):
    assert f_score(*excerpts(translations(1500), *rows), method=method) > 0.98


def test_different_chapters_are_missing_from_each_side():
    rows = [*range(300), *range(600, 1400)], [*range(800), *range(1100, 1400)]
    assert f_score(*excerpts(translations(1400), *rows)) > 0.99


def test_beads_grow_to_the_size_that_is_set():
    pairs = translations(306)
    source, target = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
    target[100:106] = [" ".join(target[100:106])]
    assert ((100, 101, 102, 103, 104, 105), (100,)) in sides(hdcore.align(source, target, max_bead=6))
    for largest in (1, 3):
        beads = hdcore.align(source, target, max_bead=largest)
        assert max(len(side) for bead in sides(beads) for side in bead) <= largest


@pytest.mark.parametrize("method", METHODS)
def test_unrelated_texts_give_a_warning_and_no_confident_pairs(method):
    source, target, _ = excerpts(translations(600), range(300), range(300, 600))
    with pytest.warns(hdcore.HdcoreWarning, match="do not seem to translate each other"):
        beads = hdcore.align(source, target, method)
    assert_covers(beads, source, target)
    assert not [bead for bead in beads if bead.source and bead.target and bead.probability > 0.5]


def test_a_number_that_heads_different_sections_misleads_nothing():
    source, target, _ = excerpts(translations(300), range(300), range(300))
    source.insert(50, "Section 4711")
    target.insert(250, "4711")
    pairs = {(source[b.source[0]], target[b.target[0]]) for b in hdcore.align(source, target, one_to_one=True)}
    assert len(pairs & set(translations(300))) >= 298


@pytest.mark.parametrize(
    "names",
    [
        ["वॉशिंगटन", "लंदन", "पाकिस्तान", "बोस्टन", "कैलिफ़ोर्निया", "१९४७"],
        ["Вашингтон", "Лондон", "Пакистан", "Бостон", "Калифорния", "1947"],
        ["Washingtons", "Londen", "Pakistán", "Bostón", "Californie", "1.947"],
    ],
    ids=["Devanagari", "Cyrillic", "Latin"],
)
def test_names_and_numbers_decide_where_lengths_cannot(names):
    source = [name.ljust(20, "-") for name in ("Washington", "London", "Pakistan", "Boston", "California", "1947")]
    for missing in range(len(names)):
        target = [name.ljust(20, "*") for name in names if name != names[missing]]
        assert ((missing,), ()) in sides(hdcore.align(source, target, max_bead=1))


@may_warn
@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=20)
@given(*[st.lists(st.sampled_from(["", " ", "<p>", *ENGLISH, *HINDI]) | st.text(max_size=9), max_size=9)] * 2)
def test_every_line_is_in_exactly_one_bead(method, source, target):
    assert_covers(hdcore.align(source, target, method), source, target)


@may_warn
@pytest.mark.parametrize("method", METHODS)
def test_a_line_of_100_000_characters(method):
    source, target = [*ENGLISH, "word " * 20_000, *ENGLISH], [*HINDI, "शब्द " * 20_000, *HINDI]
    assert_covers(hdcore.align(source, target, method), source, target)
    assert_covers(hdcore.align(source, HINDI, method), source, HINDI)


def test_an_empty_side_gives_a_warning():
    with pytest.warns(hdcore.HdcoreWarning, match="the target has no sentences"):
        assert hdcore.align(["One.", "Two."], []) == [((0,), (), 1), ((1,), (), 1)]
    assert hdcore.align([], []) == []


@may_warn
@pytest.mark.parametrize("mark", ["", "<p>"])
@pytest.mark.parametrize("method", ["auto", "brown"])
def test_paragraph_marks_are_anchors(mark, method):
    """All the sentences are alike, so only the marks can tell which paragraph lacks one."""
    for short in range(3):
        source = [line for _ in range(3) for line in ["a b c d e"] * 3 + [mark]]
        target = [line for number in range(3) for line in ["v w x y z"] * (3 - (number == short)) + [mark]]
        beads = sides(hdcore.align(source, target, method))
        marks = ([(k,) for k, line in enumerate(side) if line == mark] for side in (source, target))
        assert set(zip(*marks, strict=True)) <= set(beads)


@pytest.mark.parametrize("filter", ["paired", "one_to_one"])
def test_paragraph_marks_are_not_pairs(filter):
    source, target = [ENGLISH[0], "<p>", "", *ENGLISH[2:]], [HINDI[0], "<p>", "", *HINDI[3:]]
    assert sides(hdcore.align(source, target, **{filter: True})) == [((n,), (n,)) for n in (0, 3, 4, 5)]


def test_a_corpus_its_sentences_and_a_path_are_texts_too(tmp_path):
    (tmp_path / "hi").write_text("\n".join(HINDI), encoding="utf-8")
    corpus = hdcore.loads(" ".join(ENGLISH))
    for source in (corpus, iter(corpus), [corpus[:2], corpus[2:]]):
        assert sides(hdcore.align(source, tmp_path / "hi")) == texts.SHAPES


def test_marks_on_one_side_only_change_nothing():
    spaced = [line for sentence in HINDI for line in (sentence, "")]
    pairs = hdcore.align(ENGLISH, spaced, paired=True)
    assert [(b.source, tuple(j // 2 for j in b.target if spaced[j])) for b in pairs] == texts.SHAPES


@may_warn
def test_a_batch_shares_one_word_model():
    documents = [noisy(12, seed, words=(8, 14)) for seed in range(60)]
    together = align_batch([document[:2] for document in documents])
    alone = [hdcore.align(*document[:2]) for document in documents[:20]]
    for (source, target, _), beads in zip(documents, together, strict=True):
        assert_covers(beads, source, target)
    found = [
        sum(strict_score(d[2], beads).found for d, beads in zip(documents[:20], run, strict=False))
        for run in (together, alone)
    ]
    assert found[0] > found[1] + 10


@may_warn
def test_a_saved_dictionary_is_right_and_helps_a_short_text(tmp_path):
    short = [noisy(30, seed, words=(10, 12)) for seed in range(1, 4)]
    unaided = sum(f_score(*text) for text in short)
    for name in ("learnt.tsv", "learnt.dic"):
        hdcore.align(*noisy(600)[:2], save_dictionary=tmp_path / name)
        entries = [entry[:2] for entry in read_dictionary(Source(tmp_path / name))]
        assert len(set(entries) & set(DICTIONARY)) > max(0.9 * len(entries), 300)
        assert sum(f_score(*text, dictionary=tmp_path / name) for text in short) > max(unaided, 2.85)


def test_a_dictionary_saved_by_the_first_release_still_loads():
    entries = read_dictionary(Source(Path(__file__).parent / "fixtures" / "dictionary.tsv"))
    assert entries == [("book", "किताब", 0.912), ("Delhi", "दिल्ली", 1.0), ("rained", "बारिश", 0.4)]


def test_a_dictionary_in_the_wrong_direction_gives_a_warning():
    text = noisy(30)[:2]
    with pytest.warns(hdcore.HdcoreWarning, match="wrong direction"):
        beads = hdcore.align(*text, dictionary={target: source for source, target in DICTIONARY})
    assert beads == hdcore.align(*text, dictionary=DICTIONARY)
    with pytest.warns(hdcore.HdcoreWarning, match="no entry of the dictionary"):
        hdcore.align(*text, dictionary={"chien": "Hund"})


def test_filters_trade_recall_for_precision():
    source, target, gold = noisy(500, words=(8, 20))
    every, sure = (one_to_one_score(gold, hdcore.align(source, target, "brown", threshold=p)) for p in (0, 0.9))
    assert sure.precision > every.precision
    assert 0 < sure.recall < every.recall


@pytest.mark.parametrize("method", ["auto", "melamed"])
def test_the_thread_count_changes_nothing(method):
    source, target, _ = noisy(2600, words=(2, 12))
    assert hdcore.align(source, target, method, threads=1) == hdcore.align(source, target, method, threads=3)


@pytest.mark.usefixtures("ctrl_c")
def test_ctrl_c_stops_a_native_call():
    """Uninterrupted, the search of these unrelated texts would take minutes."""
    generator = random.Random(0)
    lines = ["x" * size for size in range(1, 200)]
    pair = DocumentPair(*(Document("", generator.choices(lines, k=400_000)) for _ in range(2)))
    reports, sent = [], []

    def interrupt():
        sent.append(time.process_time())
        os.kill(os.getpid(), signal.SIGINT)

    def on_progress(share, title):
        reports.append(share)
        if len(reports) == 2:  # the first comes from Python, and the second from within the core
            threading.Timer(0.02, interrupt).start()

    with pytest.raises(KeyboardInterrupt):
        align_documents([pair], Settings("gale-church", threads=1), on_progress)
    assert time.process_time() - sent[0] < 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "best"}, "not a method"),
        ({"max_bead": 0}, "from 1 to 8"),
        ({"threshold": float("nan")}, "a probability"),
        ({"length_model": "poisson"}, "gale-church or brown"),
        ({"method": "brown", "dictionary": {}}, "auto or melamed"),
        ({"method": "brown", "length_ratio": -1}, "length ratio"),
        ({"dictionary": ["ab"]}, "list of strings"),
        ({"source_sentences": "One text."}, "list of strings"),
        ({"source_sentences": [["One", "."]]}, "item 0 of the source is list"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(hdcore.UsageError, match=message):
        hdcore.align(**{"source_sentences": ENGLISH, "target_sentences": HINDI, **options})


def test_real_english_and_telugu():
    english, telugu = (read_lines(Source(data_file(f"bitext/ntrex/{name}.txt.gz"))) for name in ("en", "te"))
    pairs = list(zip(english[:500], telugu[:500], strict=True))
    assert f_score(*make_condition(pairs, "noisy-same", (english[500:1000], telugu[1000:]), seed=7)) > 0.98
