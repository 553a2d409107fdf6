import pickle
import re
from dataclasses import replace

import numpy as np
import pytest

import hdcore
from hdcore.corpus import Column
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.trees import null_tokens, sound_trees, without_nulls
from hdcore.models.base import BUNDLED_MODEL
from hdcore.models.file import read_model_file
from hdcore.paninian.nulls.boosted_trees import train_trees
from hdcore.paninian.nulls.classifier import BUNDLED_CLASSIFIER
from hdcore.paninian.nulls.grafting import with_nulls_at
from hdcore.paninian.nulls.screening import may_have_nulls
from hdcore.paninian.nulls.sites import KINDS, Site
from hdcore.parsing.tagging import bundled_model
from tests.cli.in_process import call
from tests.paninian.chunked import chunked, saved
from tests.paninian.null_trees import EXAMPLES, TREEBANK, nodes, shapes, words_of
from tests.support import FIXTURES, forms
from tests.trees import conllu, corpus_of
from tests.ud_validator import validator_errors

pytestmark = pytest.mark.filterwarnings("ignore::hdcore.HdcoreWarning")

NOTEWORTHY, PLAIN = "गौरतलब है कि मीरा कल दिल्ली आई थी।", "राम ने सीता को किताब दी।"


@pytest.fixture(scope="module")
def restoring():
    return hdcore.load(nulls=True)


@pytest.fixture(scope="module")
def salad(nlp):
    random, words = np.random.default_rng(0), words_of(TREEBANK).column("form").tolist()
    return nlp([random.choice(words, size).tolist() for size in [1, 2, 120, *random.integers(1, 25, 60)]])


def assert_trees_over(words, restored):
    assert len(sound_trees(restored)) == (restored.heads == 0).sum() == len(words)
    assert forms(without_nulls(restored)) == forms(words)


def test_raw_text_gets_its_null_with_type_place_and_arcs(restoring, nlp):
    first, second = restoring(f"{NOTEWORTHY} {PLAIN}")
    null, _, verb, complementiser = list(first)[:4]
    assert (null.form, null.misc["ChunkId"], null.deprel, null.parent.form) == ("NULL", "NULL__NP", "k1", verb.form)
    assert (complementiser.head, complementiser.deprel, first.text) == (1, "rs", NOTEWORTHY)
    assert shapes([second]) == shapes(nlp(PLAIN))
    assert "NULL" not in hdcore.dumps(nlp(NOTEWORTHY))


def test_every_way_in_gives_the_same_trees(capfd, tmp_path, restoring, nlp):
    text, expected = saved(tmp_path, NOTEWORTHY, "utf-16"), shapes(restoring(NOTEWORTHY))
    for command in (["parse", "--nulls"], ["nulls"], ["nulls", "--to", "ssf"]):
        printed = call(capfd, *command, text).out
        assert shapes(hdcore.loads(printed, "ssf" if "ssf" in command else "conllu")) == expected
    assert shapes(hdcore.restore_nulls(NOTEWORTHY)) == shapes(hdcore.restore_nulls(nlp(NOTEWORTHY))) == expected
    assert shapes(pickle.loads(pickle.dumps(restoring))(NOTEWORTHY)) == expected
    assert shapes(restoring(restoring(NOTEWORTHY))) == expected
    assert shapes(hdcore.load(nulls=True, confidence=True)(NOTEWORTHY)) == expected
    assert list(map(shapes, restoring.pipe([NOTEWORTHY, "", NOTEWORTHY]))) == [expected, [], expected]


def test_given_nulls_stay_unless_found_anew():
    odd = chunked("NULL__NP>k2:VGF NULL/NN ; NP>k1:VGF राम/NNP ; VGF सोया/VM/सो/या ; BLK>rsym:VGF ।/SYM")
    assert shapes(hdcore.restore_nulls(odd)) == shapes(odd)
    assert nodes(hdcore.restore_nulls(odd, anew=True)) == ["राम सोया ।"]


def test_the_users_word_null_is_a_word(restoring):
    parsed = restoring("राम ने NULL लिखा।")
    assert forms(without_nulls(parsed)) == [["राम", "ने", "NULL", "लिखा", "।"]]


def test_added_nulls_are_no_part_of_the_text_even_in_a_slice():
    words = without_nulls(chunked(*[EXAMPLES["empty-subject"]] * 2))
    restored = hdcore.restore_nulls(words, "rules")
    assert null_tokens(restored).sum() == 2
    assert restored[1:][0].text == restored[::-1][0].text == hdcore.Corpus.concatenate([restored] * 2)[3].text
    assert restored[1:][0].text == words[1].text


@pytest.mark.parametrize("method", ["statistical", "rules"])
def test_any_words_give_trees_whatever_the_batch(salad, method):
    restored = hdcore.restore_nulls(salad, method)
    assert null_tokens(restored).any()
    assert_trees_over(salad, restored)
    assert shapes(hdcore.restore_nulls(salad[5:12], method)) == shapes(restored[5:12])


@pytest.mark.parametrize("share", [0.05, 0.4])
def test_grafts_at_any_sites_leave_trees(salad, share):
    view, random = Chunks(salad), np.random.default_rng(1)
    sites = [Site(kind, row) for kind in KINDS for row in range(len(view.head_rows)) if random.random() < share]
    grafted = with_nulls_at(view, sites, salad, np.arange(len(salad)))
    assert null_tokens(grafted).sum() > len(sites) / 2
    assert_trees_over(salad, grafted)


@pytest.mark.parametrize("rule", EXAMPLES)
def test_each_procedure_of_the_paper(rule):
    gold = chunked(EXAMPLES[rule])
    restored = hdcore.restore_nulls(without_nulls(gold), "rules", explain=True)
    assert nodes(restored) == nodes(gold)
    assert [token.misc["NullRule"] for token in restored[0] if token.form == "NULL"] == [rule]
    assert hdcore.evaluate(gold, restored)["null_arc_f1"] == 100


# A sentence with its NULL in place, then the NULL's label and its dependents.
CONSTRUCTIONS = {
    "empty-subject": ["<PRP> संभव है कि मीरा आए । = k1 कि:rs"],
    "missing-correlate": ["जो पढ़ेगा , <PRP> पास होगा । = k1 पढ़ेगा:nmod__relc"],
    "backward-gapping": ["राम ने दिल्ली में <VM> जबकि मीरा ने पटना में पढ़ाई की । = ccof राम:k1 दिल्ली:k7p"],
    "parallel-gapping": [
        "पहले स्थान पर भारत <VM> और दूसरे स्थान पर चीन रहा । = ccof स्थान:k7p भारत:k1",
        "मोहन पटना <VM> और सोहन जयपुर गया । = ccof मोहन:k1 पटना:k2p",
        "पिता ने बेटे को घड़ी <VM> और बेटी को किताब दी । = ccof पिता:k1 बेटे:k4 घड़ी:k2",
    ],
    "forward-gapping": [
        "मीरा ने किताब पढ़ी और मोहन ने अख़बार <VM> । = ccof मोहन:k1 अख़बार:k2",
        "राम को चाय पसंद है और सीता को दूध <VM> । = ccof सीता:k4a दूध:k1",
        "होली पर रंग खेलें लेकिन आँगन में या छत पर <VM> । = ccof या:k7p",
    ],
    "finite-verb-ellipsis": ["थाली में वही गरम रोटी <VM> । = main थाली:k7p रोटी:k1 ।:rsym"],
    "conjunction-ellipsis": ["छात्र थक गए हैं <CC> कोई काम नहीं करते । = main थक:ccof करते:ccof ।:rsym"],
    "list-ellipsis": ["बाज़ार में आलू , प्याज़ , <CC> गोभी के दाम बढ़ गए हैं । = r6 आलू:ccof प्याज़:ccof गोभी:ccof"],
}


@pytest.mark.parametrize(
    ("rule", "case"), [pytest.param(rule, case, id=rule) for rule, cases in CONSTRUCTIONS.items() for case in cases]
)
@pytest.mark.parametrize("method", ["rules", "statistical"])
def test_each_construction_from_raw_text(restoring, method, rule, case):
    expected, arcs = case.split(" = ")
    text = re.sub(r"<\w+> ", "", expected)
    restored = hdcore.restore_nulls(text, method, explain=True) if method == "rules" else restoring(text)
    assert nodes(restored) == [expected]
    null = next(token for token in restored[0] if token.form == "NULL")
    assert [null.deprel, *(f"{child.form}:{child.deprel}" for child in null.children)] == arcs.split()
    assert null.misc.get("NullRule") == (rule if method == "rules" else None)


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        "यह गौरतलब है कि मीरा आई।",
        "राम और मीरा ने केला खाया।",
        "राम और श्याम दिल्ली गए।",
        "राम ने कहा, मीरा आई।",
        "“मैं भी पतंग उड़ाऊँगी,” मीरा ने कहा।",
        "मोहन को रास्ता नहीं पता था।",
        "बारिश होगी, राम ने कहा।",
        "बारिश हुई है, इसी वजह से मैच रुका।",
        "राम ने आम खरीदे, जिन्हें मीरा ने खाया।",
    ],
)
def test_whole_sentences_are_left_alone(nlp, restoring, text):
    assert forms(hdcore.restore_nulls(text, "rules")) == forms(restoring(text)) == forms(nlp(text))


def test_the_rules_take_no_purpose_clause_for_a_conjunct():
    restored = hdcore.restore_nulls("बच्चों को दूध मिले, इसके लिए सरकार ने योजना बनाई।", "rules")
    assert not null_tokens(restored).any()


@pytest.mark.parametrize("model", ["fast", FIXTURES / "arc-eager-format-1.safetensors"])
def test_other_parsers_get_nulls_with_or_without_a_task_for_them(model):
    restored = hdcore.load(model, nulls=True)(f"{NOTEWORTHY} {PLAIN} मीरा आएगी या नहीं।")
    assert [sentence.count("NULL") for sentence in forms(restored)] == [1, 0, 1]
    assert restored.numbers.keys() == hdcore.load(model)(PLAIN).numbers.keys()


def test_screening_keeps_the_sentences_with_gaps_and_drops_plain_ones():
    parsed = bundled_model().with_null_odds().annotate(hdcore.loads(f"{NOTEWORTHY} {PLAIN} सीता दिल्ली और गीता मुंबई गई।"))
    assert may_have_nulls(parsed).tolist() == [True, False, True]


def test_the_user_adds_a_cue(tmp_path):
    words = without_nulls(chunked(EXAMPLES["empty-subject"].replace("गौरतलब", "ज़ाहिर")))
    words = words.with_columns(deprel=words.column("deprel").map(lambda label: "k2" if label == "rs" else label))
    assert nodes(hdcore.restore_nulls(words, "rules")) == nodes(words)
    restored = hdcore.restore_nulls(words, "rules", cues=saved(tmp_path, "@subject-cues += जाहिर\r\n", "utf-8-sig"))
    assert nodes(restored)[0].startswith("<PRP> ज़ाहिर") and "NullRule" not in hdcore.dumps(restored)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("# mine\nज़ाहिर", "2: expected a word list"),
        ("\n@subject-cue = ज़ाहिर", "2: @subject-cue is not one.*mean 'subject-cues'"),
    ],
)
def test_a_bad_cue_file_is_refused(tmp_path, text, cause):
    with pytest.raises(hdcore.DataError, match=cause):
        hdcore.restore_nulls(PLAIN, "rules", cues=saved(tmp_path, text))


def test_the_forest_learns_what_no_single_cue_tells():
    one, other, noise = np.random.default_rng(0).integers(0, 3, (3, 900))
    cues = {name: Column(codes, ["x", "y", "z"]) for name, codes in {"a": one, "b": other, "c": noise}.items()}
    cues |= {f"{name}{copy}": cue for name, cue in cues.items() for copy in range(4)}
    wanted = (one == 0) != (other == 0)
    assert ((train_trees(cues, wanted, 60).log_odds(cues, np.arange(900)) > 0) == wanted).all()


def test_a_trained_classifier_follows_its_treebank(capfd, tmp_path):
    """This treebank gives an empty subject to a phrase that has none in the bundled classifier's."""
    own = EXAMPLES["empty-subject"].replace("गौरतलब", "नीला")
    whole = "NP>k1:VGF राम/NNP ने/PSP ; VGF कहा/VM/कह/या ; CCP>k2:VGF कि/CC ; VGF2>ccof:CCP चलो/VM ; BLK>rsym:VGF ।/SYM"
    hdcore.write(chunked(*[own, whole] * 12), tmp_path / "train.ssf")
    call(capfd, "train-nulls", tmp_path / "train.ssf", "-o", tmp_path / "mine", "--licence", "CC0")
    gold = chunked(own, whole, EXAMPLES["conjunction-ellipsis"])
    restored = hdcore.restore_nulls(gold, classifier=tmp_path / "mine", anew=True)
    assert [sentence.count("NULL") for sentence in forms(restored)] == [1, 0, 0]
    assert "CC0" in call(capfd, "info", tmp_path / "mine").out


def test_chunk_heads_alone_are_not_taken_for_sentences(capfd, tmp_path):
    hdcore.write(chunked(*[EXAMPLES["empty-subject"]] * 20), path := tmp_path / "heads.conllu")
    assert "only chunk heads" in call(capfd, "nulls", path).err
    assert "only chunk heads" in call(capfd, "train-nulls", path, "-o", tmp_path / "mine", status=1).err


def test_a_format_1_classifier_still_works():
    words = without_nulls(TREEBANK)
    assert nodes(hdcore.restore_nulls(words, classifier=FIXTURES / "nulls-format-1.safetensors")) == nodes(TREEBANK)


@pytest.mark.parametrize("damage", ["nodes", "cue", "part"])
def test_a_damaged_classifier_is_refused(tmp_path, damage):
    file = read_model_file(FIXTURES / "nulls-format-1.safetensors")
    if damage == "nodes":
        file = replace(file, tensors=file.tensors | {"verb/nodes": file.tensors["verb/nodes"] + 10_000})
    elif damage == "cue":
        file.description["parts"]["verb"]["questions"][0][0] = "no such cue"
    else:
        del file.description["parts"]["noun"]
    (tmp_path / "bad").write_bytes(file.to_bytes())
    with pytest.raises(hdcore.ModelError, match="damaged"):
        hdcore.restore_nulls(PLAIN, classifier=tmp_path / "bad")


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (["nulls", "--explain"], 2, "only the rules"),
        (["nulls", "--method", "rules", "--classifier", BUNDLED_CLASSIFIER], 2, "use no classifier"),
        (["nulls", "--classifier", BUNDLED_MODEL], 1, "not a NULL classifier"),
        (["parse", "--model", BUNDLED_CLASSIFIER], 1, "not a parser"),
        (["nulls"], 1, "Universal Dependencies"),
        (["train-nulls", "-o", "mine"], 1, "some of them with NULL nodes"),
    ],
)
def test_misuse_is_explained(capfd, tmp_path, monkeypatch, arguments, status, cause):
    monkeypatch.chdir(tmp_path)
    path = saved(tmp_path, conllu([("राम", 2, "nsubj"), ("आया", 0, "root")]))
    assert cause in call(capfd, *arguments, path, status=status).err


def test_a_model_of_another_scheme_cannot_use_the_classifier(capfd, tmp_path):
    hdcore.write(corpus_of([("dogs", 2, "nsubj"), ("bark", 0, "root")]), tmp_path / "train.conllu")
    call(capfd, "train", tmp_path / "train.conllu", "--parser", "arc-eager", "-o", tmp_path / "model")
    with pytest.raises(hdcore.UsageError, match="nulls=True"):
        hdcore.load(tmp_path / "model", nulls=True)


def test_a_broken_tree_stops_the_command_or_is_skipped(capfd, tmp_path):
    path = saved(tmp_path, conllu([("क", 2, "k1"), ("ख", 1, "k2")], [("राम", 2, "k1"), ("आया", 0, "main")]))
    assert "cycle" in call(capfd, "nulls", path, status=1).err
    assert forms(hdcore.loads(call(capfd, "nulls", path, "--on-error", "skip").out, "conllu")) == [["राम", "आया"]]


@pytest.mark.parametrize("source", ["text", "conllu"])
def test_output_with_nulls_passes_the_validator_and_keeps_the_users_text(restoring, nlp, tmp_path, source):
    text = f"{NOTEWORTHY} मीरा आएगी या नहीं?"
    restored = restoring(text) if source == "text" else restoring(hdcore.dumps(nlp(text)), "conllu")
    assert null_tokens(restored).any()
    failed = {error.testid for error in validator_errors(restored, tmp_path, 2)}
    assert [test for test in failed if "deprel" not in test and "feature" not in test] == []  # those are Paninian
    assert " ".join(sentence.text for sentence in hdcore.loads(hdcore.dumps(restored), "conllu")) == text


@pytest.mark.parametrize("format", ["conllu", "conllx", "ssf", "ssf-chunks", "jsonl"])
def test_the_users_word_null_is_still_a_word_when_it_is_read_again(nlp, format):
    again = hdcore.loads(hdcore.dumps(nlp("रीना ने NULL लिखा।"), format), format)
    assert not null_tokens(again).any()
    assert "NULL" in forms(again)[0]
