import json
import random
from collections import Counter

import numpy as np
import pytest

import hdcore
from hdcore.corpus import Column
from hdcore.treebank.suspects import Suspects
from tests.support import FIXTURES, data_file, read_whole, run

FILES = {name: (FIXTURES / f"tiny.{name}").read_text(encoding="utf-8") for name in ("ssf", "conllx", "conllu")}


@pytest.mark.parametrize("format", FILES)
def test_a_sound_treebank_has_no_faults(format):
    assert hdcore.validate(hdcore.loads(FILES[format], format)) == []


@pytest.mark.parametrize(
    ("format", "old", "new", "found", "says"),
    [
        ("ssf", "k2:VGF", "k2:VGF2", [(11, "unknown-head")], "Did you mean 'VGF'?"),
        ("ssf", "k2:VGF", "k2:NP2", [(11, "cycle")], "its own head"),
        ("ssf", "k2:VGF", "K2:VGF", [(11, "unknown-label")], "Did you mean 'k2'?"),
        ("ssf", "drel='k2:VGF'", "", [(15, "several-roots")], "further root"),
        ("ssf", "stype=", "drel='k1:NP' stype=", [(7, "cycle"), (7, "no-root")], "1 → 5 → 1"),
        ("ssf", "name='NP2'", "name='NP'", [(11, "duplicate-name")], "'NP'"),
        ("ssf", "voicetype='", "voicetype=", [(15, "quotes")], "voicetype=active'"),
        ("ssf", "animacy", "comment='probsent' animacy", [(7, "flagged")], "probsent"),
        ("ssf", "4\t((", "4\t((\tNP\n\t))\n5\t((", [(18, "broken-chunk")], "no word"),
        ("conllx", "\t4\tk1\t", "\t_\tk1\t", [(8, "no-head")], "बच्चे"),
        ("conllx", "\t4\tk1\t", "\t4\t_\t", [(8, "no-label")], "बच्चे"),
        ("conllx", "\t1\tlwg__psp", "\t5\tlwg__psp", [(2, "broken-chunk")], "leaves it"),
        ("conllx", "NP|chunkType-child", "NP|chunkType-head", [(2, "broken-chunk")], "second head"),
        ("conllx", "NP|chunkType-head", "NP|chunkType-child", [(1, "broken-chunk")] * 2, "NP"),
        ("conllx", "chunkId-BLK", "chunkId-NP", [(6, "broken-chunk")], "after a gap"),
        ("conllx", "chunkId-BLK", "chunkId-", [(6, "broken-chunk")], "no chunk"),
        ("ssf", "\tNNP\t", "\tNPP\t", [(8, "unknown-pos")], "'NNP'"),
        ("ssf", "((\tNP\t", "((\tNPX\t", [(7, "unknown-chunk")], "'NP'"),
        ("ssf", "k2:VGF", "lwg__psp:VGF", [(11, "misplaced-label")], "inside a chunk"),
        ("conllx", "\tVM\t", "\tvm\t", [(5, "unknown-pos")], "'VM'"),
        ("conllx", "chunkId-VGF", "chunkId-VFG", [(5, "unknown-chunk")], "'VGF'"),
        ("conllx", "\t5\tk2\t", "\t5\tnmod__adj\t", [(4, "misplaced-label")], "inside a chunk"),
        ("conllx", "\t1\tlwg__psp", "\t1\tk7", [(2, "misplaced-label")], "between chunks"),
        ("conllx", "बच्चे", "NULL", [(8, "childless-null")], "no child"),
    ],
)
def test_each_fault_is_found_at_its_line(format, old, new, found, says):
    faults = hdcore.validate(hdcore.loads(FILES[format].replace(old, new, 1), format))
    assert [(fault.line, fault.kind) for fault in faults] == found
    assert says in faults[0].message


@pytest.mark.parametrize("label", ["spr", "spn"])
def test_the_labels_of_a_play_are_known(label):
    assert hdcore.validate(hdcore.loads(FILES["conllx"].replace("\tk2\t", f"\t{label}\t"), "conllx")) == []


def test_the_tags_of_other_schemes_pass():
    assert hdcore.validate(hdcore.loads("1\tGo\tgo\tVERB\tVB\t_\t0\troot\t_\t_\n", "conllu")) == []


def test_a_path_gets_the_faults_of_its_file_too(tmp_path):
    path = tmp_path / "broken.ssf"
    path.write_text(FILES["ssf"].replace("</title>", "</name>").replace("\t))\n", "", 1), encoding="utf-8")
    for given in (path, str(path), tmp_path, [path]):
        assert [(fault.line, fault.kind) for fault in hdcore.validate(given)] == [(3, "markup"), (7, "broken-chunk")]
    [fault] = hdcore.validate(path, ignore=["markup"])
    assert fault.file == str(path) and "skip" not in fault.message
    with pytest.raises(hdcore.UsageError, match="ignore"):
        hdcore.validate(path, ignore=["mark-up"])


def test_the_command_reads_past_broken_sentences():
    text = FILES["ssf"].replace("</title>", "</name>").replace("\t))\n", "", 1).replace("k2:v", "k\x1b2:v")
    lines = run("validate", stdin=text, status=1).stdout.splitlines()
    assert [line.split(": ")[:2] for line in lines] == [
        ["<stdin>:3", "markup"],
        ["<stdin>:7", "broken-chunk"],
        ["<stdin>:39", "unknown-label"],
    ]
    assert "k\\x1b2" in lines[2]
    assert run("validate", "--ignore", "markup", stdin=FILES["ssf"].replace("</title>", "")).stdout == ""


def test_the_known_faults_of_the_hindi_treebank():
    paths = [data_file(f"hdtb/train.chunks.{ending}.gz") for ending in ("ssf", "conll")]
    faults = [json.loads(line) for line in run("validate", "--json", *paths, status=1).stdout.splitlines()]
    ssf, conll = (Counter(fault["kind"] for fault in faults if fault["file"] == str(path)) for path in paths)
    assert {"quotes", "unknown-head", "cycle", "several-roots", "duplicate-name", "unknown-label", "flagged"} <= set(
        ssf
    )
    assert (ssf["unreadable"], ssf["markup"], conll["broken-chunk"]) == (1, 22, 5)


def test_planted_errors_rank_first(nlp):
    corpus, chance = read_whole(data_file("hdtb/dev.plain.conll.gz"))[:400], random.Random(1)
    heads, labels = corpus.heads.copy(), corpus.column("deprel").tolist()
    planted = chance.sample(np.flatnonzero(corpus.column("deprel").evaluate("lwg__psp".__eq__)).tolist(), 40)
    for row in planted[:20]:
        heads[row] = corpus[int(corpus.sentence_of[row])][-1].id
    for row, label in zip(planted[20:], ["k1", "k2", "r6", "ccof", "pof"] * 4, strict=True):
        labels[row] = label
    suspects = Suspects(nlp._model, 80)
    suspects.add(corpus.with_columns(heads, deprel=Column.of(labels)))
    ranked = {suspect.line for suspect in suspects.ranked()}
    assert all(len(ranked & set(corpus.number("line")[rows].tolist())) >= 12 for rows in (planted[:20], planted[20:]))
