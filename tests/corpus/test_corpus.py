import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hdcore
from hdcore.corpus import Column, Corpus
from hdcore.corpus._strings import mask_at, render
from hdcore.corpus.attributes import attribute, format_attributes, with_attributes
from hdcore.corpus.trees import on_cycles, roots, roots_and_depths, sound_trees, without_nulls
from tests.support import FIXTURES, data_file, forms, read_whole

strings = st.text("aक_ \n", max_size=3)


@given(st.lists(st.booleans()), st.lists(st.integers(-3, 12)), st.sampled_from([np.int32, np.int64]))
def test_a_mask_is_false_outside_itself(mask, indices, dtype):
    found = mask_at(np.array(mask, bool), np.array(indices, dtype))
    assert found.tolist() == [0 <= index < len(mask) and mask[index] for index in indices]


@given(st.lists(st.tuples(strings, strings, st.booleans())))
def test_columns_behave_like_lists(rows):
    left, right = Column.of(row[0] for row in rows), Column.of(row[1] for row in rows)
    mask = np.array([row[2] for row in rows], bool)
    assert left.where(mask, right).compact().tolist() == [a if keep else b for a, b, keep in rows]
    assert left.is_among(["a", ""]).tolist() == [row[0] in ("a", "") for row in rows]
    assert left.equals(right).tolist() == [a == b for a, b, _ in rows]
    assert left.map_with(right, str.__add__).tolist() == [a + b for a, b, _ in rows]
    assert Column.join([left, b"+", np.arange(len(rows))], len(rows)).tolist() == [
        f"{row[0]}+{number}" for number, row in enumerate(rows)
    ]
    assert Column.concatenate([left.take(mask), right]).tolist() == left.take(mask).tolist() + right.tolist()


@given(st.lists(st.tuples(st.sampled_from([0, 1, 63, 64, 65, 200]), st.integers(-2, 3) | st.integers(0, 2**63 - 1))))
def test_cells_of_any_size_are_rendered(rows):
    texts, numbers = Column.of("x" * size for size, _ in rows), np.array([number for _, number in rows], np.int64)
    expected = [f"{'x' * size}\t{'x' * size or '_'}\t{number if number >= 0 else 'null'};" for size, number in rows]
    assert render([texts, texts, numbers, b";"], len(rows), b"null", fields=(1, 2)).decode() == "".join(expected)


@given(st.lists(st.lists(st.sampled_from(["क", "ख", "a b"]), min_size=1), max_size=6), st.slices(6))
def test_a_corpus_slices_like_a_list(sentences, chosen):
    corpus = Corpus.from_tokens(sentences)
    assert forms(corpus[chosen]) == sentences[chosen]
    assert forms(Corpus.concatenate([corpus[chosen], corpus])) == sentences[chosen] + sentences


@given(st.lists(st.dictionaries(st.sampled_from(["A", "AB", "BA"]), st.text("A=क", max_size=3))))
def test_attributes_are_picked_out_of_their_lists(rows):
    column = Column.of(map(format_attributes, rows))
    assert attribute(column, "A").tolist() == [row.get("A", "") for row in rows]


def test_views_show_the_treebank():
    sentence = read_whole(FIXTURES / "tiny.conllx")[0]
    mangoes = sentence[3]
    assert (mangoes.id, mangoes.lemma, mangoes.upos, mangoes.xpos) == (4, "आम", "NOUN", "NN")
    assert mangoes.feats == {"Case": "d", "Cat": "n", "Gender": "m", "Number": "pl", "Person": "3"}
    assert (mangoes.parent, mangoes.deprel, mangoes.children) == (sentence.root, "k2", [sentence[2]])
    assert (sentence[0].vibhakti, sentence.root.tam, sentence[1].vibhakti, mangoes.start) == ("0_ने", "yA", None, None)
    assert [(chunk.name, chunk.tag, chunk.head.id, len(chunk.tokens)) for chunk in sentence.chunks[:2]] == [
        ("NP", "NP", 1, 2),
        ("NP2", "NP", 4, 2),
    ]
    with pytest.raises(IndexError):
        sentence[6]


@pytest.mark.parametrize("sentences", [[[]], [["a\tb"]], [["a", " "]], [["\ud800"]]])
def test_words_that_no_format_could_hold_are_refused(sentences):
    with pytest.raises(hdcore.DataError, match="sentence 1"):
        Corpus.from_tokens(sentences)


@given(st.integers(1, 9).flatmap(lambda n: st.lists(st.integers(0, n), min_size=n, max_size=n)))
def test_cycles_are_found(heads):
    def returns(word):
        at = word
        return any((at := at and heads[at - 1]) == word for _ in heads)

    corpus = Corpus.from_tokens([["क"] * len(heads)]).with_columns(np.array(heads))
    assert on_cycles(corpus).tolist() == [returns(word) for word in range(1, len(heads) + 1)]


def test_a_null_conjunction_gives_way_to_its_last_conjunct():
    sentence = without_nulls(read_whole(FIXTURES / "tiny.conllx"))[2]
    assert [(token.form, token.head, token.deprel) for token in sentence] == [
        ("मोहन", 2, "k1"),
        ("आया", 5, "ccof"),
        (",", 2, "rsym"),
        ("मीरा", 5, "k1"),
        ("गई", 0, "main"),
        ("।", 5, "rsym"),
    ]


def test_removing_nulls_leaves_every_treebank_sentence_a_tree():
    corpus = without_nulls(read_whole(data_file("hdtb/train.words.conll.gz")))
    assert len(sound_trees(corpus)) == (corpus.heads == 0).sum() == 14089
    assert "NULL" not in corpus.column("form").tolist()


def test_words_may_come_from_iterators():
    assert [token.form for token in hdcore.Corpus.from_tokens(iter([iter(["नदी", "बही"])]))[0]] == ["नदी", "बही"]


def test_only_the_whole_attribute_space_after_glues_words():
    rows = [(1, "नदी", "CorrectSpaceAfter=No"), (2, "बही", "Gloss=flowed|SpaceAfter=No"), (3, "।", "_")]
    sentence = hdcore.loads("".join(f"{i}\t{form}" + "\t_" * 7 + f"\t{misc}\n" for i, form, misc in rows), "conllu")[0]
    assert sentence.text == "नदी बही।"
    assert [token.space_after for token in sentence] == [True, False, True]


def test_a_chunk_has_one_head_however_it_is_asked_for():
    rows = [("नीली", "JJ", "NP"), ("नदी", "NN", "NP"), ("में", "PSP", "NP"), ("तैर", "VM", "VGF"), ("ली", "VAUX", "VGF")]
    lines = (f"{i}\t{f}\t{f}\t_\t{pos}\t_\t_\t_\t_\tChunkId={chunk}\n" for i, (f, pos, chunk) in enumerate(rows, 1))
    corpus = hdcore.loads("".join(lines), "conllu")
    heads = [chunk.head.form for chunk in corpus[0].chunks]
    assert heads == [token.form for token in hdcore.chunks(corpus)[0]] == ["नदी", "तैर"]


@pytest.mark.parametrize("seed", range(20))
def test_pointer_doubling_agrees_with_walking_up(seed):
    random = np.random.default_rng(seed)
    order = random.permutation(60)
    parents = np.empty(60, np.int64)
    parents[order] = order[np.maximum(np.arange(60) - random.integers(0, 9, 60) ** 2 // 16, 0)]
    walks = [[node] for node in range(60)]
    for walk in walks:
        while parents[walk[-1]] != walk[-1]:
            walk.append(parents[walk[-1]])
    tops, depths = roots_and_depths(parents)
    assert roots(parents).tolist() == tops.tolist() == [walk[-1] for walk in walks]
    assert depths.tolist() == [len(walk) - 1 for walk in walks]


def test_attributes_with_more_combinations_than_64_bits_can_number():
    rows = np.random.default_rng(0).integers(2, size=(200, 12))
    rows[100:, 1:] = rows[:100, 1:]  # so that only the digit that would overflow first tells some rows apart
    values = {f"K{key:02}": Column(rows[:, key], map(str, range(256))) for key in range(12)}
    expected = ["|".join(f"K{key:02}={value}" for key, value in enumerate(row)) for row in rows]
    assert with_attributes(Column.constant("", 200), values).tolist() == expected
