import gzip
import re
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hdcore
from hdcore.corpus import Column
from tests.support import FIXTURES, data_file, forms, read_whole, run
from tests.trees import arcs, corpus_of, graphs

SSF = (FIXTURES / "tiny.ssf").read_text(encoding="utf-8")
CONLLX = (FIXTURES / "tiny.conllx").read_text(encoding="utf-8")
GOOD = "<Sentence id='1'>\n1\t((\tNP\t<fs name='NP'>\n1.1\tघर\tNN\n\t))\n</Sentence>\n"


def sentence(*rows):
    return "<Sentence id='1'>\n" + "".join(f"{n}\t{row}\n" for n, row in enumerate(rows, 1)) + "</Sentence>\n"


def test_brackets_become_a_tree_of_words():
    corpus = hdcore.loads(SSF, "ssf")
    assert arcs(corpus) == [
        [
            ("मीरा", 5, "k1"),
            ("ने", 1, "chunk"),
            ("मीठे", 4, "chunk"),
            ("आम", 5, "k2"),
            ("खाए", 0, "main"),
            ("।", 5, "rsym"),
        ],
        [("आओ", 3, "ccof"), (",", 1, "chunk"), ("NULL", 0, "main"), ("बैठो", 3, "ccof")],
        [("look", 0, "main"), ("at", 1, "k2"), ("the", 4, "chunk"), ("moon", 2, "chunk")],
    ]
    assert corpus[0][3].feats == {"Case": "d", "Cat": "n", "Gender": "m", "Number": "pl", "Person": "3"}
    assert [corpus[0][0].misc["Ssf.animacy"], corpus[1][2].misc["Ssf.troot"], corpus[1][1].lemma] == [
        "human",
        "और",
        ",",
    ]
    assert [chunk.name for chunk in corpus[2].chunks] == ["VG", "PP", "NP"]
    assert hdcore.dumps(corpus, "ssf-chunks") == SSF


@pytest.mark.parametrize(
    ("form", "fs", "lemma", "name"),
    [
        (",", "<fs af=',,punc,,,,,,' name=','>", ",", ","),
        (",", "<fs af=',,,punc,,,,,' name=\",\">", ",", ","),
        ("'", "<fs name=''' af='&apos;,punc,,,,,,'>", "'", "'"),
        (">", "<fs af='>,punc,,,,,,' name='>'>", ">", ">"),
        (":", "<fs af=':,punc,,,,,,' name=':'>", ":", ":"),
        (".", "<fs voicetype=active' af='&sdot;,punc,,,,,,' name=.>", ".", "."),
        ("<1>", "<fs af=a,punc,,,,,, name=<1>>", "a", "<1>"),
        ("1,200", "<fs  af='1,200,punc,,,,,,'  name='n' />", "1,200", "n"),
        ("क", "<fs af=''क,punc,,,,,,' name='क' x='1'>|<fs af='ख,n,,,,,,' name='ख'>", "क", "क"),
        ("क", "<fs af='क,punc,,,,,, name='क'>", "क", "क"),
    ],
)
def test_faulty_quoting_is_read_as_meant_and_kept(form, fs, lemma, name):
    text = sentence(f"{form}\tSYM\t{fs}", f"ख\tNN\t<fs drel='ccof:{name}'>")
    corpus = hdcore.loads(text, "ssf")
    assert (corpus[0][0].lemma, corpus[0][0].feats["Cat"]) == (lemma, "punc")
    assert arcs(corpus) == [[(form, 0, "main"), ("ख", 1, "ccof")]]
    assert hdcore.dumps(corpus, "ssf") == text


def test_an_arc_to_no_node_survives_both_styles():
    text = SSF.replace("drel='k2:VGF'", "dmrel='k2:VGF9'")
    corpus = hdcore.loads(text, "ssf")
    assert (corpus[0][3].head, corpus[0][3].deprel) == (None, "k2")
    assert hdcore.dumps(corpus, "ssf-chunks") == text
    assert "drel='k2:VGF9'" in hdcore.dumps(corpus, "ssf")


def test_a_change_rewrites_only_its_own_attribute():
    corpus = hdcore.loads(SSF, "ssf")[:1]
    lemmas = corpus.column("lemma").map(lambda lemma: lemma.replace("आम", "a,b"))
    before = hdcore.dumps(corpus, "ssf-chunks")
    assert hdcore.dumps(corpus.with_columns(lemma=lemmas), "ssf-chunks") == before.replace("'आम,n", "'a&comma;b,n")
    relabelled = corpus.with_columns(deprel=Column.of(["k4a", "chunk", "chunk", "k2", "main", "rsym"]))
    assert re.sub(" head='[^']*'", "", hdcore.dumps(relabelled, "ssf-chunks")) == before.replace("k1:", "k4a:")


def test_attributes_survive_by_way_of_conllu():
    again = hdcore.dumps(hdcore.loads(hdcore.dumps(hdcore.loads(SSF, "ssf")), "conllu"), "ssf-chunks")
    assert "((\tNULL__CCP\t<fs name='NULL__CCP' mtype='gap' troot='और'>" in again
    assert "animacy='human'" in again


def test_word_trees_survive_expanded_ssf_and_chunk_trees_survive_brackets():
    corpus = hdcore.loads(CONLLX, "conllx")
    assert hdcore.dumps(hdcore.loads(hdcore.dumps(corpus, "ssf"), "ssf"), "conllx") == CONLLX
    bracketed = hdcore.loads(hdcore.dumps(corpus, "ssf-chunks"), "ssf")
    assert hdcore.dumps(bracketed, "conllx") == re.sub(r"(child.*\t)\S+(\t_\t_)", r"\1chunk\2", CONLLX)


def test_universal_features_survive():
    corpus = read_whole(FIXTURES / "tiny.conllu")
    again = hdcore.loads(hdcore.dumps(corpus, "ssf"), "ssf")
    assert [(t.upos, t.feats) for s in again for t in s] == [(t.upos, t.feats) for s in corpus for t in s]


@given(st.lists(graphs(), min_size=1, max_size=3), st.sampled_from(["ssf", "ssf-chunks"]), st.booleans())
def test_any_words_and_arcs_read_back(sentences, format, chunked):
    marks = [
        [(*row, f"ChunkId=NP{n or ''}|ChunkType=head" * chunked) for n, row in enumerate(rows)] for rows in sentences
    ]
    text = hdcore.dumps(corpus_of(*marks), format)
    again = hdcore.loads(text, format)
    assert arcs(again) == sentences
    assert all(token.lemma == token.form for sentence in again for token in sentence)
    assert hdcore.dumps(again, format) == text


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("\t", "  "),
        lambda text: text.replace("\n", "\t\t\r\n"),
        lambda text: text.replace("Sentence", "sentence").rstrip(),
        lambda text: text.replace("\n<Sentence id='8", "\n\ufeff<Sentence id='8"),
        lambda text: re.sub("(?m)^<.*\n", "", text),
    ],
    ids=["spaces", "trailing tabs", "lower case", "joined with boms", "rows alone"],
)
def test_loose_layouts_are_detected_and_read(tmp_path, change):
    (tmp_path / "file").write_bytes(change(SSF).encode())
    assert hdcore.dumps(read_whole(tmp_path / "file")) == hdcore.dumps(hdcore.loads(SSF, "ssf"))


def test_chunk_tags_in_a_column():
    corpus = hdcore.loads("बड़ा\tJJ\tB-NP\nघर\tNN\tI-NP\n।\tSYM\tO\n\nआओ\tVM\tB-VGF\n", "ssf")
    assert [[(t.chunk, t.is_chunk_head) for t in s] for s in corpus] == [
        [("NP", False), ("NP", True), (None, False)],
        [("VGF", True)],
    ]


@pytest.mark.parametrize(
    ("broken", "line", "cause"),
    [
        (GOOD.replace("\t))\n", ""), 2, "'NP' is never closed"),
        (GOOD.replace("\t))\n", "\t))\n\t))\n"), 5, "closes no chunk"),
        (GOOD.replace("1.1\t", ""), 3, "expected an address"),
    ],
    ids=["unclosed", "unopened", "no address"],
)
def test_one_broken_sentence_among_many(tmp_path, broken, line, cause):
    path = tmp_path / "big.ssf"
    path.write_text(GOOD * 9000 + broken + GOOD, encoding="utf-8")
    with pytest.raises(hdcore.DataError, match=rf"big\.ssf:{45_000 + line}: .*{cause}.*on_error=.skip"):
        read_whole(path)
    with pytest.warns(hdcore.HdcoreWarning, match=cause):
        assert hdcore.dumps(read_whole(path, on_error="skip"), "ssf-chunks").count(GOOD) == 9001


def test_a_cut_off_document_costs_one_sentence():
    cut = SSF[: SSF.index("2\t((\tNULL")]
    with pytest.warns(hdcore.HdcoreWarning, match="cut off") as caught:
        corpus = hdcore.loads(cut + SSF + cut, "ssf")
    assert [words[0] for words in forms(corpus)] == ["मीरा", "मीरा", "आओ", "look", "मीरा"]
    assert [":23:" in str(warning.message) for warning in caught] == [True, False]


def test_other_text_and_endless_sentences_are_refused():
    with pytest.raises(hdcore.DataError, match="expected SSF"):
        hdcore.loads("मीरा आई।\n", "ssf")
    with pytest.raises(hdcore.DataError, match="limit of 16 MiB"):
        hdcore.loads("<Sentence>\n" + f"1\t{'x' * 1000}\n" * 22_000, "ssf")


def test_the_commands_read_and_write_ssf(tmp_path):
    run("convert", FIXTURES / "tiny.ssf", "-o", tmp_path / "same.ssf")
    assert (tmp_path / "same.ssf").read_text(encoding="utf-8") == SSF
    parsed = hdcore.loads(run("parse", "--to", "ssf-chunks", stdin="मीरा ने आम खाया। मोहन गया।").stdout, "ssf")
    assert forms(parsed) == [["मीरा", "ने", "आम", "खाया", "।"], ["मोहन", "गया", "।"]]
    assert all(token.chunk and token.head is not None for sentence in parsed for token in sentence)


@pytest.mark.parametrize(
    ("name", "format"),
    [
        ("hdtb/dev.chunks.ssf.gz", "ssf-chunks"),
        ("hdtb/dev.chunks.wx.ssf.gz", "ssf-chunks"),
        ("hdtb/dev.words.ssf.gz", "ssf"),
        ("telugu/words.wx.ssf.gz", "ssf"),
    ],
)
def test_real_treebanks_come_back_byte_for_byte(name, format):
    path = data_file(name)
    assert hdcore.dumps(read_whole(path), format).encode().split(b"\n") == gzip.decompress(path.read_bytes()).split(
        b"\n"
    )


def test_every_sample_keeps_its_words():
    for path in data_file("ssf-samples").glob("[hkuv]*"):
        text = path.read_text(encoding="utf-8")
        words = re.findall(r"(?m)^(\S+)\t\S+\t[BI]-" if "\tB-" in text else r"(?m)^[\d.]+\t(?!\(\(|\)\))(\S+)", text)
        assert read_whole(path).column("form").tolist() == words, path.name


def test_expanded_ssf_agrees_with_the_treebanks_conll():
    corpus = read_whole(data_file("hdtb/dev.words.ssf.gz"))
    sound = corpus.select(~corpus.any_in_sentence(corpus.heads < 0))  # the treebank's converter dropped the other
    theirs = gzip.decompress(data_file("hdtb/dev.words.conll.gz").read_bytes()).decode()
    assert (len(corpus) - len(sound), hdcore.dumps(sound, "conllx").split()) == (1, theirs.split())


def test_chunk_heads_agree_with_the_treebanks():
    def heads(name):
        return {tuple(t.form for t in s): [c.head and c.head.id for c in s.chunks] for s in read_whole(data_file(name))}

    ours, theirs = heads("hdtb/dev.chunks.ssf.gz"), heads("hdtb/dev.words.ssf.gz")
    agreed = Counter(head in ours[words] for words in ours.keys() & theirs.keys() for head in theirs[words])
    assert agreed[True] > 0.99 * agreed.total() > 15_000
