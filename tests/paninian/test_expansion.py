import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hdcore
from hdcore.corpus.trees import sound_trees
from tests.paninian.chunked import arcs, chunked, saved
from tests.support import FIXTURES, data_file, run

METHODS = ["rules", "statistical", "hybrid"]
SENTENCE = (
    "NP>k1:VGF बहुत/INTF छोटा/JJ लड़का/NN ; NP2>k7p:VGF रेलवे/NNC स्टेशन/NN के/PSP पास/NST ; "
    "VGF नहीं/NEG जा/VM सकता/VAUX था/VAUX ; BLK>rsym:VGF ।/SYM"
)
TREE = (
    "बहुत>jjmod__intf>छोटा छोटा>nmod__adj>लड़का लड़का>k1>जा रेलवे>pof__cn>स्टेशन स्टेशन>k7p>जा के>lwg__psp>स्टेशन "
    "पास>lwg__psp>स्टेशन नहीं>lwg__neg>जा सकता>lwg__vaux>जा था>lwg__vaux_cont>सकता ।>rsym>जा"
)


@pytest.mark.parametrize("method", METHODS)
def test_each_method_follows_the_treebank(method):
    assert " ".join(arcs(hdcore.expand(chunked(SENTENCE), method))) == TREE
    assert arcs(hdcore.expand(chunked("NP राम/NNP"), method)) == []
    assert len(hdcore.expand("", method)) == 0


def test_the_papers_labels_and_special_cases():
    words = chunked(
        "NP>ccof:CCP राम/NNP ; CCP>rt:VGF और/CC ; NP2>ccof:CCP सीता/NNP के/PSP लिए/PSP ; "
        "VGF उठ/VMC बैठा/VM हुआ/VAUX है/VAUX ; NP3>k1:VGF हे/INJ मोहन/NNP ।/SYM"
    )
    expanded = hdcore.expand(words, labels="paper")
    assert " ".join(arcs(expanded, "ccof", "rt", "k1")) == (
        "के>lwg__psp>और लिए>lwg__cont>के उठ>pof__cv>बैठा हुआ>lwg__vaux>बैठा है>lwg__cont>हुआ हे>lwg__uh>मोहन ।>rsym__eos>बैठा"
    )
    assert arcs(hdcore.chunks(expanded)) == arcs(hdcore.chunks(words))


def test_a_users_rules_with_positions_and_child_to_child_arcs():
    expanded = hdcore.expand(chunked(SENTENCE), rules=FIXTURES / "expansion.rules")
    assert arcs(expanded, "k1", "k7p", "rsym", "mod") == [
        "छोटा>nmod__adj>लड़का",
        "के>lwg__psp>स्टेशन",
        "सकता>lwg__vaux>जा",
        "था>lwg__cont>सकता",
    ]


def test_the_hybrid_follows_the_rules_only_on_trusted_relations(tmp_path):
    rules = saved(tmp_path, "@trusted = odd\nX  HEAD  pos=INTF  X  odd\nX  HEAD  X  X  other\n")
    found = " ".join(arcs(hdcore.expand(chunked(SENTENCE), "hybrid", rules=rules)))
    assert found == TREE.replace("jjmod__intf>छोटा", "odd>लड़का")


CHUNKS = st.lists(st.lists(st.sampled_from(["NN", "JJ", "PSP", "SYM", "VM", "VAUX", "RP"]), min_size=1), min_size=1)


@settings(max_examples=15)
@given(CHUNKS, st.sampled_from([*METHODS, "cyclic"]), st.sampled_from(["treebank", "paper"]))
def test_any_chunks_give_a_tree_with_the_same_arcs_between_them(tmp_path_factory, tags, method, labels):
    words = chunked(
        " ; ".join(
            f"NP{number}{'>ccof:NP0' * (number > 0)} " + " ".join(f"w{number}{i}/{tag}" for i, tag in enumerate(chunk))
            for number, chunk in enumerate(tags)
        )
    )
    rules = saved(tmp_path_factory.mktemp("rules"), "X  X  X  X  near\n") if method == "cyclic" else None
    expanded = sound_trees(hdcore.expand(words, None if rules else method, rules=rules, labels=labels))
    assert (expanded.heads == 0).sum() == 1
    assert arcs(hdcore.chunks(expanded)) == arcs(hdcore.chunks(words))


def test_rules_rebuild_the_treebanks_arcs():
    gold = next(hdcore.read(data_file("hdtb/train.words.conll.gz")))
    bare = hdcore.loads(hdcore.dumps(gold, "ssf-chunks"), "ssf")
    expanded = hdcore.expand(bare)
    assert np.mean((expanded.heads == gold.heads) & expanded.column("deprel").equals(gold.column("deprel"))) > 0.995


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("NP POS == NN POS == JJ X mod", "expected 5 columns"),
        ("NP  HEAD  PSO == JJ  X  mod", "no attribute"),
        ("NP  HEAD  X  posn(mother) > 1  mod", "no context"),
        ("NP  HEAD  X  X  a|b", "expected a relation"),
        ("POS == NN  HEAD  X  X  mod", "expected chunk tags"),
    ],
)
def test_a_bad_rule_is_an_error_with_its_line(tmp_path, rule, cause):
    with pytest.raises(hdcore.DataError, match=rf"my\.rules:2: .*{cause}"):
        hdcore.expand(chunked(SENTENCE), rules=saved(tmp_path, f"# mine\n{rule}\n"))


def test_threads_do_not_change_the_output(tmp_path):
    path = tmp_path / "many.ssf"
    path.write_text(hdcore.dumps(chunked(SENTENCE, "NP राम/NNP ने/PSP"), "ssf-chunks") * 2000, encoding="utf-8")
    one, two = (run("expand", path, "--threads", threads).stdout for threads in (1, 2))
    assert one.count("lwg__vaux_cont") == 2000
    assert one == two


def test_wrong_choices_are_refused():
    with pytest.raises(hdcore.UsageError, match="uses no model"):
        hdcore.expand("", "rules", model="any")
    with pytest.raises(hdcore.ModelError, match="does not expand chunks"):
        hdcore.expand("", model=FIXTURES / "arc-eager-format-1.safetensors")
    with pytest.raises(hdcore.ModelError, match="only expands chunks"):
        hdcore.load(FIXTURES / "expander-format-1.safetensors")(chunked(SENTENCE))


def test_a_user_trains_and_uses_a_model(tmp_path):
    treebank, model = tmp_path / "words.conllu", tmp_path / "mine.safetensors"
    words = hdcore.expand(chunked(*[SENTENCE] * 5), rules=FIXTURES / "expansion.rules")
    hdcore.write(words, treebank)
    run("expand", "--train", treebank, "-o", model)
    result = run("expand", "--model", model, stdin=hdcore.dumps(chunked(SENTENCE), "ssf-chunks"))
    assert arcs(hdcore.loads(result.stdout, "conllu")) == arcs(words[:1])


def test_a_model_of_the_first_format_opens():
    expanded = hdcore.expand(chunked(SENTENCE), model=FIXTURES / "expander-format-1.safetensors")
    assert " ".join(arcs(expanded)) == TREE
