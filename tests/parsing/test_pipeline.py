import copy
import gc
import itertools
import multiprocessing
import pickle
import signal
import subprocess
import sys
import unicodedata
import warnings
from concurrent.futures import ThreadPoolExecutor

import conllu
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hdcore
from hdcore.corpus.trees import parent_rows, sound_trees
from hdcore.native import core
from tests.support import FIXTURES, data_file, read_whole

TEXT = """मौसम की खबर

डॉ. राव ने कहा कि कल शहर में तेज़ बारिश होगी। जो लोग नदी के पास रहते हैं, उन्हें ऊँची जगहों पर भेजा जा रहा है।
"घर से मत निकलो!" माँ ने कहा। स्कूल 3 दिन बंद रहेंगे और बसें नहीं चलेंगी। #बारिश के लिए www.example.org देखें 🙂"""
WORDS = TEXT.split()
word_lists = st.lists(st.lists(st.sampled_from(WORDS), min_size=1, max_size=40).map(["घर"].__add__), min_size=1)


def analysis(corpus):
    return [[(t.lemma, t.xpos, t.feats, t.chunk, t.vibhakti, t.head, t.deprel) for t in s] for s in corpus]


def assert_trees(corpus):
    assert len(sound_trees(corpus)) == (corpus.heads == 0).sum() == len(corpus)


def test_a_sentence_gets_its_karakas(nlp):
    (sentence,) = nlp("राम ने सीता को किताब दी।")
    assert [(t.lemma, t.upos, t.head, t.deprel, t.chunk) for t in sentence] == [
        ("राम", "PROPN", 6, "k1", "NP"),
        ("ने", "ADP", 1, "lwg__psp", "NP"),
        ("सीता", "PROPN", 6, "k4", "NP2"),
        ("को", "ADP", 3, "lwg__psp", "NP2"),
        ("किताब", "NOUN", 6, "k2", "NP3"),
        ("दे", "VERB", 0, "main", "VGF"),
        ("।", "PUNCT", 6, "rsym", "BLK"),
    ]
    assert (sentence[0].vibhakti, sentence.root.tam, sentence[4].feats["Gender"]) == ("0_ने", "yA", "f")


def test_accuracy_on_the_development_set(nlp):
    words = read_whole(data_file("hdtb/dev.plain.tokens.txt"), "tokens")
    scores = hdcore.evaluate(read_whole(data_file("hdtb/dev.plain.conll.gz")), nlp(words))
    assert scores["las"] >= 90.2
    assert scores["pos"] >= 96.2


@given(word_lists)
def test_word_salad_gets_one_tree_and_unbroken_chunks(nlp, sentences):
    corpus = nlp(sentences)
    assert_trees(corpus)
    assert (corpus.column("deprel").evaluate("main".__eq__) == (corpus.heads == 0)).all()
    names = corpus.column("ChunkId")
    assert (names.equals(names.take(parent_rows(corpus))) | corpus.column("ChunkType").evaluate("head".__eq__)).all()
    for sentence in corpus:
        assert len({chunk.name for chunk in sentence.chunks}) == len(sentence.chunks)
        assert all(sum(token.is_chunk_head for token in chunk.tokens) == 1 for chunk in sentence.chunks)


def test_the_tree_is_the_best_one_with_one_root(nlp):
    random = np.random.default_rng(0)
    corpus = nlp([[*random.choice(WORDS, size), "घर"] for size in random.integers(1, 14, 40)])
    greedy_failures = 0
    for sentence, (scores, _) in zip(corpus, nlp._model.scores(corpus), strict=True):
        graph, words = nx.DiGraph(), range(1, len(sentence) + 1)
        arcs = ((h, d, float(scores[d - 1, h]) - 1e4 * (h == 0)) for d in words for h in (0, *words) if h != d)
        graph.add_weighted_edges_from(arcs)
        heads = [token.head for token in sentence]
        assert heads == [h for h, _ in sorted(nx.maximum_spanning_arborescence(graph).edges, key=lambda arc: arc[1])]
        greedy_failures += heads != scores.argmax(1).tolist()
    assert greedy_failures > 5


def test_every_instruction_set_gives_the_same_bits(nlp, isa):
    corpus = hdcore.loads(TEXT)
    scores, written = nlp._model.scores(corpus), hdcore.dumps(nlp(corpus))
    core.select_isa("portable")
    assert hdcore.dumps(nlp(corpus)) == written
    for ours, portable in zip(scores, nlp._model.scores(corpus), strict=True):
        assert all(map(np.array_equal, ours, portable))


def test_threads_and_batches_do_not_change_the_result(nlp):
    texts = [" ".join(WORDS[start:end]) for start in range(0, 40, 5) for end in range(start, 45, 5)] * 24
    alone = [hdcore.dumps(nlp(text), "jsonl") for text in texts[: len(texts) // 24]] * 24
    for threads in (1, 3):
        assert [hdcore.dumps(corpus, "jsonl") for corpus in hdcore.load(threads=threads).pipe(texts)] == alone
    joined = "\n\n".join(texts)
    assert hdcore.dumps(hdcore.load(threads=3)(joined)) == hdcore.dumps(hdcore.load(threads=1)(joined))


def test_a_sentence_has_the_same_scores_alone_as_in_a_batch(nlp):
    sentences = [(WORDS * 4)[:length] for length in (1, 3, 8, 9, 17, 64, 65, 130)]
    together = nlp._model.scores(hdcore.Corpus.from_tokens(sentences * 16))
    for words, expected in zip(sentences, together, strict=False):
        assert all(map(np.array_equal, nlp._model.scores(hdcore.Corpus.from_tokens([words]))[0], expected))


def test_pipe_is_lazy_and_takes_every_kind_of_input(nlp):
    assert next(nlp.pipe(itertools.repeat("राम आया।")))[0].root.form == "आया"
    mixed = ["", "राम आया। वह गया।", [["राम", "आया"]], read_whole(FIXTURES / "tiny.conllx"), " "]
    assert [len(corpus) for corpus in nlp.pipe(mixed)] == [0, 2, 1, 4, 0]
    with pytest.raises(hdcore.UsageError, match="many texts"):
        nlp.pipe("राम आया।")
    with pytest.raises(TypeError, match="pipe"):
        nlp(["राम आया।"])


@pytest.mark.parametrize("word", ["\u095bमीन", "ज\u093cमीन", "ज\u093c\u200dमीन", "ज\u093cमी\u200cन", "ज\u093c\xadमीन"])
def test_encodings_of_one_word_get_one_analysis(nlp, word):
    corpus = nlp(f"किसान ने {word} बेची।")
    assert corpus[0][2].form == word
    assert analysis(corpus) == analysis(nlp("किसान ने ज\u093cमीन बेची।"))


@pytest.mark.parametrize(("format", "sentences"), [("text", 10), ("tokens", 1)])
def test_five_thousand_tokens_without_punctuation(nlp, format, sentences):
    with pytest.warns(hdcore.HdcoreWarning, match="500"):
        corpus = nlp("राम ने आम खाया " * 1250, format)
    assert (len(corpus), corpus.token_count) == (sentences, 5000)
    assert_trees(corpus)


def test_wx_is_converted_and_other_scripts_get_a_warning(nlp):
    with warnings.catch_warnings(action="error"):
        wx = nlp("rAma ne sIwA ko kiwAba xI.")
        nlp("राम ने email भेजा। 2020")
    assert wx[0][0].form == "rAma"
    assert [(t.xpos, t.head, t.deprel) for t in wx[0]] == [
        (t.xpos, t.head, t.deprel) for t in nlp("राम ने सीता को किताब दी।")[0]
    ]
    for text, cause in [("ram ne sita ko kitab di.", "romanised"), ("We like tea.", "Latin"), ("وہ گھر گیا", "Arabic")]:
        with pytest.warns(hdcore.HdcoreWarning, match=cause):
            nlp(text)


def test_given_tags_are_kept_on_request(nlp):
    given = "1\tराम\t_\t_\tXX\tA=b\t_\t_\t_\tGloss=Ram\n2\tआया\tजा\t_\t_\t_\t_\t_\t_\t_\n\n"
    kept, predicted = nlp(given, "conllu", keep_tags=True)[0], nlp(given, "conllu")[0]
    assert [(t.lemma, t.xpos, t.feats) for t in kept] == [("राम", "XX", {"A": "b"}), ("जा", "VM", {})]
    assert [(t.lemma, t.xpos) for t in predicted] == [("राम", "NNP"), ("आ", "VM")]
    assert kept[0].misc["Gloss"] == predicted[0].misc["Gloss"] == "Ram"


def test_output_passes_the_conllu_package_and_the_ud_validator(nlp, tmp_path):
    from udtools import Validator

    corpus = nlp(unicodedata.normalize("NFC", TEXT + " NULL _ # का अर्थ।"))
    hdcore.write(corpus, tmp_path / "out.conllu")
    assert [len(sentence) for sentence in conllu.parse(hdcore.dumps(corpus))] == corpus.lengths.tolist()
    assert Validator(lang="hi", level=1, output=None).validate_files([str(tmp_path / "out.conllu")]).passed()
    (tmp_path / "bad.conllu").write_text(hdcore.dumps(corpus).replace("\t_\t", "\t\t"), encoding="utf-8")
    assert not Validator(lang="hi", level=1, output=None).validate_files([str(tmp_path / "bad.conllu")]).passed()


def test_a_model_can_be_copied_and_shared(nlp):
    expected = analysis(nlp(TEXT))
    assert analysis(pickle.loads(pickle.dumps(nlp))(TEXT)) == analysis(copy.deepcopy(nlp)(TEXT)) == expected
    with ThreadPoolExecutor(4) as threads:
        assert list(map(analysis, threads.map(nlp, [TEXT] * 16))) == [expected] * 16
    with multiprocessing.get_context("spawn").Pool(1) as processes:
        assert analysis(processes.apply(nlp, [TEXT])) == expected


def test_a_signal_interrupts_the_native_call(nlp):
    model, corpus, scored = nlp._model, hdcore.loads("राम ने आम खाया। " * 100_000), []
    inputs = model._inputs(corpus)
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    gc.disable()  # a collector's callback would swallow the interrupt
    signal.setitimer(signal.ITIMER_REAL, 0.03)
    try:
        with pytest.raises(KeyboardInterrupt):
            model._analyse(inputs, corpus.offsets, 2, False, scored)
    finally:
        gc.enable()
        signal.signal(signal.SIGALRM, previous)
    assert len(scored) < len(corpus) / 2


def test_parsing_does_not_import_pytorch():
    program = "import sys, hdcore.cli.parse; hdcore.load()('राम आया।'); sys.exit('torch' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
