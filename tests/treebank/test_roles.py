import csv
import json
from dataclasses import asdict

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hdcore
from tests.support import FIXTURES, data_file, read_whole, run
from tests.treebank.sentences import HELPED, INVITED, trees

CASES = {
    "coordinated arguments": (INVITED, "बुला(k1: लता ने, k2: गीता, k2: रवि को)"),
    "a negated conjunct verb": (HELPED, "not मदद कर(k1: उसने, k2: बच्चों की)"),
    "coordinated verbs": (
        "लता/NNP/2/k1 उठी/VM/3/ccof/उठ और/CC/0/main चाय/NN/5/k2 बनाई/VM/3/ccof/बना",
        "उठ(k1: लता) बना(k1: लता, k2: चाय)",
    ),
    "each with its own subject": (
        "लता/NNP/2/k1 उठी/VM/3/ccof/उठ और/CC/0/main रवि/NNP/5/k1 सोया/VM/3/ccof/सो",
        "उठ(k1: लता) सो(k1: रवि)",
    ),
    "a subject that becomes the karma of a passive": (
        "डाकू/NN/2/k1 भागा/VM/3/ccof/भाग/या पर/CC/0/main घेरा/VM/3/ccof/घेर/या_जा+या१ गया/VAUX/4/lwg__vaux",
        "भाग(k1: डाकू) घेर(k2: डाकू)",
    ),
    "a verb that has no subject": (
        "बादल/NN/2/k1 आए/VM/3/ccof/आ और/CC/0/main बारिश/NN/5/pof हुई/VM/3/ccof/हो",
        "आ(k1: बादल) बारिश हो()",
    ),
    "-कर verbs, coordinated": (
        "रवि/NNP/5/k1 नहाकर/VM/3/ccof/नहा/कर/VGNF और/CC/5/vmod खाकर/VM/3/ccof/खा/कर/VGNF सोया/VM/0/main/सो/या",
        "नहा(k1: रवि) खा(k1: रवि) सो(k1: रवि)",
    ),
    "a subject attached to the -कर verb": (
        "रवि/NNP/2/k1 खाकर/VM/3/vmod/खा/कर/VGNF सोया/VM/0/main/सो/या",
        "खा(k1: रवि) सो(k1: रवि)",
    ),
    "a -कर verb under a passive": (
        "आम/NN/3/k2 काटकर/VM/3/vmod/काट/कर/VGNF रखा/VM/0/main/रख/या_जा+या१ गया/VAUX/3/lwg__vaux",
        "काट() रख(k2: आम)",
    ),
    "a कि clause, which shares no subject": (
        "माँ/NN/2/k1 बोली/VM/0/main/बोल कि/CC/2/k2 उठो/VM/5/ccof/उठ और/CC/3/ccof पढ़ो/VM/5/ccof/पढ़ ।/SYM/2/rsym",
        "बोल(k1: माँ, k2: कि उठो और पढ़ो) उठ() पढ़()",
    ),
    "a कि clause as a subject, with no NULL node": (
        "संभव/JJ/2/k1s है/VM/0/main कि/CC/2/rs लता/NNP/5/k1 आए/VM/3/ccof/आ",
        "है(k1s: संभव, k1: कि लता आए) आ(k1: लता)",
    ),
    "the same under a passive": (
        "माना/VM/0/main/मान/या_जा+या१ गया/VAUX/1/lwg__vaux कि/CC/1/rs लता/NNP/5/k1 जीती/VM/3/ccof/जीत",
        "मान(k2: कि लता जीती) जीत(k1: लता)",
    ),
    "the same with a vector verb": (
        "मान/VM/0/main/मान/0_ले+या_जा+या१ लिया/VAUX/1/lwg__vaux गया/VAUX/2/lwg__vaux_cont कि/CC/1/rs जीतो/VM/4/ccof/जीत",
        "मान(k2: कि जीतो) जीत()",
    ),
    "a relative clause with no correlate": (
        "जो/PRP/2/k1 दौड़ेगा/VM/3/nmod__relc/दौड़ NULL/PRP/4/k1///NULL__NP जीतेगा/VM/0/main/जीत",
        "दौड़(k1: जो) जीत(k1: जो दौड़ेगा)",
    ),
    "a कि clause that यह stands for": (
        "माँ/NN/3/k1 यह/PRP/3/k2 बोली/VM/0/main/बोल कि/CC/2/rs उठो/VM/4/ccof/उठ",
        "बोल(k1: माँ, k2: कि उठो) उठ()",
    ),
    "a relative clause": (
        "वह/DEM/2/nmod__adj किताब/NN/6/k1 जिसे/PRP/5/k2/जो/को मैंने/PRP/5/k1 पढ़ा/VM/2/nmod__relc/पढ़ खोई/VM/0/main/खो",
        "पढ़(k2: वह किताब, k1: मैंने) खो(k1: वह किताब)",
    ),
    "a participle": (
        "सोते/VM/2/nmod__k1inv/सो/ता/VGNF शेर/NN/4/k2//0_को को/PSP/2/lwg__psp जगाओ/VM/0/main/जगा",
        "सो(k1: शेर) जगा(k2: सोते शेर को)",
    ),
    "a gapped verb": (
        "लता/NNP/2/k1 आई/VM/3/ccof/आ पर/CC/0/main रवि/NNP/6/k1 नहीं/NEG/6/lwg__neg NULL/VM/3/ccof",
        "आ(k1: लता) not आ(k1: रवि)",
    ),
    "न that does not negate": ("तुम/PRP/2/k1 आओ/VM/0/main/आ न/NEG/2/lwg__neg", "आ(k1: तुम)"),
    "brackets and commas": (
        "संघ/NN/6/k1 (/SYM/3/rsym सभा/NN/1/nmod )/SYM/3/rsym ,/SYM/1/rsym बना/VM/0/main/बन",
        "बन(k1: संघ ( सभा ))",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_each_construction(name):
    sentence, expected = CASES[name]
    assert " ".join(map(str, hdcore.roles(trees(sentence)))) == expected


def test_the_fields_of_a_record():
    first, second = hdcore.roles(trees(HELPED, INVITED))
    assert (first.id, first.form, first.negated, first.voice, first.tam) == (6, "की", True, "active", "या")
    assert asdict(second.arguments[1]) == {
        **{"role": "k2", "phrase": "गीता", "head": "गीता", "lemma": "गीता", "id": 3, "marker": "को"},
        **{"start": second.text_start + 7, "end": second.text_start + 11, "via": None},
    }
    assert (second.sentence, second.text_start) == (2, len(first.text) + 1)
    fled, surrounded = hdcore.roles(trees(CASES["a subject that becomes the karma of a passive"][0]))
    assert (fled.voice, surrounded.voice, surrounded.arguments[0].via) == ("active", "passive", "shared")
    noun = hdcore.roles(trees(CASES["a relative clause"][0]))[0].arguments[0]
    assert (noun.head, noun.marker, noun.via) == ("किताब", "को", "relative")
    clause = hdcore.roles(trees(CASES["a कि clause that यह stands for"][0]))[0].arguments[1]
    assert (clause.head, clause.marker) == ("उठो", "कि")


def test_spans_index_running_text():
    text = "  मीरा ने आम खाए।\n\nसरकार ने कहा कि वह किसानों की मदद करेगी।"
    arguments = [argument for verb in hdcore.roles(text) for argument in verb.arguments]
    assert len(arguments) > 3
    assert all(text[argument.start : argument.end] == argument.phrase for argument in arguments)


def test_bracketed_ssf_gives_the_same_records():
    corpus = trees(INVITED, HELPED)
    bracketed = hdcore.loads(hdcore.dumps(corpus, "ssf-chunks"), "ssf")
    assert [verb.arguments for verb in hdcore.roles(bracketed)] == [verb.arguments for verb in hdcore.roles(corpus)]


def test_the_treebank_gives_every_karaka_of_a_plain_loop():
    corpus = read_whole(data_file("hdtb/dev.words.conll.gz"))[:500]
    predicates = hdcore.roles(corpus)
    found = {(verb.sentence, verb.id, each.role, each.id) for verb in predicates for each in verb.arguments}
    expected = {
        (number, word.head, word.deprel, word.id)
        for number, sentence in enumerate(corpus, 1)
        for word in sentence
        if word.deprel in ("k1", "k2", "k3", "k4", "k5", "k7p") and word.xpos in ("NN", "NNP") and word.form != "NULL"
        if word.parent.xpos == "VM" and word.parent.deprel != "pof" and all(c.deprel != "ccof" for c in word.children)
    }
    assert len(expected) > 900 and expected <= found
    text = "".join(f"{sentence.text}\n" for sentence in corpus)
    assert all(text[each.start : each.end] == each.phrase for verb in predicates for each in verb.arguments)


WORD = st.tuples(
    st.sampled_from(
        ["क/VM/{}/{}", "खाकर/VM/{}/{}//कर/VGNF", "NULL/VM/{}/{}", "NULL/NN/{}/{}", "जो/PRP/{}/{}", ",/SYM/{}/{}"]
    ),
    st.integers(0, 7),
    st.sampled_from(["ccof", "ccof", "pof", "k1", "k2", "rs", "vmod", "nmod__relc", "nmod__k1inv", "rsym"]),
)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.lists(WORD, min_size=2, max_size=8))
def test_any_tree_gives_records_whose_spans_fit(words):
    rows = [word.format(place and 1 + head % place, label) for place, (word, head, label) in enumerate(words)]
    for verb in hdcore.roles(trees(" ".join(rows))):
        assert all(each.phrase and verb.text[each.start : each.end] == each.phrase for each in verb.arguments)


def test_the_command_writes_json_lines_and_tables(tmp_path):
    corpus = trees(INVITED, "=क/NN/2/k1 आया/VM/0/main/आ", "जाओ/VM/0/main/जा")
    records = [json.loads(line) for line in run("roles", stdin=hdcore.dumps(corpus)).stdout.splitlines()]
    expected = [json.loads(json.dumps(asdict(verb))) | {"source": "<stdin>"} for verb in hdcore.roles(corpus)]
    assert records == expected
    hdcore.roles(corpus, tmp_path / "roles.csv")
    with open(tmp_path / "roles.csv", encoding="utf-8-sig", newline="") as table:
        rows = [(row["predicate"], row["role"], row["head"]) for row in csv.DictReader(table)]
    assert rows == [
        ("बुला", "k1", "लता"),
        ("बुला", "k2", "गीता"),
        ("बुला", "k2", "रवि"),
        ("आ", "k1", "'=क"),
        ("जा", "", ""),
    ]


def test_a_name_that_promises_another_format_gets_a_warning(tmp_path):
    with pytest.warns(hdcore.HdcoreWarning, match="will hold JSON Lines"):
        hdcore.roles(trees(HELPED), tmp_path / "roles.html")


def test_input_that_cannot_be_used():
    with pytest.raises(hdcore.DataError, match="Universal Dependencies"):
        hdcore.roles(FIXTURES / "tiny.conllu")
    corpus = trees("क/NN/2/k1 ख/VM/1/k2", HELPED)
    with pytest.raises(hdcore.DataError, match="cycle"):
        hdcore.roles(corpus)
    with pytest.warns(hdcore.HdcoreWarning, match="cycle"):
        assert [verb.sentence for verb in hdcore.roles(corpus, on_error="skip")] == [2]
    assert hdcore.roles("") == []
