import re

import pytest

import hdcore
from tests.paninian.chunked import arcs, chunked
from tests.support import FIXTURES, data_file, forms, read_whole, run

SENTENCE = (
    "NP>k1:VGF छोटी/JJ लड़की/NN//0 ; NP2>rt:VGF उसके/PRP/वह/के लिए/PSP ही/RP ; "
    "VGF गा/VM//0/any रही/VAUX/रह/या/f है/VAUX//है/any"
)


def test_heads_take_the_vibhakti_and_agreement_of_their_chunks():
    heads = hdcore.chunks(chunked(SENTENCE))
    assert [(word.form, word.vibhakti) for word in heads[0]] == [("लड़की", "0"), ("उसके", "0_लिए"), ("गा", "0_रह+या_है")]
    assert arcs(heads) == ["लड़की>k1>गा", "उसके>rt>गा"]
    assert heads[0].root.feats["Gender"] == "f"


def test_marking_twice_or_expanding_first_changes_nothing():
    words = chunked(SENTENCE)
    marked = hdcore.chunks(words, collapse=False)
    assert forms(marked) == forms(words)
    assert hdcore.dumps(hdcore.chunks(marked, collapse=False)) == hdcore.dumps(marked)
    assert hdcore.dumps(hdcore.chunks(hdcore.expand(words))) == hdcore.dumps(hdcore.chunks(words))


def test_a_tree_that_disagrees_with_its_chunks_still_collapses_to_a_tree():
    rows = [("a", 3, "NP|ChunkType=head"), ("b", 0, "NP|ChunkType=child"), ("c", 2, "VGF|ChunkType=head")]
    text = "".join(f"{i}\t{f}\t{f}\t_\tNN\t_\t{h}\tx\t{h}:x\tChunkId={c}\n" for i, (f, h, c) in enumerate(rows, 1))
    heads = hdcore.chunks(hdcore.loads("# text = a b c\n" + text, "conllu"))
    assert arcs(heads) == ["c>x>b"]
    assert heads[0].text == "b c"
    assert ":x" not in hdcore.dumps(heads)


def test_only_the_sentences_without_chunks_go_to_the_model():
    given = chunked(SENTENCE)
    with pytest.warns(hdcore.HdcoreWarning, match="bundled Hindi model") as notices:
        heads = hdcore.chunks(hdcore.Corpus.concatenate([given, hdcore.loads("राम ने आम खाया।")]))
    assert len(notices) == 1
    assert arcs(heads[:1]) == arcs(hdcore.chunks(given))
    assert (heads[1][0].vibhakti, heads[1][0].deprel) == ("0_ने", "k1")


def test_the_command_collapses_a_file():
    heads = hdcore.loads(run("chunks", FIXTURES / "tiny.ssf").stdout, "conllu")
    words = read_whole(FIXTURES / "tiny.ssf")
    assert forms(heads) == [[chunk.head.form for chunk in sentence.chunks] for sentence in words]


def chunks_as_written(name):
    """For each chunk of an LTRC file, read without hdcore: the text of its own line, and its words."""
    text = data_file(f"ssf-samples/{name}").read_text(encoding="utf-8")
    found = re.findall(r"\(\(\t([^\n]*)\n((?:[\d.]+\t(?!\(\()[^\n]*\n)+)", text)
    return [(line, [row.split("\t")[1] for row in rows.splitlines()]) for line, rows in found]


def our_heads(name):
    heads = hdcore.chunks(read_whole(data_file(f"ssf-samples/{name}"), "ssf"))
    return [word for sentence in heads for word in sentence]


def test_heads_match_those_of_ltrc():
    same, different = 0, []
    for name in ("heads-1", "heads-3", "heads-error", "heads-fragp"):
        theirs = {}
        for line, words in chunks_as_written(f"{name}.out"):
            head = re.search(r"head=(\S+?)(?: |>$)", line)[1]
            theirs[tuple(words)] = head if head in words else head.rstrip("_0123456789")  # a repeated word's name
        for head, (_, words) in zip(our_heads(f"{name}.in"), chunks_as_written(f"{name}.in"), strict=True):
            if tuple(words) in theirs:  # a few chunks differ between the two files of heads-1
                same += head.form == theirs[tuple(words)]
                different += [(head.form, theirs[tuple(words)])] * (head.form != theirs[tuple(words)])
    # LTRC's program takes a particle or a bracket as the head of an NP that has only a numeral besides.
    assert (same, different) == (117, [("eka", "bAra"), ("eka", "bAra"), ("48", ")")])


@pytest.mark.parametrize("name", ["vibhakti-1", "vibhakti-2", "vibhakti-error"])
def test_vibhakti_and_agreement_match_those_of_ltrc(name):
    theirs = [re.search(r"af='([^']*)'", line)[1].split(",")[2:] for line, _ in chunks_as_written(f"{name}.out")]
    ours = [
        [*(head.feats.get(key, "") for key in ("Gender", "Number", "Person")), head.vibhakti or ""]
        for head in our_heads(f"{name}.in")
    ]
    assert ours == [[*fields[:3], fields[4]] for fields in theirs]
    # Their output has lost its postpositions, but is read to the same effect.
    assert [head.vibhakti or "" for head in our_heads(f"{name}.out")] == [fields[4] for fields in theirs]
