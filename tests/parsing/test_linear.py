import json
import pickle
from dataclasses import replace

import numpy as np
import pytest

import hdcore
from hdcore.corpus.trees import sound_trees
from hdcore.models.base import open_model
from hdcore.models.file import read_model_file
from hdcore.native import core
from hdcore.parsing.linear.presets import PRESETS, load_features
from hdcore.parsing.linear.templates import parse_features
from hdcore.rules.attributes import AttributeTable
from hdcore.training.loop import train
from hdcore.training.recipe import Recipe
from tests.decode.brute_force import is_projective
from tests.support import FIXTURES, Interrupter, data_file, read_whole, run

TINY = FIXTURES / "tiny.conllx"
TREEBANK = read_whole(TINY)
PARSERS = ["arc-eager", "covington", "covington-projective", "eisner", "chu-liu-edmonds"]
CROSSING = hdcore.loads("1 a a X A _ 3 p\n2 b b X B _ 4 q\n3 c c X C _ 0 root\n4 d d X D _ 3 r\n", "conllx")


@pytest.fixture
def trained(tmp_path):
    def load(treebank, parser="arc-eager", **options):
        train(treebank, Recipe(parser, **options), tmp_path / "model", Interrupter())
        return hdcore.load(tmp_path / "model")

    return load


def arcs(corpus):
    return [(token.head, token.deprel) for sentence in corpus for token in sentence]


def without_trees(corpus):
    return corpus.with_columns(np.full(corpus.token_count, -1), deprel=corpus.column("deps"))


@pytest.mark.parametrize(
    ("parser", "order"), [*((parser, None) for parser in PARSERS), ("eisner", 1), ("chu-liu-edmonds", 1)]
)
def test_each_parser_learns_its_treebank_crossing_arcs_included(trained, parser, order):
    assert not is_projective([-1, *CROSSING.heads])
    for treebank in (TREEBANK, CROSSING):
        assert arcs(trained(treebank, parser, order=order, epochs=30)(without_trees(treebank))) == arcs(treebank)


@pytest.mark.parametrize("parser", PARSERS)
def test_shuffled_words_still_get_one_tree(trained, parser):
    random = np.random.default_rng(0)
    offsets = np.cumsum([0, 1, 2, 150, *random.integers(1, 30, 60)])
    salad = TREEBANK.rearrange(offsets, random.integers(0, TREEBANK.token_count, offsets[-1]), np.zeros(63, int))
    nlp = trained(TREEBANK, parser)
    parsed = nlp(without_trees(salad))
    assert len(sound_trees(parsed)) == (parsed.heads == 0).sum() == 63
    assert [arc for index in range(63) for arc in arcs(nlp(salad[index : index + 1]))] == arcs(parsed)
    assert arcs(pickle.loads(pickle.dumps(nlp))(salad)) == arcs(parsed)


@pytest.mark.parametrize("features", [*PRESETS, "feature-pool:3"])
def test_each_preset_trains(trained, features):
    assert hdcore.evaluate(TREEBANK, trained(TREEBANK, features=features)(TREEBANK))["las"] == 100


def test_the_presets_are_cumulative():
    def sizes(*names):
        return [sum(template.section == "moves" for template in load_features(name).templates) for name in names]

    assert sizes(*(f"feature-pool:{groups}" for groups in range(1, 11))) == [4, 7, 9, 11, 15, 17, 20, 22, 24, 26]
    assert sizes("pos", "morphology", "local-morphosyntax") == [15, 21, 31]


@pytest.mark.parametrize(
    ("name", "parser", "least"),
    [
        ("hdtb/train.words.conll.gz", "arc-eager", 80),
        ("hdtb/train.words.conll.gz", "eisner", 80),
        ("ud/en_ewt-ud-train.conllu.gz", "covington", 68),
    ],
)
def test_real_treebanks_are_learnt_on_every_instruction_set(trained, name, parser, least):
    corpus = read_whole(data_file(name))[:900]
    held_out = np.arange(len(corpus)) % 10 == 0
    nlp, gold = trained(corpus.select(~held_out), parser, epochs=3), corpus.select(held_out)
    parsed, active = nlp(without_trees(gold)), core.active_isa()
    assert hdcore.evaluate(gold, parsed)["las"] > least
    for isa in core.supported_isas():
        core.select_isa(isa)
        assert arcs(nlp(gold)) == arcs(parsed)
    core.select_isa(active)


def test_a_words_ending_is_its_last_three_characters():
    words = ["क", "ab", "घरों", "𝒜bcd", "आया", "x", "लड़कियाँ"]
    table = AttributeTable(hdcore.Corpus.from_tokens([words]), spellings={})
    assert table.column("ending").tolist() == [word[-3:] for word in words]


def test_chunk_attributes_and_links():
    table = AttributeTable(TREEBANK[:2], spellings={})
    values = {name: "".join(table.column(name).tolist()[:8]) for name in ("boundary", "toend", "suffix")}
    assert values == {"boundary": "BIBIBBBB", "toend": "10100001", "suffix": "00या00"}
    links = ("chunkhead", "chunkend", "nextchunk", "prevchunk", "nextverb", "prevverb")
    assert {name: np.append(table.corpus.ids, 0)[table.link(name)].tolist()[:8] for name in links} == {
        "chunkhead": [1, 1, 4, 4, 5, 6, 1, 2],
        "chunkend": [2, 2, 4, 4, 5, 6, 1, 3],
        "nextchunk": [4, 4, 5, 5, 6, 0, 2, 4],
        "prevchunk": [0, 0, 1, 1, 4, 5, 0, 1],
        "nextverb": [5, 5, 5, 5, 0, 0, 4, 4],
        "prevverb": [0, 0, 0, 0, 0, 5, 0, 0],
    }


def test_a_chunk_model_parses_chunk_heads_whole_sentences_and_raw_text(trained):
    nlp = trained(TREEBANK, unit="chunks")
    assert nlp.info["data"]["tokens"] == 19
    inter_chunk = [(5, "k1"), (1, "dep"), (4, "dep"), (5, "k2"), (0, "main"), (5, "rsym")]
    assert arcs(nlp(TREEBANK[:1])) == inter_chunk
    assert arcs(nlp("मीरा ने नई चिट्ठी भेजी।")) == [inter_chunk[0], (1, "lwg__psp"), (4, "nmod__adj"), *inter_chunk[3:]]


def test_missing_columns_are_named(trained):
    untagged, nlp = hdcore.dumps(hdcore.loads("मीरा ने आम खाए।")), trained(TREEBANK)
    with pytest.raises(hdcore.DataError, match=r":4: the model reads ChunkId, lemma, xpos, .* keep_tags=True"):
        nlp(untagged, "conllu")
    assert nlp(untagged, "conllu", keep_tags=True)[0].root.xpos == "VM"
    with pytest.raises(hdcore.DataError, match="the bundled one is for Hindi"):
        trained(CROSSING)("a b c d")
    with pytest.raises(hdcore.DataError, match=r"feature-pool.txt:\d+: 's0.chunk' needs ChunkId"):
        trained(CROSSING, features="feature-pool")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("s0.lema", "'lema' is not an attribute. Did you mean 'lemma'?"),
        ("s0.mother.pos", "'mother' is not a step"),
        ("h.pos", r"'h' is not an anchor in \[moves\]"),
        ("s0", "needs an attribute"),
        ("pos", "needs an address"),
        ("s0.pos +", "between two features"),
        ("[edges]", "'edges' is not a section"),
        ("+".join(f"s{i}.pos" for i in range(7)), "the limit is 6"),
    ],
)
def test_a_bad_template_names_its_line(line, cause):
    with pytest.raises(hdcore.DataError, match=f"mine.txt:3: .*{cause}"):
        parse_features(f"# mine\ns0.pos + b0.Case, distance\n{line}", "mine.txt")


def test_arc_templates_cannot_see_the_tree():
    with pytest.raises(hdcore.DataError, match=r":2: 'd\.deprel' looks at the tree"):
        parse_features("[arcs]\nd.deprel", "mine.txt")


def test_the_command_takes_a_template_file_and_refuses_a_cycle(tmp_path):
    (tmp_path / "mine.txt").write_text("s0.form + b0.form\r\n", encoding="utf-16")
    command = ["--parser", "covington", "--features", tmp_path / "mine.txt", "-o", tmp_path / "model"]
    run("train", TINY, *command)
    parsed = run("parse", "--model", tmp_path / "model", "--to", "conllx", stdin="मीरा ने मीठे आम खाए।").stdout
    assert arcs(hdcore.loads(parsed, "conllx")) == arcs(TREEBANK[:1])
    (tmp_path / "cycle.conll").write_text(
        TINY.read_text(encoding="utf-8").replace("\t0\tmain", "\t4\tmain", 1), encoding="utf-8"
    )
    assert (
        "cycle.conll:4: word 4 (आम) is on a cycle" in run("train", tmp_path / "cycle.conll", *command, status=1).stderr
    )


def test_a_resumed_run_gives_the_same_file(tmp_path):
    recipe = Recipe("arc-eager")
    train(TREEBANK, recipe, tmp_path / "unbroken", Interrupter())
    with pytest.raises(KeyboardInterrupt):
        train(TREEBANK, recipe, tmp_path / "resumed", Interrupter(at=0.6))
    train(TREEBANK, recipe, tmp_path / "resumed", Interrupter())
    assert (tmp_path / "resumed").read_bytes() == (tmp_path / "unbroken").read_bytes()


@pytest.mark.parametrize("name", ["arc-eager-format-1.safetensors", "eisner-format-1.safetensors"])
def test_format_1_models_give_the_same_parse_and_are_checked(name):
    assert arcs(hdcore.load(FIXTURES / name)(without_trees(TREEBANK))) == arcs(TREEBANK)
    file = read_model_file(FIXTURES / name)
    for key, array in file.tensors.items():
        for fault in [array[..., :-1], *([array + 2000] if array.dtype == np.int32 else [])] if array.size else []:
            with pytest.raises(hdcore.ModelError, match="damaged"):
                open_model(replace(file, tensors=file.tensors | {key: fault}))


def test_experiments_tell_a_useful_group_from_a_useless_one(tmp_path):
    (tmp_path / "mine.txt").write_text("@useless\ns9.pos\n@useful\ns0.form + b0.form\n", encoding="utf-8")
    (tmp_path / "twice.conll").write_bytes(TINY.read_bytes() * 2)

    def rows(*options):
        output = run("experiment", tmp_path / "twice.conll", "--features", tmp_path / "mine.txt", "--json", *options)
        return [(row["features"], row["las"] == 100) for row in json.loads(output.stdout)]

    assert rows("--mode", "cumulative", "--folds", 2) == [("+ useless", False), ("+ useful", True)]
    assert rows("--mode", "ablation", "--dev", TINY) == [("all", True), ("- useless", True), ("- useful", False)]
    assert rows("--mode", "forward", "--folds", 2) == [("+ useful", True)]


def test_cross_validation_never_scores_what_it_trained_on():
    (row,) = json.loads(run("experiment", TINY, "--folds", 4, "--json").stdout)
    assert 30 < row["las"] < 100
