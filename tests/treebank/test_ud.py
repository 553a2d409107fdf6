import pickle
import random
import unicodedata

import pytest

import hdcore
from hdcore.corpus.trees import null_tokens, sound_trees
from hdcore.treebank.ud import ud_labels
from tests.cli.in_process import call
from tests.paninian.chunked import arcs, chunked
from tests.support import FIXTURES
from tests.trees import corpus_of, random_heads
from tests.ud_validator import validator_errors

# A Paninian tree, and all the arcs that the guidelines give it.
CONSTRUCTIONS = {
    "arguments": (
        "NP>k1:VGF रीना/NNP ने/PSP ; NP2>k4:VGF माली/NN को/PSP ; NP3>k7p:VGF बाग/NN में/PSP ; "
        "NP4>k2:VGF वे/DEM दो/QC नए/JJ पौधे/NN ; VGF दिए/VM/दे ; BLK>rsym:VGF ।/SYM",
        "रीना>nsubj>दिए ने>case>रीना माली>iobj>दिए को>case>माली बाग>obl>दिए में>case>बाग वे>det>पौधे दो>nummod>पौधे "
        "नए>amod>पौधे पौधे>obj>दिए ।>punct>दिए",
    ),
    "a list that shares its postposition": (
        "NP>ccof:CCP रीना/NNP ,/SYM ; NP2>ccof:CCP अली/NNP ; CCP>k1:VGF और/CC ; NP3>ccof:CCP गोपी/NNP ने/PSP ; "
        "VGF गाया/VM",
        "रीना>nsubj>गाया ,>punct>अली अली>conj>रीना और>cc>गोपी गोपी>conj>रीना ने>case>रीना",
    ),
    "a list with no conjunction, as the parser gives it": (
        "NP>ccof:NP3 आम/NN ,/SYM ; NP2>ccof:NP3 सेब/NN ; NP3>k1:VGF ताज़े/JJ केले/NN ; VGF बिके/VM",
        "आम>nsubj>बिके ,>punct>सेब सेब>conj>आम ताज़े>amod>केले केले>conj>आम",
    ),
    "a copula in a conjunct in a complement": (
        "VGF सुना/VM ; CCP>k2:VGF कि/CC ; NP>k1:VGF2 कुआँ/NN ; JJP>k1s:VGF2 गहरा/JJ ; VGF2>ccof:CCP2 था/VM ; "
        "CCP2>ccof:CCP पर/CC ; VGF3>ccof:CCP2 सूखा/VM",
        "कि>mark>गहरा कुआँ>nsubj>गहरा गहरा>ccomp>सुना था>cop>गहरा पर>cc>सूखा सूखा>conj>गहरा",
    ),
    "a place as the predicate": (
        "NP>k1:VGF चाबी/NN ; NP2>k7p:VGF थैले/NN में/PSP ; VGF है/VM",
        "चाबी>nsubj>थैले में>case>थैले है>cop>थैले",
    ),
    "flat auxiliaries and a vector verb": (
        "VGF नहीं/NEG लिख/VM दे/VAUX रहा/VAUX/रह था/VAUX",
        "नहीं>advmod>लिख दे>compound>लिख रहा>aux>लिख था>aux>लिख",
    ),
    "a condition": (
        "CCP>vmod:VGF2 अगर/CC ; VGF>ccof:CCP बरसे/VM ; CCP2 तो/CC ; VGF2>ccof:CCP2 रुकना/VM",
        "अगर>mark>बरसे बरसे>advcl>रुकना तो>mark>रुकना",
    ),
    "a relative clause, a possessor and a conjunct verb": (
        "NP>r6:NP2 मेरे/PRP ; NP2>k1:VGF भाई/NN ने/PSP ; NP3>pof:VGF मदद/NN ; VGF की/VM ,/SYM ; NP4>k1:VGF2 जो/PRP ; "
        "VGF2>nmod__relc:NP2 लौटा/VM",
        "मेरे>nmod:poss>भाई भाई>nsubj>की ने>case>भाई मदद>compound:lvc>की ,>punct>लौटा जो>nsubj>लौटा लौटा>acl:relcl>भाई",
    ),
    "gapping": (
        "NP>k1:VGF अली/NNP ; NP2>k2:VGF चाय/NN ; VGF>ccof:CCP लाया/VM ; CCP और/CC ; NP3>k1:NULL__VGF गोपी/NNP ; "
        "NP4>k2:NULL__VGF दूध/NN ; NULL__VGF>ccof:CCP NULL/VM ; BLK>rsym:CCP ।/SYM",
        "अली>nsubj>लाया चाय>obj>लाया और>cc>गोपी गोपी>conj>लाया दूध>orphan>गोपी ।>punct>लाया",
    ),
    "gapping, whose remnant keeps its postposition": (
        "NP>k1:VGF अली/NNP ने/PSP ; NP2>k2:VGF चाय/NN ; VGF>ccof:CCP ली/VM ; CCP और/CC ; "
        "NP3>k1:NULL__VGF गोपी/NNP ने/PSP ; NP4>k2:NULL__VGF दूध/NN ; NULL__VGF>ccof:CCP NULL/VM",
        "अली>nsubj>ली ने>case>अली चाय>obj>ली और>cc>गोपी गोपी>conj>ली ने>case>गोपी दूध>orphan>गोपी",
    ),
    "gapping with no NULL node": (
        "NP>k1:VGF अली/NNP ; VGF>ccof:CCP गया/VM ; CCP पर/CC ; NP2>ccof:CCP देर/NN से/PSP",
        "अली>nsubj>गया पर>cc>देर देर>conj>गया से>case>देर",
    ),
    "a place as the predicate of a second clause": (
        "NP>k1:VGF अली/NNP ; VGF>ccof:CCP गया/VM ; CCP पर/CC ; NP2>k1:VGF2 चाबी/NN ; NP3>k7p:VGF2 थैले/NN में/PSP ; "
        "VGF2>ccof:CCP है/VM",
        "अली>nsubj>गया पर>cc>थैले चाबी>nsubj>थैले थैले>conj>गया में>case>थैले है>cop>थैले",
    ),
    "a NULL subject and a NULL conjunction": (
        "NULL__NP>k1:VGF NULL/PRP ; JJP>k1s:VGF साफ़/JJ ; VGF है/VM ; CCP>rs:NULL__NP कि/CC ; "
        "VGF2>ccof:NULL__CCP हँसे/VM ,/SYM ; NULL__CCP>ccof:CCP NULL/CC ; VGF3>ccof:NULL__CCP रोए/VM",
        "है>cop>साफ़ कि>mark>हँसे हँसे>csubj>साफ़ ,>punct>रोए रोए>conj>हँसे",
    ),
    "brackets": (
        "NP>k1:VGF अली/NNP ; NP2>rs:NP (/SYM बड़ा/JJ बेटा/NN )/SYM ; VGF आया/VM",
        "अली>nsubj>आया (>punct>बेटा बड़ा>amod>बेटा बेटा>appos>अली )>punct>बेटा",
    ),
}
TREES = chunked(*(tree for tree, _ in CONSTRUCTIONS.values()))


@pytest.mark.parametrize("name", CONSTRUCTIONS)
def test_a_construction_follows_the_guidelines(name):
    tree, expected = CONSTRUCTIONS[name]
    assert arcs(hdcore.to_ud(chunked(tree))) == expected.split()


def test_wx_gives_the_same_trees_as_devanagari():
    in_wx, plain = hdcore.to_ud(hdcore.transliterate(TREES, "wx")), hdcore.to_ud(TREES)
    assert [[(t.head, t.deprel) for t in s] for s in in_wx] == [[(t.head, t.deprel) for t in s] for s in plain]


def test_the_constructions_pass_the_validator_at_level_4(tmp_path):
    text = unicodedata.normalize("NFC", hdcore.dumps(hdcore.to_ud(hdcore.loads(hdcore.dumps(TREES), "conllu"))))
    assert "NULL" not in text
    assert validator_errors(hdcore.loads(text, "conllu"), tmp_path, 4) == []


@pytest.mark.parametrize(
    ("words", "relations"),
    [
        ("आम/आम/NN/2/k2/0 काटा/काट/VM/0/main/yA गया/जा/VAUX/2/lwg__vaux/yA1", "nsubj:pass root aux:pass"),
        (
            "आम/आम/NN/2/k2/0 काट/काट/VM/0/main/0 दिया/दे/VAUX/2/lwg__vaux/yA गया/जा/VAUX/3/lwg__vaux_cont/yA1",
            "nsubj:pass root compound aux:pass",
        ),
        ("आम/आम/NN/2/k2/0 खा/खा/VM/0/main/0 गया/जा/VAUX/2/lwg__vaux/yA1", "obj root aux"),
        ("चोर/चोर/NN/2/k1/0 भागा/भाग/VM/0/main/yA जाता/जा/VAUX/2/lwg__vaux/wA", "nsubj root aux"),
        ("चला/चल/VM/0/main/yA गया/जा/VAUX/1/lwg__vaux/yA1", "root aux"),
    ],
)
def test_a_passive_with_no_mark_is_known_by_its_auxiliary(words, relations):
    template = "{}\t{}\t{}\t_\t{}\t_\t{}\t{}\t_\tTam={}\n"
    text = "".join(template.format(number, *word.split("/")) for number, word in enumerate(words.split(), 1))
    assert [word.deprel for word in hdcore.to_ud(hdcore.loads(text, "conllu"))[0]] == relations.split()


def test_a_passive_with_its_tags_and_features():
    rows = [
        "उसके वह PRP Case=o|Number=sg|Person=3h 4 k1 Tam=0",
        "द्वारा द्वारा PSP _ 1 lwg__psp _",
        "रोटियाँ रोटी NN Case=d|Cat=n|Gender=f|Number=pl 4 k2 SpaceAfter=No",
        "बेली बेल VM Gender=f|Number=any 0 main Tam=yA|VoiceType=passive",
        "जाएँगी जा VAUX Gender=f|Number=pl|Person=3 4 lwg__vaux Tam=gA",
    ]
    template = "{}\t{}\t{}\t_\t{}\t{}\t{}\t{}\t_\t{}\n"
    text = "".join(template.format(number, *row.split()) for number, row in enumerate(rows, 1))
    sentence = hdcore.to_ud(hdcore.loads(text, "conllu"))[0]
    assert [f"{t.upos} {t.deprel} {'|'.join(map('='.join, t.feats.items()))}" for t in sentence] == [
        "PRON obl:agent Case=Acc|Number=Sing|Person=3|Polite=Form|PronType=Prs",
        "ADP case AdpType=Post",
        "NOUN nsubj:pass Case=Nom|Gender=Fem|Number=Plur",
        "VERB root Aspect=Perf|Gender=Fem|VerbForm=Part|Voice=Pass",
        "AUX aux:pass Gender=Fem|Mood=Ind|Number=Plur|Person=3|Tense=Fut|VerbForm=Fin",
    ]
    assert [t.misc["Karaka"] for t in sentence] == [row.split()[5] for row in rows]
    assert not sentence[2].space_after


def random_trees(seed, count):
    """Any words under any labels, projective or not."""
    chance = random.Random(seed)
    words = "घर/NN अली/NNP वह/PRP है/VM गया/VM रहा/VAUX और/CC कि/CC तो/CC में/PSP भी/RP नहीं/NEG नया/JJ दो/QC यह/DEM "
    words += ',/SYM "/SYM (/SYM )/SYM ।/SYM NULL/VM NULL/CC NULL/NN'
    labels = "k1 k1 k2 k1s k7p ccof ccof ccof rsym lwg__psp lwg__vaux lwg__rp r6 rs pof nmod__adj vmod misspelt"
    lines = []
    for _ in range(count):
        for number, head in enumerate(random_heads(chance, chance.randint(1, 9)), 1):
            form, tag = chance.choice(words.split()).split("/")
            label = chance.choice(labels.split()) if head else "main"
            chunk = {"VM": "VGF", "CC": "CCP"}.get(tag, "NP")
            lines.append(f"{number}\t{form}\t{form}\t_\t{tag}\t_\t{head}\t{label}\t_\tChunkId={chunk}{number}\n")
        lines.append("\n")
    corpus = hdcore.loads("".join(lines), "conllu")
    return hdcore.Corpus(corpus.offsets, corpus.columns, corpus.numbers)


def test_any_tree_gives_a_valid_tree_whatever_the_batch(tmp_path):
    trees = random_trees(0, 500)
    trees = trees.select(trees.any_in_sentence(~null_tokens(trees)))
    converted = hdcore.to_ud(trees)
    assert converted.column("form").tolist() == trees.column("form").take(~null_tokens(trees)).tolist()
    assert set(converted.column("deprel").tolist()) <= set(ud_labels())
    assert validator_errors(converted, tmp_path, 2) == []
    broken = {error.testid for error in validator_errors(converted, tmp_path, 3)}
    assert not [test for test in broken if test.startswith(("punct", "too-many", "right-to-left", "rel-upos"))]
    assert [arcs(hdcore.to_ud(trees[i])) for i in range(40)] == [arcs(converted[i : i + 1]) for i in range(40)]


def test_sentences_that_are_already_ud_stay_in_their_places():
    done = hdcore.to_ud(TREES)
    mixed = hdcore.Corpus.concatenate([done[:2], TREES[2:5], done[5:7], TREES[7:]])
    assert arcs(hdcore.to_ud(mixed)) == arcs(hdcore.to_ud(done)) == arcs(done)


def test_a_broken_tree_is_reported_or_skipped():
    trees = corpus_of([("क", 2, "k1"), ("ख", 1, "k2")], [("ग", 2, "r6"), ("घ", 0, "main")])
    with pytest.raises(hdcore.DataError, match="cycle"):
        hdcore.to_ud(trees)
    assert arcs(hdcore.to_ud(trees, lambda error: None)) == ["ग>nmod:poss>घ"]


@pytest.mark.parametrize("nulls", [False, True])
def test_parsing_to_ud_is_parsing_and_converting(capfd, tmp_path, nulls):
    text = "गौरतलब है कि अली और गोपी कल नहीं आए। रीना ने NULL लिखा।"
    (tmp_path / "in.txt").write_text(text, encoding="utf-8")
    direct = call(capfd, "parse", tmp_path / "in.txt", "--scheme", "ud", *["--nulls"] * nulls).out
    call(capfd, "parse", tmp_path / "in.txt", "-o", tmp_path / "paninian.conllu", *["--nulls"] * nulls)
    assert call(capfd, "convert", tmp_path / "paninian.conllu", "--scheme", "ud").out == direct
    parsed = pickle.loads(pickle.dumps(hdcore.load(scheme="ud", nulls=nulls)))(text)
    assert hdcore.dumps(parsed) == direct
    assert [text[token.start : token.end] for token in parsed[1]] == ["रीना", "ने", "NULL", "लिखा", "।"]
    assert validator_errors(parsed, tmp_path, 2) == []


def test_a_treebank_file_is_converted(capfd, tmp_path):
    call(capfd, "convert", FIXTURES / "tiny.ssf", "--scheme", "ud", "-o", tmp_path / "ud.conllu")
    converted = sound_trees(hdcore.Corpus.concatenate(hdcore.read(tmp_path / "ud.conllu")))
    assert {"root", "nsubj", "case"} <= set(converted.column("deprel").tolist()) <= set(ud_labels())


def test_misuse_is_explained(capfd, tmp_path):
    assert "SSF" in call(capfd, "parse", FIXTURES / "tiny.conllu", "--scheme", "ud", "--to", "ssf", status=2).err
    assert "--coarse" in call(capfd, "convert", FIXTURES / "tiny.ssf", "--scheme", "ud", "--coarse", status=2).err
    with pytest.raises(hdcore.UsageError, match="paninian"):
        hdcore.load(scheme="stanford")
    hdcore.train(corpus_of([("dogs", 2, "SBJ"), ("bark", 0, "TOP")]), tmp_path / "model", parser="arc-eager")
    with pytest.raises(hdcore.UsageError, match="not Paninian"):
        hdcore.load(tmp_path / "model", scheme="ud")
