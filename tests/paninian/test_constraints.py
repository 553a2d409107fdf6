"""The constraint parser as users meet it."""

import pickle
import sys
from collections import Counter
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import hdcore
from hdcore.models.base import open_model
from hdcore.models.file import read_model_file
from hdcore.paninian.constraints.model import BUNDLED_MODEL
from hdcore.paninian.constraints.search import Parse, Search, with_parses
from hdcore.parsing import long_sentences
from hdcore.training.loop import train
from hdcore.training.recipe import Recipe
from tests.paninian.test_constraint_solver import reaches_the_root
from tests.support import FIXTURES, Interrupter, data_file, read_whole, run

pytestmark = pytest.mark.filterwarnings("error::hdcore.HdcoreWarning")

# Each word is form/lemma/POS/chunk/vibhakti/head/label.
ATE = "मीरा/मीरा/NNP/NP/0_ने/3/k1 आम/आम/NN/NP2/0/3/k2 खाया/खा/VM/VGF/या/0/main ।/।/SYM/BLK//3/rsym"
BECAUSE = (
    "मोहन/मोहन/NNP/NP/0/3/k1 घर/घर/NN/NP2/0/3/k2p गया/जा/VM/VGF/या/0/main क्योंकि/क्योंकि/CC/CCP//3/rh "
    "वह/वह/PRP/NP3/0/7/k1 बीमार/बीमार/JJ/JJP//7/k1s था/था/VM/VGF2/था/4/ccof ।/।/SYM/BLK//3/rsym"
)
TWO_AGENTS = "मीरा/मीरा/NNP/NP/0_ने/3/k1 मोहन/मोहन/NNP/NP2/0_ने/3/k2 खाया/खा/VM/VGF/या/0/main"
SAID = "उसने/वह/PRP/NP/ने/2/k1 कहा/कह/VM/VGF/या/0/main कि/कि/CC/CCP//2/k2 चलो/चल/VM/VGF2/ओ/3/ccof"


def conllu(*sentences):
    lines = []
    for sentence in sentences:
        for number, word in enumerate(sentence.split(), 1):
            form, lemma, pos, chunk, vibhakti, head, label = word.split("/")
            misc = f"ChunkId={chunk}" + f"|Vib={vibhakti}" * bool(vibhakti)
            lines.append("\t".join([str(number), form, lemma, "_", pos, "_", head, label, "_", misc]))
        lines.append("")
    return "\n".join([*lines, ""])


def trees(*sentences):
    return hdcore.loads(conllu(*sentences), "conllu")


def arcs(sentence):
    return [(token.head, token.deprel) for token in sentence]


def best(sentence, **options):
    return hdcore.constraint_parses(trees(sentence), **options)[0][0]


@pytest.fixture
def written(tmp_path):
    def write(text, name="rules.txt"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def test_the_second_stage_joins_the_clauses_of_the_first():
    gold = trees(BECAUSE)[0]
    assert arcs(best(BECAUSE)) == arcs(gold)
    clauses = [(0, "dep") if token.id in (3, 4, 7, 8) else (token.head, token.deprel) for token in gold]
    assert arcs(best(BECAUSE, partial=True)) == clauses


def test_wx_gets_the_same_parse():
    assert arcs(hdcore.constraint_parses(hdcore.transliterate(trees(BECAUSE), "wx"))[0][0]) == arcs(best(BECAUSE))


def test_raw_text_is_tagged_and_gets_a_tree_over_all_its_words():
    with pytest.warns(hdcore.HdcoreWarning, match="bundled Hindi model"):
        ((parse,),) = hdcore.constraint_parses("राम ने किताब खरीदी।")
    assert arcs(parse) == [(4, "k1"), (1, "lwg__psp"), (4, "k2"), (0, "main"), (4, "rsym")]
    assert hdcore.constraint_parses("") == []


def valid_parses(program, is_final):
    """By brute force, under the tree's shape and a unique k1 and k2."""
    found = []
    for chosen in product(*([program.arcs[number] for number in choices] for choices in program.choices)):
        heads, labels = tuple(arc.head for arc in chosen), tuple(arc.label for arc in chosen)
        karakas = Counter(pair for pair in zip(heads, labels, strict=True) if pair[1] in ("k1", "k2"))
        if reaches_the_root(heads) and max(karakas.values(), default=1) == 1 and (heads.count(0) == 1 or not is_final):
            found.append(Parse(-sum(arc.score for arc in chosen), heads, labels, frozenset()))
    least = min((parse.cost for parse in found), default=0)
    return [parse._replace(cost=parse.cost - least) for parse in found]


@pytest.mark.parametrize("sentence", [ATE, TWO_AGENTS, SAID], ids=["plain", "rivals", "clauses"])
def test_the_k_best_over_both_stages_are_those_of_brute_force(sentence, written, monkeypatch):
    searches, start = [], Search.__iter__
    monkeypatch.setattr(Search, "__iter__", lambda search: searches.append(search) or start(search))
    files = {"lexical": written("unique k1 k2"), "frames": written("frame सो\nk1 O X", "frames.txt")}
    (found,) = hdcore.constraint_parses(trees(sentence), 20, **files)
    (search,) = searches
    partials = valid_parses(next(search._programs(0, search._chunks)), is_final=False)
    known, costs = with_parses(search._chunks.select(np.zeros(len(partials), int)), partials), {}
    for partial, program in zip(partials, search._programs(1, known), strict=True):
        for rest in valid_parses(program, is_final=True):
            tree = tuple(zip(rest.heads, rest.labels, strict=True))
            costs[tree] = min(costs.get(tree, np.inf), partial.cost + rest.cost)
    stated = [float(parse.comments[-1].removeprefix("# cost = ")) for parse in found]
    assert len({tuple(arcs(parse)) for parse in found}) == 20
    assert stated == pytest.approx([costs[tuple(arcs(parse))] for parse in found], abs=2e-3)
    assert stated == pytest.approx(sorted(costs.values())[:20], abs=2e-3)


def test_a_verb_has_one_karta(written):
    pair = TWO_AGENTS.replace("मोहन/मोहन/NNP/NP2/0_ने", "उसने/वह/PRP/NP2/ने")
    free, bound = (best(pair, lexical=written(rules)) for rules in ("under ccof: chunk=CCP", "unique k1"))
    assert [[token.deprel for token in parse].count("k1") for parse in (free, bound)] == [2, 1]


@pytest.mark.parametrize(
    ("rules", "word", "label"),
    [
        ("only k4: lemma=आम", 2, "k4"),
        ("@fruit = आम केला\nonly k1|k2 pof: lemma=@fruit\nnever k1 k2: lemma=Ama", 2, "pof"),
        ("only k1 k4: marker=ने\nunder k1: lemma=सो", 1, "k4"),
    ],
)
def test_lexical_constraints_overrule_the_model(written, rules, word, label):
    parses = hdcore.constraint_parses(trees(ATE), lexical=written(rules))
    assert parses[0][0][word - 1].deprel == label


def test_a_stored_file_of_constraints_still_opens():
    parse = best(ATE, lexical=FIXTURES / "lexical-constraints.txt")
    assert [token.deprel for token in parse] == ["k1", "k4", "main", "rsym"]


def test_a_line_that_allows_none_of_the_models_relations_is_named(written):
    with pytest.warns(hdcore.HdcoreWarning, match="rules.txt:2: the model has none"):
        best(ATE, lexical=written("only k9: lemma=केला\nonly k9: lemma=आम"))


def test_a_frame_decides_which_karakas_its_verb_gives(written):
    parse = best(ATE, frames=written("frame खा\nk1 M marker=ने\nk2 O marker=को"))
    assert parse[0].deprel == "k1"
    assert parse[1].deprel not in ("k1", "k2", "k3", "k4", "k5")


def test_a_mandatory_demand_binds_only_if_something_can_meet_it(written):
    assert arcs(best(ATE, frames=written("frame खा\nk1 M marker=ने\nk2 M marker=0\nk3 M marker=से"))) == arcs(best(ATE))


def test_a_constraint_that_cannot_be_met_is_relaxed_alone_and_named(written):
    with pytest.warns(hdcore.HdcoreWarning, match=r":3: .* rules.txt:2 is relaxed at 'खाया'"):
        parse = best(ATE, lexical=written("only k4: lemma=आम\nneeds 5 k1: lemma=खा"))
    assert reaches_the_root([token.head for token in parse])
    assert parse[1].deprel == "k4"
    assert [token.misc.get("Relaxed") for token in parse] == [None, None, "lexical", None]


def test_a_solver_failure_is_reported_by_its_own_status(monkeypatch):
    highspy = pytest.importorskip("highspy")
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda _: highspy.HighsModelStatus.kSolveError)
    with pytest.warns(hdcore.HdcoreWarning, match="the solver stopped with the status 'Solve error'"):
        parse = best(TWO_AGENTS)
    assert parse[0].misc["Relaxed"] == "solver"


def test_without_time_there_is_still_a_tree():
    with pytest.warns(hdcore.HdcoreWarning, match="ran out of time"):
        parse = best(TWO_AGENTS, time_limit=0)
    assert [token.head for token in parse] == [3, 3, 0]
    assert parse[0].misc["Relaxed"] == "time"


def test_an_overlong_sentence_is_parsed_in_pieces(monkeypatch):
    monkeypatch.setattr(long_sentences, "LONGEST_SENTENCE", 4)
    with pytest.warns(hdcore.HdcoreWarning, match="over the limit"):
        long, short = hdcore.constraint_parses(trees(f"{ATE} {ATE}", ATE), 3)
    assert (len(long), len(short)) == (1, 3)
    assert [token.head for token in long[0]] == [3, 3, 0, 3, 7, 7, 3, 7]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("uniqe k1", "Did you mean 'unique'"),
        ("unique", "one or more relations"),
        ("unique k1: pos=NN", "takes no condition"),
        ("only k1 marker=ने", "expected a relation"),
        ("never k1", "needs a colon"),
        ("needs ccof: X", "takes a number"),
        ("under k1: chunk", "expected a test"),
    ],
)
def test_a_bad_constraint_is_reported_with_its_line(written, line, cause):
    with pytest.raises(hdcore.DataError, match=f"rules.txt:2: .*{cause}"):
        best(ATE, lexical=written(f"# mine\n{line}\n"))


@pytest.mark.parametrize("options", [{"k": 0}, {"k": 1001}, {"time_limit": -1}, {"time_limit": float("nan")}])
def test_bad_options_are_refused(options):
    with pytest.raises(hdcore.UsageError, match="must be"):
        best(ATE, **options)


def test_a_missing_solver_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    with pytest.raises(hdcore.UsageError, match=r"\[constraints\]"):
        best(ATE)


def test_training_learns_its_treebank_and_keeps_its_frames(tmp_path, written):
    gold, model = trees(*[ATE.replace("/k2", "/k7"), BECAUSE, SAID] * 4), tmp_path / "model.safetensors"
    frames = written("frame कह\nk1 O marker=को")
    train(gold, Recipe("constraint", epochs=1, frames=str(frames)), model, Interrupter())
    frames.unlink()
    parsed = hdcore.load(model)(gold)
    assert [arcs(parsed[0]), arcs(parsed[1])] == [arcs(gold[0]), arcs(gold[1])]
    assert parsed[2][0].deprel != "k1"


def test_the_bundled_model_names_its_data_credit_and_licence():
    facts = read_model_file(BUNDLED_MODEL).description
    assert facts["command"].startswith("hdcore train train.chunks.conll.gz --parser constraint")
    assert (facts["data"]["sentences"], facts["licence"]) == (15_081, "CC BY-NC-SA 4.0")
    assert "IIIT Hyderabad" in facts["credit"]


def test_real_sentences_get_trees_with_unique_karakas():
    gold = read_whole(data_file("hdtb/dev.chunks.conll.gz"))[:60]
    for parses in hdcore.constraint_parses(gold, 3, time_limit=600):
        for parse in parses:
            heads = [token.head for token in parse]
            assert reaches_the_root(heads)
            assert heads.count(0) == 1
            karakas = [arc for arc in arcs(parse) if arc[1] in ("k1", "k2", "k3", "k4", "pof")]
            assert len(set(karakas)) == len(karakas)


def test_a_model_of_format_1_still_opens():
    nlp = pickle.loads(pickle.dumps(hdcore.load(FIXTURES / "constraint-format-1.safetensors")))
    assert arcs(nlp(trees(BECAUSE))[0]) == arcs(trees(BECAUSE)[0])


def test_other_and_damaged_models_are_refused():
    with pytest.raises(hdcore.ModelError, match='parser="constraint"'):
        best(ATE, model=FIXTURES / "eisner-format-1.safetensors")
    file = read_model_file(FIXTURES / "constraint-format-1.safetensors")
    with pytest.raises(hdcore.ModelError, match="damaged"):
        open_model(replace(file, tensors={**file.tensors, "first labels": file.tensors["first heads"]}))


def test_the_command_writes_ranked_parses():
    text = "# sent_id = a\n" + conllu(ATE, SAID)
    parses = hdcore.loads(run("constraints", "-k", 2, stdin=text).stdout, "conllu")
    assert [parse.comments[0] for parse in parses] == [f"# sent_id = {name}" for name in ("a", "a-2", "2", "2-2")]
    assert parses[0].comments[1:] == ["# rank = 1", "# cost = 0.000"]
    assert arcs(parses[0]) == arcs(trees(ATE)[0]) != arcs(parses[1])
