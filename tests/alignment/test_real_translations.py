"""Short, free and unevenly split translations; the lexicon, embeddings and anchors."""

import random
import warnings
import zipfile
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import hdcore
from hdcore import Bead
from hdcore.alignment import align_batch
from hdcore.alignment.evaluation import strict_score
from hdcore.alignment.settings import METHODS
from hdcore.native import core
from tests.alignment import texts
from tests.alignment.texts import ENGLISH, HINDI, assert_covers, noisy, sides, translations, unevenly_joined
from tests.support import run

must_not_warn = pytest.mark.filterwarnings("error::hdcore.HdcoreWarning")

STORY = [
    ("The old woman had a goat.", "बुढ़िया के पास एक बकरी थी।"),
    ("It drank water from the river.", "वह नदी का पानी पीती थी।"),
    ("One night a lion came.", "एक रात कोई शेर आ पहुँचा।"),
    ("The dog ran to the village.", "कुत्ता गाँव की ओर दौड़ा।"),
    ("The children were sleeping.", "सारे बच्चे सो रहे थे।"),
    ("Their father opened the door.", "पिता ने दरवाज़ा खोला।"),
    ("He lit a fire under the tree.", "उसने पेड़ तले आग जलाई।"),
    ("In the morning the sun rose.", "सुबह हुई और सूरज निकला।"),
    ("The king gave them gold.", "राजा ने उन्हें सोना दिया।"),
    ("Mother made bread for all.", "माँ ने सबकी रोटी बनाई।"),
]
STORY_ENGLISH, STORY_HINDI = map(list, zip(*STORY, strict=True))


def f_score(source, target, gold, **options):
    beads = hdcore.align(source, target, **options)
    assert_covers(beads, source, target)
    return strict_score(gold, beads).f


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("swapped", [False, True])
@must_not_warn
def test_an_unevenly_split_text(method, swapped):
    source, target, gold = unevenly_joined(translations(150), seed=1)
    text = (target, source, [Bead(b.target, b.source, 1) for b in gold]) if swapped else (source, target, gold)
    assert f_score(*text, method=method) > (0.95 if method == "auto" else 0.6)


@pytest.mark.parametrize("first", [0x4E00, 0x0E01], ids=["Chinese", "Thai"])
def test_an_unevenly_split_script_without_spaces(first):
    generator = random.Random(0)
    letters, size = (
        ([chr(first + n) for n in range(3000)], 2) if first > 0x1000 else ([chr(first + n) for n in range(46)], 5)
    )
    spelling = {
        word: "".join(generator.choices(letters, k=generator.randint(size // 2, size))) for word in texts.TARGET_WORDS
    }
    source, target, gold = unevenly_joined(translations(200), seed=2)
    assert f_score(source, ["".join(map(spelling.get, line.split())) for line in target], gold) > 0.95


def test_beads_grow_past_four_sentences_if_the_text_needs_them():
    assert f_score(*unevenly_joined(translations(300), seed=3, probability=0.6, most=6)) > 0.95


def test_the_same_counts_may_come_from_omission():
    source, target, gold = texts.excerpts(
        translations(150), range(150), sorted(random.Random(0).sample(range(150), 100))
    )
    assert strict_score(gold, hdcore.align(source, target, paired=True)).f > 0.95


def test_a_clause_that_crosses_a_boundary_makes_one_bead():
    source, target, gold = unevenly_joined(translations(400, words=(14, 24)), seed=4, probability=0.2)
    crossings = range(10, len(gold) - 1, 10)
    for row in crossings:
        words = target[row].split()
        target[row : row + 2] = " ".join(words[:-6]), " ".join([*words[-6:], target[row + 1]])
    found = set(sides(hdcore.align(source, target)))
    merged = {(gold[row].source + gold[row + 1].source, (row, row + 1)) for row in crossings}
    assert len(merged & found) > 0.6 * len(merged)


@pytest.mark.filterwarnings("ignore::hdcore.HdcoreWarning")
def test_the_lexicon_finds_the_missing_sentence_where_lengths_cannot():
    def found(**options):
        cuts = [STORY_HINDI[:row] + STORY_HINDI[row + 1 :] for row in range(len(STORY))]
        forward = [((row,), ()) in sides(hdcore.align(STORY_ENGLISH, cut, **options)) for row, cut in enumerate(cuts)]
        backward = [((), (row,)) in sides(hdcore.align(cut, STORY_ENGLISH, **options)) for row, cut in enumerate(cuts)]
        return sum(forward + backward)

    assert found() >= 18
    assert found(lexicon=False) <= 10


@pytest.mark.parametrize("method", METHODS)
@must_not_warn
def test_a_short_translation_is_not_called_unrelated_but_a_shuffled_one_is(method):
    assert sides(hdcore.align(STORY_ENGLISH, STORY_HINDI, method)) == [((row,), (row,)) for row in range(len(STORY))]
    if method == "auto":
        with pytest.warns(hdcore.HdcoreWarning, match="do not seem to translate"):
            hdcore.align(STORY_ENGLISH, STORY_HINDI[::-1])


def test_probabilities_match_how_often_beads_are_right():
    probabilities, right = [], []
    for seed in range(10):
        source, target, gold = noisy(30, seed)
        beads = hdcore.align(source, target, paired=True)
        probabilities += [bead.probability for bead in beads]
        right += [bead in sides(gold) for bead in sides(beads)]
    assert np.mean(probabilities) == approx(np.mean(right), abs=0.08)


@cache
def word_vector(number):
    return np.random.default_rng(number).normal(size=40)


def embed(lines, words):
    """A sentence's vector is the sum of its words', and a word has the same vector as its translation."""
    return [sum((word_vector(words.index(word)) for word in line.split()), np.zeros(40)) for line in lines]


@pytest.mark.filterwarnings("ignore::hdcore.HdcoreWarning")
def test_good_embeddings_help_and_random_ones_do_little_harm():
    plain = good = bad = 0
    for seed in range(5):
        source, target, gold = noisy(30, seed, words=(10, 12))
        source.append("")  # a paragraph mark has a row too
        vectors = embed(source, texts.SOURCE_WORDS), embed(target, texts.TARGET_WORDS)
        noise = [np.random.default_rng(seed + len(side)).normal(size=(len(side), 384)) for side in (source, target)]
        plain += strict_score(gold, hdcore.align(source, target, paired=True)).f
        good += strict_score(gold, hdcore.align(source, target, paired=True, embeddings=vectors)).f
        bad += strict_score(gold, align_batch([(source, target)], paired=True, embeddings=[noise])[0]).f
    assert good > max(plain + 0.15, 4.9)
    assert bad > plain - 0.75


def test_the_core_scores_embeddings_and_boundaries_as_numpy_does():
    generator = np.random.default_rng(0)
    source, target = generator.normal(size=(60, 21)), generator.normal(size=(70, 21))
    boundaries = [(generator.integers(3, size=n), *generator.normal(size=(2, n))) for n in (61, 71)]
    meeting = generator.normal(size=(3, 3))
    lines = {(a, b): (2 + a + 2 * b, a - b) for a in (1, 2, 3) for b in (1, 2, 3)}
    evidence = [
        core.align.embedding_evidence(core.align.Embeddings(source), core.align.Embeddings(target), lines),
        core.align.boundary_evidence(*boundaries, meeting),
    ]
    shapes = {(1, 0): -3, (0, 1): -3} | {(a, b): 0 for a in (1, 2, 3) for b in (1, 2, 3)}
    corners = np.array([[0, 0], [60, 70]])
    runner, model = core.align.Runner(1, print), core.align.Model(shapes, -99, -9, evidence)
    rungs, _, scores, *_ = core.align.search(runner, model, corners, corners, 4, 1, core.align.Decoding.VITERBI)
    pairs = [
        (start, end, score) for start, end, score in zip(rungs, rungs[1:], scores, strict=False) if all(end > start)
    ]
    assert len({tuple(end - start) for start, end, _ in pairs}) > 4
    for start, end, score in pairs:
        s, t = source[start[0] : end[0]].sum(axis=0), target[start[1] : end[1]].sum(axis=0)
        slope, intercept = lines[tuple(end - start)]
        expected = slope * s @ t / np.linalg.norm(s) / np.linalg.norm(t) + intercept
        expected += meeting[boundaries[0][0][end[0]], boundaries[1][0][end[1]]]
        expected += sum(closing[end[n]] - opening[start[n]] for n, (_, opening, closing) in enumerate(boundaries))
        assert score == approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"embeddings": (np.ones((4, 3)), np.ones((6, 3)))}, "the source have the shape .4, 3., but it has 5 lines"),
        ({"embeddings": (np.ones((5, 3)), np.ones((6, 4)))}, "3 and 4 dimensions"),
        ({"embeddings": (np.ones((5, 3)), np.full((6, 3), np.nan))}, "NaN"),
        ({"embeddings": np.ones((5, 3))}, "two arrays"),
        ({"embeddings": (np.ones((5, 3)), np.ones((6, 3))), "method": "brown"}, "Use it with auto"),
        ({"encoder": "any", "method": "brown"}, "Use it with auto"),
        ({"anchors": [Bead((5,), (0,), 1)]}, "outside the source"),
        ({"anchors": [Bead((0,), (2,), 1), Bead((1,), (1,), 1)]}, "overlap or cross"),
        ({"anchors": [Bead((0, 2), (0,), 1), Bead((1,), (), 1)]}, "overlap or cross"),
    ],
)
def test_bad_embeddings_and_anchors(options, message):
    with pytest.raises(hdcore.HdcoreError, match=message):
        hdcore.align(ENGLISH, HINDI, **options)


def test_an_encoder_is_loaded_from_a_folder(tmp_path):
    library = pytest.importorskip("sentence_transformers")
    from tokenizers import Tokenizer, models, pre_tokenizers

    words = texts.SOURCE_WORDS + texts.TARGET_WORDS
    tokenizer = Tokenizer(models.WordLevel({word: number for number, word in enumerate(words)}))
    tokenizer.pre_tokenizer = pre_tokenizers.WhitespaceSplit()
    weights = np.array([word_vector(number) for number in range(len(texts.SOURCE_WORDS))] * 2, np.float32)
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # the class moved in release 5.4
        from sentence_transformers.models import StaticEmbedding
    library.SentenceTransformer(modules=[StaticEmbedding(tokenizer, weights)]).save(
        str(tmp_path), create_model_card=False
    )

    source, target, gold = noisy(50, words=(10, 12))
    vectors = embed(source, texts.SOURCE_WORDS), embed(target, texts.TARGET_WORDS)
    beads = hdcore.align(source, target, encoder=tmp_path, paired=True)
    assert sides(beads) == sides(hdcore.align(source, target, embeddings=vectors, paired=True))
    assert strict_score(gold, beads).f > 0.95
    with pytest.raises(hdcore.ModelError, match="the encoder cannot be loaded: there is no such folder"):
        hdcore.align(source, target, encoder=tmp_path / "missing")


@pytest.mark.filterwarnings("ignore::hdcore.HdcoreWarning")
@settings(max_examples=20)
@given(
    st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5), st.booleans()), max_size=8),
    st.sampled_from(list(METHODS)),
    st.sampled_from([0, 260]),
)
def test_any_anchors_are_kept(steps, method, more):
    anchors, i, j = [], 0, 0
    for a, b, is_fixed in steps:
        if is_fixed and (a * b or a + b == 1):
            anchors.append(Bead(tuple(range(i, i + a)), tuple(range(j, j + b)), 1))
        i, j = i + a, j + b
    source, target, _ = texts.excerpts(translations(300, words=(2, 6)), range(i + more), range(j + more))
    beads = hdcore.align(source, target, method, anchors=anchors[::-1])
    assert_covers(beads, source, target)
    assert set(anchors) <= set(beads)


def test_an_anchor_moves_its_neighbours():
    """All the sentences are alike, so only the anchor can tell where the extra ones are."""
    beads = hdcore.align(["a b c d"] * 6, ["w x y z"] * 9, "brown", max_bead=1, anchors=[Bead((1,), (4,), 1)])
    assert sides(beads)[-5:] == [((n,), (n + 3,)) for n in range(1, 6)]


def test_anchors_by_their_text(tmp_path):
    source, target = ["Yes.", "", *ENGLISH, "Yes.", "No."], ["हाँ।", *HINDI, "हाँ।", "नहीं।"]
    rows = [(f"{ENGLISH[2]}  {ENGLISH[3]}", HINDI[4]), ("Not in the text.", "नहीं।"), ("Yes.", ""), ("No.", "हाँ। नहीं।")]
    (tmp_path / "fixed.tsv").write_text("".join(f"{a}\t{b}\n" for a, b in rows), encoding="utf-8")
    with pytest.warns(hdcore.HdcoreWarning, match=r"fixed\.tsv:2: 1 of the 4 anchors"):
        beads = hdcore.align(source, target, anchors=tmp_path / "fixed.tsv")
    assert {((4, 5), (5,), 1), ((7,), (), 1), ((8,), (7, 8), 1)} <= set(beads)


def test_from_a_web_page_and_a_word_file_to_a_memory(tmp_path):
    page = "<html><h1>Safe water</h1><p>Boil the water. Let it cool.<ul><li>Wash your hands<li>Cover the pot</ul>"
    (tmp_path / "en.html").write_text(page)
    paragraphs = ["साफ़ पानी", "पानी उबालें। उसे ठंडा होने दें।", "अपने हाथ धोएँ", "बर्तन को ढकें"]
    body = "".join(f"<w:p><w:r><w:t>{text}</w:t></w:r></w:p>" for text in paragraphs)
    with zipfile.ZipFile(tmp_path / "hi.docx", "w") as archive:
        namespace = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
        archive.writestr("word/document.xml", f'<w:document xmlns:w="{namespace}"><w:body>{body}</w:body></w:document>')
    (tmp_path / "fixed").write_text("[1, 2]:[1, 2]\n")
    result = run("align", tmp_path / "en.html", tmp_path / "hi.docx", "--anchors", tmp_path / "fixed", "--no-lexicon")
    assert [line.split("\t")[:2] for line in result.stdout.splitlines()] == [
        list(pair)
        for pair in zip(
            ["Safe water", "Boil the water. Let it cool.", "Wash your hands", "Cover the pot"], paragraphs, strict=True
        )
    ]


def test_headings_and_list_items_in_plain_text_are_segments(tmp_path):
    (tmp_path / "en").write_text("Safe water\n\nDo these things:\n1. Wash your hands\n2. Cover the pot\n")
    (tmp_path / "hi").write_text("साफ़ पानी\n\nये काम करें:\n1. अपने हाथ धोएँ\n2. बर्तन को ढकें\n", encoding="utf-8")
    hdcore.align_files(tmp_path / "en", tmp_path / "hi", tmp_path / "out.beads", layout="text")
    assert sides(hdcore.read_alignment(tmp_path / "out.beads")) == [((n,), (n,)) for n in range(4)]
